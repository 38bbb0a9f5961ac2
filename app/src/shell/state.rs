use std::{sync::Arc, time::Duration};

use domain::{Language, link::Params};
use leptos::prelude::*;
use leptos_router::{
    NavigateOptions,
    hooks::{use_location, use_navigate},
};

use crate::{
    browser,
    rpc::{Done, Failure},
    ui::{Question, Toast},
    viewer::{Viewer, ViewerOrg, tr},
};

type Navigate = Arc<dyn Fn(&str, NavigateOptions) + Send + Sync>;

/// The state that all pages share. It lives as long as the document, so it is safe to use after an await.
#[derive(Clone, Copy)]
pub struct Shell {
    pub viewer: StoredValue<Viewer>,
    pub language: RwSignal<Language>,
    pub hydrated: RwSignal<bool>,
    pub path: Memo<String>,
    pub query: Memo<Params>,
    /// Raised after a change, so that whatever is on screen loads its data again.
    pub changes: RwSignal<u32>,
    pub toast: RwSignal<Option<Toast>>,
    pub question: RwSignal<Option<Question>>,
    pub secret: RwSignal<Option<String>>,
    pub open_dialogs: RwSignal<u32>,
    toast_turns: browser::Turns,
    navigate: StoredValue<Navigate>,
}

impl Shell {
    pub(super) fn provide(viewer: Viewer) -> Self {
        let location = use_location();
        let shell = Self {
            language: RwSignal::new(viewer.language),
            secret: RwSignal::new(viewer.secret.clone()),
            viewer: StoredValue::new(viewer),
            hydrated: RwSignal::new(false),
            path: location.pathname,
            query: Memo::new(move |_| Params::parse(&location.search.get())),
            changes: RwSignal::new(0),
            toast: RwSignal::new(None),
            question: RwSignal::new(None),
            open_dialogs: RwSignal::new(0),
            toast_turns: browser::Turns::new(),
            navigate: StoredValue::new(Arc::new(use_navigate())),
        };
        provide_context(shell);
        shell
    }

    pub fn get() -> Self {
        expect_context()
    }

    pub fn organization(self) -> Option<ViewerOrg> {
        let (path, query) = (self.path.get(), self.query.get());
        self.viewer.with_value(|viewer| viewer.organization(&path, &query).cloned())
    }

    pub fn org_slug(self) -> String {
        self.organization().map(|org| org.slug).unwrap_or_default()
    }

    /// The page's query, naming its organization even where the address leaves that out.
    pub fn query_with_org(self) -> Params {
        let query = self.query.get();
        if query.has("org") { query } else { query.with("org", &self.org_slug()) }
    }

    /// This page's address, less some of its parameters.
    pub fn url_without(self, names: &[&str]) -> String {
        self.query.get().without(names).url(&self.path.get())
    }

    pub fn go(self, url: &str) {
        self.visit(url, false);
    }

    pub fn visit(self, url: &str, replace: bool) {
        let scroll = url.split('?').next() != Some(&self.path.get_untracked());
        self.navigate.get_value()(url, NavigateOptions { replace, scroll, ..NavigateOptions::default() });
    }

    pub fn refresh(self) {
        self.changes.update(|count| *count += 1);
    }

    pub fn finish(self, done: Done) {
        if let Some(language) = done.language {
            super::language::choose(self, language);
        }
        if done.secret.is_some() {
            self.secret.set(done.secret);
        }
        match done.next {
            Some(next) if done.afresh => return browser::load(&next),
            Some(next) => self.go(&next),
            None => {}
        }
        self.refresh();
        if !done.message.is_empty() {
            self.say(&done.message);
        }
    }

    pub fn say(self, message: &str) {
        self.show(Toast { message: message.to_owned(), is_failure: false }, Duration::from_secs(4));
    }

    pub fn warn(self, message: &str) {
        self.show(Toast { message: message.to_owned(), is_failure: true }, Duration::from_secs(10));
    }

    pub fn report(self, outcome: Result<Done, Failure>) {
        match outcome {
            Ok(done) => self.finish(done),
            Err(failure) => self.warn(&failure.message),
        }
    }

    /// Copies `text`, says `success` only if that worked, and gives whether it did.
    pub async fn copy(self, text: &str, success: &str) -> bool {
        let refusal = tr(
            "Not copied: the browser refused. Select the text and copy it yourself.",
            "Nie skopiowano: przeglądarka odmówiła. Zaznacz tekst i skopiuj go ręcznie.",
        );
        let copied = browser::clipboard::write(text).await;
        if copied {
            self.say(success)
        } else {
            self.warn(refusal)
        }
        copied
    }

    fn show(self, toast: Toast, lifetime: Duration) {
        self.toast.set(Some(toast));
        let turn = self.toast_turns.take();
        browser::after(lifetime, move || {
            if self.toast_turns.is_current(turn) {
                self.toast.set(None);
            }
        });
    }
}
