//! Runs the pages' server functions, and gives their failures the right status.

use std::sync::Arc;

use app::{answer::Failure, visit::Visit};
use axum::{
    Extension, Json,
    body::Body,
    extract::{DefaultBodyLimit, Request},
    http::{HeaderMap, Method, StatusCode, Uri, header},
    response::{IntoResponse, Response},
};
use domain::{Error, ErrorCode};
use leptos::server_fn;

use super::{CurrentVisit, body::Incoming, guard};

pub const PREFIX: &str = "/fn";

/// A successful call's headers and JSON.
pub type Answer = (HeaderMap, Vec<u8>);

pub fn paths() -> impl Iterator<Item = &'static str> {
    server_fn::axum::server_fn_paths().map(|(path, _)| path)
}

pub async fn handle(Extension(visit): CurrentVisit, uri: Uri, body: Incoming) -> Response {
    let outcome = match body.arguments().await {
        Ok(arguments) => call(visit, uri.path(), arguments).await,
        Err(error) => Err(Failure::translated(&error, visit.locale)),
    };
    outcome.map_or_else(|failure| failed(&failure), IntoResponse::into_response)
}

pub async fn call(visit: Arc<Visit>, path: &str, arguments: Vec<u8>) -> Result<Answer, Failure> {
    let locale = visit.locale;
    let failure = |error: Error| Failure::translated(&error, locale);
    guard::switched_on(&visit, path).map_err(failure)?;
    if server_fn::axum::get_server_fn_service(path, Method::POST).is_none() {
        return Err(gone(&visit));
    }
    let mut request = Request::post(path).body(Body::from(arguments)).map_err(|_| failure(Error::Internal))?;
    // It was read within our own limit.
    DefaultBodyLimit::disable().apply(&mut request);
    let response = leptos_axum::handle_server_fns_with_context(move || visit.provide(), request).await;
    let (parts, answer) = response.into_response().into_parts();
    let answer = axum::body::to_bytes(answer, usize::MAX).await.map_err(|_| failure(Error::Internal))?;
    if parts.status.is_success() {
        return Ok((parts.headers, answer.into()));
    }
    Err(serde_json::from_slice(&answer).unwrap_or_else(|_| failure(Error::Internal)))
}

/// Only a page from another release calls a function that does not exist.
pub fn gone(visit: &Visit) -> Failure {
    Failure::outdated(ErrorCode::NotFound, visit.locale)
}

pub fn failed(failure: &Failure) -> Response {
    with_status_of(failure, Json(failure))
}

pub fn with_status_of(failure: &Failure, answer: impl IntoResponse) -> Response {
    let status = StatusCode::from_u16(failure.code.http_status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    (status, failure.retry_after.map(|seconds| [(header::RETRY_AFTER, seconds)]), answer).into_response()
}
