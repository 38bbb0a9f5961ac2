//! The OAuth endpoints by which an editor gets a token for MCP, and `shelf` one for the API.

use app::{paths, visit::Visit};
use axum::{
    Extension, Json,
    body::Body,
    extract::Request,
    http::{HeaderValue, Method, StatusCode, header},
    response::{IntoResponse, Redirect, Response},
};
use domain::{
    Error, ErrorCode, Reference, Result,
    client::{DEVICE_GRANT_TYPE, DEVICE_PATH, REVOKE_PATH, TOKEN_PATH},
    link::Params,
};
use serde_json::{Value, json};
use service::people::oauth::{
    ACCESS_LIFETIME, CODE_LIFETIME, CheckedRequest, Client, DeviceCodes, Issued, POLL_SECONDS, Refusal,
};

use super::{CurrentVisit, pages, refuse};
use crate::{
    api::{ApiError, Route},
    body::Incoming,
    mcp::RESOURCE_METADATA,
};

pub const REGISTER: &str = "/oauth/register";
const GRANT_TYPES: [&str; 2] = ["authorization_code", "refresh_token"];
const REQUEST_BYTES: usize = 1024 * 1024;

pub fn routes() -> [Route; 8] {
    [
        Route::new(Method::GET, RESOURCE_METADATA, resource_metadata),
        // Some clients look only here.
        Route::new(Method::GET, "/.well-known/oauth-protected-resource", resource_metadata),
        Route::new(Method::GET, "/.well-known/oauth-authorization-server", server_metadata),
        Route::new(Method::POST, REGISTER, register),
        Route::new(Method::POST, TOKEN_PATH, token),
        Route::new(Method::POST, DEVICE_PATH, device),
        Route::new(Method::POST, REVOKE_PATH, revoke),
        Route::new(Method::POST, paths::CONSENT, answer),
    ]
}

async fn resource_metadata(Extension(visit): CurrentVisit) -> Json<Value> {
    Json(json!({
        "resource": visit.mcp_url(),
        "resource_name": "Promptshelf",
        "authorization_servers": [&*visit.public_url],
        "bearer_methods_supported": ["header"],
    }))
}

async fn server_metadata(Extension(visit): CurrentVisit) -> Json<Value> {
    let url = |path: &str| format!("{}{path}", visit.public_url);
    Json(json!({
        "issuer": url(""),
        "authorization_endpoint": url(paths::AUTHORIZE),
        "token_endpoint": url(TOKEN_PATH),
        "device_authorization_endpoint": url(DEVICE_PATH),
        "revocation_endpoint": url(REVOKE_PATH),
        "revocation_endpoint_auth_methods_supported": ["none"],
        "registration_endpoint": url(REGISTER),
        "response_types_supported": ["code"],
        "grant_types_supported": ([&GRANT_TYPES[..], &[DEVICE_GRANT_TYPE]].concat()),
        "code_challenge_methods_supported": ["S256"],
        "token_endpoint_auth_methods_supported": ["none"],
        "authorization_response_iss_parameter_supported": true,
        "client_id_metadata_document_supported": !visit.service.policy().client_metadata_hosts.is_empty(),
    }))
}

async fn register(Extension(visit): CurrentVisit, request: Incoming) -> Response {
    let client = async { visit.service.register_client(&request.json(REQUEST_BYTES).await?, visit.from).await };
    let registered = |Client { id, name, redirect_uris }: Client| {
        let metadata = json!({
            "client_id": id,
            "client_name": name,
            "redirect_uris": redirect_uris,
            "response_types": ["code"],
            "grant_types": GRANT_TYPES,
            "token_endpoint_auth_method": "none",
        });
        (StatusCode::CREATED, Json(metadata)).into_response()
    };
    client.await.map_or_else(refused, registered)
}

async fn token(Extension(visit): CurrentVisit, request: Incoming) -> Response {
    let issued = async { visit.service.exchange(&form(request).await?, &visit.mcp_url(), visit.from).await };
    issued.await.map_or_else(refused, |Issued { access_token, refresh_token }| {
        let tokens = json!({
            "access_token": access_token.expose(),
            "token_type": "Bearer",
            "expires_in": ACCESS_LIFETIME.as_secs(),
            "refresh_token": refresh_token.expose(),
        });
        Json(tokens).into_response()
    })
}

