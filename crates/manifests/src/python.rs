//! pip's lists of requirements, and `pyproject.toml` as each of its tools fills it.

use domain::phrase;
use toml::Value;

use crate::{
    Dependencies, Dependency, Fault,
    toml_files::{at, parse, requirement_in},
};

const REQUIREMENT_LISTS: [&str; 8] = [
    "project.dependencies",
    "project.optional-dependencies.*",
    "dependency-groups.*",
    "tool.uv.dev-dependencies",
    "tool.rye.dev-dependencies",
    "tool.pdm.dev-dependencies.*",
    "tool.hatch.envs.*.dependencies",
    "tool.hatch.envs.*.extra-dependencies",
];
const POETRY_TABLES: [&str; 3] =
    ["tool.poetry.dependencies", "tool.poetry.dev-dependencies", "tool.poetry.group.*.dependencies"];

pub fn pyproject(text: &str) -> Dependencies {
    let top = parse(text)?;
    let listed = REQUIREMENT_LISTS.iter().flat_map(|path| at(&top, path)).filter_map(Value::as_array).flatten();
    let listed = listed.filter_map(|requirement| required(requirement.as_str()?));
    let keyed = POETRY_TABLES.iter().flat_map(|path| at(&top, path)).filter_map(Value::as_table).flatten();
    let keyed = keyed.map(|(name, entry)| Dependency::new(name, requirement_in(entry)));
    let python =
        at(&top, "project.requires-python").into_iter().map(|entry| Dependency::new("python", requirement_in(entry)));
    Ok(listed.chain(keyed).chain(python).collect())
}

pub fn requirements(text: &str) -> Dependencies {
    let mut found: Vec<Dependency> = Vec::new();
    let mut goes_on = false;
    for (line, number) in text.lines().zip(1..) {
        let is_comment =
            |(place, _): &(usize, &str)| line[..*place].chars().next_back().is_none_or(char::is_whitespace);
        let line = line.match_indices('#').find(is_comment).map_or(line, |(place, _)| &line[..place]).trim();
        if std::mem::replace(&mut goes_on, line.ends_with('\\')) || line.is_empty() {
            continue;
        }
        let is_place = line.starts_with(['.', '$']) || line.contains('/') || line.ends_with(".whl");
        let egg = line.split_once("#egg=").and_then(|(_, rest)| rest.split(['&', '[', ' ']).next());
        match egg.map(|name| Dependency::new(name, "")).or(required(line)) {
            Some(dependency) => found.push(dependency),
            None if is_place || line.starts_with('-') => {}
            None => return Err(Fault::Syntax { line: number, reason: phrase!(manifests.not_a_requirement) }),
        }
    }
    Ok(found)
}

/// A requirement is a name, and then its extras, its version or address, and its marker.
fn required(requirement: &str) -> Option<Dependency> {
    let requirement = requirement.trim();
    let end = requirement.find(|c: char| !c.is_ascii_alphanumeric() && !"-_.".contains(c)).unwrap_or(requirement.len());
    let (name, rest) = requirement.split_at(end);
    let rest = rest.trim_start();
    let is_whole = rest.is_empty()
        || rest.starts_with(['[', '(', ';', '@', '<', '>', '=', '!', '~', '\\'])
        || rest.starts_with("--");
    let version = rest.split([';', '\\']).next()?.split("--").next()?.rsplit(']').next()?;
    (name.starts_with(|c: char| c.is_ascii_alphanumeric()) && is_whole).then(|| Dependency::new(name, version))
}
