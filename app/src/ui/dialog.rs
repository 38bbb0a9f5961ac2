use std::{sync::Arc, time::Duration};

use leptos::{ev, html, prelude::*};

use super::{Symbol, Toasts, Tone, button, dynamic, icon};
use crate::{browser, shell::Shell, viewer::t};

/// A modal dialog that is open for as long as it is in the view. The server sends it open, looking the same.
#[component]
pub fn Dialog(
    class: &'static str,
    heading: AnyView,
    /// The address that the page has without the dialog.
    #[prop(into)]
    close: String,
    /// Runs in place of going to `close`.
    #[prop(optional)]
    on_close: Option<Callback<()>>,
    body: AnyView,
) -> AnyView {
    let shell = Shell::get();
    let dialog: NodeRef<html::Dialog> = NodeRef::new();
    let depth = shell.open_dialogs.get_untracked() + 1;
    browser::on_mount(move || open_modally(shell, dialog));

    let url = close.clone();
    let on_close = on_close.unwrap_or_else(|| Callback::new(move |()| shell.go(&url)));
    let dismiss = move |event: &web_sys::Event| {
        event.prevent_default();
        on_close.run(());
    };
    view! {
        <dialog
            node_ref=dialog
            class=class
            open=cfg!(feature = "ssr")
            aria-labelledby=format!("{class}-heading")
            on:cancel=move |cancel: ev::Event| {
                if cancel.target() == cancel.current_target() {
                    dismiss(&cancel);
                }
            }
            // A browser closes a dialog on a second Escape whatever `cancel` says, unless the key is taken here.
            on:keydown=move |key| {
                if key.key() == "Escape" && !key.is_composing() && browser::select::<web_sys::Element>(":popover-open").is_none() {
                    dismiss(&key);
                }
            }
            on:mousedown=move |press| {
                if press.button() == 0 && event_target::<web_sys::Element>(&press).tag_name() == "DIALOG" {
                    dismiss(&press);
                }
            }
        >
            <div class="dialog-panel" tabindex="-1">
                <div class="dialog-head">
                    <div id=format!("{class}-heading")>{heading}</div>
                    <a class="icon-button" href=close aria-label=t("Close", "Zamknij") on:click=move |click| dismiss(&click)>
                        {icon(Symbol::Close)}
                    </a>
                </div>
                {body}
            </div>
            <Toasts depth />
        </dialog>
    }
    .into_any()
}

fn open_modally(shell: Shell, dialog: NodeRef<html::Dialog>) {
    let Some(dialog) = dialog.get_untracked() else { return };
    let opener = browser::focused();
    let _ = dialog.remove_attribute("open");
    let _ = dialog.show_modal();
    let typing_in = opener.clone().filter(|focused| dialog.contains(Some(focused)));
    let first = || dialog.query_selector("[autofocus]").ok()?.or(dialog.first_element_child());
    browser::focus(typing_in.or_else(|| first().map(wasm_bindgen::JsCast::unchecked_into)));
    shell.open_dialogs.update(|count| *count += 1);

    let opener = send_wrapper::SendWrapper::new(opener);
    on_cleanup(move || {
        shell.open_dialogs.update(|count| *count -= 1);
        browser::after(Duration::ZERO, move || {
            if browser::select::<web_sys::Element>("dialog :focus").is_none() {
                browser::focus(opener.take());
            }
        });
    });
}

/// What to ask before something that is hard to undo, or that others notice at once.
#[derive(Clone)]
pub struct Question {
    pub title: String,
    pub text: String,
    pub tone: Tone,
    pub yes: String,
    pub no: String,
    pub on_yes: Arc<dyn Fn() + Send + Sync>,
}

#[component]
pub fn ConfirmDialog() -> AnyView {
    let shell = Shell::get();
    dynamic(move || {
        let Some(Question { title, text, tone, yes, no, on_yes }) = shell.question.get() else { return ().into_any() };
        let dismiss = move || shell.question.set(None);
        let agree = move || {
            dismiss();
            on_yes();
        };
        let body = view! {
            <p class="dialog-body">{text}</p>
            <div class="dialog-foot">{button("button", no.into_any(), dismiss)} {button(if tone == Tone::Danger { "button danger" } else { "button primary" }, yes.into_any(), agree)}</div>
        };
        let heading = view! { <h2>{title}</h2> }.into_any();
        view! { <Dialog class="question" heading close="#" on_close=Callback::new(move |()| dismiss()) body=body.into_any() /> }
            .into_any()
    })
}
