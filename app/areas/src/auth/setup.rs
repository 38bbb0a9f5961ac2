//! The first run.

use icondata_lu as icons;
use kit::{
    Erase,
    answer::{Done, Failure},
    ui::{Address, Checkbox, Form, FormAlert, Hidden, Loaded, PanelHeading, Submit, TextField, page_data},
};
use leptos::prelude::*;

use super::entry::{EmailField, EntryRules, NewPasswordField, load_entry_rules};

#[cfg(feature = "ssr")]
use kit::visit;

#[server(prefix = "/fn", endpoint = "auth/setup")]
async fn complete_setup(
    token: String,
    organization_name: String,
    email: String,
    #[server(default)] password: String,
    #[server(default)] starter_library: bool,
) -> Result<Done, Failure> {
    let setup = service::setup::Setup {
        token: &token,
        email: &email,
        password: &password,
        organization_name: &organization_name,
        starter_library,
    };
    visit::set_session(Some(&visit::current()?.service.complete_setup(setup).await?))?;
    Ok(Done::loading("/"))
}

#[component]
pub fn SetupPage() -> AnyView {
    let rules = page_data(|| (), |()| load_entry_rules());
    view! { <Loaded resource=rules let:rules><SetupForm rules=rules.get() /></Loaded> }.erased()
}

#[component]
fn SetupForm(rules: EntryRules) -> AnyView {
    let password = move || match rules.provider.filter(|_| rules.is_provider_only) {
        Some(name) => view! { <p>{t!(sso.owner_address, name)}</p> }.erased(),
        None => view! { <NewPasswordField name=field!(CompleteSetup.password) /> }.erased(),
    };
    let action = ServerAction::<CompleteSetup>::new();
    let token = untrack(|| Address::get().param("token"));
    view! {
        <PanelHeading icon=icons::LuLibraryBig title=t!(setup.title) />
        <p>{t!(setup.intro)}</p>
        <Form action>
            <FormAlert />
            <Hidden name=field!(CompleteSetup.token) value=token />
            <TextField name=field!(CompleteSetup.organization_name) label=t!(setup.organization_name) autofocus=true />
            <EmailField name=field!(CompleteSetup.email) />
            {password()}
            <Checkbox
                name=field!(CompleteSetup.starter_library)
                label=t!(setup.starter)
                hint=t!(setup.starter_hint)
                is_checked=true
            />
            <Submit label=t!(setup.submit) />
        </Form>
    }
    .erased()
}
