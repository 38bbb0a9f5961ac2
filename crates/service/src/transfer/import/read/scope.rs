//! When a rule applies, in the words of each editor.

use std::collections::HashSet;

use domain::{DetailsInput, PromptKind};
use editors::front_matter::{Document, Field};

/// Ours and Cursor's, Copilot's, Claude Code's and Kiro's.
const GLOB_KEYS: [&str; 4] = ["globs", "applyTo", "paths", "fileMatchPattern"];

/// Takes the fields that say when `rule` applies out of it. `is_always` counts for a rule that has none of them.
pub fn take_scope(rule: &mut Document, is_always: bool) -> DetailsInput {
    let is_true = |field: Field| ["true", "yes"].contains(&field.word().to_ascii_lowercase().as_str());
    let detect = rule.take("detect").map(|field| field.globs());
    let (globs, always_apply) = if rule.is_ours() {
        (
            rule.take("globs").and_then(|field| field.items()).unwrap_or_default(),
            rule.take("always_apply").is_some_and(is_true),
        )
    } else {
        let stated = rule.take("alwaysApply").or_else(|| rule.take("always_apply")).map(is_true);
        let mode = rule.get("trigger").or(rule.get("inclusion")).map(Field::word).unwrap_or_default();
        // Windsurf and Kiro keep the globs of a rule that no longer goes by them.
        let is_on_request = ["manual", "model_decision", "auto"].contains(&mode.as_str());
        if ["always_on", "glob", "model_decision"].contains(&mode.as_str()) {
            rule.take("trigger");
        }
        let is_for_all = rule.get("applyTo").is_some_and(|field| field.globs() == ["**"]);
        let listed = GLOB_KEYS.iter().filter(|_| !is_on_request).filter_map(|key| rule.take(key));
        let mut seen: HashSet<String> = HashSet::new();
        let globs: Vec<String> =
            listed.flat_map(|field| field.globs()).filter(|glob| seen.insert(glob.clone())).collect();
        let is_unconditional = ["always_on", "always"].contains(&mode.as_str()) || is_for_all;
        let always_apply = stated.unwrap_or(is_unconditional || (is_always && globs.is_empty() && !is_on_request));
        (globs, always_apply)
    };
    DetailsInput {
        kind: Some(PromptKind::Rule),
        globs: Some(globs),
        always_apply: Some(always_apply),
        detect,
        ..DetailsInput::default()
    }
}

/// Makes a rule from an inner `folder` of a repository apply to that folder alone.
pub fn narrowed(mut scope: DetailsInput, folder: &str) -> DetailsInput {
    if folder.is_empty() {
        return scope;
    }
    let inside = |glob: &String| match glob.trim_start_matches("./") {
        glob if glob.starts_with(folder) => glob.to_owned(),
        glob if glob.contains('/') || glob == "**" => format!("{folder}{}", glob.trim_start_matches('/')),
        name => format!("{folder}**/{name}"),
    };
    scope.globs = match scope.always_apply.replace(false) {
        Some(true) => Some(vec![format!("{folder}**")]),
        _ => scope.globs.map(|globs| globs.iter().map(inside).collect()),
    };
    scope
}
