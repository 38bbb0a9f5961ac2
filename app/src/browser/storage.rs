//! `localStorage`, which may be blocked or full.

use gloo_storage::{LocalStorage, Storage};
use leptos::prelude::window;

/// gloo-storage throws when storage is blocked, so every use asks first.
fn is_available() -> bool {
    matches!(window().local_storage(), Ok(Some(_)))
}

pub fn get(key: &str) -> Option<String> {
    // A value that was set by hand has no JSON quotes.
    is_available().then(|| LocalStorage::get(key).ok().or_else(|| LocalStorage::raw().get_item(key).ok()?))?
}

/// Gives whether the value was kept.
pub fn set(key: &str, value: &str) -> bool {
    is_available() && LocalStorage::set(key, value).is_ok()
}

pub fn remove(key: &str) {
    if is_available() {
        LocalStorage::delete(key);
    }
}
