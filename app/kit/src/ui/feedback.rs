//! Small pieces that say how things stand.

use icondata_lu as icons;
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Button, LinkButton, Screen, Task, revealed};
use crate::Erase;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Tone {
    #[default]
    Neutral,
    Accent,
    Success,
    Warning,
    Danger,
}

impl Tone {
    fn attribute(self) -> &'static str {
        match self {
            Self::Neutral => "neutral",
            Self::Accent => "accent",
            Self::Success => "success",
            Self::Warning => "warning",
            Self::Danger => "danger",
        }
    }
}

#[component]
pub fn Icon(icon: icondata_core::Icon) -> AnyView {
    view! { <svg class="icon" viewBox="0 0 24 24" aria-hidden="true" inner_html=icon.data></svg> }.erased()
}

#[component]
pub fn Badge(#[prop(optional)] tone: Tone, #[prop(into)] text: String) -> AnyView {
    view! { <span class="badge" data-tone=tone.attribute()>{text}</span> }.erased()
}

#[component]
pub fn Notice(#[prop(optional)] tone: Tone, children: Children) -> AnyView {
    let (icon, role) = match tone {
        Tone::Danger => (icons::LuCircleAlert, "alert"),
        Tone::Success => (icons::LuCircleCheck, "status"),
        _ => (icons::LuInfo, "status"),
    };
    view! {
        <div class="notice" data-tone=tone.attribute() role=role>
            <Icon icon />
            <div>{children()}</div>
        </div>
    }
    .erased()
}

#[component]
pub fn EmptyState(
    #[prop(default = icons::LuInbox)] icon: icondata_core::Icon,
    title: &'static str,
    text: &'static str,
    /// Its label and its address.
    #[prop(optional_no_strip)]
    next_step: Option<(&'static str, String)>,
    #[prop(optional_no_strip)] other_step: Option<(&'static str, String)>,
) -> AnyView {
    let steps = next_step.into_iter().chain(other_step);
    view! {
        <div class="empty">
            <Icon icon />
            <h2>{title}</h2>
            <p>{text}</p>
            <div class="next-steps">{steps.map(|(label, href)| view! { <LinkButton href label /> }).collect_view()}</div>
        </div>
    }
    .erased()
}

#[derive(Clone)]
pub struct Toast {
    pub message: String,
    pub is_failure: bool,
    pub undo: Option<Task>,
}

/// The page and each dialog have one, since all that lies under an open dialog is hidden from screen readers.
#[component]
pub fn Toasts(depth: u32) -> AnyView {
    let screen = Screen::get();
    let toast = move |(number, Toast { message, is_failure, undo }): (u32, Toast)| {
        let undo = undo.map(|undo| {
            let on_click = move || {
                screen.dismiss(number);
                undo();
            };
            view! { <Button class="link" on_click>{t!(common.undo)}</Button> }
        });
        view! {
            <p class="toast" class:failure=is_failure>
                <Icon icon=if is_failure { icons::LuCircleAlert } else { icons::LuCircleCheck } />
                {revealed(message)}
                {undo}
            </p>
        }
        .erased()
    };
    let toasts = move || {
        let shown = if screen.open_dialogs.get() == depth { screen.toasts.get() } else { Vec::new() };
        shown.into_iter().map(toast).collect_view()
    };
    view! { <div class="toasts" aria-live="polite">{toasts}</div> }.erased()
}
