use domain::SuggestionStatus;
use leptos::prelude::*;

use super::{Badge, Tone};
use crate::Erase;

pub fn suggestion_status_name(status: SuggestionStatus) -> &'static str {
    match status {
        SuggestionStatus::Open => t!(suggestions.open),
        SuggestionStatus::Accepted => t!(suggestions.accepted),
        SuggestionStatus::Declined => t!(suggestions.declined),
        SuggestionStatus::Withdrawn => t!(suggestions.withdrawn),
    }
}

#[component]
pub fn SuggestionBadge(status: SuggestionStatus) -> AnyView {
    let tone = match status {
        SuggestionStatus::Open => Tone::Accent,
        SuggestionStatus::Accepted => Tone::Success,
        SuggestionStatus::Declined => Tone::Warning,
        SuggestionStatus::Withdrawn => Tone::Neutral,
    };
    view! { <Badge tone text=suggestion_status_name(status) /> }.erased()
}
