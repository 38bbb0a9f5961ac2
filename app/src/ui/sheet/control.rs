//! A sheet's links and buttons. Each button is a real form.

use std::sync::Arc;

use domain::Word;
use leptos::prelude::*;

use super::{Call, Command, Control, Look};
use crate::{
    browser,
    rpc::{self, Done, ENDPOINT_FIELD},
    shell::Shell,
    ui::{Question, Tone, form::hidden_inputs, icon, notice},
    viewer::{Viewer, tr},
};

/// Marks a form that has no place of its own to show a failure.
const BUTTON_FIELD: &str = "_button";

pub fn view(control: &Control) -> AnyView {
    let Control { id, label, full_label, symbol, look, command } = control.clone();
    let (tooltip, text) = if look == Look::Icon { (Some(label.clone()), None) } else { (None, Some(label.clone())) };
    let content = (symbol.map(icon), text).into_any();
    let shell = Shell::get();
    let (call, question) = match command {
        Command::Open(ref url) | Command::Load(ref url) => {
            let stays = url.split('?').next() == Some(&shell.path.get_untracked());
            let rel = matches!(command, Command::Load(_)).then_some("external");
            return view! {
                <a id=id class=look.as_str() href=url.clone() rel=rel title=tooltip aria-label=full_label data-noscroll=stays>{content}</a>
            }
            .into_any();
        }
        Command::Copy(text) => {
            let copied = tr("Copied", "Skopiowano");
            return crate::ui::button(look.as_str(), content, move || {
                let text = text.clone();
                browser::spawn(async move { _ = shell.copy(&text, copied).await });
            });
        }
        Command::Toggle(call, is_on, states) => return switch(shell, label, call, is_on, states),
        Command::Post(call, question) => (Some(call), question),
        Command::Disabled => (None, None),
    };
    // Without the wasm nothing can ask first.
    let (is_possible, asks) = (call.is_some(), question.is_some());
    let disabled = move || !is_possible || (asks && !shell.hydrated.get());
    let button = view! {
        <button id=id class=look.as_str() title=tooltip aria-label=full_label aria-pressed=(look == Look::Chosen).then_some("true") disabled=disabled>{content}</button>
    };
    let Some(call) = call else { return button.into_any() };
    let cancel = tr("Cancel", "Anuluj");
    let sent = call.clone();
    let send: Arc<dyn Fn() + Send + Sync> = Arc::new(move || {
        let Call { endpoint, params } = sent.clone();
        browser::spawn(async move { shell.report(rpc::call(&endpoint, params).await) });
    });
    let on_submit = move || match question.clone() {
        Some((title, text, tone)) => {
            shell.question.set(Some(Question {
                tone,
                title,
                text,
                yes: label.clone(),
                no: cancel.to_owned(),
                on_yes: send.clone(),
            }));
        }
        None => send(),
    };
    form(&call, button.into_any(), Box::new(on_submit))
}

fn switch(shell: Shell, label: String, call: Call, was_on: bool, (off, on): (String, String)) -> AnyView {
    let is_on = RwSignal::new(was_on);
    let sent = call.clone();
    let flip = move || {
        let (Call { endpoint, params }, wanted) = (sent.clone(), !is_on.get_untracked());
        is_on.set(wanted);
        browser::spawn(async move {
            let outcome = rpc::call::<Done>(&endpoint, params.with("on", &wanted.to_string())).await;
            if outcome.is_err() {
                is_on.try_set(!wanted);
            }
            shell.report(outcome);
        });
    };
    let button = view! {
        <button class="switch" role="switch" name="on" value=(!was_on).to_string() aria-label=label aria-checked=move || is_on.get().to_string()>
            {move || if is_on.get() { on.clone() } else { off.clone() }}
        </button>
    };
    form(&call, button.into_any(), Box::new(flip))
}

fn form(call: &Call, button: AnyView, on_submit: Box<dyn Fn() + Send>) -> AnyView {
    let fields = call.params.clone().with(ENDPOINT_FIELD, &call.endpoint).with(BUTTON_FIELD, "true");
    let on_submit = move |submit: leptos::ev::SubmitEvent| {
        submit.prevent_default();
        on_submit();
    };
    view! { <form method="post" on:submit=on_submit>{hidden_inputs(&fields)} {button}</form> }.into_any()
}

/// The failure of a button that was pressed before the wasm arrived.
pub fn refused_button(viewer: &Viewer) -> Option<AnyView> {
    let rejected = viewer.rejected.as_ref().filter(|rejected| rejected.values.has(BUTTON_FIELD))?;
    Some(
        view! { <div class="page-notice">{notice(Tone::Danger, rejected.failure.message.clone().into_any())}</div> }
            .into_any(),
    )
}
