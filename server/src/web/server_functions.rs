//! Runs the pages' server functions, and gives their failures the right status.

use std::sync::Arc;

use app::{rpc::Failure, visit::Visit};
use axum::{
    Extension, Json,
    body::Body,
    extract::Request,
    http::{HeaderMap, Method, StatusCode, header},
    response::{IntoResponse, Response},
};
use domain::Error;
use leptos::{prelude::provide_context, server_fn};

use super::{CurrentVisit, body, guard, nothing_here};

pub const PREFIX: &str = "/fn";

/// A successful call's headers and JSON.
pub type Answer = (HeaderMap, Vec<u8>);

pub fn paths() -> impl Iterator<Item = &'static str> {
    server_fn::axum::server_fn_paths().map(|(path, _)| path)
}

pub async fn handle(Extension(visit): CurrentVisit, request: Request) -> Response {
    let (parts, json) = request.into_parts();
    let outcome = match body::read(json).await {
        Ok(json) => call(visit, parts.uri.path(), json).await,
        Err(error) => Err(Failure::translated(&error, visit.locale)),
    };
    outcome.map_or_else(|failure| failed(&failure), IntoResponse::into_response)
}

pub async fn call(visit: Arc<Visit>, path: &str, json: Vec<u8>) -> Result<Answer, Failure> {
    let language = visit.locale;
    let failure = |error: Error| Failure::translated(&error, language);
    guard::switched_on(&visit, path).map_err(failure)?;
    if server_fn::axum::get_server_fn_service(path, Method::POST).is_none() {
        return Err(failure(nothing_here()));
    }
    let request = Request::post(path).body(Body::from(json)).map_err(|_| failure(Error::Internal))?;
    let response = leptos_axum::handle_server_fns_with_context(move || provide_context(visit.clone()), request).await;
    let (parts, answer) = response.into_response().into_parts();
    let answer = axum::body::to_bytes(answer, usize::MAX).await.map_err(|_| failure(Error::Internal))?;
    if parts.status.is_success() {
        return Ok((parts.headers, answer.into()));
    }
    Err(serde_json::from_slice(&answer).unwrap_or_else(|_| failure(Error::Internal)))
}

pub fn failed(failure: &Failure) -> Response {
    (status(failure), retry_after(failure), Json(failure)).into_response()
}

pub fn status(failure: &Failure) -> StatusCode {
    StatusCode::from_u16(failure.code.http_status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}

pub fn retry_after(failure: &Failure) -> Option<[(header::HeaderName, u32); 1]> {
    failure.retry_after.map(|seconds| [(header::RETRY_AFTER, seconds)])
}
