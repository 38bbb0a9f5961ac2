//! Invite links, and who came by each.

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
    crate::{
        paths,
        ui::sheet::{number, page_request},
        visit,
    },
    domain::{Error, Role, Word},
    service::invites::NewInvite,
};

pub fn page() -> AnyView {
    super::frame(|| sheet::view::<ListInvites>(&["org", "page", "new"]))
}

pub fn stats_page() -> AnyView {
    super::frame(|| sheet::view::<InviteStats>(&["org", "invite", "search", "page"]))
}

#[server(prefix = "/fn", endpoint = "admin/invites/list", input = Json)]
async fn list_invites(params: Params) -> Result<Sheet, Failure> {
    let page = visit::admin(&params)?.invites(&page_request(&params)).await?;
    Ok(describe::list(&page, &params, &visit::current()?.public_url))
}

#[server(prefix = "/fn", endpoint = "admin/invites/stats", input = Json)]
async fn invite_stats(params: Params) -> Result<Sheet, Failure> {
    let (invite, page) =
        visit::admin(&params)?.invite_stats(params.get("invite"), params.get("search"), &page_request(&params)).await?;
    Ok(describe::stats(&invite, &page, &params))
}

#[server(prefix = "/fn", endpoint = "admin/invites/create", input = Json)]
async fn create_invite(params: Params) -> Result<Done, Failure> {
    let admin = visit::admin(&params)?;
    let chosen = |name: &str| match (params.get(name), format!("{name}_custom")) {
        ("custom", own) => {
            number(&own, params.get(&own))?.map(Some).ok_or_else(|| Error::invalid(&own, "Fill in this field."))
        }
        (preset, _) => number(name, preset),
    };
    let role = params.optional("role").map(|role| Role::parse_field("role", role)).transpose()?;
    let created = admin.create_invite(NewInvite { days: chosen("days")?, max_uses: chosen("uses")?, role }).await;
    created.map_err(|error| error.renamed("expiresInDays", "days_custom").renamed("maxUses", "uses_custom"))?;
    Ok(Done::saying("Invite created. Copy its link and send it.")
        .then(paths::in_org(paths::INVITES, params.get("org"))))
}

#[server(prefix = "/fn", endpoint = "admin/invites/revoke", input = Json)]
async fn revoke_invite(params: Params) -> Result<Done, Failure> {
    visit::admin(&params)?.revoke_invite(params.get("invite")).await?;
    Ok(Done::saying("Revoked"))
}

#[server(prefix = "/fn", endpoint = "admin/invites/remove", input = Json)]
async fn remove_invited(params: Params) -> Result<Done, Failure> {
    visit::admin(&params)?.remove_invited(params.get("invite"), params.get("user")).await?;
    Ok(super::members::after_change(&params, "Removed")?)
}
