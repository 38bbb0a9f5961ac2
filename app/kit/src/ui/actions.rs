//! Buttons that call a server function. Each is a real form, which before the wasm arrives is posted to its own page.

use std::{pin::Pin, sync::Arc};

use domain::{ErrorCode, link::Params};
use leptos::{ev, prelude::*, server_fn::ServerFn, task::spawn_local};
use serde::Serialize;

use super::{HiddenFields, Icon, Notice, Question, RowSubject, Screen, Tone};
use crate::{
    Erase,
    answer::{Done, ENDPOINT_FIELD, Failure},
    browser,
    viewer::Rejected,
};

/// Marks a form that has no place of its own to show a failure.
const BUTTON_FIELD: &str = "_button";

type Answer = Pin<Box<dyn Future<Output = Result<Done, Failure>>>>;

/// A server function with its arguments, such as `ArchivePrompt { org, prompt }.into()`.
#[derive(Clone)]
pub struct Call {
    path: &'static str,
    fields: Params,
    send: Arc<dyn Fn() -> Answer + Send + Sync>,
}

impl<F> From<F> for Call
where
    F: ServerFn<Output = Done, Error = Failure> + Serialize + Clone + Sync + 'static,
{
    fn from(arguments: F) -> Self {
        Self {
            path: F::PATH,
            fields: Params::parse(&serde_qs::to_string(&arguments).unwrap_or_default()),
            send: Arc::new(move || Box::pin(arguments.clone().run_on_client())),
        }
    }
}

impl Call {
    /// It goes on when the view that started it is gone, so its outcome is always told. If the address has
    /// changed meanwhile, the answer does not navigate, which could undo the person's next change.
    pub fn run(&self, screen: Screen) {
        let (answer, pressed_at) = ((self.send)(), browser::address());
        spawn_local(async move {
            screen.report(answer.await.map(|mut done| {
                done.next.take_if(|_| !done.is_new_document && browser::address() != pressed_at);
                done
            }));
        });
    }
}

#[component]
pub fn ActionButton(
    #[prop(into)] call: Call,
    label: &'static str,
    /// In a table's row, it stands for the label.
    #[prop(optional)]
    icon: Option<icondata_core::Icon>,
    #[prop(default = "button small")] class: &'static str,
    #[prop(optional)] ask: Option<Question>,
    #[prop(optional)] is_disabled: bool,
    #[prop(optional)] is_pressed: Option<bool>,
) -> AnyView {
    let screen = Screen::get();
    let subject = icon.and(use_context::<RowSubject>());
    // Without the wasm nothing can ask first.
    let needs_wasm = ask.is_some();
    let pressed = call.clone();
    let on_submit = move || {
        let call = pressed.clone();
        match ask.clone() {
            Some(question) => screen.ask(question.answered_by(label), move || call.run(screen)),
            None => call.run(screen),
        }
    };
    view! {
        <ButtonForm call on_submit=Box::new(on_submit)>
            <button
                id=subject.as_ref().map(|row| row.control_id(label))
                class=if icon.is_some() { "icon-button" } else { class }
                title=icon.map(|_| label)
                aria-label=subject.map(|row| row.control_name(label))
                aria-pressed=is_pressed.map(|is_pressed| is_pressed.to_string())
                disabled=move || is_disabled || (needs_wasm && !screen.is_hydrated.get())
            >
                {icon.map_or_else(|| label.erased(), |icon| view! { <Icon icon /> }.erased())}
            </button>
        </ButtonForm>
    }
    .erased()
}

/// It moves at once, and back if the call fails.
#[component]
pub fn ActionSwitch<F>(
    /// The call that switches it on or off.
    call: impl Fn(bool) -> F + Send + 'static,
    was_on: bool,
    label: String,
    on_text: &'static str,
    off_text: &'static str,
    /// Asked before it is switched off.
    #[prop(optional)]
    ask_off: Option<Question>,
) -> AnyView
where
    F: Into<Call>,
{
    let screen = Screen::get();
    let is_on = RwSignal::new(was_on);
    let first_call = call(!was_on).into();
    let calls: [Call; 2] = [false, true].map(|wanted| call(wanted).into());
    let set = move |wanted: bool| {
        is_on.try_set(wanted);
        let answer = (calls[usize::from(wanted)].send)();
        spawn_local(async move {
            let outcome = answer.await;
            if let Err(failure) = &outcome {
                is_on.try_set(!wanted);
                if failure.code == ErrorCode::Conflict {
                    screen.refresh();
                }
            }
            screen.report(outcome);
        });
    };
    let flip = move || match (is_on.get_untracked(), ask_off.clone()) {
        (true, Some(question)) => {
            let set = set.clone();
            screen.ask(question, move || set(false));
        }
        (is_on, _) => set(!is_on),
    };
    view! {
        <ButtonForm call=first_call on_submit=Box::new(flip)>
            <button class="switch" role="switch" aria-label=label aria-checked=move || is_on.get().to_string()>
                {move || if is_on.get() { on_text } else { off_text }}
            </button>
        </ButtonForm>
    }
    .erased()
}

#[component]
fn ButtonForm(call: Call, on_submit: Box<dyn Fn() + Send>, children: Children) -> AnyView {
    let on_submit = move |submit: ev::SubmitEvent| {
        submit.prevent_default();
        on_submit();
    };
    view! {
        <form method="post" on:submit=on_submit>
            <HiddenFields values=call.fields.with(ENDPOINT_FIELD, call.path).with(BUTTON_FIELD, "true") />
            {children()}
        </form>
    }
    .erased()
}

/// The failure of a button that was pressed before the wasm arrived.
#[component]
pub fn RefusedButton() -> AnyView {
    let rejected = Screen::get().viewer.read_value().rejected.clone();
    let notice = |rejected: Rejected| {
        view! {
            <div class="page-notice"><Notice tone=Tone::Danger>{rejected.failure.message}</Notice></div>
        }
    };
    rejected.filter(|rejected| rejected.values.has(BUTTON_FIELD)).map(notice).erased()
}
