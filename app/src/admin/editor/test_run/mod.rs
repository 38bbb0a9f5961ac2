//! The dialog over the editor in which texts are run against the model. It changes nothing in the library.

mod lane;
mod server;

use domain::{link::Params, template};
use lane::{Lane, UNSAVED};
use leptos::{prelude::*, server_fn::ServerFn};
use server::{Bench, KeepSet, LoadBench};

use super::Editor;
use crate::{
    browser::{self, forms},
    rpc,
    ui::{self, Choice, Dialog, Field, Input, Tone, dynamic, variables},
};

const CHOICES_FORM: &str = "test-choices";
const VALUES_FORM: &str = "test-values";
const SET_FORM: &str = "test-set";
const NO_ENDPOINT: &str = "No model is connected, so you can only check the filled prompt. To run it, the operator \
    starts the server with LLM_BASE_URL, LLM_MODEL and LLM_API_KEY of an OpenAI-compatible endpoint.";

#[derive(Clone, Copy)]
struct Testing {
    editor: Editor,
    bench: RwSignal<Option<Bench>>,
    lanes: [Lane; 2],
    values: RwSignal<Params>,
}

impl Testing {
    fn filled(self, lane: Lane) -> Option<String> {
        let settings = super::variables::read(&self.editor.values.read());
        Some(variables::filled(&lane.source.get()?, &settings, &self.values.read()).unwrap_or_else(|reason| reason))
    }

    fn call(self, endpoint: &'static str, more: Params, success: &'static str) {
        let request = more
            .with("org", self.editor.values.read_untracked().get("org"))
            .with("prompt", self.editor.values.read_untracked().get("prompt"));
        browser::spawn(async move {
            match rpc::call::<Bench>(endpoint, request).await {
                Ok(bench) => {
                    self.bench.try_set(Some(bench));
                    if !success.is_empty() {
                        self.editor.shell.say(success);
                    }
                }
                Err(failure) => self.editor.shell.warn(&failure.message),
            }
        });
    }

    fn choose(self, choices: &Params) {
        for (lane, name) in self.lanes.into_iter().zip(["first", "second"]) {
            lane.choose(choices.get(name), choices.get("language"), &self.editor.values.read_untracked());
        }
    }

    fn run(self) {
        browser::reveal(".test .lane > :last-child");
        for lane in self.lanes {
            if let Some(text) = untrack(|| self.filled(lane)) {
                lane.run(self.editor.values.read_untracked().only(&["org"]).with("text", &text));
            }
        }
    }
}

pub fn view(editor: Editor, is_open: RwSignal<bool>) -> AnyView {
    let testing = Testing {
        editor,
        bench: RwSignal::new(None),
        lanes: [Lane::new(), Lane::new()],
        values: RwSignal::new(Params::default()),
    };
    browser::on_mount(move || {
        testing.choose(&Params::default().with("first", UNSAVED).with("language", "en"));
        testing.call(LoadBench::PATH, Params::default(), "");
    });
    let variables = Memo::new(move |_| {
        let both: Vec<String> = testing.lanes.iter().filter_map(|lane| lane.source.get()).collect();
        template::variables(&both.join("\n"), &super::variables::read(&editor.values.read()))
    });
    let model = move || testing.bench.read().as_ref().map(|bench| bench.model.clone());
    let body = view! {
        <div class="prompt-columns">
            <div class="prompt-variables stack">
                {choices(testing)}
                {variables::form(VALUES_FORM, variables, testing.values)}
                {dynamic(move || sets(testing))}
            </div>
            <div class="dialog-body stack">
                {dynamic(move || (model() == Some(None)).then(|| ui::notice(Tone::Warning, NO_ENDPOINT.into_any())).into_any())}
                {testing.lanes.map(|lane| lane.view(Signal::derive(move || testing.filled(lane))))}
            </div>
        </div>
        <div class="dialog-foot">{dynamic(move || model().flatten().map(|model| controls(testing, model)).into_any())}</div>
    };
    let heading = view! { <h2>"Test run"</h2> }.into_any();
    view! { <Dialog class="test" heading close="#" on_close=Callback::new(move |()| is_open.set(false)) body=body.into_any() /> }.into_any()
}

fn controls(testing: Testing, model: String) -> AnyView {
    let is_running = move || testing.lanes.iter().any(|lane| lane.is_running.get());
    let press =
        move || if untrack(is_running) { testing.lanes.iter().for_each(|lane| lane.stop()) } else { testing.run() };
    let label = move || if is_running() { "Stop" } else { "Run" };
    (view! { <span class="standing">{model}</span> }, ui::button("button primary", label.into_any(), press)).into_any()
}

fn choices(testing: Testing) -> AnyView {
    let numbers =
        Memo::new(move |_| testing.bench.read().as_ref().map(|bench| bench.versions.clone()).unwrap_or_default());
    let fields = dynamic(move || {
        let versions =
            numbers.get().into_iter().rev().map(|version| Choice::new(version, &format!("Version {version}")));
        let texts: Vec<Choice> = [Choice::new(UNSAVED, "Editor's text")].into_iter().chain(versions).collect();
        let fields = [
            Field::select("first", "Text", texts.clone()),
            Field::select("second", "Compare with", [vec![Choice::new("", "Nothing")], texts].concat()),
            Field::select("language", "Language", vec![Choice::new("en", "English"), Choice::new("pl", "Polish")]),
        ];
        fields.map(|field| field.view(CHOICES_FORM, Signal::default())).into_any()
    });
    view! { <form id=CHOICES_FORM class="stack" on:input=move |_| testing.choose(&forms::values(CHOICES_FORM))>{fields}</form> }.into_any()
}

/// A prompt that was never saved has nowhere to keep them.
fn sets(testing: Testing) -> AnyView {
    let Some(bench) = testing.bench.get().filter(|bench| !bench.versions.is_empty()) else { return ().into_any() };
    let set = |(name, values): (String, Params)| {
        let (named, label) = (Params::default().with("name", &name), format!("Delete the set {name}"));
        let deletion = named.clone().with("delete", "true");
        let load = move || {
            testing.values.set(values.clone());
            forms::fill(VALUES_FORM, &values, &|_| true);
            forms::fill(SET_FORM, &named, &|_| true);
        };
        let cross = (ui::icon(ui::Symbol::Close), view! { <span class="visually-hidden">{label}</span> }).into_any();
        view! { <li>{ui::button("link", name.into_any(), load)} {ui::button("icon-button", cross, move || testing.call(KeepSet::PATH, deletion.clone(), "Set deleted"))}</li> }
    };
    let keep = move |submit: leptos::ev::SubmitEvent| {
        submit.prevent_default();
        testing.call(
            KeepSet::PATH,
            testing.values.get_untracked().with("name", forms::values(SET_FORM).get("name")),
            "Set saved",
        );
    };
    view! {
        <form id=SET_FORM class="sample-sets" on:submit=keep>
            {Field::new(Input::Text, "name", "Keep these values as").view(SET_FORM, Signal::default())}
            <button class="button">"Keep"</button>
            <ul>{bench.sets.into_iter().map(set).collect_view()}</ul>
        </form>
    }
    .into_any()
}
