use leptos::prelude::*;

use super::Screen;
use crate::browser;

/// The title of the browser's tab. A dialog's wins over its page's for as long as it is open.
#[component]
pub fn PageTitle(#[prop(into)] text: Signal<String>, #[prop(optional)] of_dialog: bool) -> impl IntoView {
    let Screen { page_title, dialog_title, .. } = Screen::get();
    let store = move || if of_dialog { dialog_title.set(Some(text.get())) } else { page_title.set(text.get()) };
    let full = move || format!("{} · Promptshelf", dialog_title.get().unwrap_or_else(|| page_title.get()));
    #[cfg(feature = "ssr")]
    {
        untrack(store);
        // leptos_meta writes a title into the page unescaped.
        drop(view! { <leptos_meta::Title text=escape_text(&untrack(full)) /> }.to_html());
    }
    browser::watch(store);
    browser::watch(move || document().set_title(&full()));
    if of_dialog {
        browser::on_mount(move || on_cleanup(move || dialog_title.set(None)));
    }
}

/// For the two elements whose text Leptos does not escape: `title` and `textarea`.
pub fn escape_text(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}
