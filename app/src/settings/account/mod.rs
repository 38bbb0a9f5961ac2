//! Looks, password, memberships, and the end of an account.

#[cfg(feature = "ssr")]
mod describe;

use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};

use crate::{
    rpc::{Done, Failure},
    ui::sheet::{self, Sheet},
};
#[cfg(feature = "ssr")]
use {
    crate::{paths, visit},
    domain::{Reference, Theme, Word},
};

pub fn page() -> AnyView {
    super::frame(|| sheet::view::<LoadSettings>(&["dialog"]))
}

#[server(prefix = "/fn", endpoint = "settings/page", input = Json)]
async fn load_settings(params: Params) -> Result<Sheet, Failure> {
    Ok(describe::sheet(&*visit::current()?, &params).await?)
}

#[server(prefix = "/fn", endpoint = "settings/theme", input = Json)]
async fn set_theme(params: Params) -> Result<Done, Failure> {
    visit::current()?.user()?.set_preferences(Some(Theme::parse_field("theme", params.get("theme"))?), None).await?;
    Ok(Done::afresh(paths::SETTINGS))
}

#[server(prefix = "/fn", endpoint = "settings/password", input = Json)]
async fn set_password(params: Params) -> Result<Done, Failure> {
    let visit = visit::current()?;
    visit.user()?.set_password(params.get("password"), params.get("password_again")).await?;
    let message = visit
        .say("Password saved. Your other sign-ins have ended.", "Zapisano hasło. Pozostałe sesje zostały zakończone.");
    Ok(Done::saying(message).then(paths::SETTINGS.to_owned()))
}

#[server(prefix = "/fn", endpoint = "settings/leave", input = Json)]
async fn leave_organization(params: Params) -> Result<Done, Failure> {
    visit::current()?.user()?.leave(&Reference::new(params.get("org"))).await?;
    Ok(Done::afresh(paths::SETTINGS))
}

/// Signs out everywhere, and with `delete` also deletes the account.
#[server(prefix = "/fn", endpoint = "settings/end", input = Json)]
async fn end_access(params: Params) -> Result<Done, Failure> {
    let visit = visit::current()?;
    match params.has("delete") {
        true => visit.user()?.delete_account().await?,
        false => visit.user()?.sign_out_everywhere().await?,
    }
    visit::set_session(None)?;
    Ok(Done::afresh(paths::LOGIN))
}
