//! The apps that a person has allowed to read a library.

use domain::GrantId;
use kit::{
    Erase,
    answer::{Done, Failure},
    ui::{ActionButton, Loaded, Question, Section, page_data},
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use kit::visit;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct App {
    id: GrantId,
    name: String,
    detail: String,
}

#[server(prefix = "/fn", endpoint = "settings/apps/list")]
async fn list_apps() -> Result<Vec<App>, Failure> {
    let visit = visit::current()?;
    let user = visit.user()?;
    let shown = |app: service::people::oauth::ConnectedApp| {
        let organization = user.member(Some(&app.organization_id.into())).ok()?.organization().name.clone();
        let (allowed, used) = (app.created_at.date(visit.locale), app.renewed_at.date(visit.locale));
        Some(App { id: app.id, name: app.client_name, detail: t!(apps.detail, organization, allowed, used) })
    };
    Ok(user.connected_apps().await?.into_iter().filter_map(shown).collect())
}

#[server(prefix = "/fn", endpoint = "settings/apps/revoke")]
async fn revoke_app(app: GrantId) -> Result<Done, Failure> {
    visit::current()?.user()?.disconnect_app(app).await?;
    Ok(Done::saying(t!(common.revoked)))
}

#[component]
pub fn ConnectedApps() -> AnyView {
    let apps = page_data(|| (), |()| list_apps());
    let row = |App { id, name, detail }: App| {
        let ask = Question::new(t!(tokens.ask_revoke, name), t!(apps.revoke_consequence));
        view! {
            <div class="setting">
                <div><h3>{name}</h3> <p>{detail}</p></div>
                <ActionButton label=t!(common.revoke) call={RevokeApp { app: id }} ask />
            </div>
        }
    };
    let rows = move |apps: Vec<App>| match apps.is_empty() {
        true => view! { <div class="setting"><p>{t!(apps.none)}</p></div> }.erased(),
        false => apps.into_iter().map(row).collect_view().erased(),
    };
    view! {
        <Loaded resource=apps is_dialog=true let:apps>
            <Section title=t!(apps.title)>{move || rows(apps.get())}</Section>
        </Loaded>
    }
    .erased()
}
