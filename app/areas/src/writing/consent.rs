//! Asking before a text is published.

use kit::{
    Erase,
    ui::{Checkbox, FormState, Hidden, Keyed, Notice, Tone},
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use {
    domain::ErrorCode,
    kit::{answer::Failure, locale},
    service::library::Warning,
};

/// The key of the failure that asks.
pub const WARNINGS: &str = "warnings";

/// Every function that publishes from a form has it as its argument `consent`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Consent {
    /// What was on show. Consent to that is none to anything else.
    shown: String,
    is_given: bool,
}

#[cfg(feature = "ssr")]
impl Consent {
    /// It is empty when there is nothing to ask.
    pub fn question(warnings: Vec<Warning>) -> String {
        Warning::joined(warnings.into_iter().filter(Warning::needs_consent)).get(locale::current())
    }

    /// For a button that has no room to ask.
    pub fn refuse_if_needed(warnings: Vec<Warning>) -> Result<(), Failure> {
        match Self::question(warnings) {
            warnings if warnings.is_empty() => Ok(()),
            warnings => Err(Failure::new(ErrorCode::Conflict, &t!(warnings.use_editor, warnings))),
        }
    }

    pub fn is_given_to(&self, shown: &str) -> bool {
        self.is_given && self.shown == shown
    }

    pub fn require(&self, warnings: Vec<Warning>) -> domain::Result<()> {
        let question = Self::question(warnings);
        match question.is_empty() || self.is_given_to(&question) {
            true => Ok(()),
            false => Err(domain::Error::conflict(WARNINGS, question)),
        }
    }
}

/// Shows the warnings that kept its form from being published, or until then those that are `known`.
#[component]
pub fn WarningsQuestion(#[prop(optional, into)] known: Signal<String>) -> AnyView {
    let form = FormState::get();
    let refused = Memo::new(move |_| Some(form.failure.read().as_ref()?.details.optional(WARNINGS)?.to_owned()));
    let warnings = Memo::new(move |_| refused.get().unwrap_or_else(|| known.get()));
    let lead = move || if refused.read().is_some() { t!(warnings.not_published) } else { t!(warnings.check_first) };
    let notice = move |warnings: String| {
        view! {
            <Notice tone=Tone::Danger>
                <p><strong>{lead}</strong> " " {warnings.clone()}</p>
                <ConsentFields argument="consent" shown=warnings label=t!(warnings.publish_anyway) />
            </Notice>
        }
    };
    view! { <Keyed on=warnings let:warnings>{(!warnings.is_empty()).then(|| notice(warnings))}</Keyed> }.erased()
}

#[component]
pub fn ConsentFields(argument: &'static str, shown: String, label: &'static str) -> AnyView {
    let name = |field: &str| format!("{argument}[{field}]");
    view! {
        <Hidden name=name(field!(Consent.shown)) value=shown />
        <Checkbox name=name(field!(Consent.is_given)) label />
    }
    .erased()
}
