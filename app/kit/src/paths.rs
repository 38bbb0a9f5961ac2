//! Where the pages are.

use domain::link::Params;

pub const LIBRARY: &str = "/prompts";
pub const DOWNLOAD: &str = "/prompts/download";
pub const REQUEST_ACCESS: &str = "/prompts/request-access";
pub const ADMIN: &str = "/prompts/admin";
pub const COLLECTIONS: &str = "/prompts/admin/collections";
pub const ORGANIZATIONS: &str = "/admin/organizations";
pub const MEMBERS: &str = "/prompts/admin/members";
pub const INVITES: &str = "/prompts/admin/invites";
pub const INVITE_STATS: &str = "/prompts/admin/invites/stats";
pub const HISTORY: &str = "/prompts/admin/history";
pub const IMPORT: &str = "/prompts/admin/import";
pub const IMPORT_RUN: &str = "/fn/admin/import/run";
pub const SKILL_UPLOAD: &str = "/fn/admin/editor/upload";
pub const EXPORT: &str = "/prompts/admin/export";
pub const USAGE: &str = "/prompts/admin/usage";
pub const REPOSITORIES: &str = "/prompts/admin/repositories";
pub const ACTIVITY: &str = "/prompts/admin/activity";
pub const PERSONAL: &str = "/prompts/mine";
pub const SUGGESTIONS: &str = "/prompts/suggestions";
pub const REVIEW: &str = "/prompts/admin/suggestions";
pub const TEST_RUN: &str = "/fn/admin/test/run";
pub const BETA_CODES: &str = "/admin/invite-codes";
pub const FLAGS: &str = "/admin/flags";
pub const SETTINGS: &str = "/settings";
pub const TOKENS: &str = "/settings/tokens";
pub const CONNECT: &str = "/settings/connect";
pub const EDITOR_FILES: &str = "/prompts/files";
pub const RULES: &str = "/rules";
pub const RULES_DOWNLOAD: &str = "/rules/download";
pub const SIGN_UP: &str = "/auth/signup";
pub const CALLBACK: &str = "/auth/callback";
pub const MCP: &str = "/mcp";
pub const AUTHORIZE: &str = "/oauth/authorize";
pub const CONSENT: &str = "/oauth/consent";
pub const DEVICE: &str = "/device";
pub const TO_PROVIDER: &str = "/auth/oidc/start";
/// Operators register it with their provider, so it never changes.
pub const FROM_PROVIDER: &str = "/auth/oidc/callback";
pub const LOGIN: &str = "/auth/login";
pub const SETUP: &str = "/setup";

/// Whether `path` is `section` or lies below it.
pub fn is_under(path: &str, section: &str) -> bool {
    path.strip_prefix(section).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

pub fn login_then(next: &str) -> String {
    Params::default().with("next", next).url(LOGIN)
}

pub fn in_org(path: &str, org: &str) -> String {
    Params::default().with("org", org).url(path)
}

pub fn invitation(token: &str) -> String {
    format!("/invites/{token}")
}

pub fn sign_in_link(token: &str) -> String {
    Params::default().with("token", token).url(CALLBACK)
}

pub fn skill_file(slug: &str, path: &str) -> String {
    let parts: Vec<String> = path.split('/').map(domain::link::escape).collect();
    format!("/api/prompts/{slug}/files/{}", parts.join("/"))
}
