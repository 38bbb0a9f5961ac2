//! Asking before a save publishes text that the admin did not write in this edit.

use domain::Language;
use kit::{
    Erase,
    ui::{FormState, Keyed, Notice, Tone},
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    admin::common::{ChangedPart, Run},
    writing::ConsentFields,
};

#[cfg(feature = "ssr")]
use {
    crate::admin::common::{language_name, parts, runs},
    service::{
        Admin,
        library::{Pick, Prompt, PromptInput},
    },
};

/// The key of the failure that asks. It holds a [`Difference`] as JSON.
pub const DIFFERENCE: &str = "difference";

/// What an editor was opened on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Origin {
    /// The latest version then.
    pub latest: Option<i64>,
    /// An older one whose text it started with.
    pub older: Option<i64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Difference {
    pub reason: String,
    /// The versions that it depends on, so that consent to it is none to a later change.
    pub versions: String,
    parts: Vec<(String, Language, Vec<Run>)>,
}

#[cfg(feature = "ssr")]
impl Difference {
    /// There is none where publishing `input` would change only what was changed in this edit.
    pub async fn find(
        admin: &Admin,
        latest: &Prompt,
        origin: Origin,
        input: &PromptInput,
    ) -> domain::Result<Option<Self>> {
        let is_own_edit_of =
            |version: i64| latest.version == version && origin.older.is_none_or(|older| older == version);
        let (version, reason) = match (admin.released_version(latest.id).await?, origin.latest) {
            (Some(version), _) if is_own_edit_of(version) => return Ok(None),
            (Some(version), _) if latest.trial.is_some() => (version, t!(editor.differs_on_trial, version)),
            (Some(version), _) if latest.live_version.is_some() => (version, t!(editor.differs_from_live, version)),
            (Some(version), _) => (version, t!(editor.differs_from_last, version)),
            (None, Some(version)) if version != latest.version => (version, t!(editor.differs_from_opened, version)),
            (None, _) => return Ok(None),
        };
        let old = admin.stored_prompt(&latest.id.into(), &Pick::Version(version)).await?;
        let new = latest.clone().after(input)?;
        let mut changed: Vec<(String, Language, Vec<Run>)> = Vec::new();
        let english = parts::of(admin, Some(&old), &new, Language::En).await?;
        let polish = parts::of(admin, Some(&old), &new, Language::Pl).await?;
        let polish: Vec<_> = polish.into_iter().filter(|part| !english.contains(part)).collect();
        for (label, old, new) in english {
            changed.push((label, Language::En, runs(old, new).await?));
        }
        for (label, old, new) in polish {
            changed.push((format!("{label} ({})", language_name(Language::Pl)), Language::Pl, runs(old, new).await?));
        }
        changed.retain(|(.., runs)| !runs.is_empty());
        let versions = format!("{version} {}", latest.version);
        Ok((!changed.is_empty()).then_some(Self { reason, versions, parts: changed }))
    }
}

#[component]
pub fn DifferenceQuestion(argument: &'static str) -> AnyView {
    let form = FormState::get();
    let asked = Memo::new(move |_| {
        serde_json::from_str::<Difference>(form.failure.read().as_ref()?.details.optional(DIFFERENCE)?).ok()
    });
    let notice = move |Difference { reason, versions, parts }: Difference| {
        let part =
            |(label, language, runs): (String, Language, Vec<Run>)| view! { <ChangedPart label runs language /> };
        view! {
            <Notice tone=Tone::Danger>
                <p><strong>{t!(editor.not_saved_yet)}</strong> " " {reason}</p>
                <div class="diff" tabindex="0" role="group" aria-label=t!(editor.difference)>
                    {parts.into_iter().map(part).collect_view()}
                </div>
                <ConsentFields argument shown=versions label=t!(editor.publish_difference) />
            </Notice>
        }
    };
    view! { <Keyed on=asked let:asked>{asked.map(notice)}</Keyed> }.erased()
}
