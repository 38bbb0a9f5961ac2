//! One package that a manifest names, and which version of it.

use domain::version::Version;

/// A language counts as one too, as `python` does in `requires-python`.
#[derive(Clone, Debug)]
pub struct Dependency {
    pub name: String,
    /// The oldest that the manifest allows, since advice must hold for that too. Absent where it does not tell.
    pub version: Option<Version>,
}

impl Dependency {
    /// `requirement` is in any ecosystem's words, such as `^4.18`, `>=3,<5`, `~> 7.1` or `[2.7,3)`.
    pub fn new(name: impl Into<String>, requirement: &str) -> Self {
        Self { name: name.into(), version: oldest_allowed(requirement) }
    }

    /// Java 8 is also written `1.8`.
    pub(crate) fn java(version: &str) -> Self {
        Self::new("java", version.strip_prefix("1.").unwrap_or(version))
    }
}

fn oldest_allowed(requirement: &str) -> Option<Version> {
    // An address, a path or a property, in which digits mean something else.
    if requirement.contains([':', '/', '$']) {
        return None;
    }
    let (mut oldest, mut newest) = (None::<Version>, None::<Version>);
    let mut operator = "";
    for word in requirement.split([' ', ',', '|', '[', ']', '(', ')']).filter(|word| !word.is_empty()) {
        let rest = word.trim_start_matches(['^', '~', '>', '<', '=', '!', 'v']);
        operator = if rest.len() < word.len() { &word[..word.len() - rest.len()] } else { operator };
        // An operator may stand apart from its number.
        if rest.is_empty() {
            continue;
        }
        match (std::mem::take(&mut operator), leading_version(rest)) {
            ("<", Some(version)) => newest = last_before(version, rest),
            ("<=", version) => newest = version,
            ("!=", _) => {}
            (_, version) => oldest = oldest.into_iter().chain(version).min(),
        }
    }
    oldest.filter(|version| (version.major, version.minor.unwrap_or(0)) != (0, 0)).or(newest)
}

/// The `5.0` of `5.0.0-beta.1`, and the `3` of `3.x`.
fn leading_version(text: &str) -> Option<Version> {
    let end = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
    text[..end].trim_end_matches('.').parse().ok()
}

/// `written` is all of the number that `limit` is read from.
fn last_before(limit: Version, written: &str) -> Option<Version> {
    let has_patch = written.split('.').nth(2).is_some_and(|patch| patch.starts_with(|c| matches!(c, '1'..='9')));
    match limit.minor {
        _ if has_patch => Some(limit),
        Some(minor @ 1..) => Some(Version { minor: Some(minor - 1), ..limit }),
        _ => Some(Version { major: limit.major.checked_sub(1).filter(|major| *major > 0)?, minor: None }),
    }
}
