//! The browser's own interfaces. None of this may run on the server, and none of it may throw.

pub mod clipboard;
pub mod events;
pub mod forms;
pub mod storage;

use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

pub fn element<T: JsCast>(id: &str) -> Option<T> {
    document().get_element_by_id(id)?.dyn_into().ok()
}

pub fn select<T: JsCast>(selector: &str) -> Option<T> {
    document().query_selector(selector).ok()??.dyn_into().ok()
}

pub fn focused() -> Option<HtmlElement> {
    document().active_element()?.dyn_into().ok()
}

pub fn focus(element: Option<HtmlElement>) {
    if let Some(element) = element {
        let options = web_sys::FocusOptions::new();
        options.set_prevent_scroll(element.tag_name() == "A");
        let _ = element.focus_with_options(&options);
    }
}

/// Scrolls as little as brings an element into view, once it is drawn. On a phone a result may be below its form.
pub fn reveal(selector: &'static str) {
    after(Duration::ZERO, move || {
        if let Some(element) = select::<web_sys::Element>(selector) {
            let options = web_sys::ScrollIntoViewOptions::new();
            options.set_block(web_sys::ScrollLogicalPosition::Nearest);
            element.scroll_into_view_with_scroll_into_view_options(&options);
        }
    });
}

/// Leaves for a new document.
pub fn load(url: &str) {
    let _ = window().location().assign(url);
}

pub fn origin() -> String {
    window().location().origin().unwrap_or_default()
}

pub fn set_cookie(name: &str, value: &str) {
    let cookie = format!("{name}={value}; Path=/; Max-Age=31536000; SameSite=Lax");
    let _ = document().unchecked_into::<web_sys::HtmlDocument>().set_cookie(&cookie);
}

pub fn set_root_attribute(name: &str, value: &str) {
    if let Some(root) = document().document_element() {
        let _ = root.set_attribute(name, value);
    }
}

/// Closes the menu or drawer in which a link was followed.
pub fn close_popover(click: web_sys::MouseEvent) {
    let in_link = event_target::<web_sys::Element>(&click).closest(":popover-open a").ok().flatten().is_some();
    if let Some(popover) = select::<HtmlElement>(":popover-open").filter(|_| in_link) {
        let _ = popover.hide_popover();
    }
}

/// Runs `task` in the browser once the view is on screen, and again when a signal that it read changes.
pub fn effect(task: impl FnMut() + 'static) {
    fn boxed(task: Box<dyn FnMut()>) {
        Effect::new(task);
    }
    boxed(Box::new(task));
}

/// Runs `task` once, in the browser, when the view is on screen.
pub fn on_mount(task: impl FnOnce() + 'static) {
    let mut task = Some(task);
    effect(move || {
        if let Some(task) = task.take() {
            untrack(task);
        }
    });
}

pub fn spawn(task: impl Future<Output = ()> + 'static) {
    fn boxed(task: std::pin::Pin<Box<dyn Future<Output = ()>>>) {
        leptos::task::spawn_local_scoped(task);
    }
    boxed(Box::pin(task));
}

pub fn after(delay: Duration, task: impl FnOnce() + 'static) {
    fn boxed(delay: Duration, task: Box<dyn FnOnce()>) {
        set_timeout(task, delay);
    }
    boxed(delay, Box::new(task));
}

/// Numbers attempts, so that a slow answer never replaces a newer one, nor reaches a view that is gone.
#[derive(Clone, Copy)]
pub struct Turns(StoredValue<u32>);

impl Turns {
    pub fn new() -> Self {
        Self(StoredValue::new(0))
    }

    pub fn take(self) -> u32 {
        self.0.update_value(|turn| *turn += 1);
        self.0.try_get_value().unwrap_or_default()
    }

    pub fn is_current(self, turn: u32) -> bool {
        self.0.try_get_value() == Some(turn)
    }

    /// Runs `task` after a pause in typing.
    pub fn debounce(self, task: impl FnOnce() + 'static) {
        let turn = self.take();
        after(Duration::from_millis(150), move || {
            if self.is_current(turn) {
                task();
            }
        });
    }
}
