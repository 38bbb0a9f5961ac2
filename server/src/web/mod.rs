//! The HTTP server: what every request passes through, and the routes that browsers use.

mod assets;

mod chores;
mod connections;
mod cross_origin;
mod download;
mod events;
mod guard;
mod identify;
mod metrics;
mod oauth;
mod observe;
mod pages;
mod security;
mod server_functions;
mod single_sign_on;
mod test_run;
mod transfer;

use std::sync::Arc;

use anyhow::Context;

use app::{answer::Failure, paths, visit::Visit};
pub use assets::has_bundle;
use axum::{
    Extension, Router,
    extract::Request,
    http::Method,
    middleware::{from_fn, from_fn_with_state},
    response::{IntoResponse, Redirect, Response},
};
use domain::{Error, flags::Flag, phrase};
use service::Service;
use tokio::{net::TcpListener, task::JoinSet};
use tower_http::{
    CompressionLevel,
    catch_panic::CatchPanicLayer,
    compression::{
        CompressionLayer,
        predicate::{DefaultPredicate, Predicate, SizeAbove},
    },
};

use crate::{
    api::{self, ApiError, Route},
    body,
    mail::Sender,
    settings::Settings,
};

pub(crate) struct Instance {
    pub service: Service,
    pub settings: Settings,
    pub origin: Arc<str>,
    capacity: Arc<body::Capacity>,
    metrics: Option<Arc<metrics::Metrics>>,
}

pub(crate) type CurrentVisit = Extension<Arc<Visit>>;

/// Serves until `stop`, then lets running requests finish.
pub async fn serve(
    listener: TcpListener,
    service: Service,
    settings: Settings,
    stop: impl Future<Output = ()> + Send + 'static,
) -> anyhow::Result<()> {
    // It fails only when another server in this process has done it.
    let _ = any_spawner::Executor::init_tokio();
    let service = service.with_policy(settings.policy.clone()).with_cache_folder(settings.cache_folder.clone());
    let instance = Arc::new(Instance {
        service,
        origin: settings.origin().into(),
        capacity: Arc::default(),
        metrics: settings.metrics_address.map(|_| Arc::default()),
        settings,
    });
    // Dropping the set stops them.
    let mut chores = JoinSet::new();
    chores.spawn(chores::delete_expired(instance.service.clone()));
    chores.spawn(chores::remove_erased_text(instance.service.clone()));
    chores.spawn(chores::tend_indexes(instance.service.clone()));
    if let Some(mail) = instance.settings.mail.clone() {
        chores.spawn(Sender::new(instance.service.clone(), mail, instance.origin.clone())?.run());
    }
    if let Some((address, metrics)) = instance.settings.metrics_address.zip(instance.metrics.clone()) {
        let listener = TcpListener::bind(address)
            .await
            .with_context(|| format!("cannot listen on {address}. Check PROMPTSHELF_METRICS_ADDR"))?;
        chores.spawn(connections::serve(listener, metrics.routes(), std::future::pending()));
    }
    let (stopping, stopped) = tokio::sync::oneshot::channel::<()>();
    let counter = tokio::spawn(chores::write_usage(instance.service.clone(), stopped));
    let service = instance.service.clone();
    connections::serve(listener, router(instance), stop).await;
    drop(stopping);
    counter.await?;
    chores.shutdown().await;
    // The files may be copied while the server is down. A failure is logged, and the next start tries again.
    let _ = service.remove_erased_text().await;
    Ok(())
}

async fn start_page(Extension(visit): CurrentVisit) -> Redirect {
    Redirect::to(if visit.flags.is_on(Flag::PromptLibrary) { paths::LIBRARY } else { paths::SETTINGS })
}

