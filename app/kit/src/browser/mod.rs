//! The browser's own interfaces. None of this may run on the server, and none of it may throw.

pub mod clipboard;
pub mod events;
pub mod files;
pub mod forms;
mod held;
pub mod reload;
pub mod storage;
mod timing;

pub use held::Held;
pub use timing::{Attempts, after, now, on_mount, soon, watch};

use leptos::{ev, prelude::*};
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::{HtmlElement, IntersectionObserver, IntersectionObserverEntry, IntersectionObserverInit};

pub fn element<T: JsCast>(id: &str) -> Option<T> {
    document().get_element_by_id(id)?.dyn_into().ok()
}

pub fn select<T: JsCast>(selector: &str) -> Option<T> {
    document().query_selector(selector).ok()??.dyn_into().ok()
}

pub fn select_all(selector: &str) -> Vec<web_sys::Element> {
    let Ok(found) = document().query_selector_all(selector) else { return Vec::new() };
    (0..found.length()).filter_map(|index| found.item(index)?.dyn_into().ok()).collect()
}

pub fn exists(selector: &str) -> bool {
    select::<web_sys::Element>(selector).is_some()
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
    soon(move || {
        if let Some(element) = select::<web_sys::Element>(selector) {
            let options = web_sys::ScrollIntoViewOptions::new();
            options.set_block(web_sys::ScrollLogicalPosition::Nearest);
            element.scroll_into_view_with_scroll_into_view_options(&options);
        }
    });
}

/// Runs `task` whenever the reader scrolls near the element, for as long as the view lasts.
pub fn when_near(id: &str, task: impl Fn() + 'static) -> Option<()> {
    let callback = Closure::<dyn Fn(js_sys::Array)>::new(move |entries: js_sys::Array| {
        if entries.iter().any(|entry| entry.unchecked_into::<IntersectionObserverEntry>().is_intersecting()) {
            task();
        }
    });
    let options = IntersectionObserverInit::new();
    options.set_root_margin("400px");
    let observer = IntersectionObserver::new_with_options(callback.as_ref().unchecked_ref(), &options).ok()?;
    observer.observe(&element(id)?);
    let held = send_wrapper::SendWrapper::new((observer, callback));
    on_cleanup(move || held.0.disconnect());
    Some(())
}

/// Leaves for a new document.
pub fn load(url: &str) {
    let _ = window().location().assign(url);
}

/// For a document with no routes at work, where the router would take a click and then show nothing.
pub fn leave_links_to_browser() {
    let stop = Closure::<dyn Fn(web_sys::Event)>::new(|click: web_sys::Event| click.stop_propagation());
    // The router listens on the window, which a click reaches after the document.
    let _ = document().add_event_listener_with_callback("click", stop.into_js_value().unchecked_ref());
}

/// The browser asks before it leaves the document, whenever that `would_lose` something, for as long as the view lasts.
pub fn guard_unload(would_lose: impl Fn() -> bool + 'static) {
    let listener = window_event_listener(ev::beforeunload, move |unload| {
        if untrack(&would_lose) {
            unload.prevent_default();
        }
    });
    on_cleanup(move || listener.remove());
}

/// Runs `task` when the view goes, or its whole document.
pub fn on_leaving(task: impl Fn() + Copy + Send + Sync + 'static) {
    let listener = window_event_listener_untyped("pagehide", move |_| task());
    on_cleanup(move || {
        listener.remove();
        task();
    });
}

/// Shows `holds` the address of each link that is about to be followed in this tab, for as long as the view lasts.
/// With `true` it is not followed.
pub fn guard_links(holds: impl Fn(&str) -> bool + 'static) {
    let listener = Closure::<dyn Fn(web_sys::MouseEvent)>::new(move |click: web_sys::MouseEvent| {
        let link = event_target::<web_sys::Element>(&click).closest("a[href^='/']:not([download])").ok().flatten();
        let opens_tab = click.ctrl_key() || click.meta_key() || click.shift_key();
        if !opens_tab && link.and_then(|link| link.get_attribute("href")).is_some_and(|href| untrack(|| holds(&href))) {
            click.prevent_default();
        }
    });
    // The router listens on the window, which a click reaches after the document.
    let _ = document().add_event_listener_with_callback("click", listener.as_ref().unchecked_ref());
    let held = send_wrapper::SendWrapper::new(listener);
    on_cleanup(move || _ = document().remove_event_listener_with_callback("click", (*held).as_ref().unchecked_ref()));
}

pub fn address() -> String {
    window().location().href().unwrap_or_default()
}

pub fn origin() -> String {
    window().location().origin().unwrap_or_default()
}

/// Gives whether the browser kept it.
pub fn set_cookie(name: &str, value: &str) -> bool {
    let document = document().unchecked_into::<web_sys::HtmlDocument>();
    let pair = format!("{name}={value}");
    let _ = document.set_cookie(&format!("{pair}; Path=/; Max-Age=31536000; SameSite=Lax"));
    document.cookie().is_ok_and(|all| all.contains(&pair))
}

pub fn set_root_attribute(name: &str, value: &str) {
    if let Some(root) = document().document_element() {
        let _ = root.set_attribute(name, value);
    }
}

/// Closes the menu or drawer in which a link was followed.
pub fn close_popover(click: web_sys::MouseEvent) {
    let in_link = event_target::<web_sys::Element>(&click).closest(":popover-open a").ok().flatten().is_some();
    if in_link {
        hide_popover();
    }
}

pub fn hide_popover() {
    if let Some(popover) = select::<HtmlElement>(":popover-open") {
        let _ = popover.hide_popover();
    }
}
