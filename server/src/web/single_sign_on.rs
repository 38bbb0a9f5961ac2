//! The two redirects of a sign-in by the identity provider.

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
use service::accounts::{Departure, Return, Returned, TRIP_LIFETIME};

use super::{CurrentVisit, or_refuse, query};

pub async fn start(Extension(visit): CurrentVisit, request: Request) -> Response {
    let outcome = depart(&visit, &query(&request), trip_cookie(&request).as_deref()).await;
    or_refuse(outcome, visit, request).await
}

pub async fn finish(Extension(visit): CurrentVisit, request: Request) -> Response {
    let outcome = arrive(&visit, &query(&request), trip_cookie(&request).as_deref()).await;
    or_refuse(outcome, visit, request).await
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
