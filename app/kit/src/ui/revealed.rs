//! Text that people wrote, with nothing in it that only a model would read.

use domain::hidden;
use leptos::prelude::*;

use crate::Erase;

/// The text, with a mark in place of each run of hidden characters.
pub fn revealed(text: String) -> AnyView {
    if hidden::runs(&text).next().is_none() {
        return text.erased();
    }
    let piece = |(piece, is_mark): (String, bool)| match is_mark {
        true => view! { <mark class="hidden-text">{piece}</mark> }.erased(),
        false => piece.erased(),
    };
    hidden::pieces(&text).into_iter().map(piece).collect_view().erased()
}
