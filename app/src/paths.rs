//! Where the pages are.

use domain::link::Params;

pub const LIBRARY: &str = "/prompts";
pub const DOWNLOAD: &str = "/prompts/download";
pub const REQUEST_ACCESS: &str = "/prompts/request-access";
pub const ADMIN: &str = "/prompts/admin";
pub const COLLECTIONS: &str = "/prompts/admin/collections";
pub const ORGANIZATIONS: &str = "/admin/organizations";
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
