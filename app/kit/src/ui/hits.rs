//! What a search shows besides its list.

use domain::search::Marked;
use leptos::prelude::*;

use super::revealed;
use crate::Erase;

#[component]
pub fn MarkedText(text: Marked) -> AnyView {
    if text.marks.is_empty() {
        return revealed(text.text);
    }
    let piece = |(piece, is_marked): (String, bool)| match is_marked {
        true => view! { <mark>{revealed(piece)}</mark> }.erased(),
        false => revealed(piece),
    };
    text.pieces().into_iter().map(piece).collect_view().erased()
}

/// Says what a search was taken to mean, where that is not what was typed.
#[component]
pub fn Correction(#[prop(into)] corrected: Signal<Option<String>>) -> AnyView {
    let text = move || corrected.get().map(|words| view! { <p>{t!(common.corrected, words)}</p> });
    view! { <div class="correction" aria-live="polite">{text}</div> }.erased()
}
