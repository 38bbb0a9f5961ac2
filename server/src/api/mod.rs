//! The REST API. A handler parses, calls the service and formats; it holds no rule of its own.

mod admin_prompts;
mod auth;
mod beta_codes;
mod bulk;
mod changes;
mod envelope;
mod extract;
mod files;
mod groups;
mod import;
mod invites;
mod json;
mod langfuse;
mod me;
mod openapi;
mod paging;
mod personal;
mod prompts;
mod repositories;
mod rules;
mod shapes;
mod suggestions;
mod table;
mod test_runs;
mod tokens;
mod versions;

use axum::{
    Router,
    extract::State,
    handler::Handler,
    http::Method,
    routing::{MethodFilter, MethodRouter, get, on},
};
pub(crate) use envelope::{ApiError, wrong_method};
pub(crate) use extract::Query;
use service::Service;

pub(crate) use {
    langfuse::{LANGFUSE_PREFIX, LangfuseError},
    prompts::as_text,
};

pub const PREFIX: &str = "/api";

pub struct Route {
    pub method: Method,
    pub path: &'static str,
    pub(crate) handler: MethodRouter,
}

impl Route {
    pub(crate) fn new<Arguments: 'static>(
        method: Method,
        path: &'static str,
        handler: impl Handler<Arguments, ()>,
    ) -> Self {
        let filter = MethodFilter::try_from(method.clone()).unwrap_or(MethodFilter::GET);
        Self { method, path, handler: on(filter, handler) }
    }
}

pub(crate) fn routes() -> Vec<Route> {
    let mut routes: Vec<Route> = table::endpoints().into_iter().map(|endpoint| endpoint.route).collect();
    routes.push(Route::new(Method::GET, openapi::PATH, openapi::serve));
    routes
}

/// These look nobody up, so `/healthz` never touches the database.
pub(crate) fn health_routes(service: Service) -> Router {
    let ready = async |State(service): State<Service>| service.check_database().await.map(|()| "ok").map_err(ApiError);
    Router::new().route("/healthz", get(async || "ok")).route("/readyz", get(ready)).with_state(service)
}
