//! What repositories report, and the admins' list of them.

use axum::http::StatusCode;
use domain::client::RepositoryReport;

use super::{
    envelope::ApiResult,
    extract::{AsAdmin, AsMember, Body, Id, Query},
    paging::Paging,
};

pub async fn report(AsMember(member): AsMember, Body(report): Body<RepositoryReport>) -> ApiResult<StatusCode> {
    member.report_repository(&report).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub async fn list(AsAdmin(admin): AsAdmin, Query(query): Query, Paging(paging): Paging) -> ApiResult {
    Ok(paging.respond(admin.repositories(query.get("search"), &paging.request).await?))
}

pub async fn items(AsAdmin(admin): AsAdmin, Id(repository): Id, Paging(paging): Paging) -> ApiResult {
    Ok(paging.respond(admin.repository(&repository, &paging.request).await?.1))
}

pub async fn forget(AsAdmin(admin): AsAdmin, Id(repository): Id) -> ApiResult<StatusCode> {
    admin.forget_repository(&repository).await?;
    Ok(StatusCode::NO_CONTENT)
}
