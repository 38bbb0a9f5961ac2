//! Buttons that work in the browser, and links that look like buttons.

use std::sync::Arc;

use icondata_lu as icons;
use leptos::{prelude::*, task::spawn_local};

use super::{Address, Icon, Screen, Task, revealed};
use crate::Erase;

/// What a button does. Any closure turns into one.
#[derive(Clone)]
pub struct OnClick(Task);

impl<F: Fn() + Send + Sync + 'static> From<F> for OnClick {
    fn from(task: F) -> Self {
        Self(Arc::new(task))
    }
}

/// A button that needs the wasm. Until that arrives it is disabled, so that no click is lost.
#[component]
pub fn Button(
    #[prop(default = "button")] class: &'static str,
    #[prop(into)] on_click: OnClick,
    /// For one that shows only an icon.
    #[prop(optional, into)]
    label: Option<String>,
    /// For one that stays pressed.
    #[prop(optional)]
    is_pressed: Option<Signal<bool>>,
    children: Children,
) -> AnyView {
    let is_hydrated = Screen::get().is_hydrated;
    view! {
        <button
            type="button"
            class=class
            data-scripted=""
            disabled=move || !is_hydrated.get()
            aria-label=label
            aria-pressed=is_pressed.map(|is_pressed| move || is_pressed.get().to_string())
            on:click=move |_| (on_click.0)()
        >
            {children()}
        </button>
    }
    .erased()
}

#[component]
pub fn CopyButton(text: String) -> AnyView {
    let screen = Screen::get();
    let on_click = move || {
        let text = text.clone();
        spawn_local(async move { _ = screen.copy(&text, t!(common.copied)).await });
    };
    view! { <Button class="button small" on_click>{t!(common.copy)}</Button> }.erased()
}

#[component]
pub fn LinkButton(
    #[prop(into)] href: Signal<String>,
    #[prop(into)] label: String,
    #[prop(default = "button")] class: &'static str,
    #[prop(optional)] icon: Option<icondata_core::Icon>,
    /// Loads a new document.
    #[prop(optional)]
    is_external: bool,
) -> AnyView {
    let keeps_scroll = Address::get().is_same_page(&href.get_untracked());
    view! {
        <a class=class href=href rel=is_external.then_some("external") data-noscroll=keeps_scroll>
            {icon.map(|icon| view! { <Icon icon /> })}
            {revealed(label)}
        </a>
    }
    .erased()
}

#[component]
pub fn AddLink(#[prop(into)] href: Signal<String>, label: &'static str) -> AnyView {
    view! { <LinkButton class="button primary" icon=icons::LuPlus href label /> }.erased()
}

#[component]
pub fn NavLink(#[prop(into)] href: String, #[prop(into)] label: String, #[prop(optional)] is_current: bool) -> AnyView {
    view! { <a href=href aria-current=is_current.then_some("page")>{revealed(label)}</a> }.erased()
}
