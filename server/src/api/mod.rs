//! The REST API. A handler parses, calls the service and formats; it holds no rule of its own.

mod admin_prompts;
mod auth;
mod beta_codes;
mod envelope;
mod extract;
mod groups;
mod invites;
mod me;
mod paging;
mod personal;
mod prompts;
mod shapes;
mod versions;

use axum::{
    Router,
    extract::State,
    handler::Handler,
    http::Method,
    routing::{MethodFilter, MethodRouter, get, on},
};
pub(crate) use envelope::{ApiError, wrong_method};
use service::Service;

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

macro_rules! routes {
    ($($method:ident $path:literal $handler:path;)+) => {
        pub(crate) fn routes() -> Vec<Route> {
            vec![$(Route::new(Method::$method, $path, $handler)),+]
        }
    };
}

routes! {
    POST "/api/auth/login" auth::login;
    POST "/api/auth/logout" auth::logout;
    POST "/api/auth/signup" auth::sign_up;
    POST "/api/auth/magic-link" auth::magic_link;
    POST "/api/auth/validate-invite-code" beta_codes::validate;
    POST "/api/invites/validate" invites::validate;
    POST "/api/invites/redeem" invites::redeem;
    GET "/api/admin/invite-codes" beta_codes::list;
    POST "/api/admin/invite-codes" beta_codes::create;
    PATCH "/api/admin/invite-codes/{id}" beta_codes::switch;
    DELETE "/api/admin/invite-codes/{id}" beta_codes::delete;
    GET "/api/prompts/admin/invites" invites::list;
    POST "/api/prompts/admin/invites" invites::create;
    DELETE "/api/prompts/admin/invites/{id}" invites::revoke;
    GET "/api/prompts/admin/invites/{id}/stats" invites::stats;
    DELETE "/api/prompts/admin/invites/{id}/users/{user}" invites::remove;
    GET "/api/flags" me::flags;
    GET "/api/prompt-library/organizations" me::organizations;
    GET "/api/prompts" prompts::list;
    GET "/api/prompts/{id}" prompts::get;
    POST "/api/prompts/{id}/render" prompts::render;
    GET "/api/collections" personal::list;
    POST "/api/collections" personal::create;
    PUT "/api/collections/{id}" personal::update;
    DELETE "/api/collections/{id}" personal::delete;
    GET "/api/collections/{id}/prompts" personal::prompts;
    PUT "/api/collections/{id}/prompts/{prompt}" personal::add;
    DELETE "/api/collections/{id}/prompts/{prompt}" personal::remove;
    GET "/api/prompts/collections" groups::collections;
    GET "/api/prompts/collections/by-slug" groups::collection_by_slug;
    GET "/api/prompts/collections/{id}/segments" groups::segments;
    GET "/api/prompts/segments/by-slug" groups::segment_by_slug;
    GET "/api/prompts/admin/prompts" admin_prompts::list;
    POST "/api/prompts/admin/prompts" admin_prompts::create;
    GET "/api/prompts/admin/prompts/{id}" admin_prompts::get;
    PUT "/api/prompts/admin/prompts/{id}" admin_prompts::update;
    DELETE "/api/prompts/admin/prompts/{id}" admin_prompts::delete;
    PATCH "/api/prompts/admin/prompts/{id}/publish" admin_prompts::publish;
    POST "/api/prompts/admin/prompts/{id}/restore" admin_prompts::restore;
    GET "/api/prompts/admin/prompts/{id}/versions" versions::list;
    POST "/api/prompts/admin/prompts/{id}/versions/{n}/activate" versions::activate;
    GET "/api/prompts/admin/prompts/{id}/labels" versions::labels;
    PUT "/api/prompts/admin/prompts/{id}/labels/{label}" versions::set_label;
    DELETE "/api/prompts/admin/prompts/{id}/labels/{label}" versions::remove_label;
    PUT "/api/prompts/admin/prompts/{id}/trial" versions::start_trial;
    DELETE "/api/prompts/admin/prompts/{id}/trial" versions::end_trial;
    GET "/api/prompts/admin/prompt-collections" groups::admin_collections;
    POST "/api/prompts/admin/prompt-collections" groups::create_collection;
    PUT "/api/prompts/admin/prompt-collections/{id}" groups::update_collection;
    DELETE "/api/prompts/admin/prompt-collections/{id}" groups::delete_collection;
    GET "/api/prompts/admin/prompt-collections/{id}/segments" groups::admin_segments;
    POST "/api/prompts/admin/prompt-collections/{id}/segments" groups::create_segment;
    PUT "/api/prompts/admin/prompt-collections/{id}/segments/{segment}" groups::update_segment;
    DELETE "/api/prompts/admin/prompt-collections/{id}/segments/{segment}" groups::delete_segment;
}

/// These look nobody up, so `/healthz` never touches the database.
pub(crate) fn health_routes(service: Service) -> Router {
    let ready = async |State(service): State<Service>| service.check_database().await.map(|()| "ok").map_err(ApiError);
    Router::new().route("/healthz", get(async || "ok")).route("/readyz", get(ready)).with_state(service)
}
