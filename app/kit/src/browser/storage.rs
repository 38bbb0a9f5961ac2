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

pub fn keys() -> Vec<String> {
    let count = if has_local() { LocalStorage::length() } else { 0 };
    (0..count).filter_map(|index| LocalStorage::raw().key(index).ok()?).collect()
}

/// Tells this tab from the others, and lasts across a reload.
pub fn tab_name() -> String {
    const KEY: &str = "prompt-library:tab";
    get_in_tab(KEY).unwrap_or_else(|| {
        let name = ((js_sys::Math::random() * f64::from(u32::MAX)) as u32).to_string();
        if set_in_tab(KEY, &name) { name } else { String::new() }
    })
}

/// This and the next two are for `sessionStorage`, which only this tab sees.
pub fn get_in_tab<T: DeserializeOwned>(key: &str) -> Option<T> {
    has_session().then(|| SessionStorage::get(key).ok())?
}

pub fn set_in_tab(key: &str, value: &impl Serialize) -> bool {
    has_session() && SessionStorage::set(key, value).is_ok()
}

pub(super) fn remove_in_tab(key: &str) {
    if has_session() {
        SessionStorage::delete(key);
    }
}
