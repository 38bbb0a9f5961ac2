//! The dialog in which a prompt is written.

mod draft;
mod fields;
mod server;
mod test_run;
mod variables;

use std::{sync::Arc, time::Duration};

use domain::{Language, Status, Word, link::Params};
use draft::Draft;
use leptos::{prelude::*, server_fn::ServerFn};
use server::{Editing, LoadEditor, PreviewMarkdown, SavePrompt};

use crate::{
    admin::prompts::LIST_PARAMS,
    browser::{self, Turns, forms},
    paths, rpc,
    shell::Shell,
    ui::{self, Data, Dialog, Field, Form, Input, Question, Tone, dynamic},
};

const FORM_ID: &str = "editor";

/// Holds the editor while the address asks for it.
pub fn slot() -> AnyView {
    let shell = Shell::get();
    let wanted = Memo::new(move |_| shell.query_with_org().only(&["org", "edit", "new"]));
    dynamic(move || match wanted.get().has("edit") || wanted.get().has("new") {
        true => ui::loaded_once::<LoadEditor>(&["org", "edit", "from", "collection", "segment"], view),
        false => ().into_any(),
    })
}

#[derive(Clone, Copy)]
struct Editor {
    shell: Shell,
    data: Data<Editing>,
    form: Form,
    draft: Draft,
    /// The form's fields as they are now.
    values: RwSignal<Params>,
    previews: RwSignal<Params>,
    preview_turns: [Turns; 2],
    was_restored: RwSignal<bool>,
}

impl Editor {
    fn new(data: Data<Editing>) -> Self {
        let editing = data.peek();
        let draft = Draft::new(&editing.values);
        let form = Form::new(FORM_ID, SavePrompt::PATH).on_success(move || draft.forget());
        Self {
            shell: Shell::get(),
            data,
            form,
            draft,
            values: RwSignal::new(form.start_values(&editing.values)),
            previews: RwSignal::new(editing.previews.clone()),
            preview_turns: [Turns::new(), Turns::new()],
            was_restored: RwSignal::new(false),
        }
    }

    fn start(self) {
        self.draft.guard_unload();
        self.values.set(self.draft.saved());
        match self.draft.left_over() {
            Some(left_over) => {
                self.was_restored.set(true);
                self.replace_values(left_over);
            }
            None => self.take_input(),
        }
    }

    fn replace_values(self, values: Params) {
        Draft::show(&values);
        self.take_input();
        // Segments and variables follow other fields, so they can be set only after they are drawn.
        browser::after(Duration::ZERO, move || {
            if !self.values.is_disposed() {
                Draft::show(&values);
                self.take_input();
            }
        });
    }

    fn take_input(self) {
        // A variable's settings outlast its fields, which come and go as it is typed.
        let before = self.values.get_untracked();
        let now = forms::values(FORM_ID)
            .iter()
            .fold(before.clone(), |all, (name, value)| all.with(name, value))
            .without(&["overwrite"]);
        self.draft.keep(&now);
        for (language, turns) in Language::ALL.iter().zip(self.preview_turns) {
            let body = format!("markdown_body_{language}");
            if before.get(&body) != now.get(&body) {
                let request = now.only(&["org"]).with("source", now.get(&body));
                turns.debounce(move || self.preview(*language, turns, request));
            }
        }
        self.values.set(now);
    }

    fn preview(self, language: Language, turns: Turns, request: Params) {
        let turn = turns.take();
        browser::spawn(async move {
            let html = rpc::call::<String>(PreviewMarkdown::PATH, request).await;
            if turns.is_current(turn) {
                let html =
                    html.unwrap_or_else(|_| "<p><em>The preview did not load. Your text is kept.</em></p>".to_owned());
                self.previews.set(self.previews.get_untracked().with(language.as_str(), &html));
            }
        });
    }

    fn close(self, url: String) {
        let leave = move || {
            self.draft.forget();
            self.shell.go(&url);
        };
        if !self.draft.has_changes() {
            return leave();
        }
        self.shell.question.set(Some(Question {
            tone: Tone::Danger,
            title: "Discard your changes?".to_owned(),
            text: "What you typed here is not saved.".to_owned(),
            yes: "Discard".to_owned(),
            no: "Keep editing".to_owned(),
            on_yes: Arc::new(leave),
        }));
    }
}

fn view(data: Data<Editing>) -> AnyView {
    let editor = Editor::new(data);
    browser::on_mount(move || editor.start());
    let (form, editing) = (editor.form, data.peek());
    let list = editor.shell.query_with_org().only(LIST_PARAMS);
    let fields = fields::view(editor);
    let can_publish = editing.status != Some(Status::Archived);
    let can_test = editor.shell.viewer.read_value().has(domain::flags::Flag::TestRuns);
    let is_testing = RwSignal::new(false);
    let content = view! {
        {form.hidden(&editing.values.only(&["org", "prompt", "base"]).with("list", &list.encode()))}
        <div class="editor-notices">{dynamic(move || restored_notice(editor))} {dynamic(move || failure_notice(editor))}</div>
        <div class="dialog-body" on:input=move |_| editor.take_input()>{fields}</div>
        <div class="dialog-foot">
            <span class="standing">{editing.standing.clone()}</span>
            {can_test.then(|| ui::button("button", (ui::icon(ui::Symbol::Play), "Test").into_any(), move || is_testing.set(true)))}
            <button class="button">"Save draft"</button>
            {can_publish.then(|| view! { <button class="button primary" name="publish" value="true">"Save and publish"</button> })}
        </div>
    };
    let heading = view! { <h2>{if editing.status.is_some() { "Edit prompt" } else { "New prompt" }}</h2> }.into_any();
    let close = list.url(paths::ADMIN);
    let url = close.clone();
    let on_close = Callback::new(move |()| editor.close(url.clone()));
    view! { <Dialog class="editor" heading close on_close body=form.view(content.into_any()) /> {dynamic(move || is_testing.get().then(|| test_run::view(editor, is_testing)).into_any())} }.into_any()
}

fn restored_notice(editor: Editor) -> AnyView {
    if !editor.was_restored.get() {
        return ().into_any();
    }
    let discard = move || {
        editor.was_restored.set(false);
        editor.replace_values(editor.draft.saved());
    };
    ui::notice(
        Tone::Accent,
        ("Your unsaved text is back. ", ui::button("link", "Discard it".into_any(), discard)).into_any(),
    )
}

fn failure_notice(editor: Editor) -> AnyView {
    if !editor.form.failure.get().is_some_and(|failure| failure.details.has("base_version")) {
        return editor.form.alert();
    }
    let content = view! {
        <p>"Someone else changed this prompt after you opened it. Your text is still here, and theirs stays in the history if you save over it."</p>
        {Field::new(Input::Checkbox, "overwrite", "Save over their change").view(FORM_ID, Signal::default())}
    };
    ui::notice(Tone::Danger, content.into_any())
}
