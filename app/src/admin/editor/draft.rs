//! Keeps unsaved text in the browser, so that a reload or an expired sign-in loses nothing.

use domain::link::Params;
use leptos::{ev, prelude::*};

use super::FORM_ID;
use crate::{
    browser::{forms, storage},
    shell::Shell,
};

const EDITABLE: &[&str] = &[
    "title_en",
    "description_en",
    "markdown_body_en",
    "title_pl",
    "description_pl",
    "markdown_body_pl",
    "tags",
    "collection_id",
    "collection",
    "segment_id",
    "segment",
    "note",
];

#[derive(Clone, Copy)]
pub struct Draft {
    key: StoredValue<String>,
    saved: StoredValue<Params>,
    /// Whether there are changes that only this page holds, as storage refused them.
    at_risk: StoredValue<bool>,
}

impl Draft {
    pub fn new(saved: &Params) -> Self {
        let email = Shell::get().viewer.with_value(|viewer| viewer.email.clone());
        let key =
            format!("prompt-library:draft:{email}:{}:{}", saved.get("org"), saved.optional("prompt").unwrap_or("new"));
        Self { key: StoredValue::new(key), saved: StoredValue::new(saved.clone()), at_risk: StoredValue::new(false) }
    }

    pub fn has_changes(self) -> bool {
        self.differs(&forms::values(FORM_ID))
    }

    /// What an earlier visit left unsaved, unless something was typed before the wasm arrived.
    pub fn left_over(self) -> Option<Params> {
        let stored = Params::parse(&storage::get(&self.key.get_value())?);
        (self.differs(&stored) && !self.has_changes()).then_some(stored)
    }

    pub fn saved(self) -> Params {
        self.saved.get_value()
    }

    /// `base` comes along, so that a save still notices what others did since this text was begun.
    pub fn show(values: &Params) {
        forms::fill(FORM_ID, values, &|name| is_editable(name) || name == "base");
    }

    pub fn keep(self, values: &Params) {
        if self.differs(values) {
            self.at_risk.set_value(!storage::set(&self.key.get_value(), &values.encode()));
        } else {
            self.forget();
        }
    }

    pub fn forget(self) {
        self.at_risk.set_value(false);
        self.key.try_with_value(|key| storage::remove(key));
    }

    pub fn guard_unload(self) {
        let listener = window_event_listener(ev::beforeunload, move |unload| {
            if self.at_risk.try_get_value() == Some(true) {
                unload.prevent_default();
            }
        });
        on_cleanup(move || listener.remove());
    }

    fn differs(self, values: &Params) -> bool {
        self.saved.with_value(|saved| {
            let mut names =
                EDITABLE.iter().copied().chain(values.iter().map(|(name, _)| name).filter(|name| is_editable(name)));
            names.any(|name| saved.get(name) != values.get(name))
        })
    }
}

fn is_editable(name: &str) -> bool {
    EDITABLE.contains(&name) || super::variables::is_setting(name)
}
