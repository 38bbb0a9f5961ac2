//! Loading the page again without losing what is typed in it. The text waits in `sessionStorage`.

use leptos::prelude::*;

use super::{forms::Typed, storage};

const TYPED_KEY: &str = "prompt-library:typed";
const LAST_RELOAD_KEY: &str = "prompt-library:reloaded-at";
/// A reload that mended nothing is not tried again sooner than this.
const QUIET_MILLIS: f64 = 10_000.0;

/// Gives whether it is reloading. It does not where that would lose text.
pub fn keeping_text() -> bool {
    let typed = Typed::without_passwords();
    if !typed.is_empty() && !storage::set_in_tab(TYPED_KEY, &typed) {
        return false;
    }
    // `reload` would post a form again, and `replace` does nothing where there is a fragment.
    window().location().replace(super::address().split('#').next().unwrap_or_default()).is_ok()
}

/// For a reload that nobody asked for, which must not go round in a loop.
pub fn unless_just_done() -> bool {
    let now = js_sys::Date::now();
    storage::get_in_tab::<u64>(LAST_RELOAD_KEY).is_none_or(|last| now - last as f64 > QUIET_MILLIS)
        && storage::set_in_tab(LAST_RELOAD_KEY, &(now as u64))
        && keeping_text()
}

/// Types the kept text in again.
pub fn restore_text() {
    let Some(typed) = storage::get_in_tab::<Typed>(TYPED_KEY) else { return };
    storage::remove_in_tab(TYPED_KEY);
    typed.type_again();
}
