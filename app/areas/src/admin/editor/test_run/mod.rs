//! The dialog over the editor in which texts are run against the model. It changes nothing in the library.

mod lane;
mod server;

#[cfg(feature = "ssr")]
pub use server::TestEvent;

use domain::{
    Language, Word,
    link::Params,
    template::{self, Syntax},
};
use icondata_lu as icons;
use kit::{
    Erase,
    answer::Failure,
    browser::{self, forms},
    ui::{
        Button, Choice, Dialog, DialogFoot, Icon, Keyed, LocalForm, Notice, Screen, SelectField, TextField, Tone,
        Values, VariableFields, filled_text, show_values,
    },
    viewer::OrgSlug,
};
use leptos::{prelude::*, task::spawn_local};

use self::{
    lane::{Lane, LaneView, Tested},
    server::{Source, TestSetup, delete_set, keep_set, load_setup},
};
use crate::admin::common::{language_name, version_name};
use crate::writing::Editor;

const CHOICES_FORM: &str = "test-choices";
const VALUES_FORM: &str = "test-values";
const SET_FORM: &str = "test-set";
/// The choice that stands for the text in the editor.
const UNSAVED: &str = "unsaved";

#[derive(Clone, Copy)]
struct Testing {
    screen: Screen,
    editor: Editor,
    setup: RwSignal<Option<TestSetup>>,
    lanes: [Lane; 2],
    values: RwSignal<Values>,
    /// The settings that the model refused, and that runs leave out while the dialog is open.
    left_out: RwSignal<Vec<String>>,
}

impl Testing {
    fn org(self) -> OrgSlug {
        self.editor.opened.read_value().org.clone()
    }

    /// Takes the set-up that a call answers with.
    fn update(self, call: impl Future<Output = Result<TestSetup, Failure>> + 'static, success: Option<&'static str>) {
        spawn_local(async move {
            match call.await {
                Ok(setup) => {
                    self.setup.try_set(Some(setup));
                    success.inspect(|message| self.screen.say(*message));
                }
                Err(failure) => self.screen.fail(&failure),
            }
        });
    }

    fn take_choices(self) {
        let choices = forms::values(CHOICES_FORM);
        let language = Language::parse(choices.get("language")).unwrap_or_default();
        for (lane, field) in self.lanes.into_iter().zip(["first", "second"]) {
            let tested = match choices.get(field) {
                UNSAVED => Some(Tested::Unsaved),
                number => number.parse().ok().map(Tested::Version),
            };
            lane.choose(tested, language, self.editor);
        }
    }

    fn run(self) {
        browser::reveal(".test .lane > :last-child");
        for lane in self.lanes {
            let Some(Source { text, syntax, config }) = lane.source.get_untracked() else { continue };
            let request =
                self.org().query().with("config", &config).with("chat", if syntax.is_chat { "true" } else { "" });
            match filled_text(&text, &syntax, &self.values.read_untracked()) {
                Ok(text) => {
                    lane.run(request.with("text", &text).with("without", &self.left_out.read_untracked().join(" ")))
                }
                Err(reason) => self.screen.warn(&reason),
            }
        }
    }
}

/// It starts with the editor's text in `language`.
#[component]
pub fn TestDialog(editor: Editor, language: Language, on_close: Callback<()>) -> AnyView {
    let testing = Testing {
        screen: Screen::get(),
        editor,
        setup: RwSignal::new(None),
        lanes: [Lane::new(), Lane::new()],
        values: RwSignal::default(),
        left_out: RwSignal::default(),
    };
    browser::on_mount(move || {
        testing.lanes[0].choose(Some(Tested::Unsaved), language, editor);
        testing.update(load_setup(testing.org(), editor.opened.read_value().prompt), None);
    });
    let variables = Memo::new(move |_| {
        let [first, second] = testing.lanes.map(|lane| lane.source.get().unwrap_or_default());
        let settings = [second.syntax.settings, first.syntax.settings].concat();
        template::variables(&format!("{}\n{}", first.text, second.text), &Syntax { settings, ..first.syntax })
    });
    let model = Memo::new(move |_| testing.setup.read().as_ref().map(|setup| setup.model.clone()));
    let no_model = || {
        let text = t!(test_run.no_model);
        view! { <Notice tone=Tone::Warning>{text}</Notice> }
    };
    let run_without = Callback::new(move |name: String| {
        testing.left_out.write().push(name);
        testing.run();
    });
    view! {
        <Dialog class="test" title=t!(test_run.title) on_close>
            <div class="prompt-columns">
                <div class="prompt-variables stack">
                    <TestChoices testing language />
                    <VariableFields id=VALUES_FORM variables values=testing.values />
                    <SampleSets testing />
                </div>
                <div class="dialog-body stack">
                    {move || (model.get() == Some(None)).then(no_model)}
                    <LeftOut names=testing.left_out />
                    {testing.lanes.map(|lane| view! { <LaneView lane values=testing.values run_without /> }).collect_view()}
                </div>
            </div>
            <DialogFoot>{move || model.get().flatten().map(|model| view! { <RunButton testing model /> })}</DialogFoot>
        </Dialog>
    }
    .erased()
}

