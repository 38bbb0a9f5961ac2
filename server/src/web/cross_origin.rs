//! Lets an MCP client that runs in a browser sign in and call us from its own origin.

use std::time::Duration;

use app::paths::{self, is_under};
use axum::{
    Router,
    extract::Request,
    http::{Method, header},
    middleware::map_request,
};
use tower_http::cors::{AllowHeaders, Any, CorsLayer};

use super::oauth;

pub fn is_open(path: &str) -> bool {
    [paths::MCP, oauth::REGISTER, domain::client::TOKEN_PATH].contains(&path) || is_under(path, "/.well-known")
}

/// These routes never see a cookie, so another site can do nothing there in a visitor's name.
pub fn opened(routes: Router) -> Router {
    let without_cookies = async |mut request: Request| {
        request.headers_mut().remove(header::COOKIE);
        request
    };
    let cors = CorsLayer::new()
        .allow_origin(Any)
        .allow_methods([Method::GET, Method::POST, Method::DELETE])
        // A star would not cover `Authorization`.
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers([header::WWW_AUTHENTICATE, header::RETRY_AFTER])
        .max_age(Duration::from_secs(60 * 60));
    routes.layer(map_request(without_cookies)).layer(cors)
}