/// Every route that knows who is asking. The access test reads this list, so none can be left out of it.
pub fn routes() -> Vec<Route> {
    let mut routes = api::routes();
    routes.push(Route::new(Method::GET, "/", start_page));
    routes.push(Route::new(Method::GET, paths::DOWNLOAD, download::prompt));
    routes.push(Route::new(Method::POST, paths::TEST_RUN, test_run::stream));
    routes.push(Route::new(Method::POST, paths::IMPORT_RUN, transfer::import));
    routes.push(Route::new(Method::POST, paths::SKILL_UPLOAD, transfer::skill_file));
    routes.push(Route::new(Method::GET, paths::EXPORT, transfer::export));
    routes.push(Route::new(Method::POST, paths::MCP, crate::mcp::handle));
    routes.push(Route::new(Method::GET, paths::EDITOR_FILES, download::editor_files));
    routes.push(Route::new(Method::GET, paths::RULES_DOWNLOAD, download::rules));
    routes.push(Route::new(Method::GET, paths::TO_PROVIDER, single_sign_on::start));
    routes.push(Route::new(Method::GET, paths::FROM_PROVIDER, single_sign_on::finish));
    for path in app::page_paths() {
        let show = match path {
            paths::AUTHORIZE => Route::new(Method::GET, path, oauth::ask),
            _ => Route::new(Method::GET, path, pages::show),
        };
        routes.extend([show, Route::new(Method::POST, path, pages::submit)]);
    }
    routes.extend(oauth::routes());
    routes.extend(server_functions::paths().map(|path| Route::new(Method::POST, path, server_functions::handle)));
    routes
}

fn router(instance: Arc<Instance>) -> Router {
    let compression = CompressionLayer::new()
        .quality(CompressionLevel::Fastest)
        .compress_when(DefaultPredicate::new().and(SizeAbove::new(1400)));
    let serving = |routes: Vec<Route>, router: Router| {
        routes
            .into_iter()
            .fold(router, |router, route| router.route(route.path, route.handler))
            .method_not_allowed_fallback(api::wrong_method)
            .layer(from_fn(guard::check))
            .layer(from_fn_with_state(instance.clone(), identify::attach_visit))
            .layer(compression.clone())
            .layer(from_fn_with_state(instance.clone(), observe::request))
    };
    let (open, own): (Vec<Route>, Vec<Route>) =
        routes().into_iter().partition(|route| cross_origin::is_open(route.path));
    cross_origin::opened(serving(open, Router::new()))
        .merge(serving(own, Router::new().fallback(not_found)))
        .merge(api::health_routes(instance.service.clone()))
        .merge(assets::routes())
        .layer(CatchPanicLayer::custom(|_| ApiError(Error::Internal).into_response()))
        .layer(from_fn(security::add_headers))
}

async fn not_found(Extension(visit): CurrentVisit, request: Request) -> Response {
    let uri = request.uri();
    match uri.path().strip_suffix('/').filter(|path| app::page_paths().any(|page| page == *path)) {
        Some(page) => {
            Redirect::to(&uri.query().map_or(page.to_owned(), |query| format!("{page}?{query}"))).into_response()
        }
        None if is_for_programs(uri.path()) => {
            refuse(visit, request, Error::not_found("There is no such route. /api/openapi.json lists them all.")).await
        }
        None if paths::is_under(uri.path(), server_functions::PREFIX) => {
            server_functions::failed(&server_functions::gone(&visit))
        }
        None => refuse(visit, request, nothing_here()).await,
    }
}

/// Where tokens are taken, and errors are JSON.
fn is_for_programs(path: &str) -> bool {
    paths::is_under(path, api::PREFIX) || path == paths::MCP
}

fn nothing_here() -> Error {
    Error::not_found(phrase!(errors.nothing_here))
}

/// Answers with `error` in the form that the caller reads: the API's envelope, a server function's failure, or a page.
async fn refuse(visit: Arc<Visit>, request: Request, error: Error) -> Response {
    let path = request.uri().path();
    if paths::is_under(path, api::LANGFUSE_PREFIX) {
        api::LangfuseError(error).into_response()
    } else if path == paths::MCP {
        crate::mcp::refusal(&visit, error)
    } else if is_for_programs(path) {
        ApiError(error).into_response()
    } else if paths::is_under(path, server_functions::PREFIX) {
        server_functions::failed(&Failure::translated(&error, visit.locale))
    } else {
        pages::problem(visit, request, &error).await
    }
}

async fn or_refuse(outcome: domain::Result<Response>, visit: Arc<Visit>, request: Request) -> Response {
    match outcome {
        Ok(response) => response,
        Err(error) => refuse(visit, request, error).await,
    }
}

fn query(request: &Request) -> domain::link::Params {
    domain::link::Params::parse(request.uri().query().unwrap_or_default())
}
