//! A prompt's versions, labels and trial.

use axum::http::StatusCode;
use domain::Error;
use futures_util::future;
use serde::Deserialize;
use service::library::{Label, Trial};

use super::{
    admin_prompts,
    envelope::{ApiResult, Data, ok},
    extract::{AsAdmin, Body, Id, SecondPathVariable},
    paging::Paging,
    shapes::{PromptJson, VersionJson},
};

#[derive(Deserialize, utoipa::ToSchema)]
pub struct LabelRequest {
    version: i64,
}

#[derive(Deserialize, utoipa::ToSchema)]
pub struct TrialRequest {
    version: i64,
    percentage: i64,
}

pub async fn list(AsAdmin(admin): AsAdmin, Id(prompt): Id, Paging(paging): Paging) -> ApiResult {
    let page = admin.full_versions(&prompt, &paging.request).await?;
    Ok(paging.respond_whole(page, |version| future::ok(VersionJson::from(version))).await?)
}

pub async fn activate(
    AsAdmin(admin): AsAdmin,
    Id(prompt): Id,
    SecondPathVariable(version): SecondPathVariable,
) -> Data<PromptJson> {
    let version: i64 = version.parse().map_err(|_| Error::invalid("version", "Use a whole number."))?;
    admin_prompts::answer(&admin, admin.activate_version(&prompt, version).await?).await
}

pub async fn labels(AsAdmin(admin): AsAdmin, Id(prompt): Id) -> Data<Vec<Label>> {
    Ok(ok(admin.labels(&prompt).await?))
}

pub async fn set_label(
    AsAdmin(admin): AsAdmin,
    Id(prompt): Id,
    SecondPathVariable(label): SecondPathVariable,
    Body(request): Body<LabelRequest>,
) -> Data<Vec<Label>> {
    admin.set_label(&prompt, &label, Some(request.version)).await?;
    Ok(ok(admin.labels(&prompt).await?))
}

pub async fn remove_label(
    AsAdmin(admin): AsAdmin,
    Id(prompt): Id,
    SecondPathVariable(label): SecondPathVariable,
) -> ApiResult<StatusCode> {
    admin.set_label(&prompt, &label, None).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub async fn start_trial(AsAdmin(admin): AsAdmin, Id(prompt): Id, Body(request): Body<TrialRequest>) -> Data<Trial> {
    Ok(ok(admin.start_trial(&prompt, request.version, request.percentage).await?.trial.ok_or(Error::Internal)?))
}

pub async fn end_trial(AsAdmin(admin): AsAdmin, Id(prompt): Id) -> ApiResult<StatusCode> {
    admin.end_trial(&prompt).await?;
    Ok(StatusCode::NO_CONTENT)
}
