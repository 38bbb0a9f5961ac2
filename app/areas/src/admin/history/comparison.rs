//! What changed between two versions.

use domain::{Language, Word};
use kit::{Erase, locale};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use {
    super::parts,
    domain::PromptId,
    service::{Admin, catalog::Pick, diff},
};

/// Of a long stretch that did not change, this many lines show at each end.
const CONTEXT_LINES: usize = 3;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    /// Absent for the first version, which is shown as it is.
    from: Option<i64>,
    to: i64,
    language: Language,
    /// Each that changed, with its label.
    parts: Vec<(String, Vec<Run>)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Run {
    Kept(String),
    Removed(String),
    Added(String),
}

#[cfg(feature = "ssr")]
impl Comparison {
    pub async fn new(
        admin: &Admin,
        prompt: PromptId,
        from: Option<i64>,
        to: i64,
        language: Language,
    ) -> domain::Result<Self> {
        let version = async |number: i64| admin.stored_prompt(&prompt.into(), &Pick::Version(number)).await;
        let new = version(to).await?;
        let old = match from {
            Some(from) => Some(version(from).await?),
            None => None,
        };
        let mut parts: Vec<(String, Vec<Run>)> = Vec::new();
        for (label, old, new) in parts::of(admin, old.as_ref(), &new, language).await? {
            parts.push((label, runs(old, new).await?));
        }
        parts.retain(|(_, runs)| !runs.is_empty());
        Ok(Self { from, to, language, parts })
    }
}

#[cfg(feature = "ssr")]
async fn runs(old: Option<String>, new: String) -> domain::Result<Vec<Run>> {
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
pub fn ComparisonView(comparison: Comparison) -> AnyView {
    let Comparison { from, to, language, parts } = comparison;
    let heading = match from {
        Some(from) => t!(history.comparison, from, to),
        None => crate::admin::common::version_name(to),
    };
    let same = language.pick(t!(history.same_english), t!(history.same_polish));
    let changed: Vec<AnyView> =
        parts.into_iter().map(|(label, runs)| view! { <ChangedPart label runs language /> }.erased()).collect();
    view! {
        <section class="diff">
            <h2>{heading}</h2>
            {changed.is_empty().then(|| view! { <p>{same}</p> })}
            {changed}
        </section>
    }
    .erased()
}

#[component]
fn ChangedPart(label: String, runs: Vec<Run>, language: Language) -> AnyView {
    let run = |run: Run| match run {
        Run::Kept(text) => view! { <KeptText text /> }.erased(),
        Run::Removed(text) => view! { <del>{text}</del> }.erased(),
        Run::Added(text) => view! { <ins>{text}</ins> }.erased(),
    };
    view! {
        <p class="label">{label}</p>
        <div class="diff-text" lang=language.as_str()>{runs.into_iter().map(run).collect_view()}</div>
    }
    .erased()
}

#[component]
fn KeptText(text: String) -> AnyView {
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let count = lines.len().saturating_sub(2 * CONTEXT_LINES);
    if count < CONTEXT_LINES {
        return text.erased();
    }
    let (start, rest) = lines.split_at(CONTEXT_LINES);
    let (middle, end) = rest.split_at(count);
    let summary = t!(history.unchanged_lines, count);
    view! {
        {start.concat()}
        <details><summary lang=locale::current().code()>{summary}</summary> {middle.concat()}</details>
        {end.concat()}
    }
    .erased()
}
