//! Collections and their segments. A call that names a `segment` is about that, and otherwise about its `collection`.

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
    domain::{Reference, Word},
    service::catalog::{Direction, GroupInput},
};

pub fn page() -> AnyView {
    super::frame(|| sheet::view::<ListCollections>(&["org", "dialog", "collection", "segment"]))
}

#[server(prefix = "/fn", endpoint = "admin/collections/list", input = Json)]
async fn list_collections(params: Params) -> Result<Sheet, Failure> {
    Ok(describe::sheet(&*visit::admin(&params)?.all_facets().await?, &params))
}

/// Makes a segment in `collection`, or with none a collection.
#[server(prefix = "/fn", endpoint = "admin/collections/create", input = Json)]
async fn create_group(params: Params) -> Result<Done, Failure> {
    let (admin, input) = (visit::admin(&params)?, input(&params));
    let message = match Reference::optional(params.get("collection")) {
        Some(collection) => admin.create_segment(&collection, &input).await.map(|_| "Segment created")?,
        None => admin.create_collection(&input).await.map(|_| "Collection created")?,
    };
    Ok(back_to_list(message, &params))
}

#[server(prefix = "/fn", endpoint = "admin/collections/update", input = Json)]
async fn update_group(params: Params) -> Result<Done, Failure> {
    let (admin, input) = (visit::admin(&params)?, input(&params));
    match target(&params) {
        (collection, Some(segment)) => drop(admin.update_segment(&collection, &segment, &input).await?),
        (collection, None) => drop(admin.update_collection(&collection, &input).await?),
    }
    Ok(back_to_list("Saved", &params))
}

#[server(prefix = "/fn", endpoint = "admin/collections/move", input = Json)]
async fn move_group(params: Params) -> Result<Done, Failure> {
    let admin = visit::admin(&params)?;
    let direction = Direction::parse_field("direction", params.get("direction"))?;
    match target(&params) {
        (collection, Some(segment)) => admin.move_segment(&collection, &segment, direction).await?,
        (collection, None) => admin.move_collection(&collection, direction).await?,
    }
    Ok(Done::saying(format!("Moved {direction}")))
}

#[server(prefix = "/fn", endpoint = "admin/collections/delete", input = Json)]
async fn delete_group(params: Params) -> Result<Done, Failure> {
    let admin = visit::admin(&params)?;
    match target(&params) {
        (collection, Some(segment)) => admin.delete_segment(&collection, &segment).await?,
        (collection, None) => admin.delete_collection(&collection).await?,
    }
    Ok(Done::saying("Deleted"))
}

#[server(prefix = "/fn", endpoint = "admin/collections/move-prompts", input = Json)]
async fn move_all_prompts(params: Params) -> Result<Done, Failure> {
    visit::admin(&params)?.move_all_prompts(&target(&params).0, &Reference::new(params.get("to"))).await?;
    Ok(back_to_list("Prompts moved", &params))
}

#[cfg(feature = "ssr")]
fn target(params: &Params) -> (Reference, Option<Reference>) {
    (Reference::new(params.get("collection")), Reference::optional(params.get("segment")))
}

#[cfg(feature = "ssr")]
fn input(params: &Params) -> GroupInput {
    GroupInput { description: Some(params.get("description").to_owned()), ..GroupInput::titled(params.get("title")) }
}

#[cfg(feature = "ssr")]
fn back_to_list(message: &str, params: &Params) -> Done {
    Done::saying(message).then(paths::in_org(paths::COLLECTIONS, params.get("org")))
}
