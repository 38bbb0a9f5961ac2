//! Works out who is asking, and in which language.

use std::sync::Arc;

use app::{
    paths::{self, is_under},
    viewer::LANGUAGE_COOKIE,
    visit::{SESSION_COOKIE, Visit, read_cookie},
};
use axum::{
    extract::{Request, State},
    http::{HeaderMap, header},
    middleware::Next,
    response::Response,
};
use domain::{Error, Language, Result, Word};
use service::{Service, User};

use super::{Instance, refuse};
use crate::api;

const ENGLISH_SECTIONS: [&str; 5] = [paths::ADMIN, "/admin", "/fn/admin", "/fn/owner", api::PREFIX];

pub async fn attach_visit(State(instance): State<Arc<Instance>>, mut request: Request, next: Next) -> Response {
    let (headers, path) = (request.headers(), request.uri().path());
    let session_token = read_cookie(headers, SESSION_COOKIE);
    let found = match bearer_token(headers).filter(|_| is_under(path, api::PREFIX)) {
        Some(token) => by_token(&instance.service, token).await.map(Some),
        None => match &session_token {
            Some(token) => instance.service.user_by_session(token).await,
            None => Ok(None),
        },
    };
    let (user, error) = match found {
        Ok(user) => (user, None),
        Err(error) => (None, Some(error)),
    };
    let language = language(headers);
    let visit = Arc::new(Visit {
        service: instance.service.clone(),
        public_url: instance.origin.clone(),
        library_enabled: instance.settings.library_enabled,
        user,
        session_token,
        language,
        message_language: if ENGLISH_SECTIONS.iter().any(|section| is_under(path, section)) {
            Language::En
        } else {
            language
        },
    });
    if let Some(error) = error {
        let error = super::guard::switched_on(&visit, path).err().unwrap_or(error);
        return refuse(visit, request, error).await;
    }
    request.extensions_mut().insert(visit);
    next.run(request).await
}

async fn by_token(service: &Service, token: &str) -> Result<User> {
    let unknown = || Error::Unauthorized("This token is unknown or was revoked. Make a new one.".into());
    service.user_by_token(token).await?.ok_or_else(unknown)
}

fn bearer_token(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

fn language(headers: &HeaderMap) -> Language {
    let accepted = || headers.get(header::ACCEPT_LANGUAGE).and_then(|value| value.to_str().ok()).unwrap_or_default();
    read_cookie(headers, LANGUAGE_COOKIE)
        .as_deref()
        .and_then(Language::parse)
        .unwrap_or_else(|| Language::negotiate(accepted()))
}
