use axum::http::StatusCode;
use domain::Reference;
use serde::Serialize;
use service::people::accounts::{NewToken, Token};

use super::{
    envelope::{ApiResult, Created, created},
    extract::{Body, Caller, Id, Query},
    paging::Paging,
};

#[derive(Serialize, utoipa::ToSchema)]
pub struct ShownToken {
    /// The secret itself, which is never given again.
    token: String,
    #[serde(flatten)]
    details: Token,
}

pub async fn list(Caller(visit): Caller, Paging(paging): Paging) -> ApiResult {
    Ok(paging.respond(visit.user()?.tokens(&paging.request).await?))
}

pub async fn create(Caller(visit): Caller, Query(query): Query, Body(new): Body<NewToken>) -> Created<ShownToken> {
    let (details, secret) = visit.user()?.create_token(Reference::optional(query.get("org")).as_ref(), &new).await?;
    created(ShownToken { token: secret.expose().to_owned(), details })
}

pub async fn revoke(Caller(visit): Caller, Id(token): Id) -> ApiResult<StatusCode> {
    visit.user()?.revoke_token(&token.to_string()).await?;
    Ok(StatusCode::NO_CONTENT)
}
