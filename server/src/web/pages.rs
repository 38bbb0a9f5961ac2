//! Renders pages, and takes the forms that are posted to them before the wasm arrives.

use std::{
    collections::HashSet,
    sync::{Arc, LazyLock},
};

use app::{
    Assets,
    answer::{Done, ENDPOINT_FIELD, Failure},
    paths,
    viewer::{Rejected, Viewer},
    visit::Visit,
};
use axum::{
    Extension,
    body::Body,
    extract::Request,
    http::{Uri, header},
    response::{AppendHeaders, IntoResponse, Redirect, Response},
};
use domain::{
    Error, Reference, Result, limits,
    link::{Params, local_path},
};
use leptos::prelude::provide_context;

use super::{CurrentVisit, assets, body::Incoming, server_functions};
use crate::api::ApiError;

static ASSETS: LazyLock<Assets> = LazyLock::new(assets::for_pages);
const NEVER_SENT_BACK: &[&str] = &["password", "password_again", "current_password"];
/// Room for all of a prompt that can be saved.
const SENT_BACK_BYTES: usize = 3 * limits::BODY_BYTES;

pub async fn show(Extension(visit): CurrentVisit, request: Request) -> Response {
    let uri = request.uri().clone();
    match viewer_for(&visit, &uri).await {
        Ok(viewer) => render(visit, viewer, uri).await,
        Err(error) => problem(visit, request, &error).await,
    }
}

pub async fn submit(Extension(visit): CurrentVisit, request: Request) -> Response {
    let (parts, form) = request.into_parts();
    let form = match async { Incoming::new(&parts, form)?.arguments().await }.await {
        Ok(form) => form,
        Err(error) => return problem(visit, Request::from_parts(parts, Body::empty()), &error).await,
    };
    let values = Params::parse(&String::from_utf8_lossy(&form));
    match server_functions::call(visit.clone(), values.get(ENDPOINT_FIELD), form).await {
        Ok((headers, answer)) => {
            let here = parts.uri.path_and_query().map_or("/", |whole| whole.as_str());
            let Done { next, secret, .. } = serde_json::from_slice(&answer).unwrap_or_default();
            if secret.is_some() {
                return render(visit.clone(), Viewer { secret, ..visit.viewer() }, parts.uri).await;
            }
            let cookies =
                headers.get_all(header::SET_COOKIE).into_iter().map(|cookie| (header::SET_COOKIE, cookie.clone()));
            (AppendHeaders(cookies), Redirect::to(local_path(next.as_deref().unwrap_or(here)).unwrap_or("/")))
                .into_response()
        }
        Err(failure) => {
            let rejected = Some(Rejected { values: sent_back(values), failure: failure.clone() });
            let viewer = Viewer { rejected, ..visit.viewer() };
            server_functions::with_status_of(&failure, render(visit, viewer, parts.uri).await)
        }
    }
}

/// A page holds each value several times, so the longest ones are left out of a form that is far past the limits.
fn sent_back(values: Params) -> Params {
    let mut sizes: Vec<(usize, &str)> = values.iter().map(|(name, value)| (name.len() + value.len(), name)).collect();
    sizes.sort_unstable();
    let mut total = 0;
    let is_past_limit = |(bytes, _): &(usize, &str)| {
        total += bytes;
        total > SENT_BACK_BYTES
    };
    let left_out: HashSet<String> = sizes.into_iter().filter(is_past_limit).map(|(_, name)| name.to_owned()).collect();
    values.keeping(|name| !left_out.contains(name) && !NEVER_SENT_BACK.contains(&name))
}

pub async fn problem(visit: Arc<Visit>, request: Request, error: &Error) -> Response {
    let here = request.uri().path_and_query().filter(|_| request.method().is_safe());
    let sign_in = here.filter(|_| matches!(error, Error::Unauthorized(_))).map(|here| paths::login_then(here.as_str()));
    problem_with_sign_in(visit, request, error, sign_in).await
}

pub async fn problem_with_sign_in(
    visit: Arc<Visit>,
    request: Request,
    error: &Error,
    sign_in: Option<String>,
) -> Response {
    let failure = Failure::translated(error, visit.locale);
    let viewer = Viewer { problem: Some(failure.clone()), sign_in, ..visit.viewer() };
    server_functions::with_status_of(&failure, render(visit, viewer, request.uri().clone()).await)
}

async fn viewer_for(visit: &Visit, uri: &Uri) -> Result<Viewer> {
    let query = Params::parse(uri.query().unwrap_or_default());
    let mut viewer = visit.viewer();
    if uri.path() == paths::SETUP {
        visit.service.check_setup_token(query.get("token")).await?;
    }
    if uri.path() == paths::LIBRARY && !query.has("org") && viewer.organizations.len() > 1 {
        let part = |name: &str| Reference::optional(query.get(name));
        let meant = visit.user()?.organization_holding(part("prompt"), part("collection"), part("segment")).await?;
        viewer.organizations.sort_by_key(|org| Some(org.id) != meant);
    }
    Ok(viewer)
}

async fn render(visit: Arc<Visit>, viewer: Viewer, uri: Uri) -> Response {
    let mut request = Request::new(Body::empty());
    *request.uri_mut() = if uri.path().starts_with('/') { uri } else { Uri::default() };
    let context = move || {
        visit.provide();
        provide_context(viewer.clone());
    };
    let page = leptos_axum::render_app_async_with_context(context, || app::document(ASSETS.clone()))(request);
    // Leptos frees a page's state only when its stream is read to the end, so a task does that even if the client has gone.
    let whole = tokio::spawn(async {
        let (parts, stream) = page.await.into_parts();
        axum::body::to_bytes(stream, usize::MAX).await.map(|html| Response::from_parts(parts, Body::from(html)))
    });
    whole.await.ok().and_then(Result::ok).unwrap_or_else(|| ApiError(Error::Internal).into_response())
}
