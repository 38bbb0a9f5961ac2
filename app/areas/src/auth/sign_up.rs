//! Making an account with a password, where the server sends no mail.

use icondata_lu as icons;
use kit::{
    Erase,
    answer::{Done, Failure},
    paths,
    ui::{Address, Form, FormAlert, LinkButton, Loaded, PanelHeading, Submit, page_data},
};
use leptos::prelude::*;

use super::entry::{
    BetaCodeField, Destination, DestinationFields, EmailField, EntryRules, NewPasswordField, PrivacyField,
    load_entry_rules,
};

#[cfg(feature = "ssr")]
use kit::visit;

#[server(prefix = "/fn", endpoint = "auth/sign-up")]
async fn sign_up(
    email: String,
    password: String,
    #[server(default)] beta_code: String,
    #[server(default)] accept_privacy: bool,
    #[server(default)] destination: Destination,
) -> Result<Done, Failure> {
    let visit = visit::current()?;
    let form = service::people::accounts::SignUp {
        email: &email,
        password: &password,
        invite: destination.invite.as_deref(),
        beta_code: &beta_code,
        accepts_privacy: accept_privacy,
        from: visit.from,
    };
    let entered = visit.service.sign_up(form).await?;
    super::entry::enter(service::people::accounts::Entered { next_path: destination.next, ..entered })
}

#[component]
pub fn SignUpPage() -> AnyView {
    let rules = page_data(|| (), |()| load_entry_rules());
    view! { <Loaded resource=rules let:rules><SignUpForm rules=rules.get() /></Loaded> }.erased()
}

#[component]
fn SignUpForm(rules: EntryRules) -> AnyView {
    let address = Address::get();
    let action = ServerAction::<SignUp>::new();
    let destination = Destination::of(address);
    let needs_beta_code = rules.beta_mode && destination.invite.is_none();
    let login = destination.query().url(paths::LOGIN);
    view! {
        <PanelHeading icon=icons::LuLibraryBig title=t!(auth.sign_up_title) />
        <Form action>
            <FormAlert />
            <DestinationFields argument=field!(SignUp.destination) destination />
            <EmailField name=field!(SignUp.email) value=address.param("email") autofocus=true />
            <NewPasswordField name=field!(SignUp.password) />
            {needs_beta_code.then(|| view! { <BetaCodeField name=field!(SignUp.beta_code) /> })}
            {rules.privacy_url.map(|url| view! { <PrivacyField name=field!(SignUp.accept_privacy) url /> })}
            <Submit label=t!(auth.create_account) />
        </Form>
        <LinkButton class="link" href=login label=t!(auth.have_account) />
    }
    .erased()
}
