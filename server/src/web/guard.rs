//! Turns a request away before anything is rendered. Data is protected by the service's handles, not by this.

use app::{
    paths::{self, is_under},
    visit::Visit,
};
use axum::{
    Extension,
    extract::Request,
    middleware::Next,
    response::{IntoResponse, Redirect, Response},
};
use domain::{
    Error, Reference, Result,
    flags::Flag,
    link::{Params, local_path},
};

use super::{CurrentVisit, oauth, refuse, security};

/// The paths that each flag takes away.
const FEATURES: &[(Flag, &[&str])] = &[
    (
        Flag::PromptLibrary,
        &[
            paths::LIBRARY,
            "/fn/library",
            "/fn/admin",
            "/api/prompts",
            "/api/prompt-library",
            "/api/collections",
            "/fn/personal",
            "/api/public",
            "/api/repositories",
            "/oauth",
            "/.well-known",
            paths::DEVICE,
            "/fn/device",
        ],
    ),
    (Flag::PromptLibrary, MCP),
    (Flag::PersonalCollections, &[paths::PERSONAL, "/fn/personal", "/api/collections"]),
    (Flag::Mcp, MCP),
    (Flag::RulesBuilder, RULES_BUILDER),
    (Flag::RulesBuilder, &["/api/rule-collections", "/api/prompts/admin/rules", "/fn/admin/rules"]),
    (Flag::PromptLibrary, SUGGESTIONS),
    (Flag::Suggestions, SUGGESTIONS),
    (Flag::TestRuns, &["/fn/admin/test"]),
    (
        Flag::OrgInvites,
        &[paths::INVITES, "/invites", "/fn/invites", "/fn/admin/invites", "/api/invites", "/api/prompts/admin/invites"],
    ),
];
/// The rest of OAuth stays, for `shelf`.
const MCP: &[&str] = &[
    paths::MCP,
    paths::AUTHORIZE,
    paths::CONSENT,
    oauth::REGISTER,
    "/.well-known/oauth-protected-resource",
    "/fn/oauth",
];
const RULES_BUILDER: &[&str] = &[paths::RULES, "/fn/rules", "/api/rules"];
const SUGGESTIONS: &[&str] = &[
    paths::SUGGESTIONS,
    paths::REVIEW,
    "/fn/suggestions",
    "/fn/admin/suggestions",
    "/api/suggestions",
    "/api/prompts/admin/suggestions",
];
const OWNER_PAGES: &str = "/admin";

pub async fn check(Extension(visit): CurrentVisit, request: Request, next: Next) -> Response {
    let allowed = switched_on(&visit, request.uri().path())
        .and_then(|()| security::refuse_cross_site(&request, &visit.public_url));
    match allowed.and_then(|()| within_rate(&visit, request.uri().path())).and_then(|()| detour(&visit, &request)) {
        Ok(None) => next.run(request).await,
        Ok(Some(url)) => Redirect::to(&url).into_response(),
        Err(error) => refuse(visit, request, error).await,
    }
}

pub fn switched_on(visit: &Visit, path: &str) -> Result<()> {
    let mut features = FEATURES.iter().filter(|(_, sections)| sections.iter().any(|section| is_under(path, section)));
    features.try_for_each(|(flag, _)| visit.flags.require(*flag))
}

/// It comes before a body is read, which may be large.
fn within_rate(visit: &Visit, path: &str) -> Result<()> {
    if !RULES_BUILDER.iter().any(|section| is_under(path, section)) {
        return Ok(());
    }
    visit.service.admit_to_rules(visit.user.as_ref().map(service::User::id), visit.from, path.ends_with("/suggest"))
}

/// Where to send someone who cannot be on this page, or need not be.
fn detour(visit: &Visit, request: &Request) -> Result<Option<String>> {
    let uri = request.uri();
    let path = uri.path();
    let query = || Params::parse(uri.query().unwrap_or_default());
    let is_private = [paths::LIBRARY, paths::SETTINGS, paths::AUTHORIZE, paths::DEVICE, OWNER_PAGES]
        .iter()
        .any(|section| is_under(path, section));
    let policy = visit.service.policy();
    if path == paths::SIGN_UP && (policy.sends_mail || policy.is_provider_only()) {
        return Ok(Some(query().url(paths::LOGIN)));
    }
    let Some(user) = &visit.user else {
        // A browser would follow a redirect, and save the sign-in page as the file.
        if [paths::DOWNLOAD, paths::EDITOR_FILES, paths::EXPORT].contains(&path) {
            return Err(Error::signed_out());
        }
        // A form sent after its sign-in expired goes on to be refused and shown again, with its text.
        let here = uri.path_and_query().map_or(path, |whole| whole.as_str());
        return Ok((is_private && request.method().is_safe()).then(|| paths::login_then(here)));
    };
    if [paths::LOGIN, paths::SIGN_UP].contains(&path) && request.method().is_safe() && !query().has("screen") {
        let invitation = query().optional("invite").filter(|token| service::is_token(token)).map(paths::invitation);
        return Ok(invitation.or_else(|| Some(local_path(query().get("next")).unwrap_or("/").to_owned())));
    }
    if is_under(path, OWNER_PAGES) {
        user.owner()?;
    }
    if !is_under(path, paths::LIBRARY) {
        return Ok(None);
    }
    let has_library = !user.memberships().is_empty();
    if has_library == (path == paths::REQUEST_ACCESS) {
        return Ok(Some(if has_library { paths::LIBRARY } else { paths::REQUEST_ACCESS }.to_owned()));
    }
    if is_under(path, paths::ADMIN) {
        let query = query();
        let org = Reference::optional(query.get("org"))
            .or_else(|| Some(visit.viewer().organization(path, &query)?.id.into()));
        if user.admin(org.as_ref()).is_err() {
            return Ok(Some(query.only(&["org"]).with("notice", "admins-only").url(paths::LIBRARY)));
        }
    }
    Ok(None)
}
