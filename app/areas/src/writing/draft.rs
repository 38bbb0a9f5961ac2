//! Keeps unsaved text in the browser, so that a reload or an expired sign-in loses nothing.
//!
//! Each tab has a draft of its own. One that its tab has left behind goes to the next that opens the same editor.

use std::sync::Arc;

use kit::{
    browser::{self, now, storage},
    ui::{Screen, Task},
};
use leptos::prelude::*;

use super::{
    form::{PromptForm, decode},
    opened::Opened,
};

/// A tab that crashed never says that it has left.
const IDLE_MILLIS: u64 = 60 * 60 * 1000;

#[derive(Clone, Copy)]
pub struct Draft {
    /// Each tab adds `#` and its name.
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
        let own = self.own_key()?;
        let stored = storage::get(&own).or_else(|| self.take_over(&own))?;
        decode(&stored)
    }

    pub fn keep(self, values: &PromptForm) {
        let Some(own) = self.own_key() else { return };
        storage::set(&last_use_key(&own), &now().to_string());
        let is_kept = serde_qs::to_string(values).is_ok_and(|encoded| storage::set(&own, &encoded));
        self.is_at_risk.set_value(!is_kept);
    }

    pub fn forget(self) {
        self.is_at_risk.set_value(false);
        self.own_key().inspect(|own| remove(own));
    }

    /// For a save, whose answer may come when the editor has closed.
    pub fn forgetting(self) -> Task {
        let key = self.key.get_value();
        Arc::new(move || {
            self.is_at_risk.try_set_value(false);
            remove(&in_this_tab(&key));
        })
    }

    pub fn guard_unload(self) {
        browser::guard_unload(move || self.is_at_risk.try_get_value() == Some(true));
        browser::on_leaving(move || _ = self.own_key().inspect(|own| storage::remove(&last_use_key(own))));
    }

    fn own_key(self) -> Option<String> {
        self.key.try_with_value(|key| in_this_tab(key))
    }

    fn take_over(self, own: &str) -> Option<String> {
        let key = self.key.get_value();
        let is_of_this_editor =
            |other: &str| other.strip_prefix(&key).is_some_and(|tab| tab.is_empty() || tab.starts_with('#'));
        let left = storage::keys().into_iter().find(|other| is_of_this_editor(other) && !is_in_use(other))?;
        let stored = storage::get(&left)?;
        if storage::set(own, &stored) {
            remove(&left);
        }
        Some(stored)
    }
}

fn in_this_tab(key: &str) -> String {
    format!("{key}#{}", storage::tab_name())
}

fn last_use_key(draft: &str) -> String {
    format!("last-use:{draft}")
}

fn is_in_use(draft: &str) -> bool {
    let last_use = storage::get(&last_use_key(draft)).and_then(|millis| millis.parse::<u64>().ok());
    last_use.is_some_and(|last_use| now() < last_use + IDLE_MILLIS)
}

fn remove(draft: &str) {
    storage::remove(draft);
    storage::remove(&last_use_key(draft));
}
