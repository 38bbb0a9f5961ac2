use axum::{Json, http::header, response::IntoResponse};
use serde::Deserialize;
use serde_json::json;

use super::{
    envelope::ApiResult,
    extract::{Body, Caller},
    paging::Paging,
};

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Credentials {
    email: String,
    password: String,
}

pub async fn login(Caller(visit): Caller, Body(given): Body<Credentials>) -> ApiResult {
    let sign_in = visit.service.sign_in(&given.email, &given.password).await?;
    let cookie = [(header::SET_COOKIE, visit.session_cookie(Some(&sign_in))?)];
    Ok((cookie, Json(json!({ "user": { "id": sign_in.user_id, "email": sign_in.email } }))).into_response())
}

pub async fn logout(Caller(visit): Caller) -> ApiResult {
    if let Some(token) = &visit.session_token {
        visit.service.sign_out(token).await?;
    }
    Ok(([(header::SET_COOKIE, visit.session_cookie(None)?)], Json(json!({ "success": true }))).into_response())
}

pub async fn organizations(Caller(visit): Caller, Paging(paging): Paging) -> ApiResult {
    Ok(paging.respond(visit.user()?.organizations(&paging.request).await?))
}
