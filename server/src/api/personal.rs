//! The caller's personal collections. `favourites` works as an id wherever prompts are listed, added or removed.

use axum::http::StatusCode;
use domain::Reference;
use service::personal::{PersonalCollection, PersonalInput};

use super::{
    envelope::{ApiResult, Created, Data, created, ok},
    extract::{Body, Caller, Id, Query, SecondPathVariable},
    paging::Paging,
    prompts::{Fields, listed},
    shapes::PromptJson,
};

pub async fn list(Caller(visit): Caller, Paging(paging): Paging) -> ApiResult {
    Ok(paging.respond(visit.user()?.personal_collections(&paging.request).await?))
}

pub async fn create(Caller(visit): Caller, Body(input): Body<PersonalInput>) -> Created<PersonalCollection> {
    created(visit.user()?.create_personal(&input).await?)
}

pub async fn update(
    Caller(visit): Caller,
    Id(collection): Id,
    Body(input): Body<PersonalInput>,
) -> Data<PersonalCollection> {
    Ok(ok(visit.user()?.update_personal(&collection, &input).await?))
}

pub async fn delete(Caller(visit): Caller, Id(collection): Id) -> ApiResult<StatusCode> {
    visit.user()?.delete_personal(&collection).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub async fn prompts(Caller(visit): Caller, Id(collection): Id, query: Query, Paging(paging): Paging) -> ApiResult {
    let user = visit.user()?;
    let org = Reference::optional(query.0.get("org"));
    Ok(match query.word("fields")? {
        Some(Fields::Summary) => paging
            .respond(user.personal_prompts(&collection, org.as_ref(), &paging.request).await?.map(PromptJson::from)),
        _ => {
            let page = user.whole_personal_prompts(&collection, org.as_ref(), &paging.request).await?;
            let user = user.clone();
            paging.respond_whole(page, listed(&query, move |prompt, kind| user.count(prompt, kind))?).await?
        }
    })
}

pub async fn add(caller: Caller, collection: Id, prompt: SecondPathVariable, query: Query) -> ApiResult<StatusCode> {
    set(caller, collection, prompt, query, true).await
}

pub async fn remove(caller: Caller, collection: Id, prompt: SecondPathVariable, query: Query) -> ApiResult<StatusCode> {
    set(caller, collection, prompt, query, false).await
}

async fn set(
    Caller(visit): Caller,
    Id(collection): Id,
    SecondPathVariable(prompt): SecondPathVariable,
    Query(query): Query,
    is_in: bool,
) -> ApiResult<StatusCode> {
    visit
        .user()?
        .set_personal_item(&collection, Reference::optional(query.get("org")).as_ref(), &Reference::new(&prompt), is_in)
        .await?;
    Ok(StatusCode::NO_CONTENT)
}
