//! The list of all prompts, and what can be done from it.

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
    crate::visit,
    domain::{Reference, Word},
    service::catalog::Direction,
};

pub const LIST_PARAMS: &[&str] =
    &["org", "search", "status", "collection", "segment", "missing", "sort", "reverse", "page"];

pub fn page() -> AnyView {
    super::frame(|| (sheet::view::<ListPrompts>(LIST_PARAMS), super::editor::slot()).into_any())
}

#[server(prefix = "/fn", endpoint = "admin/prompts/list", input = Json)]
async fn list_prompts(params: Params) -> Result<Sheet, Failure> {
    Ok(describe::sheet(&visit::admin(&params)?, params).await?)
}

#[server(prefix = "/fn", endpoint = "admin/prompts/publish", input = Json)]
async fn publish_prompt(params: Params) -> Result<Done, Failure> {
    let published = params.get("on") == "true";
    visit::admin(&params)?.set_published(&prompt(&params), Some(published)).await?;
    Ok(Done::saying(if published { "Published" } else { "Unpublished" }))
}

#[server(prefix = "/fn", endpoint = "admin/prompts/archive", input = Json)]
async fn archive_prompt(params: Params) -> Result<Done, Failure> {
    visit::admin(&params)?.archive_prompt(&prompt(&params)).await?;
    Ok(Done::saying("Archived"))
}

#[server(prefix = "/fn", endpoint = "admin/prompts/restore", input = Json)]
async fn restore_prompt(params: Params) -> Result<Done, Failure> {
    visit::admin(&params)?.restore_prompt(&prompt(&params)).await?;
    Ok(Done::saying("Restored as a draft"))
}

#[server(prefix = "/fn", endpoint = "admin/prompts/erase", input = Json)]
async fn erase_prompt(params: Params) -> Result<Done, Failure> {
    visit::admin(&params)?.erase_prompt(&prompt(&params)).await?;
    Ok(Done::saying("Erased"))
}

#[server(prefix = "/fn", endpoint = "admin/prompts/move", input = Json)]
async fn move_prompt(params: Params) -> Result<Done, Failure> {
    let admin = visit::admin(&params)?;
    let direction = Direction::parse_field("direction", params.get("direction"))?;
    admin.move_prompt(&prompt(&params), direction, params.has("segment")).await?;
    Ok(Done::saying(format!("Moved {direction}")))
}

#[cfg(feature = "ssr")]
pub fn prompt(params: &Params) -> Reference {
    Reference::new(params.get("prompt"))
}
