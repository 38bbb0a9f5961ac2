//! The two redirects of a sign-in by the identity provider.

use std::sync::Arc;

use app::{
    paths,
    visit::{TRIP_COOKIE, Visit, read_cookie, way_on},
};
use axum::{
    Extension,
    extract::Request,
    http::header::SET_COOKIE,
    response::{IntoResponse, Redirect, Response},
};
use domain::{Result, link::Params};
use service::people::accounts::{Departure, Return, Returned, TRIP_LIFETIME};

use super::{CurrentVisit, pages, query};

pub async fn start(Extension(visit): CurrentVisit, request: Request) -> Response {
    let query = query(&request);
    let outcome = depart(&visit, &query, trip_cookie(&request).as_deref()).await;
    or_try_again(outcome, visit, request, query.only(&["next", "invite"])).await
}

pub async fn finish(Extension(visit): CurrentVisit, request: Request) -> Response {
    let (query, browser) = (query(&request), trip_cookie(&request));
    let heading = visit.service.heading_of_trip(browser.as_deref().unwrap_or_default(), query.get("state")).await;
    let outcome = arrive(&visit, &query, browser.as_deref()).await;
    or_try_again(outcome, visit, request, heading.unwrap_or_default()).await
}

/// `heading` is the link or the invite that the person came with, as the sign-in page takes it.
async fn or_try_again(outcome: Result<Response>, visit: Arc<Visit>, request: Request, heading: Params) -> Response {
    match outcome {
        Ok(response) => response,
        Err(error) => pages::problem_with_sign_in(visit, request, &error, Some(heading.url(paths::LOGIN))).await,
    }
}

async fn depart(visit: &Visit, query: &Params, browser: Option<&str>) -> Result<Response> {
    let departure = Departure {
        return_url: &return_url(visit),
        browser,
        next_path: query.optional("next"),
        invite: query.optional("invite"),
        from: visit.from,
    };
    let (page, browser) = visit.service.leave_for_provider(departure).await?;
    let cookie = visit.cookie(TRIP_COOKIE, browser.expose(), TRIP_LIFETIME)?;
    Ok(([(SET_COOKIE, cookie)], Redirect::to(&page)).into_response())
}

async fn arrive(visit: &Visit, query: &Params, browser: Option<&str>) -> Result<Response> {
    let given = Return {
        return_url: &return_url(visit),
        browser: browser.unwrap_or_default(),
        state: query.get("state"),
        code: query.optional("code"),
        error: query.get("error"),
        error_description: query.get("error_description"),
        from: visit.from,
    };
    Ok(match visit.service.return_from_provider(given).await? {
        Returned::NeedsAnswers(link) => Redirect::to(&paths::sign_in_link(link.expose())).into_response(),
        Returned::Entered(entered) => {
            let cookie = visit.session_cookie(Some(&entered.sign_in))?;
            ([(SET_COOKIE, cookie)], Redirect::to(&way_on(&entered))).into_response()
        }
    })
}

fn trip_cookie(request: &Request) -> Option<String> {
    read_cookie(request.headers(), TRIP_COOKIE)
}

fn return_url(visit: &Visit) -> String {
    format!("{}{}", visit.public_url, paths::FROM_PROVIDER)
}