#[component]
fn LeftOut(names: RwSignal<Vec<String>>) -> AnyView {
    let notice = move || {
        view! {
            <Notice tone=Tone::Warning>
                {move || t!(test_run.left_out, names = names.read().join(", "))} " "
                <Button class="link" on_click=move || names.set(Vec::new())>{t!(test_run.send_all)}</Button>
            </Notice>
        }
    };
    (move || (!names.read().is_empty()).then(notice)).erased()
}

#[component]
fn RunButton(testing: Testing, model: String) -> AnyView {
    let is_running = move || testing.lanes.iter().any(|lane| lane.is_running.get());
    let on_click =
        move || if untrack(is_running) { testing.lanes.iter().for_each(|lane| lane.stop()) } else { testing.run() };
    view! {
        <span class="standing">{model}</span>
        <Button class="button primary" on_click>
            {move || if is_running() { t!(test_run.stop) } else { t!(test_run.run) }}
        </Button>
    }
    .erased()
}

#[component]
fn TestChoices(testing: Testing, language: Language) -> AnyView {
    let texts = Memo::new(move |_| {
        let numbers = testing.setup.read().as_ref().map(|setup| setup.versions.clone()).unwrap_or_default();
        let versions = numbers.into_iter().rev().map(|version| Choice::new(version, version_name(version)));
        [Choice::new(UNSAVED, t!(test_run.unsaved))].into_iter().chain(versions).collect::<Vec<Choice>>()
    });
    let languages: Vec<Choice> =
        Language::ALL.iter().map(|language| Choice::new(language, language_name(*language))).collect();
    view! {
        <LocalForm id=CHOICES_FORM on_input=Callback::new(move |_| testing.take_choices())>
            <Keyed on=texts let:texts>
                <SelectField name="first" label=t!(test_run.text) choices=texts.clone() />
                <SelectField
                    name="second"
                    label=t!(test_run.compare_with)
                    choices=[vec![Choice::new("", t!(test_run.nothing))], texts].concat()
                />
            </Keyed>
            <SelectField name="language" label=t!(common.language) choices=languages value=language.as_str() />
        </LocalForm>
    }
    .erased()
}

#[component]
fn SampleSets(testing: Testing) -> AnyView {
    // A prompt that was never saved has nowhere to keep them.
    let Some(prompt) = testing.editor.opened.read_value().prompt else { return ().erased() };
    let keep = Callback::new(move |()| {
        let name = forms::values(SET_FORM).get("name").to_owned();
        testing.update(
            keep_set(testing.org(), prompt, name, testing.values.get_untracked()),
            Some(t!(test_run.set_saved)),
        );
    });
    let set = move |(name, values): (String, Values)| {
        let named = Params::default().with("name", &name);
        let load = move || {
            testing.values.set(values.clone());
            show_values(VALUES_FORM, &values);
            forms::fill(SET_FORM, &named);
        };
        let label = t!(test_run.delete_set, name);
        let deleted = name.clone();
        let delete =
            move || testing.update(delete_set(testing.org(), prompt, deleted.clone()), Some(t!(test_run.set_deleted)));
        view! {
            <li>
                <Button class="link" on_click=load>{name}</Button>
                <Button class="icon-button" label on_click=delete><Icon icon=icons::LuX /></Button>
            </li>
        }
    };
    view! {
        <LocalForm id=SET_FORM class="sample-sets" on_submit=keep>
            <TextField name="name" label=t!(test_run.keep_as) />
            <button class="button">{t!(test_run.keep)}</button>
            <ul>{move || testing.setup.get().into_iter().flat_map(|setup| setup.sets).map(set).collect_view()}</ul>
        </LocalForm>
    }
    .erased()
}
