//! A word diff of two texts.

use domain::{Language, Word};
use kit::{Erase, locale, ui::revealed};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use service::library::diff;

/// Of a long stretch that did not change, this many lines show at each end.
const CONTEXT_LINES: usize = 3;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Run {
    Kept(String),
    Removed(String),
    Added(String),
}

/// There are none where nothing changed. With no `old`, the text is shown as it is.
#[cfg(feature = "ssr")]
pub async fn runs(old: Option<String>, new: String) -> domain::Result<Vec<Run>> {
    if old.as_deref().unwrap_or_default() == new {
        return Ok(Vec::new());
    }
    let Some(old) = old else { return Ok(vec![Run::Kept(new)]) };
    let run = |(change, words): (diff::Change, String)| match change {
        diff::Change::Kept => Run::Kept(words),
        diff::Change::Removed => Run::Removed(words),
        diff::Change::Added => Run::Added(words),
    };
    Ok(diff::words(old, new).await?.into_iter().map(run).collect())
}

#[component]
pub fn ChangedPart(label: String, runs: Vec<Run>, language: Language) -> AnyView {
    let run = |run: Run| match run {
        Run::Kept(text) => view! { <KeptText text /> }.erased(),
        Run::Removed(text) => view! { <del>{revealed(text)}</del> }.erased(),
        Run::Added(text) => view! { <ins>{revealed(text)}</ins> }.erased(),
    };
    view! {
        <p class="label">{revealed(label)}</p>
        <div class="diff-text" lang=language.as_str()>{runs.into_iter().map(run).collect_view()}</div>
    }
    .erased()
}

#[component]
fn KeptText(text: String) -> AnyView {
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let count = lines.len().saturating_sub(2 * CONTEXT_LINES);
    if count < CONTEXT_LINES {
        return revealed(text);
    }
    let (start, rest) = lines.split_at(CONTEXT_LINES);
    let (middle, end) = rest.split_at(count);
    let summary = t!(history.unchanged_lines, count);
    view! {
        {revealed(start.concat())}
        <details><summary lang=locale::current().code()>{summary}</summary> {revealed(middle.concat())}</details>
        {revealed(end.concat())}
    }
    .erased()
}
