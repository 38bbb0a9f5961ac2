//! A rule in a file of its own, with what tells an editor when to apply it.

use domain::{Details, editors::RuleStyle};

use super::{Entry, front::Front};
use crate::front_matter::yaml;

pub fn text(entry: &Entry, style: RuleStyle) -> String {
    let Details { globs, always_apply, .. } = &entry.details;
    let is_for_some_files = !always_apply && !globs.is_empty();
    let front = Front::of(entry);
    let described = |front: Front| front.with_description(&entry.description);
    let front = match style {
        // Cursor reads these lines by itself, and would take quotes for part of a glob.
        RuleStyle::Cursor => described(front)
            .with_lines("globs", &format!("{}\n", format!("globs: {}", globs.join(",")).trim_end()))
            .with("alwaysApply", *always_apply),
        RuleStyle::Copilot if *always_apply || is_for_some_files => {
            let files = if *always_apply { "**".to_owned() } else { globs.join(",") };
            described(front).with_lines("applyTo", &format!("applyTo: {}\n", yaml::quoted(&files)))
        }
        RuleStyle::Copilot => described(front).without("applyTo"),
        RuleStyle::Paths if is_for_some_files => described(front).with("paths", globs.clone()),
        RuleStyle::Paths => described(front).without("paths"),
        RuleStyle::Windsurf if is_for_some_files => {
            described(front.with("trigger", "glob")).with("globs", globs.clone())
        }
        RuleStyle::Windsurf => {
            let is_manual =
                entry.description.is_empty() || front.kept("trigger").is_some_and(|kept| kept.word() == "manual");
            let otherwise = if is_manual { "manual" } else { "model_decision" };
            described(front.with("trigger", if *always_apply { "always_on" } else { otherwise }))
        }
        RuleStyle::Prose => return scope(entry).unwrap_or_default() + &entry.body,
    };
    front.above(&entry.body)
}

/// A paragraph that says when it applies, unless that is always.
pub fn scope(entry: &Entry) -> Option<String> {
    let globs: Vec<String> = entry.details.globs.iter().map(|glob| format!("`{glob}`")).collect();
    match (entry.details.always_apply, globs.is_empty(), entry.description.is_empty()) {
        (true, ..) => None,
        (_, false, _) => Some(format!("Apply this only to files that match {}.\n\n", globs.join(", "))),
        (_, _, false) => Some(format!("Apply this only where it is relevant: {}\n\n", entry.description)),
        _ => Some("Apply this only when you are asked to.\n\n".to_owned()),
    }
}
