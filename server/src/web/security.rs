use axum::{
    extract::Request,
    http::{HeaderName, HeaderValue, header},
    middleware::Next,
    response::Response,
};
use domain::{Error, Result, phrase};

use super::cross_origin;

/// A response that sets one of these itself keeps its own.
const DEFAULT_HEADERS: [(HeaderName, &str); 4] = [
    (header::CACHE_CONTROL, "no-store"),
    (header::CONTENT_SECURITY_POLICY, "default-src 'none'; frame-ancestors 'none'"),
    // Links hold tokens, so not even our own pages are told the path that they were reached from.
    (header::REFERRER_POLICY, "strict-origin"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
];

pub async fn add_headers(request: Request, next: Next) -> Response {
    let mut response = next.run(request).await;
    for (name, value) in DEFAULT_HEADERS {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

/// A browser says where a write comes from. A request that says nothing is not from one, and carries nobody's cookie unasked.
pub fn refuse_cross_site(request: &Request, public_url: &str) -> Result<()> {
    let header = |name: &str| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
    let is_ours = |origin: &str| {
        origin == public_url || origin.split_once("://").is_some_and(|(_, host)| Some(host) == header("host"))
    };
    let is_allowed = request.method().is_safe()
        || cross_origin::is_open(request.uri().path())
        || match header("sec-fetch-site") {
            Some(site) => site == "same-origin" || site == "none",
            None => header("origin").is_none_or(is_ours),
        };
    if is_allowed {
        return Ok(());
    }
    Err(Error::forbidden(phrase!(errors.from_another_site)))
}
