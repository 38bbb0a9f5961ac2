//! `localStorage`, which may be blocked or full. Values are JSON strings.

use leptos::prelude::*;

fn local() -> Option<web_sys::Storage> {
    window().local_storage().ok()?
}

pub fn get(key: &str) -> Option<String> {
    let stored = local()?.get_item(key).ok()??;
    // A value that was set by hand has no quotes.
    Some(serde_json::from_str(&stored).unwrap_or(stored))
}

/// Gives whether the value was kept.
pub fn set(key: &str, value: &str) -> bool {
    let json = serde_json::to_string(value).unwrap_or_default();
    local().is_some_and(|storage| storage.set_item(key, &json).is_ok())
}

pub fn remove(key: &str) {
    let _ = local().map(|storage| storage.remove_item(key));
}
