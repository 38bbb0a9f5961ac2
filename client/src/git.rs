//! What Git says of a repository: its root, its name, and whether its default branch is checked out.

use std::{
    env,
    path::Path,
    process::{Command, Stdio},
};

use editors::paths;

const USUAL_DEFAULTS: [&str; 2] = ["main", "master"];

pub struct DefaultBranch {
    /// Such as `github.com/acme/shop`. For a project in an inner folder, that folder follows.
    pub repository: String,
    pub name: String,
}

/// The nearest folder at or above `start` that is a checkout.
pub fn root(start: &Path) -> Option<&Path> {
    start.ancestors().find(|folder| folder.join(".git").exists())
}

/// Absent on any other branch, outside a checkout, and where Git is not installed.
pub fn default_branch(folder: &Path) -> Option<DefaultBranch> {
    let top = root(folder)?;
    // GitLab checks a commit out, and no branch.
    let name =
        git(top, &["symbolic-ref", "--quiet", "--short", "HEAD"]).or_else(|| env::var("CI_COMMIT_BRANCH").ok())?;
    if name != default_name(top, &name)? {
        return None;
    }
    let remote = git(top, &["config", "--get", "remote.origin.url"]).map(|url| name_of_remote(&url));
    let repository = remote.filter(|name| !name.is_empty()).or_else(|| Some(top.file_name()?.to_str()?.to_owned()))?;
    let inner = crate::disk::name_under(top, folder)?;
    Some(DefaultBranch { repository: format!("{repository}/{inner}").trim_end_matches('/').to_owned(), name })
}

fn default_name(top: &Path, checked_out: &str) -> Option<String> {
    let wanted =
        ["refs/remotes/origin/HEAD", "refs/remotes/origin/main", "refs/remotes/origin/master", "refs/heads/main"];
    let found = git(top, &[&["for-each-ref", "--format=%(refname) %(symref)"], &wanted[..]].concat())?;
    let found: Vec<(&str, &str)> = found.lines().map(|line| line.split_once(' ').unwrap_or((line, ""))).collect();
    let stated = found.iter().find_map(|(_, target)| target.strip_prefix("refs/remotes/origin/"));
    let existing = wanted[1..]
        .iter()
        .find(|name| found.iter().any(|(other, _)| other == *name))
        .map(|name| paths::file_name(name));
    let guessed = existing.or(USUAL_DEFAULTS.contains(&checked_out).then_some(checked_out));
    stated.map(str::to_owned).or_else(default_in_ci).or(guessed.map(str::to_owned))
}

/// The checkouts of GitLab and of GitHub Actions do not say which it is.
fn default_in_ci() -> Option<String> {
    env::var("CI_DEFAULT_BRANCH").ok().or_else(|| {
        let event: serde_json::Value =
            serde_json::from_slice(&std::fs::read(env::var_os("GITHUB_EVENT_PATH")?).ok()?).ok()?;
        Some(event["repository"]["default_branch"].as_str()?.to_owned())
    })
}

/// The host and the path, the same over HTTPS and SSH, with no user, password or port. Of a remote that is a folder,
/// only its own name. It is cut as text, since Git takes addresses that are no URLs.
fn name_of_remote(url: &str) -> String {
    let (scheme, rest) = url.split_once("://").unwrap_or(("", url));
    let is_over_ssh =
        scheme.is_empty() && url.split_once(':').is_some_and(|(host, _)| host.len() > 1 && !host.contains(['/', '\\']));
    let rest = rest.rsplit('@').next().unwrap_or(rest).split(['?', '#']).next().unwrap_or_default();
    let rest = rest.trim_end_matches(['/', '\\']).trim_end_matches(".git").trim_end_matches(['/', '\\']);
    if !is_over_ssh && ["", "file"].contains(&scheme) {
        return rest.rsplit(['/', '\\']).next().unwrap_or_default().trim_matches('.').to_owned();
    }
    let (host, path) = rest.split_once(if is_over_ssh { ':' } else { '/' }).unwrap_or((rest, ""));
    format!("{}/{}", host.split(':').next().unwrap_or(host), path.trim_start_matches('/'))
}

fn git(folder: &Path, arguments: &[&str]) -> Option<String> {
    let output = Command::new("git").args(arguments).current_dir(folder).stdin(Stdio::null()).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