async fn device(Extension(visit): CurrentVisit, request: Incoming) -> Response {
    let codes = async { visit.service.start_device_sign_in(&form(request).await?, visit.from).await };
    codes.await.map_or_else(refused, |DeviceCodes { device_code, user_code }| {
        let page = format!("{}{}", visit.public_url, paths::DEVICE);
        let codes = json!({
            "device_code": device_code.expose(),
            "user_code": user_code,
            "verification_uri": page,
            "verification_uri_complete": Params::default().with("user_code", &user_code).url(&page),
            "expires_in": CODE_LIFETIME.as_secs(),
            "interval": POLL_SECONDS,
        });
        Json(codes).into_response()
    })
}

async fn revoke(Extension(visit): CurrentVisit, request: Incoming) -> Response {
    let revoked = async { visit.service.revoke_grant(&form(request).await?, visit.from).await };
    revoked.await.map_or_else(refused, |()| Json(json!({})).into_response())
}

/// The consent page.
pub async fn ask(Extension(visit): CurrentVisit, request: Request) -> Response {
    match visit.check_authorization_request(&Params::parse(request.uri().query().unwrap_or_default())).await {
        Ok(CheckedRequest::Valid(_)) => letting_forms_leave(pages::show(Extension(visit), request).await),
        Ok(CheckedRequest::Invalid(url)) => Redirect::to(&url).into_response(),
        Err(error) => refuse(visit, request, error).await,
    }
}

/// Chromium holds every redirect after a form to `form-action`, and a client may send the browser on anywhere.
fn letting_forms_leave(mut page: Response) -> Response {
    if let Some(policy) = page.headers_mut().get_mut(header::CONTENT_SECURITY_POLICY)
        && let Ok(Ok(wider)) =
            policy.to_str().map(|text| HeaderValue::try_from(text.replace("form-action 'self'; ", "")))
    {
        *policy = wider;
    }
    page
}

async fn answer(Extension(visit): CurrentVisit, request: Request) -> Response {
    let (parts, body) = request.into_parts();
    let form = async { form(Incoming::new(&parts, body)?).await }.await;
    let request = Request::from_parts(parts, Body::empty());
    let form = match form {
        Ok(form) => form,
        Err(error) => return refuse(visit, request, error).await,
    };
    match decide(&visit, &form).await {
        Ok(url) => Redirect::to(&url).into_response(),
        Err(error @ Error::Unauthorized(_)) => {
            let sign_in = paths::login_then(&Params::parse(form.get("request")).url(paths::AUTHORIZE));
            pages::problem_with_sign_in(visit, request, &error, Some(sign_in)).await
        }
        Err(error) => refuse(visit, request, error).await,
    }
}

async fn decide(visit: &Visit, form: &Params) -> Result<String> {
    match visit.check_authorization_request(&Params::parse(form.get("request"))).await? {
        CheckedRequest::Valid(wish) if form.has("allow") => {
            visit.user()?.allow(*wish, Reference::optional(form.get("org")).as_ref()).await
        }
        CheckedRequest::Valid(wish) => Ok(wish.denied()),
        CheckedRequest::Invalid(url) => Ok(url),
    }
}

async fn form(body: Incoming) -> Result<Params> {
    Ok(Params::parse(&String::from_utf8_lossy(&body.form(REQUEST_BYTES).await?)))
}

/// In OAuth's shape, with the status and the headers that the API would give.
fn refused(refusal: Refusal) -> Response {
    let told = |code: &str, description: &str| Json(json!({ "error": code, "error_description": description }));
    match refusal {
        Refusal::Protocol(code, description) => (StatusCode::BAD_REQUEST, told(code, description)).into_response(),
        Refusal::Other(error) => {
            let body = told(code_of(&error), &error.to_string());
            (ApiError(error).into_response().into_parts().0, body).into_response()
        }
    }
}

fn code_of(error: &Error) -> &'static str {
    match error.code() {
        ErrorCode::Internal => "server_error",
        _ if error.retry_after_seconds().is_some() => "temporarily_unavailable",
        _ => "invalid_request",
    }
}
