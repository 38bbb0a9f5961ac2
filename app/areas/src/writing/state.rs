//! What the parts of the editor share.

use domain::{Language, Word, hidden, skill::SkillFile};
use kit::{
    browser::{self, Attempts, forms},
    seen::Seen,
    ui::{Question, Screen, escape_text, rejected, reload_if_outdated},
};
use leptos::{prelude::*, task::spawn_local};

use super::{
    draft::Draft,
    form::{PromptForm, Sent},
    opened::{Opened, Preview, preview_markdown},
};

pub const FORM_ID: &str = "editor";

pub fn body_field(language: Language) -> &'static str {
    language.pick(field!(Sent.form.markdown_body_en), field!(Sent.form.markdown_body_pl))
}

#[derive(Clone, Copy)]
pub struct Editor {
    screen: Screen,
    pub opened: StoredValue<Opened>,
    pub draft: Draft,
    /// The form's fields as they are now.
    pub values: RwSignal<PromptForm>,
    /// Raised to draw the fields anew from `values`.
    pub redraws: RwSignal<u32>,
    pub was_restored: RwSignal<bool>,
    previews: [LivePreview; 2],
}

/// The rendered body in one language.
#[derive(Clone, Copy)]
struct LivePreview {
    shown: RwSignal<Preview>,
    attempts: Attempts,
}

impl Editor {
    /// `endpoint` is the path of the function that its form is sent to.
    pub fn new(opened: Opened, endpoint: &str) -> Self {
        let screen = Screen::get();
        let sent_before = rejected(screen, endpoint).and_then(|rejected| PromptForm::sent(&rejected.values.encode()));
        Self {
            screen,
            draft: Draft::new(&opened),
            values: RwSignal::new(sent_before.unwrap_or_else(|| opened.saved.clone())),
            redraws: RwSignal::new(0),
            was_restored: RwSignal::new(false),
            previews: opened
                .previews
                .clone()
                .map(|preview| LivePreview { shown: RwSignal::new(preview), attempts: Attempts::default() }),
            opened: StoredValue::new(opened),
        }
    }

    pub fn preview(self, language: Language) -> Signal<Preview> {
        language.pick(self.previews[0], self.previews[1]).shown.into()
    }

    pub fn language_on_show(self) -> Language {
        if browser::exists("#tab-pl:checked") { Language::Pl } else { Language::En }
    }

    /// The field that holds the body, which for a chat is hidden behind its messages.
    pub fn body_area(self, language: Language) -> Option<web_sys::HtmlTextAreaElement> {
        browser::select(&format!("textarea[name='{}']", body_field(language)))
    }

    /// Brings back what an earlier visit left unsaved, unless something was typed before the wasm arrived.
    pub fn start(self) {
        self.draft.guard_unload();
        self.values.set(self.saved());
        let typed = self.typed();
        match self.draft.left_over().filter(|left_over| self.is_changed(left_over) && !self.is_changed(&typed)) {
            Some(left_over) => {
                self.was_restored.set(!self.screen.is_redrawing());
                let saved = self.saved();
                let is_admins = saved.seen != Seen::default();
                self.redraw_with(if is_admins { left_over.over(&saved).form } else { left_over });
            }
            None => self.accept(typed),
        }
    }

    pub fn take_input(self) {
        self.accept(self.typed());
    }

    pub fn change_files(self, change: impl FnOnce(&mut Vec<SkillFile>)) {
        let values = self.values.get_untracked();
        let mut files = values.skill_files();
        change(&mut files);
        files.sort_by(|a, b| a.path.cmp(&b.path));
        self.accept(values.with_skill_files(&files));
    }

    /// Changes fields as typing would.
    pub fn fill_in(self, change: impl FnOnce(&mut PromptForm)) {
        let Some(mut values) = self.values.try_get_untracked() else { return };
        change(&mut values);
        self.redraw_with(values);
    }

    /// Nobody can select what they cannot see.
    pub fn remove_hidden_characters(self) {
        let mut values = self.typed();
        values.texts_mut().into_iter().for_each(|text| *text = hidden::removed(text));
        self.redraw_with(values);
    }

    pub fn is_untouched(self) -> bool {
        !self.is_changed(&self.values.read())
    }

    pub fn discard_restored(self) {
        self.was_restored.set(false);
        self.redraw_with(self.saved());
    }

    pub fn close(self, url: String) {
        let leave = move || {
            self.draft.forget();
            self.screen.go(&url);
        };
        if !self.is_changed(&self.typed()) {
            return leave();
        }
        let question = Question::new(t!(editor.ask_discard), t!(editor.not_saved));
        self.screen.ask(question.answered_by(t!(editor.discard)).declined_by(t!(editor.keep_editing)), leave);
    }

    fn saved(self) -> PromptForm {
        self.opened.read_value().saved.clone()
    }

    fn typed(self) -> PromptForm {
        let before = self.values.get_untracked();
        PromptForm::sent(&forms::encoded(FORM_ID)).map(|typed| typed.keeping_variables_of(&before)).unwrap_or(before)
    }

    fn is_changed(self, values: &PromptForm) -> bool {
        !values.says_the_same_as(&self.opened.read_value().saved)
    }

    fn redraw_with(self, values: PromptForm) {
        self.accept(values);
        self.redraws.update(|count| *count += 1);
        browser::soon(|| browser::focus(browser::select("#editor [autofocus]")));
    }

    fn accept(self, values: PromptForm) {
        if self.is_changed(&values) {
            self.draft.keep(&values);
        } else {
            self.draft.forget();
        }
        let before = self.values.get_untracked();
        for (&language, preview) in Language::ALL.iter().zip(self.previews) {
            if before.body(language) != values.body(language) || before.syntax() != values.syntax() {
                preview.attempts.debounce(move || self.load_preview(language, preview));
            }
        }
        self.values.set(values);
    }

    fn load_preview(self, language: Language, preview: LivePreview) {
        let attempt = preview.attempts.begin();
        let values = self.values.read_untracked();
        let opened = self.opened.read_value();
        let source = values.body(language).to_owned();
        let rendering = preview_markdown(opened.org.clone(), opened.prompt, language, source, values.syntax());
        spawn_local(async move {
            let answer = rendering.await.inspect_err(reload_if_outdated);
            if preview.attempts.is_newest(attempt) {
                let failed = || format!("<p><em>{}</em></p>", escape_text(t!(editor.no_preview)));
                preview.shown.set(answer.unwrap_or_else(|_| Preview { html: failed(), ..Preview::default() }));
            }
        });
    }
}
