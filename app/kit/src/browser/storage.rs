//! `localStorage` and `sessionStorage`, which may be blocked or full. Values are JSON.

use gloo_storage::{LocalStorage, SessionStorage, Storage};
use leptos::prelude::*;
use serde::{Serialize, de::DeserializeOwned};

/// gloo throws where the browser blocks storage, so each use asks first.
fn has_local() -> bool {
    matches!(window().local_storage(), Ok(Some(_)))
}

fn has_session() -> bool {
    matches!(window().session_storage(), Ok(Some(_)))
}

pub fn get(key: &str) -> Option<String> {
    // A value that was set by hand has no quotes.
    has_local().then(|| LocalStorage::get(key).ok().or_else(|| LocalStorage::raw().get_item(key).ok()?))?
}

/// Gives whether the value was kept.
pub fn set(key: &str, value: &str) -> bool {
    has_local() && LocalStorage::set(key, value).is_ok()
}

pub fn remove(key: &str) {
    if has_local() {
        LocalStorage::delete(key);
    }
}

/// This and the next two are for `sessionStorage`, which only this tab sees.
pub(super) fn get_in_tab<T: DeserializeOwned>(key: &str) -> Option<T> {
    has_session().then(|| SessionStorage::get(key).ok())?
}

pub(super) fn set_in_tab(key: &str, value: &impl Serialize) -> bool {
    has_session() && SessionStorage::set(key, value).is_ok()
}

pub(super) fn remove_in_tab(key: &str) {
    if has_session() {
        SessionStorage::delete(key);
    }
}
