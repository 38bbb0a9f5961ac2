//! What the open prompt's parts share: the text on show, and the values that were typed for it.

use domain::{
    Language, Reference,
    link::Params,
    template::{self, Variable},
};
use kit::{
    browser::storage,
    locale,
    ui::{Screen, Values, show_values},
};
use leptos::{prelude::*, task::spawn_local};

use super::{
    files::OpenFile,
    model::{OpenPrompt, ShownText},
    server::load_source,
};

pub const FILL_FORM: &str = "fill";

#[derive(Clone, Copy, PartialEq)]
pub enum Shown {
    Formatted,
    Source,
    Filled,
}

#[derive(Clone, Copy)]
pub struct Reading {
    pub screen: Screen,
    pub prompt: StoredValue<OpenPrompt>,
    /// Tells that a source has arrived which was too long for the page.
    source_arrived: Trigger,
    /// The dialog's own choice, which leaves the page's language as it is.
    pub language: RwSignal<Language>,
    pub shown: RwSignal<Shown>,
    pub values: RwSignal<Values>,
    /// One of a skill's files, in place of its text.
    pub file: RwSignal<Option<OpenFile>>,
}

impl Reading {
    pub fn new(prompt: OpenPrompt) -> Self {
        Self {
            screen: Screen::get(),
            language: RwSignal::new(prompt.texts.shown_in(locale::current().into())),
            prompt: StoredValue::new(prompt),
            source_arrived: Trigger::new(),
            shown: RwSignal::new(Shown::Formatted),
            values: RwSignal::default(),
            file: RwSignal::new(None),
        }
    }

    pub fn text(self, part: fn(&ShownText) -> &String) -> String {
        part(self.prompt.read_value().texts.get(self.language.get())).clone()
    }

    /// Or else why it is not here.
    pub fn source(self) -> Result<String, String> {
        self.source_arrived.track();
        let source = self.prompt.read_value().texts.get(self.language.get()).source.clone();
        source.ok_or_else(|| t!(library.still_loading).to_owned())
    }

    pub fn variables(self) -> Vec<Variable> {
        template::variables(&self.source().unwrap_or_default(), &self.prompt.read_value().syntax)
    }

    /// Fetches the source in the language on show, if the page came without it.
    pub fn fetch_missing_source(self) {
        let language = self.language.get();
        let prompt = self.prompt.read_value();
        if prompt.texts.get(language).source.is_some() {
            return;
        }
        let loading = load_source(prompt.org.clone(), Reference::new(&prompt.slug), language);
        spawn_local(async move {
            let source = match loading.await {
                Ok(source) => source,
                Err(failure) => return self.screen.fail(&failure),
            };
            self.prompt.try_update_value(|OpenPrompt { texts, .. }| {
                texts.pl.as_mut().filter(|_| language == Language::Pl).unwrap_or(&mut texts.en).source = Some(source);
            });
            self.source_arrived.notify();
        });
    }

    /// Its organization and its slug.
    pub fn link(self) -> Params {
        self.prompt.with_value(|prompt| prompt.org.query().with("prompt", &prompt.slug))
    }

    /// They last as long as the tab, so closing the dialog or a reload loses nothing.
    pub fn keep_values(self) {
        let pairs: Vec<(String, String)> = self.values.get_untracked().into_iter().collect();
        storage::set_in_tab(&self.values_key(), &pairs);
    }

    /// What was typed before the wasm arrived counts above them.
    pub fn restore_values(self) {
        let Some(mut values) = self.values.try_get_untracked() else { return };
        for (name, value) in storage::get_in_tab::<Vec<(String, String)>>(&self.values_key()).unwrap_or_default() {
            values.entry(name).or_insert(value);
        }
        if !values.is_empty() {
            self.put_values(values);
            self.shown.set(Shown::Filled);
        }
    }

    pub fn put_values(self, values: Values) {
        show_values(FILL_FORM, &values);
        self.values.set(values);
        self.keep_values();
    }

    fn values_key(self) -> String {
        format!("prompt-library:values:{}:{}", self.screen.viewer.read_value().email, self.link().encode())
    }
}
