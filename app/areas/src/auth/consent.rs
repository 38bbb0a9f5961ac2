//! Where a person lets an editor read their library. Its form is a plain one, since the answer leaves the site.

use domain::link::Params;
use icondata_lu as icons;
use kit::{
    Erase,
    answer::Failure,
    paths,
    ui::{Address, Hidden, Loaded, Notice, PanelHeading, Screen, Tone, page_data},
    viewer::{Viewer, ViewerOrg},
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Asker {
    name: String,
    redirect_uri: String,
}

#[server(prefix = "/fn", endpoint = "oauth/asker")]
async fn load_asker(#[server(default)] request: Params) -> Result<Option<Asker>, Failure> {
    use service::people::oauth::CheckedRequest;
    Ok(match kit::visit::current()?.check_authorization_request(&request).await? {
        CheckedRequest::Valid(wish) => Some(Asker { name: wish.client.name, redirect_uri: wish.redirect_uri }),
        CheckedRequest::Invalid(_) => None,
    })
}

#[component]
pub fn ConsentPage() -> AnyView {
    let address = Address::get();
    let asker = page_data(move || address.query.get(), load_asker);
    view! { <Loaded resource=asker let:asker>{asker.get().map(|asker| view! { <ConsentForm asker /> })}</Loaded> }
        .erased()
}

#[component]
fn ConsentForm(asker: Asker) -> AnyView {
    let Asker { name, redirect_uri } = asker;
    let Viewer { email, organizations, .. } = Screen::get().viewer.get_value();
    let option = |ViewerOrg { slug, name, .. }: ViewerOrg| view! { <option value=slug>{name}</option> };
    let way_in = match organizations.is_empty() {
        true => view! { <Notice tone=Tone::Warning>{t!(auth.no_organization)}</Notice> }.erased(),
        false => view! {
            <div class="field" data-input="select">
                <label for="consent-org">{t!(tokens.organization)}</label>
                <select id="consent-org" name="org">{organizations.into_iter().map(option).collect_view()}</select>
            </div>
            <button class="button primary" name="allow" value="true">{t!(apps.allow)}</button>
        }
        .erased(),
    };
    view! {
        <PanelHeading icon=icons::LuPlug title=t!(apps.consent_title) />
        <p><strong><bdi>{name}</bdi></strong> " " {t!(apps.wants, email)}</p>
        <p class="return-address">{t!(apps.returns_to)} " " <strong>{redirect_uri}</strong></p>
        <p>{t!(apps.only_if_yours)}</p>
        <form method="post" action=paths::CONSENT>
            <Hidden name="request" value=Address::get().query.get_untracked().encode() />
            {way_in}
            <button class="button">{t!(apps.deny)}</button>
        </form>
    }
    .erased()
}
