//! What the server knows of the request that a page or a server function is answering.

use std::{net::IpAddr, sync::Arc, time::Duration};

use cookie::{Cookie, SameSite};
use domain::{
    Error, ErrorCode, Language, Locale, PromptKind, Reference, Result, Role, Word, flags::Flag, link::Params,
};
use http::{HeaderMap, HeaderValue, StatusCode, header};
use leptos::prelude::{provide_context, use_context};
use leptos_axum::ResponseOptions;
use service::{
    Admin, Member, Owner, Service, User,
    library::{PromptFilter, Sort},
    people::{
        accounts::{Entered, SESSION_LIFETIME, SignIn},
        flags::Flags,
        oauth::CheckedRequest,
    },
    rules::Rulebook,
};

use crate::{
    paths,
    viewer::{OrgSlug, Viewer, ViewerOrg},
};

pub const SESSION_COOKIE: &str = "promptshelf_session";

/// Ties a return from the identity provider to the browser that left for it.
pub const TRIP_COOKIE: &str = "promptshelf_trip";

pub struct Visit {
    pub service: Service,
    /// The origin by which people reach this instance, with no slash at its end.
    pub public_url: Arc<str>,
    pub flags: Flags,
    /// Behind a trusted proxy, the address that it reports.
    pub from: IpAddr,
    pub user: Option<User>,
    pub session_token: Option<String>,
    pub locale: Locale,
}

impl Visit {
    /// For a page or a server function that is about to answer this visit.
    pub fn provide(self: &Arc<Self>) {
        provide_context(self.locale);
        provide_context(self.clone());
    }

    /// The language in which the visitor reads prompts.
    pub fn language(&self) -> Language {
        self.locale.into()
    }

    pub fn user(&self) -> Result<&User> {
        self.user.as_ref().ok_or_else(Error::signed_out)
    }

    /// The handle for the organization that `query` names, or for the visitor's first.
    pub fn member(&self, query: &Params) -> Result<Member> {
        self.user()?.member(Reference::optional(query.get("org")).as_ref())
    }

    /// With the rules of `org`, or of the visitor's first, if they are its member. Anyone else gets the built-in ones.
    pub async fn rulebook(&self, org: &str) -> Result<Rulebook> {
        let user = self.user.as_ref().filter(|_| self.flags.is_on(Flag::PromptLibrary));
        Rulebook::open(user.and_then(|user| user.member(Reference::optional(org).as_ref()).ok())).await
    }

    pub fn mcp_url(&self) -> String {
        format!("{}{}", self.public_url, paths::MCP)
    }

    /// What an app asks of the visitor, by the query of its authorization request.
    pub async fn check_authorization_request(&self, query: &Params) -> Result<CheckedRequest> {
        self.user()?.read_authorization_request(query, &self.public_url, &self.mcp_url()).await
    }

    /// The prompts that a download of the library holds.
    pub fn library_filter(&self, query: &Params) -> PromptFilter {
        let part = |name: &str| Reference::optional(query.get(name));
        PromptFilter {
            collection: part("collection"),
            segment: part("segment"),
            personal: part("mine").filter(|_| self.flags.is_on(Flag::PersonalCollections)),
            kind: PromptKind::parse(query.get("kind")),
            tag: query.get("tag").to_owned(),
            query: query.get("q").to_owned(),
            search: query.get("search").to_owned(),
            language: query.has("translated").then_some(Language::Pl),
            updated_since: query.has("recent").then(PromptFilter::start_of_recent),
            sort: Sort::parse(query.get("sort")).or(query.has("recent").then_some(Sort::Updated)),
            reader: self.language(),
            ..PromptFilter::default()
        }
    }

    pub fn viewer(&self) -> Viewer {
        let memberships = self.user.iter().flat_map(User::memberships);
        let organizations = memberships.map(|membership| ViewerOrg {
            id: membership.organization.id,
            slug: membership.organization.slug.clone(),
            name: membership.organization.name.clone(),
            is_admin: membership.role == Role::Admin,
        });
        Viewer {
            email: self.user.as_ref().map(|user| user.email().to_string()).unwrap_or_default(),
            is_owner: self.user.as_ref().is_some_and(|user| user.owner().is_ok()),
            organizations: organizations.collect(),
            theme: self.user.as_ref().map(|user| user.theme).unwrap_or_default(),
            switched_off: Flag::ALL.iter().copied().filter(|flag| !self.flags.is_on(*flag)).collect(),
            rejected: None,
            secret: None,
            problem: None,
            sign_in: None,
        }
    }

    /// The `Set-Cookie` value that signs someone in or, with none, out.
    pub fn session_cookie(&self, sign_in: Option<&SignIn>) -> Result<HeaderValue> {
        match sign_in {
            Some(sign_in) => self.cookie(SESSION_COOKIE, sign_in.token.expose(), SESSION_LIFETIME),
            None => self.cookie(SESSION_COOKIE, "", Duration::ZERO),
        }
    }

    pub fn cookie(&self, name: &'static str, value: &str, lifetime: Duration) -> Result<HeaderValue> {
        let cookie = Cookie::build((name, value))
            .path("/")
            .http_only([SESSION_COOKIE, TRIP_COOKIE].contains(&name))
            .same_site(SameSite::Lax)
            .secure(self.public_url.starts_with("https:"))
            .max_age(lifetime.try_into().unwrap_or_default());
        HeaderValue::try_from(cookie.to_string()).map_err(|_| Error::Internal)
    }
}

pub fn read_cookie(headers: &HeaderMap, name: &str) -> Option<String> {
    // Another program on this host may have set a cookie that is not ASCII.
    let lines = headers.get_all(header::COOKIE).into_iter().map(|line| String::from_utf8_lossy(line.as_bytes()));
    lines
        .flat_map(Cookie::split_parse)
        .flatten()
        .find(|cookie| cookie.name() == name)
        .map(|cookie| cookie.value().to_owned())
}

pub fn current() -> Result<Arc<Visit>> {
    use_context::<Arc<Visit>>().ok_or(Error::Internal)
}

pub fn member(org: &OrgSlug) -> Result<Member> {
    current()?.user()?.member(Reference::optional(&org.0).as_ref())
}

pub fn admin(org: &OrgSlug) -> Result<Admin> {
    member(org)?.into_admin()
}

pub fn owner() -> Result<Owner> {
    current()?.user()?.owner()
}

pub fn set_cookie(cookie: HeaderValue) {
    if let Some(response) = use_context::<ResponseOptions>() {
        response.append_header(header::SET_COOKIE, cookie);
    }
}

pub fn set_status(code: ErrorCode) {
    if let (Some(response), Ok(status)) = (use_context::<ResponseOptions>(), StatusCode::from_u16(code.http_status())) {
        response.set_status(status);
    }
}

/// Signs the visitor in or, with none, out.
pub fn set_session(sign_in: Option<&SignIn>) -> Result<()> {
    current()?.session_cookie(sign_in).map(set_cookie)
}

/// Where someone who has just signed in was heading.
pub fn way_on(entered: &Entered) -> String {
    let library = entered.joined.as_ref().map(|joined| paths::in_org(paths::LIBRARY, &joined.organization.slug));
    let explanation = entered.dead_invite.as_deref().filter(|token| service::is_token(token)).map(paths::invitation);
    let asked_for = entered.next_path.as_deref().and_then(domain::link::local_path);
    library.or(explanation).unwrap_or_else(|| asked_for.unwrap_or("/").to_owned())
}
