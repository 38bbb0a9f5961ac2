//! Forms for server functions. Before the wasm arrives one posts to its own page, which shows it again if refused.

use std::time::Duration;

use domain::{ErrorCode, link::Params};
use leptos::{
    context::Provider,
    ev,
    prelude::*,
    server_fn::{
        Http, ServerFn,
        client::browser::BrowserClient,
        codec::{Json, PostUrl},
    },
};
use serde::de::DeserializeOwned;

use super::{Address, Notice, Screen, SignInAgain, Task, Tone, reload_if_outdated};
use crate::{
    Erase,
    answer::{Done, ENDPOINT_FIELD, Failure},
    browser::{self, forms},
    viewer::Rejected,
};

/// A server function that a form can call.
pub trait FormAction:
    ServerFn<Protocol = Http<PostUrl, Json>, Client = BrowserClient, Output = Done, Error = Failure>
    + DeserializeOwned
    + Clone
    + Sync
    + 'static
{
}

impl<F> FormAction for F where
    F: ServerFn<Protocol = Http<PostUrl, Json>, Client = BrowserClient, Output = Done, Error = Failure>
        + DeserializeOwned
        + Clone
        + Sync
        + 'static
{
}

/// What the fields of one form share.
#[derive(Clone, Copy)]
pub struct FormState {
    pub id: &'static str,
    pub failure: RwSignal<Option<Failure>>,
    /// Fires on each refusal, while `failure` also changes as its fields are mended.
    pub refusals: Trigger,
    /// How many files are on their way. Until they have arrived, the form is not sent.
    pub uploads: RwSignal<usize>,
    /// If there are any, the fields start with these in place of their own values.
    pub(super) start_values: Signal<Option<Params>>,
    /// Of the fields that show their own errors.
    pub(super) error_keys: StoredValue<Vec<String>>,
}

impl FormState {
    pub fn new(id: &'static str) -> Self {
        Self {
            id,
            failure: RwSignal::new(None),
            refusals: Trigger::new(),
            uploads: RwSignal::new(0),
            start_values: Signal::stored(None),
            error_keys: StoredValue::new(Vec::new()),
        }
    }

    pub fn get() -> Self {
        expect_context()
    }

    fn for_endpoint(id: &'static str, path: &'static str) -> Self {
        let screen = Screen::get();
        let form = Self { start_values: Signal::derive(move || Some(rejected(screen, path)?.values)), ..Self::new(id) };
        form.failure.set(rejected(screen, path).map(|rejected| rejected.failure));
        browser::on_mount(move || {
            if !browser::exists("input:focus, dialog[open]") {
                browser::focus(browser::select(&format!("#{id} [autofocus]")));
            }
        });
        form
    }

    /// Takes a field's error away once it is being changed.
    fn forgive(self, input: &web_sys::Event) {
        let name = event_target::<web_sys::Element>(input).get_attribute("name").unwrap_or_default();
        let key = error_key(&name);
        if let Some(failure) = self.failure.get_untracked().filter(|failure| failure.details.has(key)) {
            let details = failure.details.clone().without(&[key]);
            let has_others = details != Params::default();
            self.failure.set(has_others.then_some(Failure { details, ..failure }));
        }
    }

    fn submit_on_shortcut(self, key: &ev::KeyboardEvent) {
        if key.key() == "Enter" && (key.ctrl_key() || key.meta_key()) {
            key.prevent_default();
            forms::submit(self.id);
        }
    }

    /// Tells each answer, also one that comes after the form's dialog has closed.
    fn follow<F: FormAction>(self, action: ServerAction<F>, on_success: Option<Task>) {
        let screen = Screen::get();
        let follower = screen.lasting_owner();
        let is_pending = follower.with(|| {
            let answer = action.value();
            browser::watch(move || {
                _ = answer.get().map(|answer| untrack(|| self.tell(screen, answer, on_success.as_ref())))
            });
            action.pending()
        });
        on_cleanup(move || {
            if is_pending.try_get_untracked() == Some(true) {
                std::mem::forget(follower);
            }
        });
    }

    fn tell(self, screen: Screen, answer: Result<Done, Failure>, on_success: Option<&Task>) {
        on_success.filter(|_| answer.is_ok()).inspect(|task| task());
        match answer {
            answer if self.failure.is_disposed() => screen.report(answer),
            Ok(done) => {
                self.failure.set(None);
                screen.finish(done);
            }
            Err(failure) => self.fail(failure),
        }
    }

    fn fail(self, failure: Failure) {
        reload_if_outdated(&failure);
        self.failure.set(Some(failure));
        self.refusals.notify();
        let first_fault = format!("#{} [aria-invalid]", self.id);
        browser::after(Duration::from_millis(20), move || browser::focus(browser::select(&first_fault)));
    }
}

/// What was sent to the function at `path` without the wasm, if the server is showing it again.
pub fn rejected(screen: Screen, path: &str) -> Option<Rejected> {
    screen.viewer.read_value().rejected.as_ref().filter(|rejected| rejected.values.get(ENDPOINT_FIELD) == path).cloned()
}

