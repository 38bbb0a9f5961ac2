//! Small pieces with no state.

use std::sync::Arc;

use domain::Word;
use leptos::prelude::*;

use super::{Symbol, icon};
use crate::{browser, shell::Shell};

words! {
    pub enum Tone {
        Neutral = "neutral",
        Accent = "accent",
        Success = "success",
        Warning = "warning",
        Danger = "danger",
    }
}

/// A view that is drawn again when a signal that it read changes.
pub fn dynamic(view: impl Fn() -> AnyView + Send + Sync + 'static) -> AnyView {
    fn shared(view: Arc<dyn Fn() -> AnyView + Send + Sync>) -> AnyView {
        (move || view()).into_any()
    }
    shared(Arc::new(view))
}

/// Text exactly as it is. Only for the browser: a parser would drop a leading line break.
pub fn source(text: String) -> AnyView {
    view! { <pre class="source">{text}</pre> }.into_any()
}

pub fn badge(tone: Tone, text: String) -> AnyView {
    view! { <span class="badge" data-tone=tone.as_str()>{text}</span> }.into_any()
}

pub fn notice(tone: Tone, content: AnyView) -> AnyView {
    let (symbol, role) = match tone {
        Tone::Danger => (Symbol::Alert, "alert"),
        Tone::Success => (Symbol::Check, "status"),
        _ => (Symbol::Info, "status"),
    };
    view! { <div class="notice" data-tone=tone.as_str() role=role>{icon(symbol)} <div>{content}</div></div> }.into_any()
}

pub fn nav_link(href: String, content: AnyView, is_current: bool) -> AnyView {
    view! { <a href=href aria-current=is_current.then_some("page")>{content}</a> }.into_any()
}

/// A button that needs the wasm. Until that arrives it is disabled, so that no click is lost.
pub fn button(class: &'static str, content: AnyView, on_click: impl Fn() + Send + Sync + 'static) -> AnyView {
    fn shared(class: &'static str, content: AnyView, on_click: Arc<dyn Fn() + Send + Sync>) -> AnyView {
        let hydrated = Shell::get().hydrated;
        view! {
            <button type="button" class=class data-scripted="" disabled=move || !hydrated.get() on:click=move |_| on_click()>
                {content}
            </button>
        }
        .into_any()
    }
    shared(class, content, Arc::new(on_click))
}

/// A button that stays pressed. `label` names one that shows only an icon.
pub fn toggle(
    content: AnyView,
    label: Option<String>,
    is_pressed: Signal<bool>,
    on_click: Box<dyn Fn() + Send>,
) -> AnyView {
    let hydrated = Shell::get().hydrated;
    view! {
        <button
            type="button"
            class=if label.is_some() { "icon-button" } else { "" }
            data-scripted=""
            disabled=move || !hydrated.get()
            aria-label=label.clone()
            aria-pressed=move || is_pressed.get().to_string()
            on:click=move |_| on_click()
        >
            {content}
        </button>
    }
    .into_any()
}

pub fn empty_state(symbol: Symbol, title: String, text: String, next_step: Option<(String, String)>) -> AnyView {
    view! {
        <div class="empty">
            {icon(symbol)}
            <h2>{title}</h2>
            <p>{text}</p>
            {next_step.map(|(label, href)| view! { <a class="button" href=href>{label}</a> })}
        </div>
    }
    .into_any()
}

/// A page that is one small card.
pub fn panel(symbol: Symbol, title: Signal<&'static str>, body: AnyView) -> AnyView {
    set_title(move || title.get().to_owned());
    view! {
        <main id="content" class="panel">
            <div class="panel-mark">{icon(symbol)}</div>
            <h1>{title}</h1>
            {body}
        </main>
    }
    .into_any()
}

pub fn set_title(title: impl Fn() -> String + 'static) {
    let full = move || format!("{} · Promptshelf", title());
    #[cfg(feature = "ssr")]
    {
        // leptos_meta writes a title into the page unescaped.
        let text = escape_text(&untrack(&full));
        drop(view! { <leptos_meta::Title text /> }.to_html());
    }
    browser::effect(move || document().set_title(&full()));
}

/// For HTML that we write ourselves, and for the two elements whose text Leptos does not escape: `title` and `textarea`.
pub fn escape_text(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}
