//! `{"data": …, "error": null}` and its opposite.

use std::collections::BTreeMap;

use axum::{
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use domain::{DeadInvite, Error, ErrorCode, Word};
use serde::Serialize;

use super::json::Json;

pub type ApiResult<T = Response> = Result<T, ApiError>;

#[derive(Serialize)]
pub struct Success<T> {
    data: T,
    error: (),
}

pub fn ok<T>(data: T) -> Json<Success<T>> {
    Json(Success { data, error: () })
}

pub type Data<T> = ApiResult<Json<Success<T>>>;
pub type Created<T> = ApiResult<(StatusCode, Json<Success<T>>)>;

pub fn created<T>(data: T) -> Created<T> {
    Ok((StatusCode::CREATED, ok(data)))
}

#[derive(Serialize)]
pub struct Refusal {
    data: (),
    error: Problem,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Problem {
    code: &'static str,
    message: String,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    #[schema(required = false)]
    details: BTreeMap<String, String>,
}

/// The routes for joining tell of a dead invite without the envelope.
#[derive(Serialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct InviteRefusal {
    success: bool,
    pub error: String,
    pub error_code: &'static str,
}

impl From<DeadInvite> for InviteRefusal {
    fn from(reason: DeadInvite) -> Self {
        Self { success: false, error: reason.phrase().to_string(), error_code: reason.code() }
    }
}

pub struct ApiError(pub Error);

impl From<Error> for ApiError {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        if let Error::DeadInvite(reason) = self.0 {
            return (StatusCode::BAD_REQUEST, Json(InviteRefusal::from(reason))).into_response();
        }
        let error = &self.0;
        let code = self.0.code();
        let details = error.fields().iter().map(|(field, message)| (field.clone(), message.to_string())).collect();
        let problem = Problem { code: code.as_str(), message: error.to_string(), details };
        let status = StatusCode::from_u16(code.http_status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let retry_after = error.retry_after_seconds().map(|seconds| [(header::RETRY_AFTER, seconds)]);
        let challenge = (code == ErrorCode::Unauthorized).then_some([(header::WWW_AUTHENTICATE, "Bearer")]);
        (status, retry_after, challenge, Json(Refusal { data: (), error: problem })).into_response()
    }
}

pub async fn wrong_method() -> Response {
    let message = "This route does not take this method. The Allow header lists those that it does.".to_owned();
    let problem = Problem { code: "METHOD_NOT_ALLOWED", message, details: BTreeMap::new() };
    (StatusCode::METHOD_NOT_ALLOWED, Json(Refusal { data: (), error: problem })).into_response()
}
