//! One text under test: filled in on the left, and the model's answer on the right.

use domain::link::Params;
use leptos::{prelude::*, server_fn::ServerFn};
use web_sys::AbortController;

use super::server::LoadVersion;
use crate::{
    browser::{self, Turns},
    rpc,
    shell::Shell,
    ui::{self, Tone, dynamic},
};

/// The choice that stands for the text in the editor.
pub const UNSAVED: &str = "unsaved";

#[derive(Clone, Copy)]
pub struct Lane {
    /// Absent while the lane is not in use.
    pub source: RwSignal<Option<String>>,
    pub is_running: RwSignal<bool>,
    name: RwSignal<String>,
    answer: RwSignal<String>,
    /// The answer as HTML, once it is whole.
    rendered: RwSignal<Option<String>>,
    ending: RwSignal<Option<Result<String, String>>>,
    stopper: StoredValue<Option<AbortController>, LocalStorage>,
    turns: Turns,
}

impl Lane {
    pub fn new() -> Self {
        let lane = Self {
            source: RwSignal::new(None),
            is_running: RwSignal::new(false),
            name: RwSignal::new(String::new()),
            answer: RwSignal::new(String::new()),
            rendered: RwSignal::new(None),
            ending: RwSignal::new(None),
            stopper: StoredValue::new_local(None),
            turns: Turns::new(),
        };
        on_cleanup(move || lane.stop());
        lane
    }

    /// Shows a version, the editor's text, or with an empty `choice` nothing.
    pub fn choose(self, choice: &str, language: &str, editor_values: &Params) {
        let turn = self.reset();
        self.name.set(if choice == UNSAVED { "Editor's text".to_owned() } else { format!("Version {choice}") });
        self.source
            .set((choice == UNSAVED).then(|| editor_values.get(&format!("markdown_body_{language}")).to_owned()));
        if choice.is_empty() || choice == UNSAVED {
            return;
        }
        let (shell, request) =
            (Shell::get(), editor_values.only(&["org", "prompt"]).with("version", choice).with("language", language));
        browser::spawn(async move {
            match rpc::call::<String>(LoadVersion::PATH, request).await {
                Ok(source) if self.turns.is_current(turn) => self.source.set(Some(source)),
                Ok(_) => {}
                Err(failure) => shell.warn(&failure.message),
            }
        });
    }

    pub fn run(self, request: Params) {
        let turn = self.reset();
        let Ok(stopper) = AbortController::new() else { return };
        let stop = stopper.signal();
        self.stopper.set_value(Some(stopper));
        self.is_running.set(true);
        browser::spawn(async move {
            let on_event = |event: &Params| match event.optional("html") {
                Some(html) => _ = self.rendered.try_set(Some(html.to_owned())),
                None => _ = self.answer.try_update(|answer| answer.push_str(event.get("text"))),
            };
            let ending = browser::events::follow(
                crate::paths::TEST_RUN,
                rpc::request_body(&request).into(),
                Some(&stop),
                &on_event,
            )
            .await;
            if self.turns.is_current(turn) {
                self.ending.set(Some(ending));
                self.is_running.set(false);
            }
        });
    }

    pub fn stop(self) {
        self.stopper.try_with_value(|stopper| stopper.as_ref().map(AbortController::abort));
    }

    fn reset(self) -> u32 {
        self.stop();
        self.is_running.set(false);
        self.answer.set(String::new());
        self.rendered.set(None);
        self.ending.set(None);
        self.turns.take()
    }

    pub fn view(self, filled: Signal<Option<String>>) -> AnyView {
        let ending = dynamic(move || match self.ending.get() {
            Some(Err(reason)) => ui::notice(Tone::Danger, reason.into_any()),
            Some(Ok(remark)) => ui::notice(Tone::Neutral, remark.into_any()),
            None => self.is_running.get().then(|| ui::notice(Tone::Accent, "Running…".into_any())).into_any(),
        });
        let answer = dynamic(move || match self.rendered.get() {
            Some(html) => view! { <div class="markdown answer" tabindex="0" inner_html=html></div> }.into_any(),
            None => view! { <pre class="source answer" tabindex="0">{move || self.answer.get()}</pre> }.into_any(),
        });
        view! {
            <div class="lane" hidden=move || filled.read().is_none()>
                <div>
                    <p class="label">{move || format!("{}, filled in", self.name.get())}</p>
                    <pre class="source" tabindex="0">{move || filled.get().unwrap_or_default()}</pre>
                </div>
                <div>
                    <p class="label">"Answer"</p>
                    {answer}
                    {ending}
                </div>
            </div>
        }
        .into_any()
    }
}
