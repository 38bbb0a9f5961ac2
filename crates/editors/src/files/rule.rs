//! A rule in a file of its own, with what tells an editor when to apply it.

use std::collections::HashSet;

use domain::{Details, editors::RuleStyle};

use super::{Entry, front::Front};
use crate::front_matter::yaml;

/// Of one glob. Past that, its braces stay.
const MOST_EXPANDED: usize = 200;

pub fn text(entry: &Entry, style: RuleStyle) -> String {
    let Details { globs, always_apply, .. } = &entry.details;
    let sentence = scope(entry).filter(|_| !can_state(style, globs, *always_apply)).unwrap_or_default();
    let body = if sentence.is_empty() { &entry.body } else { entry.body.trim_start_matches('\n') };
    match style {
        RuleStyle::Prose => sentence + body,
        _ => with_scope(Front::of(entry), style, &entry.description, globs, *always_apply).above(&(sentence + body)),
    }
}

/// Whether front matter of this style can say when such a rule applies.
pub fn can_state(style: RuleStyle, globs: &[String], always_apply: bool) -> bool {
    match style {
        RuleStyle::Cursor | RuleStyle::Copilot | RuleStyle::Windsurf => true,
        RuleStyle::Paths => always_apply || !globs.is_empty(),
        RuleStyle::Prose => always_apply,
    }
}

/// Adds the description too, which for some editors is what says when a rule applies.
pub fn with_scope(front: Front, style: RuleStyle, description: &str, globs: &[String], always_apply: bool) -> Front {
    let is_for_some_files = !always_apply && !globs.is_empty();
    let described = |front: Front| front.with_description(description);
    // Such a list is split at every comma.
    let listed = || globs.iter().flat_map(|glob| without_braces(glob)).collect::<Vec<String>>().join(",");
    match style {
        // Cursor reads these lines by itself, and would take quotes for part of a glob.
        RuleStyle::Cursor => described(front)
            .with_lines("globs", &format!("{}\n", format!("globs: {}", listed()).trim_end()))
            .with("alwaysApply", always_apply),
        RuleStyle::Copilot if always_apply || is_for_some_files => {
            let files = if always_apply { "**".to_owned() } else { listed() };
            described(front).with_lines("applyTo", &format!("applyTo: {}\n", yaml::quoted(&files)))
        }
        RuleStyle::Copilot => described(front).without("applyTo"),
        RuleStyle::Paths if is_for_some_files => described(front).with("paths", globs),
        RuleStyle::Paths | RuleStyle::Prose => described(front).without("paths"),
        RuleStyle::Windsurf if is_for_some_files => described(front.with("trigger", "glob")).with("globs", listed()),
        RuleStyle::Windsurf => {
            let is_manual = description.is_empty() || front.kept("trigger").is_some_and(|kept| kept.word() == "manual");
            let otherwise = if is_manual { "manual" } else { "model_decision" };
            described(front.with("trigger", if always_apply { "always_on" } else { otherwise }))
        }
    }
}

/// `*.{ts,tsx}` gives `*.ts` and `*.tsx`.
fn without_braces(glob: &str) -> Vec<String> {
    let (mut waiting, mut done): (Vec<String>, Vec<String>) = (vec![glob.to_owned()], Vec::new());
    while let Some(next) = waiting.pop() {
        if waiting.len() + done.len() >= MOST_EXPANDED {
            return vec![glob.to_owned()];
        }
        let innermost = next.split_once('}').and_then(|(start, end)| Some((start.rsplit_once('{')?, end)));
        match innermost {
            Some(((start, choices), end)) => {
                waiting.extend(choices.rsplit(',').map(|one| format!("{start}{one}{end}")))
            }
            None => done.push(next),
        }
    }
    let mut seen: HashSet<String> = HashSet::new();
    done.retain(|glob| seen.insert(glob.clone()));
    done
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
