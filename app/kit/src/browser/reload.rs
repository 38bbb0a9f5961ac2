//! Loading the page again without losing what is typed in it. The text waits in `sessionStorage`.

use leptos::prelude::*;

use super::{forms, storage};

const TYPED_KEY: &str = "prompt-library:typed";
const LAST_RELOAD_KEY: &str = "prompt-library:reloaded-at";
/// A reload that mended nothing is not tried again sooner than this.
const QUIET_MILLIS: f64 = 10_000.0;

/// Gives whether it is reloading. It does not where that would lose text.
pub fn keeping_text() -> bool {
    let typed: Vec<(String, String)> =
        forms::edited("body").iter().map(|field| (field.id(), forms::value(field))).collect();
    if !typed.is_empty() && !storage::set_in_tab(TYPED_KEY, &typed) {
        return false;
    }
    // `reload` would post a form again, and `replace` does nothing where there is a fragment.
    let location = window().location();
    let address = location.href().unwrap_or_default();
    location.replace(address.split('#').next().unwrap_or_default()).is_ok()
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
    let Some(typed) = storage::get_in_tab::<Vec<(String, String)>>(TYPED_KEY) else { return };
    storage::remove_in_tab(TYPED_KEY);
    let bubbling = web_sys::EventInit::new();
    bubbling.set_bubbles(true);
    for (id, value) in typed {
        if let Some(field) = super::element(&id).filter(|field| forms::value(field) != value) {
            forms::set_value(&field, &value);
            let _ =
                web_sys::Event::new_with_event_init_dict("input", &bubbling).map(|input| field.dispatch_event(&input));
        }
    }
}