/// The name under which a field's error comes: `tags` for `form[tags]`.
pub(super) fn error_key(name: &str) -> &str {
    name.trim_end_matches(']').rsplit('[').next().unwrap_or(name)
}

#[component]
pub fn Form<F: FormAction>(
    action: ServerAction<F>,
    #[prop(default = "form")] id: &'static str,
    /// It runs even if the form has gone by then.
    #[prop(optional)]
    on_success: Option<Task>,
    children: Children,
) -> AnyView {
    let form = FormState::for_endpoint(id, F::PATH);
    form.follow(action, on_success);
    let content = view! { <Provider value=form><Endpoint path=F::PATH /> {children()}</Provider> }.erased();
    view! {
        <FormEvents form is_pending=action.pending()>
            <ActionForm action attr:id=id attr:novalidate="">{content}</ActionForm>
        </FormEvents>
    }
    .erased()
}

/// While its answer is awaited a form takes no changes, since they would not be saved.
#[component]
fn FormEvents(form: FormState, is_pending: Memo<bool>, children: Children) -> AnyView {
    let screen = Screen::get();
    let hold = move |event: &web_sys::Event| {
        if is_pending.get_untracked() {
            event.prevent_default();
        }
    };
    let on_submit = move |submit: ev::SubmitEvent| {
        hold(&submit);
        if form.uploads.get_untracked() > 0 {
            submit.prevent_default();
            screen.warn(t!(common.still_uploading));
        }
    };
    // A quick answer arrives between the two clicks of a double click.
    let on_click = move |click: ev::MouseEvent| {
        if click.detail() > 1 && event_target::<web_sys::Element>(&click).has_attribute("formaction") {
            click.prevent_default();
        }
    };
    let on_key = move |key: ev::KeyboardEvent| {
        form.submit_on_shortcut(&key);
        if !(["Tab", "Escape", "F5"].contains(&key.key().as_str()) || key.ctrl_key() || key.meta_key()) {
            hold(&key);
        }
    };
    view! {
        <div
            class="form"
            aria-busy=move || is_pending.get().then_some("true")
            on:submit:capture=on_submit
            on:click=on_click
            on:keydown=on_key
            on:beforeinput=move |input| hold(&input)
            on:input=move |input| form.forgive(&input)
        >
            {children()}
        </div>
    }
    .erased()
}

/// A form that only the wasm reads.
#[component]
pub fn LocalForm(
    id: &'static str,
    #[prop(default = "stack")] class: &'static str,
    #[prop(optional)] on_input: Option<Callback<ev::Event>>,
    #[prop(optional)] on_submit: Option<Callback<()>>,
    children: Children,
) -> AnyView {
    let submit = move |submit: ev::SubmitEvent| {
        submit.prevent_default();
        on_submit.inspect(|task| task.run(()));
    };
    view! {
        <form id=id class=class on:submit=submit on:input=move |input| _ = on_input.inspect(|task| task.run(input))>
            <Provider value=FormState::new(id)>{children()}</Provider>
        </form>
    }
    .erased()
}

/// An empty `formaction` is the page's own address.
#[component]
pub fn Submit(
    label: &'static str,
    #[prop(default = "button primary")] class: &'static str,
    /// An argument that is true when the form is sent by this button.
    #[prop(optional)]
    sets: Option<&'static str>,
) -> AnyView {
    view! { <button class=class formaction="" name=sets value=sets.map(|_| "true")>{label}</button> }.erased()
}

/// Shows a failure that belongs to no field of the form.
#[component]
pub fn FormAlert(
    /// The keys of failures that have a notice of their own.
    #[prop(optional)]
    except: &'static [&'static str],
) -> AnyView {
    let form = FormState::get();
    let is_beside_field = move |failure: &Failure| {
        let keys = form.error_keys.read_value();
        keys.iter().map(String::as_str).chain(except.iter().copied()).any(|key| failure.details.has(key))
    };
    (move || {
        let Failure { code, message, .. } = form.failure.get().filter(|failure| !is_beside_field(failure))?;
        let sign_in = (code == ErrorCode::Unauthorized).then(|| view! { " " <SignInAgain /> });
        Some(view! { <Notice tone=Tone::Danger>{message} {sign_in}</Notice> })
    })
    .erased()
}

#[component]
pub fn Endpoint(path: &'static str) -> AnyView {
    view! { <Hidden name=ENDPOINT_FIELD value=path /> }.erased()
}

#[component]
pub fn Hidden(#[prop(into)] name: String, #[prop(into)] value: String) -> AnyView {
    view! { <input type="hidden" name=name value=value /> }.erased()
}

#[component]
pub fn HiddenFields(values: Params) -> AnyView {
    values.iter().map(|(name, value)| view! { <Hidden name value /> }).collect_view().erased()
}

/// The page's organization, for the argument that every function about one has.
#[component]
pub fn OrgField() -> AnyView {
    view! { <Hidden name="org" value=untrack(|| Address::get().org().0) /> }.erased()
}
