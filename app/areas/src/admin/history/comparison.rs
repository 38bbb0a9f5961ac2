//! What changed between two versions.

use domain::Language;
use kit::Erase;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::admin::common::{ChangedPart, Run};

#[cfg(feature = "ssr")]
use {
    crate::admin::common::{parts, runs},
    domain::PromptId,
    service::{Admin, library::Pick},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    /// Absent for the first version, which is shown as it is.
    from: Option<i64>,
    to: i64,
    language: Language,
    /// Each that changed, with its label.
    parts: Vec<(String, Vec<Run>)>,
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
