use axum::http::StatusCode;
use serde::Deserialize;
use service::{
    Admin,
    library::{Pick, Prompt, PromptFilter},
};

use super::{
    changes::PromptChanges,
    envelope::{ApiResult, Created, Data, created, ok},
    extract::{AsAdmin, Body, Id, Query},
    paging::Paging,
    prompts::{Fields, filter, pick},
    shapes::PromptJson,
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
        _ => {
            let page = admin.full_latest_prompts(&filter, &paging.request).await?;
            let shape = move |prompt: Prompt| {
                let admin = admin.clone();
                async move { PromptJson::with_warnings(&admin, prompt).await }
            };
            paging.respond_whole(page, shape).await?
        }
    })
}

pub async fn create(AsAdmin(admin): AsAdmin, Body(changes): Body<PromptChanges>) -> Created<PromptJson> {
    let prompt = admin.create_prompt(&changes.try_into()?).await?;
    created(PromptJson::with_warnings(&admin, prompt).await?)
}

pub async fn get(AsAdmin(admin): AsAdmin, Id(prompt): Id, query: Query) -> Data<PromptJson> {
    let prompt = match pick(&query)? {
        Pick::Usual => admin.latest_prompt(&prompt).await?,
        pick => admin.stored_prompt(&prompt, &pick).await?,
    };
    answer(&admin, prompt).await
}

pub async fn update(AsAdmin(admin): AsAdmin, Id(prompt): Id, Body(changes): Body<PromptChanges>) -> Data<PromptJson> {
    answer(&admin, admin.update_prompt(&prompt, &changes.try_into()?).await?).await
}

pub async fn publish(AsAdmin(admin): AsAdmin, Id(prompt): Id, Body(request): Body<PublishRequest>) -> Data<PromptJson> {
    answer(&admin, admin.set_published(&prompt, request.published).await?).await
}

pub async fn delete(AsAdmin(admin): AsAdmin, Id(prompt): Id, query: Query) -> ApiResult<StatusCode> {
    match query.flag("permanent")? {
        true => admin.erase_prompt(&prompt).await?,
        false => drop(admin.archive_prompt(&prompt).await?),
    }
    Ok(StatusCode::NO_CONTENT)
}

pub async fn restore(AsAdmin(admin): AsAdmin, Id(prompt): Id) -> Data<PromptJson> {
    answer(&admin, admin.restore_prompt(&prompt).await?).await
}

pub async fn answer(admin: &Admin, prompt: Prompt) -> Data<PromptJson> {
    Ok(ok(PromptJson::with_warnings(admin, prompt).await?))
}
