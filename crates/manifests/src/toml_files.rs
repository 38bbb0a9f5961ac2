//! Cargo's manifest and Gradle's version catalog, and what all readers of TOML share.

use domain::{phrase, values};
use toml::Value;

use crate::{Dependencies, Dependency, Fault};

/// The most that crates.io allows. Each feature repeats its crate's name, so a longer one could fill the memory.
const CRATE_NAME_BYTES: usize = 64;

pub fn parse(text: &str) -> Result<Value, Fault> {
    values::check_toml("manifests", text).map_err(Fault::PastLimit)?;
    let fault = |cause: toml::de::Error| {
        Fault::at(text, cause.span().map_or(0, |span| span.start), phrase!(manifests.not_valid, syntax = "TOML"))
    };
    text.parse().map(Value::Table).map_err(fault)
}

/// All that is at a path of keys with dots between them, in which `*` is any key.
pub fn at<'a>(top: &'a Value, path: &str) -> Vec<&'a Value> {
    path.split('.').fold(vec![top], |found, key| match key {
        "*" => found.into_iter().filter_map(Value::as_table).flat_map(|table| table.values()).collect(),
        _ => found.into_iter().filter_map(|value| value.get(key)).collect(),
    })
}

/// A dependency's entry is its requirement, or a table that holds it.
pub fn requirement_in(entry: &Value) -> &str {
    entry.get("version").unwrap_or(entry).as_str().unwrap_or_default()
}

/// A feature counts too, as `sqlx/postgres`, since that is how a database's driver is chosen.
pub fn cargo(text: &str) -> Dependencies {
    let top = parse(text)?;
    let kinds = ["dependencies", "dev-dependencies", "build-dependencies", "dev_dependencies", "build_dependencies"];
    let paths =
        ["", "workspace.", "target.*."].into_iter().flat_map(|start| kinds.map(|kind| format!("{start}{kind}")));
    let mut found: Vec<Dependency> = Vec::new();
    for (key, entry) in paths.flat_map(|path| at(&top, &path)).filter_map(Value::as_table).flatten() {
        let name = entry.get("package").and_then(Value::as_str).unwrap_or(key);
        let features = entry.get("features").and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str);
        found.push(Dependency::new(name, requirement_in(entry)));
        let features = features.filter(|_| name.len() <= CRATE_NAME_BYTES);
        found.extend(features.map(|feature| Dependency::new(format!("{name}/{feature}"), "")));
    }
    let rust = ["package.rust-version", "workspace.package.rust-version"].into_iter().flat_map(|path| at(&top, path));
    found.extend(rust.map(|entry| Dependency::new("rust", requirement_in(entry))));
    Ok(found)
}

pub fn gradle_catalog(text: &str) -> Dependencies {
    let top = parse(text)?;
    let dependency = |entry: &Value, name_parts: usize| {
        let text = |key: &str| entry.get(key)?.as_str();
        let whole = entry.as_str().or(text("module")).or(text("id")).map(str::to_owned);
        let whole = whole.or_else(|| Some(format!("{}:{}", text("group")?, text("name")?)))?;
        let mut parts = whole.split(':');
        let name = parts.by_ref().take(name_parts).collect::<Vec<&str>>().join(":");
        let shared = || top.get("versions")?.get(entry.get("version")?.get("ref")?.as_str()?)?.as_str();
        Some(Dependency::new(name, parts.next().or(text("version")).or_else(shared).unwrap_or_default()))
    };
    let libraries = at(&top, "libraries.*").into_iter().filter_map(|entry| dependency(entry, 2));
    Ok(libraries.chain(at(&top, "plugins.*").into_iter().filter_map(|entry| dependency(entry, 1))).collect())
}
