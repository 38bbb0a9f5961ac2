//! How the kinds of prompt are told apart.

use domain::{PromptKind, chat::Speaker};
use leptos::prelude::*;

use super::{Badge, Choice, Keyed, SelectField, Tone};
use crate::Erase;

pub fn kind_name(kind: PromptKind) -> &'static str {
    match kind {
        PromptKind::Prompt => t!(common.prompt),
        PromptKind::Rule => t!(kinds.rule),
        PromptKind::Skill => t!(kinds.skill),
        PromptKind::Chat => t!(kinds.chat),
        PromptKind::Subagent => t!(kinds.subagent),
    }
}

pub fn speaker_name(speaker: Speaker) -> &'static str {
    match speaker {
        Speaker::System => t!(chat.system),
        Speaker::Developer => t!(chat.developer),
        Speaker::User => t!(chat.user),
        Speaker::Assistant => t!(chat.assistant),
    }
}

/// A plain prompt has none.
#[component]
pub fn KindBadge(kind: PromptKind) -> AnyView {
    let tone = match kind {
        PromptKind::Rule => Tone::Accent,
        PromptKind::Skill => Tone::Success,
        PromptKind::Subagent => Tone::Warning,
        PromptKind::Prompt | PromptKind::Chat => Tone::Neutral,
    };
    kind.has_badge().then(|| view! { <Badge tone text=kind_name(kind) /> }).erased()
}

/// It shows where there is more than plain prompts to choose from.
#[component]
pub fn KindFilter(kinds: Memo<Vec<PromptKind>>) -> AnyView {
    let field = |kinds: Vec<PromptKind>| {
        let each = kinds.iter().map(|kind| Choice::new(kind, kind_name(*kind)));
        let choices: Vec<Choice> = [Choice::new("", t!(kinds.all))].into_iter().chain(each).collect();
        let has_others = kinds.iter().any(|kind| kind.has_badge());
        has_others.then(|| view! { <SelectField name="kind" label=t!(kinds.label) choices /> })
    };
    view! { <Keyed on=kinds let:kinds>{field(kinds)}</Keyed> }.erased()
}

/// Such as `12 KB`.
pub fn file_size(bytes: u64) -> String {
    match bytes {
        ..1_000 => format!("{bytes} B"),
        1_000..1_000_000 => format!("{} KB", (bytes + 500) / 1_000),
        _ => format!("{} MB", (bytes + 500_000) / 1_000_000),
    }
}
