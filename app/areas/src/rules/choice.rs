//! What is chosen. It is all in the address, so a link shares it and Back undoes a step.

use domain::{Word, editors::Editor, limits, link::Params, values, version};
use kit::{
    paths,
    ui::{Address, Screen, kept},
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::model::Suggested;

/// A form with no script sends one of these for each rule.
pub const RULE_FIELD: &str = "rule";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct RuleChoice {
    /// Their ids, sorted. One can have a version, as in `express@4`.
    pub rules: Vec<String>,
    pub editor: String,
    pub single_file: bool,
}

impl RuleChoice {
    pub fn read(query: &Params) -> Self {
        let lists = query.iter().filter(|(name, _)| ["rules", RULE_FIELD].contains(name));
        let ids = values::listed(lists.flat_map(|(_, list)| list.split([' ', ','])).map(str::to_ascii_lowercase));
        Self { rules: sorted(ids), editor: query.get("editor").to_owned(), single_file: query.has("single") }
    }

    pub fn has(&self, id: &str) -> bool {
        self.rules.iter().any(|chosen| id_of(chosen) == id)
    }

    /// With whatever version.
    pub fn remove(&mut self, id: &str) {
        self.rules.retain(|chosen| id_of(chosen) != id);
    }

    /// The first, where the link names none that we know.
    pub fn editor(&self) -> Editor {
        Editor::parse(&self.editor).unwrap_or(Editor::ALL[0])
    }

    /// `query` with this choice in place of its own.
    pub fn written_into(&self, query: Params) -> Params {
        let query = query.without(&[RULE_FIELD]).with("rules", &self.rules.join(" ")).with("editor", &self.editor);
        query.with("single", if self.single_file { "true" } else { "" })
    }
}

pub fn id_of(chosen: &str) -> &str {
    version::split(chosen).0
}

pub fn sorted(mut ids: Vec<String>) -> Vec<String> {
    ids.sort();
    ids.dedup();
    ids
}

/// What the parts of the page share.
#[derive(Clone, Copy)]
pub struct Choosing {
    pub screen: Screen,
    pub address: Address,
    pub choice: Memo<RuleChoice>,
    /// What the manifests that were given called for.
    pub suggested: RwSignal<Vec<Suggested>>,
}

impl Choosing {
    pub fn new() -> Self {
        let address = Address::get();
        let choice = Memo::new(move |_| RuleChoice::read(&address.query.read()));
        Self { screen: Screen::get(), address, choice, suggested: kept(RwSignal::default) }
    }

    /// The address of this page after `change`.
    pub fn url_after(self, change: impl FnOnce(&mut RuleChoice)) -> String {
        let mut choice = self.choice.get();
        change(&mut choice);
        choice.rules = sorted(choice.rules);
        choice.written_into(self.address.query.get()).url(paths::RULES)
    }

    pub fn change(self, change: impl FnOnce(&mut RuleChoice)) {
        let mut choice = self.choice.get_untracked();
        change(&mut choice);
        choice.rules = sorted(choice.rules);
        if choice.rules.len() > limits::CHOSEN_RULES {
            self.screen.warn(&t!(rules.too_many, most = limits::CHOSEN_RULES));
            choice.rules.truncate(limits::CHOSEN_RULES);
        }
        if choice != self.choice.get_untracked() {
            self.screen.go(&untrack(|| self.url_after(|old| *old = choice)));
        }
    }
}
