use icondata_lu as icons;
use leptos::{ev, html, prelude::*};

use super::{Address, Button, Form, FormAction, FormAlert, Icon, Screen, Submit, Toasts, revealed};
use crate::{
    Erase,
    browser::{self, forms::Typed},
};

/// A modal dialog that is open for as long as it is in the view. The server sends it open, looking the same.
#[component]
pub fn Dialog(
    class: &'static str,
    #[prop(into)] title: Signal<String>,
    #[prop(optional)] title_lang: Option<Signal<String>>,
    #[prop(optional)] above_title: Option<AnyView>,
    /// The parameters that closing it takes out of the address.
    #[prop(optional)]
    opened_by: &'static [&'static str],
    /// Runs in place of that.
    #[prop(optional)]
    on_close: Option<Callback<()>>,
    children: Children,
) -> AnyView {
    let screen = Screen::get();
    let address = Address::get();
    // No signal of its own, since closing changes the address and disposes of the dialog at once.
    let close = move || address.without(opened_by);
    let dialog: NodeRef<html::Dialog> = NodeRef::new();
    let depth = screen.open_dialogs.get_untracked() + 1;
    browser::watch(move || _ = dialog.get().map(|dialog| untrack(|| open_modally(screen, &dialog))));

    let dismiss = move |event: &web_sys::Event| {
        event.prevent_default();
        match on_close {
            Some(task) => task.run(()),
            None => screen.go(&untrack(close)),
        }
    };
    let on_cancel = move |cancel: ev::Event| {
        if cancel.target() == cancel.current_target() {
            dismiss(&cancel);
        }
    };
    // A browser closes a dialog on a second Escape whatever `cancel` says, unless the key is taken here.
    let on_key = move |key: ev::KeyboardEvent| {
        if key.key() == "Escape" && !key.is_composing() && !browser::exists(":popover-open") {
            dismiss(&key);
        }
    };
    let on_press = move |press: ev::MouseEvent| {
        if press.button() == 0 && event_target::<web_sys::Element>(&press).tag_name() == "DIALOG" {
            dismiss(&press);
        }
    };
    view! {
        <dialog
            node_ref=dialog
            class=class
            open=cfg!(feature = "ssr")
            aria-labelledby=format!("{class}-heading")
            on:cancel=on_cancel
            on:keydown=on_key
            on:mousedown=on_press
        >
            <div class="dialog-panel" tabindex="-1">
                <div class="dialog-head">
                    <div id=format!("{class}-heading")>{above_title} <h2 lang=title_lang>{move || revealed(title.get())}</h2></div>
                    <a class="icon-button" href=close aria-label=t!(common.close) on:click=move |click| dismiss(&click)>
                        <Icon icon=icons::LuX />
                    </a>
                </div>
                {children()}
            </div>
            <Toasts depth />
        </dialog>
    }
    .erased()
}

fn open_modally(screen: Screen, dialog: &web_sys::HtmlDialogElement) {
    let opener = browser::focused();
    let _ = dialog.remove_attribute("open");
    let _ = dialog.show_modal();
    let typing_in = opener.clone().filter(|focused| dialog.contains(Some(focused)));
    let first = || dialog.query_selector("[autofocus]").ok()?.or(dialog.first_element_child());
    browser::focus(typing_in.or_else(|| first().map(wasm_bindgen::JsCast::unchecked_into)));
    screen.open_dialogs.update(|count| *count += 1);

    let opener = send_wrapper::SendWrapper::new(opener);
    on_cleanup(move || {
        screen.open_dialogs.update(|count| *count -= 1);
        browser::soon(move || {
            if !browser::exists("dialog :focus") {
                // Its row may have been drawn again meanwhile.
                browser::focus(opener.take().map(|opener| browser::element(&opener.id()).unwrap_or(opener)));
            }
        });
    });
}

/// A small dialog with a form. Closing it takes `opened_by` out of the address. Unless that is by Cancel, what was
/// typed is there again when it is next opened.
#[component]
pub fn FormDialog<F: FormAction>(
    action: ServerAction<F>,
    #[prop(into)] title: String,
    #[prop(optional, into)] explanation: String,
    submit: &'static str,
    opened_by: &'static [&'static str],
    children: Children,
) -> AnyView {
    let (screen, address) = (Screen::get(), Address::get());
    let name =
        StoredValue::new(untrack(|| address.query.read().only(opened_by).with("org", &address.org().0).url(&title)));
    let put_aside = Callback::new(move |()| {
        screen.put_aside.set_value(Some((name.get_value(), Typed::without_passwords())));
        screen.go(&untrack(|| address.without(opened_by)));
    });
    browser::on_mount(move || {
        let name = name.get_value();
        browser::soon(move || {
            let own = screen.put_aside.write_value().take_if(|(typed_in, _)| *typed_in == name);
            if let Some((_, typed)) = own {
                typed.type_again();
            }
        });
    });
    view! {
        <Dialog class="small" title opened_by on_close=put_aside>
            <Form action id="dialog">
                <DialogFields explanation>{children()}</DialogFields>
                <DialogFoot>
                    <a class="button" href=move || address.without(opened_by) data-noscroll="">{t!(common.cancel)}</a>
                    <Submit label=submit />
                </DialogFoot>
            </Form>
        </Dialog>
    }
    .erased()
}

#[component]
pub fn DialogFields(#[prop(optional, into)] explanation: String, children: Children) -> AnyView {
    view! {
        <div class="dialog-body stack">
            {(!explanation.is_empty()).then(|| view! { <p>{explanation}</p> })}
            <FormAlert />
            {children()}
        </div>
    }
    .erased()
}

#[component]
pub fn DialogFoot(children: Children) -> AnyView {
    view! { <div class="dialog-foot">{children()}</div> }.erased()
}

/// What to ask before something that is hard to undo, or that others notice at once.
#[derive(Clone)]
pub struct Question {
    title: String,
    text: &'static str,
    is_dangerous: bool,
    yes: &'static str,
    no: &'static str,
}

impl Question {
    pub fn new(title: impl Into<String>, text: &'static str) -> Self {
        Self { title: title.into(), text, is_dangerous: true, yes: "", no: t!(common.cancel) }
    }

    /// Still asks, but not as if something could be lost.
    pub fn harmless(self) -> Self {
        Self { is_dangerous: false, ..self }
    }

    pub fn answered_by(self, yes: &'static str) -> Self {
        Self { yes, ..self }
    }

    pub fn declined_by(self, no: &'static str) -> Self {
        Self { no, ..self }
    }
}

#[component]
pub fn ConfirmDialog() -> AnyView {
    let asked = Screen::get().question;
    (move || {
        let (Question { title, text, is_dangerous, yes, no }, on_yes) = asked.get()?;
        let dismiss = move || asked.set(None);
        let agree = move || {
            dismiss();
            on_yes();
        };
        Some(view! {
            <Dialog class="question" title on_close=Callback::new(move |()| dismiss())>
                <p class="dialog-body">{text}</p>
                <DialogFoot>
                    <Button on_click=dismiss>{no}</Button>
                    <Button class=if is_dangerous { "button danger" } else { "button primary" } on_click=agree>
                        {yes}
                    </Button>
                </DialogFoot>
            </Dialog>
        })
    })
    .erased()
}
