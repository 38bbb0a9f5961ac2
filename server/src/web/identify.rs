//! Works out who is asking, and in which language.

use std::{
    net::{IpAddr, SocketAddr},
    sync::Arc,
};

use app::{
    LOCALE_COOKIE,
    paths::{self, is_under},
    visit::{SESSION_COOKIE, Visit, read_cookie},
};
use axum::{
    extract::{ConnectInfo, Request, State},
    http::{HeaderMap, header},
    middleware::Next,
    response::Response,
};
use domain::{Error, Locale, Result};
use headers::{
    Authorization, HeaderMapExt,
    authorization::{Basic, Bearer},
};
use ipnet::IpNet;
use service::{Service, User, people::oauth::ACCESS_PREFIX, queue::TurnHolder};

use super::{Instance, refuse};
use crate::{api, body::Share};

pub async fn attach_visit(
    State(instance): State<Arc<Instance>>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    mut request: Request,
    next: Next,
) -> Response {
    let headers = request.headers();
    let path = request.uri().path();
    let session_token = read_cookie(headers, SESSION_COOKIE);
    let found = match api_token(headers, path).filter(|_| super::is_for_programs(path)) {
        Some(token) => by_token(&instance.service, &token, path).await.map(Some),
        None => match &session_token {
            Some(token) => instance.service.user_by_session(token).await,
            None => Ok(None),
        },
    };
    let turn = TurnHolder::default();
    let found = match found {
        Ok(Some(user)) => Ok((user.flags().clone(), Some(user.for_one_request().taking_turns(&turn)))),
        Ok(None) => instance.service.public_flags().await.map(|flags| (flags, None)),
        Err(error) => Err(error),
    };
    let ((flags, user), error) = match found {
        Ok(found) => (found, None),
        Err(error) => ((instance.service.evaluate_flags(None, None), None), Some(error)),
    };
    let locale = locale(headers, user.as_ref());
    let visit = Arc::new(Visit {
        service: instance.service.clone(),
        public_url: instance.origin.clone(),
        flags,
        from: client_address(peer.ip(), headers, &instance.settings.trusted_proxies),
        user,
        session_token,
        locale,
    });
    if let Some(error) = error {
        let error = super::guard::switched_on(&visit, path).err().unwrap_or(error);
        return refuse(visit, request, error).await;
    }
    // It is held here, since a handler drops the request once it has the body.
    let share = Arc::new(Share::new(instance.capacity.clone(), visit.user.is_some()));
    request.extensions_mut().insert(share.clone());
    request.extensions_mut().insert(visit);
    next.run(request).await
}

async fn by_token(service: &Service, token: &str, path: &str) -> Result<User> {
    let unknown = || Error::Unauthorized("This token is unknown, has expired or was revoked. Make a new one.".into());
    let user = match token.starts_with(ACCESS_PREFIX) {
        true => service.user_by_app_token(token).await?.filter(|user| user.is_device() || path == paths::MCP),
        false => service.user_by_token(token).await?,
    };
    user.ok_or_else(unknown)
}

/// Langfuse's clients send it as the password. Elsewhere a Basic header is a proxy's own, and is not ours to read.
fn api_token(headers: &HeaderMap, path: &str) -> Option<String> {
    match headers.typed_get::<Authorization<Basic>>() {
        Some(_) if !is_under(path, api::LANGFUSE_PREFIX) => None,
        // The user's name may be anything, also with a colon, and a token has none.
        Some(basic) => basic.password().rsplit(':').next().map(str::to_owned),
        None => headers.typed_get::<Authorization<Bearer>>().map(|bearer| bearer.token().to_owned()),
    }
}

/// Each proxy appends whom it heard from, so the list is believed from its end, for as long as the speaker is trusted.
fn client_address(peer: IpAddr, headers: &HeaderMap, trusted: &[IpNet]) -> IpAddr {
    let lines = headers.get_all("x-forwarded-for").into_iter().map(|line| line.to_str().unwrap_or_default());
    let mut hops = lines.flat_map(|line| line.split(',')).rev().map(str::trim);
    let mut address = peer.to_canonical();
    while trusted.iter().any(|network| network.contains(&address))
        && let Some(hop) =
            hops.next().and_then(|hop| hop.parse::<IpAddr>().or(hop.parse::<SocketAddr>().map(|hop| hop.ip())).ok())
    {
        address = hop.to_canonical();
    }
    address
}

fn locale(headers: &HeaderMap, user: Option<&User>) -> Locale {
    let accepted = || headers.get(header::ACCEPT_LANGUAGE).and_then(|value| value.to_str().ok()).unwrap_or_default();
    read_cookie(headers, LOCALE_COOKIE)
        .as_deref()
        .and_then(Locale::parse)
        .or(user.and_then(|user| user.language))
        .unwrap_or_else(|| Locale::negotiate(accepted()))
}
