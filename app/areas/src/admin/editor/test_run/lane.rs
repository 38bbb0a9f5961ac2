//! One text under test: filled in on the left, and the model's answer on the right.

use domain::{Language, link::Params};
use kit::{
    Erase,
    answer::Failure,
    browser::{Attempts, Held, events::Events},
    paths,
    ui::{Button, Notice, Screen, SourceText, Tone, Values, reload_if_outdated},
};
use leptos::{prelude::*, task::spawn_local};
use web_sys::{AbortController, AbortSignal};

use super::server::{Source, TestEvent, compose, load_version};
use crate::{admin::common::version_name, writing::Editor};

#[derive(Clone, Copy)]
pub enum Tested {
    /// The text in the editor.
    Unsaved,
    Version(i64),
}

#[derive(Clone, Copy)]
pub struct Lane {
    screen: Screen,
    /// Absent while the lane is not in use.
    pub source: RwSignal<Option<Source>>,
    pub is_running: RwSignal<bool>,
    name: RwSignal<String>,
    answer: RwSignal<String>,
    /// The answer as HTML, once it is whole.
    rendered: RwSignal<Option<String>>,
    ending: RwSignal<Option<(Tone, String)>>,
    refused_setting: RwSignal<Option<String>>,
    stopper: Held<AbortController>,
    attempts: Attempts,
}

impl Lane {
    pub fn new() -> Self {
        let lane = Self {
            screen: Screen::get(),
            source: RwSignal::new(None),
            is_running: RwSignal::new(false),
            name: RwSignal::default(),
            answer: RwSignal::default(),
            rendered: RwSignal::new(None),
            ending: RwSignal::new(None),
            refused_setting: RwSignal::new(None),
            stopper: Held::default(),
            attempts: Attempts::default(),
        };
        on_cleanup(move || lane.stop());
        lane
    }

    pub fn choose(self, tested: Option<Tested>, language: Language, editor: Editor) {
        let attempt = self.reset();
        self.source.set(None);
        let opened = editor.opened.read_value();
        match (tested, opened.prompt) {
            (Some(Tested::Unsaved), _) => {
                self.name.set(t!(test_run.unsaved).to_owned());
                let values = editor.values.read_untracked();
                let text = values.body(language).to_owned();
                let typed = Source { text, syntax: values.syntax(), config: values.config.clone() };
                self.load(attempt, compose(opened.org.clone(), opened.prompt, language, typed));
            }
            (Some(Tested::Version(version)), Some(prompt)) => {
                self.name.set(version_name(version));
                self.load(attempt, load_version(opened.org.clone(), prompt, version, language));
            }
            _ => {}
        }
    }

    fn load(self, attempt: u32, loading: impl Future<Output = Result<Source, Failure>> + 'static) {
        spawn_local(async move {
            match loading.await {
                Ok(source) if self.attempts.is_newest(attempt) => self.source.set(Some(source)),
                Ok(_) => {}
                Err(failure) => self.screen.fail(&failure),
            }
        });
    }

    pub fn run(self, request: Params) {
        let attempt = self.reset();
        let Ok(stopper) = AbortController::new() else { return };
        let stop = stopper.signal();
        self.stopper.set(stopper);
        self.is_running.set(true);
        spawn_local(async move {
            let ending = match self.follow(request, &stop).await {
                Ok(ending) => ending,
                Err(_) if stop.aborted() => (Tone::Neutral, t!(test_run.stopped).to_owned()),
                Err(failure) => {
                    reload_if_outdated(&failure);
                    (Tone::Danger, failure.message)
                }
            };
            if self.attempts.is_newest(attempt) {
                self.ending.set(Some(ending));
                self.is_running.set(false);
            }
        });
    }

    async fn follow(self, request: Params, stop: &AbortSignal) -> Result<(Tone, String), Failure> {
        let mut events = Events::post(paths::TEST_RUN, request.encode().into(), Some(stop)).await?;
        loop {
            match events.next().await? {
                TestEvent::Text(more) => _ = self.answer.try_update(|answer| answer.push_str(&more)),
                TestEvent::Html(html) => _ = self.rendered.try_set(Some(html)),
                TestEvent::Finished(remark) => {
                    return Ok((Tone::Neutral, remark.unwrap_or_else(|| t!(test_run.finished).to_owned())));
                }
                TestEvent::Failed { reason, refused_setting } => {
                    self.refused_setting.try_set(refused_setting);
                    return Ok((Tone::Danger, reason));
                }
            }
        }
    }

    pub fn stop(self) {
        self.stopper.get().inspect(AbortController::abort);
    }

    fn reset(self) -> u32 {
        self.stop();
        self.is_running.set(false);
        self.answer.set(String::new());
        self.rendered.set(None);
        self.ending.set(None);
        self.refused_setting.set(None);
        self.attempts.begin()
    }
}

#[component]
pub fn LaneView(lane: Lane, values: RwSignal<Values>, run_without: Callback<String>) -> AnyView {
    let filled = move || {
        lane.source
            .get()
            .map(|Source { text, syntax, .. }| view! { <SourceText source=text syntax values=Some(values.get()) /> })
    };
    let answer = move || match lane.rendered.get() {
        Some(html) => view! { <div class="markdown answer" tabindex="0" inner_html=html></div> }.erased(),
        None => view! { <pre class="source answer" tabindex="0">{lane.answer}</pre> }.erased(),
    };
    let ending = move || {
        let running = || lane.is_running.get().then(|| (Tone::Accent, t!(test_run.running).to_owned()));
        lane.ending.get().or_else(running).map(|(tone, text)| view! { <Notice tone>{text}</Notice> })
    };
    let way_out = move || {
        let name = lane.refused_setting.get()?;
        let label = t!(test_run.run_without, name);
        Some(view! { <Button on_click=move || run_without.run(name.clone())>{label}</Button> })
    };
    view! {
        <div class="lane" hidden=move || lane.source.read().is_none()>
            <div>
                <p class="label">{move || t!(test_run.filled_in, name = lane.name.get())}</p>
                <div class="filled" tabindex="0">{filled}</div>
            </div>
            <div>
                <p class="label">{t!(test_run.answer)}</p>
                {answer}
                {ending}
                {way_out}
            </div>
        </div>
    }
    .erased()
}
