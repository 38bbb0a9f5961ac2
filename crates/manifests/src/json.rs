//! npm's and Composer's manifests.

use domain::{phrase, values};
use serde_json::{Map, Value};

use crate::{Dependencies, Dependency, Fault};

type Object = Map<String, Value>;

pub fn package(text: &str) -> Dependencies {
    let top = parse(text)?;
    let lists = ["dependencies", "devDependencies", "peerDependencies", "optionalDependencies", "catalog"];
    let mut tables: Vec<&Value> = Vec::new();
    // Bun keeps a workspace's shared versions at either level.
    for holder in [Some(&top), top.get("workspaces").and_then(Value::as_object)].into_iter().flatten() {
        tables.extend(lists.iter().filter_map(|key| holder.get(*key)));
        tables.extend(holder.get("catalogs").and_then(Value::as_object).into_iter().flat_map(Object::values));
    }
    let entries = tables.into_iter().filter_map(Value::as_object).flatten();
    let node = top.get("engines").and_then(|engines| engines.get("node")).map(|version| listed("node", version));
    Ok(entries.map(|(name, version)| listed(name, version)).chain(node).collect())
}

/// `"old-react": "npm:react@17"` is `react`. Yarn also writes a mere version after `npm:`.
fn listed(name: &str, version: &Value) -> Dependency {
    let version = version.as_str().unwrap_or_default();
    match version.strip_prefix("npm:") {
        Some(target) if target.starts_with(|c: char| c == '@' || c.is_alphabetic()) => {
            let (name, version) = target.rsplit_once('@').filter(|(name, _)| !name.is_empty()).unwrap_or((target, ""));
            Dependency::new(name, version)
        }
        rest => Dependency::new(name, rest.unwrap_or(version)),
    }
}

pub fn composer(text: &str) -> Dependencies {
    let top = parse(text)?;
    let tables = ["require", "require-dev"].into_iter().filter_map(|key| top.get(key)?.as_object());
    Ok(tables.flatten().map(|(name, version)| Dependency::new(name, version.as_str().unwrap_or_default())).collect())
}

/// Its packages always have a vendor, which tells its `require` from any other.
pub fn is_composers(text: &str) -> bool {
    let is_its = |Dependency { name, .. }: &Dependency| name == "php" || name.contains('/');
    let has_no_npm = || package(text).is_ok_and(|names| names.is_empty());
    composer(text).map_or_else(|_| text.contains("\"require\""), |names| names.iter().any(is_its) && has_no_npm())
}

fn parse(text: &str) -> Result<Object, Fault> {
    let json = without_comments(text);
    values::check_json("manifests", json.as_bytes()).map_err(Fault::PastLimit)?;
    serde_json::from_str(&json).map_err(|cause| Fault::Syntax {
        line: cause.line().max(1),
        reason: phrase!(manifests.not_valid, syntax = "JSON"),
    })
}

/// Bun and Deno allow them. The lines stay where they are.
fn without_comments(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    let mut is_quoted = false;
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        let comment = match c {
            '/' if !is_quoted && rest.starts_with("//") => rest.find('\n').or(Some(rest.len())),
            '/' if !is_quoted && rest.starts_with("/*") => Some(rest.find("*/").map_or(rest.len(), |end| end + 2)),
            _ => None,
        };
        let escaped = rest.chars().nth(1).filter(|_| c == '\\').map_or(0, char::len_utf8);
        let (piece, next) = rest.split_at(comment.unwrap_or(c.len_utf8() + escaped));
        kept.extend(piece.chars().filter(|c| comment.is_none() || *c == '\n'));
        is_quoted ^= c == '"';
        rest = next;
    }
    kept
}
