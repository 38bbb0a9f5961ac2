//! Collections and segments.

use axum::http::StatusCode;
use domain::Reference;
use service::{
    Member,
    library::{Collection, GroupInput, Segment},
};

use super::{
    envelope::{ApiResult, Created, Data, created, ok},
    extract::{AsAdmin, AsMember, Body, Id, Query, SecondPathVariable},
    paging::Paging,
};

pub async fn collections(AsMember(member): AsMember, Paging(paging): Paging) -> ApiResult {
    Ok(paging.respond(member.collections(&paging.request).await?))
}

pub async fn segments(AsMember(member): AsMember, Id(collection): Id, Paging(paging): Paging) -> ApiResult {
    Ok(paging.respond(member.segments(&collection, &paging.request).await?))
}

pub async fn collection_by_slug(AsMember(member): AsMember, query: Query) -> Data<Collection> {
    Ok(ok(member.collection(&query.reference("slug")?).await?))
}

pub async fn segment_by_slug(AsMember(member): AsMember, query: Query) -> Data<Segment> {
    Ok(ok(member.segment(&query.reference("collection_id")?, &query.reference("slug")?).await?))
}

pub async fn admin_collections(AsAdmin(admin): AsAdmin, paging: Paging) -> ApiResult {
    collections(AsMember(Member::clone(&admin)), paging).await
}

pub async fn admin_segments(AsAdmin(admin): AsAdmin, collection: Id, paging: Paging) -> ApiResult {
    segments(AsMember(Member::clone(&admin)), collection, paging).await
}

pub async fn create_collection(AsAdmin(admin): AsAdmin, Body(input): Body<GroupInput>) -> Created<Collection> {
    created(admin.create_collection(&input).await?)
}

pub async fn update_collection(
    AsAdmin(admin): AsAdmin,
    Id(collection): Id,
    Body(input): Body<GroupInput>,
) -> Data<Collection> {
    Ok(ok(admin.update_collection(&collection, &input).await?))
}

pub async fn delete_collection(AsAdmin(admin): AsAdmin, Id(collection): Id) -> ApiResult<StatusCode> {
    admin.delete_collection(&collection).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub async fn create_segment(
    AsAdmin(admin): AsAdmin,
    Id(collection): Id,
    Body(input): Body<GroupInput>,
) -> Created<Segment> {
    created(admin.create_segment(&collection, &input).await?)
}

pub async fn update_segment(
    AsAdmin(admin): AsAdmin,
    Id(collection): Id,
    SecondPathVariable(segment): SecondPathVariable,
    Body(input): Body<GroupInput>,
) -> Data<Segment> {
    Ok(ok(admin.update_segment(&collection, &Reference::new(&segment), &input).await?))
}

pub async fn delete_segment(
    AsAdmin(admin): AsAdmin,
    Id(collection): Id,
    SecondPathVariable(segment): SecondPathVariable,
) -> ApiResult<StatusCode> {
    admin.delete_segment(&collection, &Reference::new(&segment)).await?;
    Ok(StatusCode::NO_CONTENT)
}
