//! Keeps unsaved text in the browser, so that a reload or an expired sign-in loses nothing.

use domain::{Word, link::Params, template::Kind};
use kit::{
    browser::{self, storage},
    ui::Screen,
};
use leptos::prelude::*;

use super::{
    form::{PromptForm, VariableForm, decode},
    opened::Opened,
};

#[derive(Clone, Copy)]
pub struct Draft {
    key: StoredValue<String>,
    /// Whether there are changes that only this page holds, as storage refused them.
    is_at_risk: StoredValue<bool>,
}

impl Draft {
    pub fn new(opened: &Opened) -> Self {
        let email = Screen::get().viewer.read_value().email.clone();
        Self {
            key: StoredValue::new(format!("prompt-library:draft:{email}:{}:{}", opened.org.0, opened.draft_name)),
            is_at_risk: StoredValue::new(false),
        }
    }

    /// What an earlier visit left unsaved.
    pub fn left_over(self) -> Option<PromptForm> {
        let stored = storage::get(&self.key.get_value())?;
        let form: PromptForm = decode(&stored)?;
        let variables = first_release_variables(&Params::parse(&stored));
        Some(form.keeping_variables_of(&PromptForm { variables, ..PromptForm::default() }))
    }

    pub fn keep(self, values: &PromptForm) {
        let is_kept = serde_qs::to_string(values).is_ok_and(|encoded| storage::set(&self.key.get_value(), &encoded));
        self.is_at_risk.set_value(!is_kept);
    }

    pub fn forget(self) {
        self.is_at_risk.set_value(false);
        self.key.try_with_value(|key| storage::remove(key));
    }

    pub fn guard_unload(self) {
        browser::guard_unload(move || self.is_at_risk.try_get_value() == Some(true));
    }
}

/// Release 0.1.0 named a variable's fields `kind:NAME` and so on, and its drafts may still be in a browser.
fn first_release_variables(draft: &Params) -> Vec<VariableForm> {
    let variable = |name: &str| {
        let part = |part: &str| draft.get(&format!("{part}:{name}")).to_owned();
        VariableForm {
            name: name.to_owned(),
            kind: Kind::parse(&part("kind")).unwrap_or_default(),
            description: part("description"),
            choices: part("choices"),
            default: String::new(),
        }
    };
    draft.iter().filter_map(|(field, _)| field.strip_prefix("kind:")).map(variable).collect()
}
