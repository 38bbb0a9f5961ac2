use axum::http::StatusCode;
use serde::Deserialize;
use service::catalog::{Pick, PromptFilter};

use super::{
    envelope::{ApiResult, Created, Data, created, ok},
    extract::{AsAdmin, Body, Id, Query},
    paging::Paging,
    prompts::{Fields, filter, pick},
    shapes::{PromptChanges, PromptJson},
};

#[derive(Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PublishRequest {
    published: Option<bool>,
}

pub async fn list(AsAdmin(admin): AsAdmin, query: Query, Paging(paging): Paging) -> ApiResult {
    let filter = PromptFilter { status: query.word("status")?, ..filter(&query)? };
    Ok(match query.word("fields")? {
        Some(Fields::Summary) => {
            paging.respond(admin.latest_prompts(&filter, &paging.request).await?.map(PromptJson::from))
        }
        _ => paging.respond_whole::<_, PromptJson>(admin.whole_latest_prompts(&filter, &paging.request).await?).await?,
    })
}

pub async fn create(AsAdmin(admin): AsAdmin, Body(changes): Body<PromptChanges>) -> Created<PromptJson> {
    created(admin.create_prompt(&changes.into()).await?.into())
}

pub async fn get(AsAdmin(admin): AsAdmin, Id(prompt): Id, query: Query) -> Data<PromptJson> {
    let prompt = match pick(&query)? {
        Pick::Usual => admin.latest_prompt(&prompt).await?,
        pick => admin.stored_prompt(&prompt, &pick).await?,
    };
    Ok(ok(prompt.into()))
}

pub async fn update(AsAdmin(admin): AsAdmin, Id(prompt): Id, Body(changes): Body<PromptChanges>) -> Data<PromptJson> {
    Ok(ok(admin.update_prompt(&prompt, &changes.into()).await?.into()))
}

pub async fn publish(AsAdmin(admin): AsAdmin, Id(prompt): Id, Body(request): Body<PublishRequest>) -> Data<PromptJson> {
    Ok(ok(admin.set_published(&prompt, request.published).await?.into()))
}

pub async fn delete(AsAdmin(admin): AsAdmin, Id(prompt): Id, query: Query) -> ApiResult<StatusCode> {
    match query.flag("permanent")? {
        true => admin.erase_prompt(&prompt).await?,
        false => drop(admin.archive_prompt(&prompt).await?),
    }
    Ok(StatusCode::NO_CONTENT)
}

pub async fn restore(AsAdmin(admin): AsAdmin, Id(prompt): Id) -> Data<PromptJson> {
    Ok(ok(admin.restore_prompt(&prompt).await?.into()))
}
