//! Signing in, up and out. Success is answered without the envelope.

use app::visit::Visit;
use axum::{Json, http::header, response::IntoResponse};
use domain::{Email, UserId};
use serde::{Deserialize, Serialize};
use service::people::{
    accounts::{Delivery, LinkRequest, SignIn, SignUp},
    organizations::Organization,
};

use super::{
    envelope::ApiResult,
    extract::{Body, Caller},
};

#[derive(Deserialize, utoipa::ToSchema)]
pub struct Credentials {
    email: String,
    password: String,
}

#[derive(Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct SignUpRequest {
    email: String,
    /// Needed only where the server sends no mail.
    password: Option<String>,
    invite_token: Option<String>,
    beta_code: Option<String>,
    /// Needed where the server has a privacy policy and sends no mail.
    accept_privacy: Option<bool>,
}

#[derive(Default, Serialize, utoipa::ToSchema)]
pub struct AuthResult {
    success: bool,
    /// Whoever is now signed in.
    #[serde(skip_serializing_if = "Option::is_none")]
    user: Option<Account>,
    /// The one that an invite led to.
    #[serde(skip_serializing_if = "Option::is_none")]
    organization: Option<Organization>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'static str>,
}

#[derive(Serialize, utoipa::ToSchema)]
struct Account {
    id: UserId,
    email: Email,
}

pub async fn login(Caller(visit): Caller, Body(given): Body<Credentials>) -> ApiResult {
    signed_in(&visit, visit.service.sign_in(&given.email, &given.password, None, visit.from).await?, None)
}

pub async fn sign_up(Caller(visit): Caller, Body(given): Body<SignUpRequest>) -> ApiResult {
    let invite = given.invite();
    let beta_code = given.beta_code.as_deref().unwrap_or_default();
    if visit.service.policy().sends_mail {
        visit.service.check_admission(invite, beta_code, visit.from).await?;
        return magic_link(Caller(visit), Body(given)).await;
    }
    let password = given.password.as_deref().unwrap_or_default();
    let accepts_privacy = given.accept_privacy == Some(true);
    let entered = visit
        .service
        .sign_up(SignUp { email: &given.email, password, invite, beta_code, accepts_privacy, from: visit.from })
        .await?;
    signed_in(&visit, entered.sign_in, entered.joined.map(|joined| joined.organization))
}

pub async fn magic_link(Caller(visit): Caller, Body(given): Body<SignUpRequest>) -> ApiResult {
    let invite = given.invite();
    let beta_code = given.beta_code.as_deref().unwrap_or_default();
    let request = LinkRequest {
        email: &given.email,
        language: visit.locale,
        next_path: None,
        invite,
        beta_code,
        from: visit.from,
    };
    let message = Some(match (visit.service.request_link(request).await?, given.password) {
        (Delivery::ToAccountsOnly, _) => {
            "This server has sent many mails this hour, so a sign-in link is sent only if the address has an account."
        }
        (_, Some(_)) => "A sign-in link is on its way. No password was stored: one can be set in Settings.",
        (_, None) => "A sign-in link is on its way.",
    });
    Ok(Json(AuthResult { success: true, message, ..AuthResult::default() }).into_response())
}

pub async fn logout(Caller(visit): Caller) -> ApiResult {
    if let Some(token) = &visit.session_token {
        visit.service.sign_out(token).await?;
    }
    Ok((
        [(header::SET_COOKIE, visit.session_cookie(None)?)],
        Json(AuthResult { success: true, ..AuthResult::default() }),
    )
        .into_response())
}

impl SignUpRequest {
    fn invite(&self) -> Option<&str> {
        self.invite_token.as_deref().filter(|token| !token.is_empty())
    }
}

fn signed_in(visit: &Visit, sign_in: SignIn, organization: Option<Organization>) -> ApiResult {
    let cookie = [(header::SET_COOKIE, visit.session_cookie(Some(&sign_in))?)];
    let user = Some(Account { id: sign_in.user_id, email: sign_in.email });
    Ok((cookie, Json(AuthResult { success: true, user, organization, message: None })).into_response())
}
