use std::{sync::Arc, time::Duration};

use domain::{Locale, flags::Flag};
use leptos::{prelude::*, reactive::owner::WeakOwner};
use leptos_router::{
    NavigateOptions,
    hooks::{use_location, use_navigate},
};

use super::{Question, Toast, redrawing::Redrawing};
use crate::{
    answer::{Done, Failure},
    browser::{self, Attempts, forms::Typed, reload},
    locale,
    viewer::Viewer,
};

type Navigate = Arc<dyn Fn(&str, NavigateOptions) + Send + Sync>;
pub type Task = Arc<dyn Fn() + Send + Sync>;

const SUCCESS_TIME: Duration = Duration::from_secs(4);
const READING_TIME: Duration = Duration::from_secs(10);
const UNDO_TIME: Duration = Duration::from_secs(30);
const MOST_TOASTS: usize = 4;

/// The state that all pages share. It lives as long as the document, so it is safe to use after an await.
#[derive(Clone, Copy)]
pub struct Screen {
    pub viewer: StoredValue<Viewer>,
    pub is_hydrated: RwSignal<bool>,
    /// A new token, until its page is left.
    pub secret: RwSignal<Option<String>>,
    /// Raised after a change, so that whatever is on screen loads its data again.
    pub(super) changes: RwSignal<u32>,
    /// Each with its number, the newest last.
    pub(super) toasts: RwSignal<Vec<(u32, Toast)>>,
    pub(super) question: RwSignal<Option<(Question, Task)>>,
    pub(super) open_dialogs: RwSignal<u32>,
    /// The last dialog that was closed unsent, and what was typed into it.
    pub(super) put_aside: StoredValue<Option<(String, Typed)>>,
    pub(super) page_title: RwSignal<String>,
    pub(super) dialog_title: RwSignal<Option<String>>,
    pub(super) exits: Exits,
    pub(super) redrawing: Redrawing,
    toast_numbers: Attempts,
    owner: StoredValue<Option<WeakOwner>>,
    path: Memo<String>,
    navigate: StoredValue<Navigate>,
}

/// Where a failure can send someone.
#[derive(Clone, Copy)]
pub struct Exits {
    /// Absent on the page for signing in.
    pub sign_in: Signal<Option<String>>,
    pub prompts: Signal<String>,
}

impl Screen {
    pub fn provide(viewer: StoredValue<Viewer>, exits: Exits) -> Self {
        let screen = Self {
            viewer,
            is_hydrated: RwSignal::new(false),
            secret: RwSignal::new(viewer.read_value().secret.clone()),
            changes: RwSignal::new(0),
            toasts: RwSignal::default(),
            question: RwSignal::new(None),
            open_dialogs: RwSignal::new(0),
            put_aside: StoredValue::new(None),
            page_title: RwSignal::default(),
            dialog_title: RwSignal::default(),
            exits,
            redrawing: Redrawing::default(),
            toast_numbers: Attempts::default(),
            owner: StoredValue::new(Owner::current().map(|owner| owner.downgrade())),
            path: use_location().pathname,
            navigate: StoredValue::new(Arc::new(use_navigate())),
        };
        provide_context(screen);
        screen
    }

    pub fn get() -> Self {
        expect_context()
    }

    /// What is made under it lasts until it is dropped, whichever view goes meanwhile.
    pub(super) fn lasting_owner(self) -> Owner {
        self.owner.get_value().and_then(|owner| owner.upgrade()).map(|owner| owner.child()).unwrap_or_default()
    }

    pub fn has(self, flag: Flag) -> bool {
        self.viewer.read_value().has(flag)
    }

    pub fn go(self, url: &str) {
        self.navigate(url, false);
    }

    pub(super) fn navigate(self, url: &str, replace: bool) {
        let scroll = url.split('?').next() != Some(&self.path.get_untracked());
        self.navigate.get_value()(url, NavigateOptions { replace, scroll, ..NavigateOptions::default() });
    }

    pub(crate) fn show_in(self, language: Locale) {
        if self.viewer.read_value().problem.is_none() {
            self.redrawing.start_when_idle(language);
        } else if language != locale::current() {
            // The problem's message came with the document, so only a reload translates it.
            reload::unless_just_done();
        }
    }

    /// Whether the page is being drawn in another language, and its text typed again.
    pub fn is_redrawing(self) -> bool {
        self.redrawing.is_running()
    }

    pub fn refresh(self) {
        self.changes.update(|count| *count += 1);
    }

    pub fn finish(self, done: Done) {
        if let Some(secret) = done.secret {
            self.secret.set(Some(secret).filter(|secret| !secret.is_empty()));
        }
        match done.next {
            Some(next) if done.is_new_document => return browser::load(&next),
            Some(next) => self.go(&next),
            None => {}
        }
        self.refresh();
        if !done.message.is_empty() {
            self.say(done.message);
        }
    }

    pub fn report(self, outcome: Result<Done, Failure>) {
        match outcome {
            Ok(done) => self.finish(done),
            Err(failure) => self.fail(&failure),
        }
    }

    pub fn say(self, message: impl Into<String>) {
        self.show(Toast { message: message.into(), is_failure: false, undo: None }, SUCCESS_TIME);
    }

    pub fn offer_undo(self, message: String, undo: Task) {
        self.show(Toast { message, is_failure: false, undo: Some(undo) }, UNDO_TIME);
    }

    pub fn warn_with_undo(self, reason: String, undo: Task) {
        self.show(Toast { message: reason, is_failure: true, undo: Some(undo) }, UNDO_TIME);
    }

    pub fn warn(self, message: &str) {
        self.show(Toast { message: message.to_owned(), is_failure: true, undo: None }, READING_TIME);
    }

    pub fn fail(self, failure: &Failure) {
        reload_if_outdated(failure);
        self.warn(&failure.message);
    }

    pub fn ask(self, question: Question, on_yes: impl Fn() + Send + Sync + 'static) {
        self.question.set(Some((question, Arc::new(on_yes))));
    }

    /// Copies `text`, says `success` only if that worked, and gives whether it did.
    pub async fn copy(self, text: &str, success: &str) -> bool {
        let is_copied = browser::clipboard::write(text).await;
        if is_copied {
            self.say(success);
        } else {
            self.warn(t!(common.not_copied));
        }
        is_copied
    }

    /// It takes the place of the others, except those that still offer Undo.
    fn show(self, toast: Toast, lifetime: Duration) {
        let number = self.toast_numbers.begin();
        self.toasts.update(|toasts| {
            toasts.retain(|(_, earlier)| earlier.undo.is_some());
            if toasts.len() == MOST_TOASTS {
                toasts.remove(0);
            }
            toasts.push((number, toast));
        });
        browser::after(lifetime, move || self.dismiss(number));
    }

    pub(super) fn dismiss(self, number: u32) {
        self.toasts.maybe_update(|toasts| toasts.extract_if(.., |(shown, _)| *shown == number).count() > 0);
    }
}

/// After an upgrade, an open tab may call a server function that has gone or changed.
pub fn reload_if_outdated(failure: &Failure) {
    if failure.is_outdated && !cfg!(feature = "ssr") {
        reload::unless_just_done();
    }
}
