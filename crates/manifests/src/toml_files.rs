//! Cargo's manifest and Gradle's version catalog, and what all readers of TOML share.

use domain::{phrase, values};
use toml::Value;

use crate::{Fault, Names};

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

/// A feature counts too, as `sqlx/postgres`, since that is how a database's driver is chosen.
pub fn cargo(text: &str) -> Names {
    let top = parse(text)?;
    let kinds = ["dependencies", "dev-dependencies", "build-dependencies", "dev_dependencies", "build_dependencies"];
    let paths =
        ["", "workspace.", "target.*."].into_iter().flat_map(|start| kinds.map(|kind| format!("{start}{kind}")));
    let mut names: Vec<String> = Vec::new();
    for (key, entry) in paths.flat_map(|path| at(&top, &path)).filter_map(Value::as_table).flatten() {
        let name = entry.get("package").and_then(Value::as_str).unwrap_or(key);
        let features = entry.get("features").and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str);
        names.push(name.to_owned());
        names.extend(features.filter(|_| name.len() <= CRATE_NAME_BYTES).map(|feature| format!("{name}/{feature}")));
    }
    Ok(names)
}

pub fn gradle_catalog(text: &str) -> Names {
    let top = parse(text)?;
    let name = |entry: &Value, parts: usize| {
        let text = |key: &str| entry.get(key)?.as_str();
        let whole = entry.as_str().or(text("module")).or(text("id"));
        let whole = whole.map(|whole| whole.split(':').take(parts).collect::<Vec<&str>>().join(":"));
        whole.or_else(|| Some(format!("{}:{}", text("group")?, text("name")?)))
    };
    let libraries = at(&top, "libraries.*").into_iter().filter_map(|entry| name(entry, 2));
    Ok(libraries.chain(at(&top, "plugins.*").into_iter().filter_map(|entry| name(entry, 1))).collect())
}
