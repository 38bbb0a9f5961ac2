//! Gives each request an id, a line in the log and a place in the metrics.

use std::{
    hash::{BuildHasher, RandomState},
    sync::Arc,
    time::Instant,
};

use axum::{
    extract::{MatchedPath, Request, State},
    http::{HeaderName, HeaderValue},
    middleware::Next,
    response::Response,
};
use tracing::Instrument;

use super::Instance;

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

/// It tells the route's pattern and never the address, which may hold a token or someone's search.
pub async fn request(State(instance): State<Arc<Instance>>, request: Request, next: Next) -> Response {
    let started = Instant::now();
    let method = request.method().clone();
    let route = request.extensions().get::<MatchedPath>().cloned();
    let is_plain =
        |id: &&str| (1..=64).contains(&id.len()) && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    let given = request.headers().get(REQUEST_ID).and_then(|id| id.to_str().ok()).filter(is_plain);
    let id = given.map_or_else(|| format!("{:016x}", RandomState::new().hash_one(started)), str::to_owned);
    let span = tracing::error_span!("request", id);
    let mut response = next.run(request).instrument(span.clone()).await;

    let route = route.as_ref().map_or("unknown", MatchedPath::as_str);
    let status = response.status();
    let time = started.elapsed();
    span.in_scope(|| match method.is_safe() && status.as_u16() < 400 {
        true => tracing::debug!(%method, route, status = status.as_u16(), ms = time.as_millis(), "answered"),
        false => tracing::info!(%method, route, status = status.as_u16(), ms = time.as_millis(), "answered"),
    });
    if let Some(metrics) = &instance.metrics {
        metrics.record(&method, route, status, time);
    }
    response.headers_mut().extend(HeaderValue::try_from(id).ok().map(|id| (REQUEST_ID, id)));
    response
}
