use axum::{Json, http::StatusCode};
use domain::{BetaCodeId, Email, Error, Timestamp, UserId};
use serde::{Deserialize, Serialize};
use service::people::beta_codes::BetaCode;

use super::{
    envelope::{ApiResult, Created, Data, created, ok},
    extract::{AsOwner, Body, Caller, Id},
    paging::Paging,
};

#[derive(Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct BetaCodeRequest {
    description: Option<String>,
    max_uses: Option<i64>,
}

#[derive(Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct BetaCodeChanges {
    /// Left out, the code is toggled.
    is_active: Option<bool>,
}

#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
#[schema(as = BetaCode)]
pub struct CodeJson {
    id: BetaCodeId,
    code: String,
    description: String,
    max_uses: i64,
    uses: i64,
    is_active: bool,
    /// In lists only.
    #[serde(skip_serializing_if = "Option::is_none")]
    used_by: Option<Vec<Email>>,
    /// Null when the operator made it, or the account is gone.
    created_by: Option<UserId>,
    created_by_email: Option<Email>,
    created_at: Timestamp,
}

#[derive(Deserialize, utoipa::ToSchema)]
pub struct BetaCodeCheck {
    code: String,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct CodeValidity {
    valid: bool,
}

pub async fn list(AsOwner(owner): AsOwner, Paging(paging): Paging) -> ApiResult {
    Ok(paging.respond(
        owner.beta_codes(&paging.request).await?.map(|(code, users)| CodeJson { used_by: Some(users), ..code.into() }),
    ))
}

pub async fn create(AsOwner(owner): AsOwner, Body(request): Body<BetaCodeRequest>) -> Created<CodeJson> {
    created(owner.add_beta_code(&request.description.unwrap_or_default(), request.max_uses).await?.into())
}

pub async fn switch(AsOwner(owner): AsOwner, Id(code): Id, Body(request): Body<BetaCodeChanges>) -> Data<CodeJson> {
    Ok(ok(owner.switch_beta_code(&code.to_string(), request.is_active).await?.into()))
}

pub async fn delete(AsOwner(owner): AsOwner, Id(code): Id) -> ApiResult<StatusCode> {
    owner.delete_beta_code(&code.to_string()).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub async fn validate(Caller(visit): Caller, Body(given): Body<BetaCodeCheck>) -> ApiResult<Json<CodeValidity>> {
    match visit.service.check_beta_code(&given.code, visit.from).await {
        Err(Error::Validation(_)) => Ok(Json(CodeValidity { valid: false })),
        checked => Ok(checked.map(|()| Json(CodeValidity { valid: true }))?),
    }
}

impl From<BetaCode> for CodeJson {
    fn from(
        BetaCode { id, code, description, max_uses, uses, is_active, created_by, creator, created_at }: BetaCode,
    ) -> Self {
        Self {
            id,
            code,
            description,
            max_uses,
            uses,
            is_active,
            used_by: None,
            created_by,
            created_by_email: creator,
            created_at,
        }
    }
}
