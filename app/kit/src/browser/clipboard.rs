use leptos::prelude::{document, window};
use wasm_bindgen::{JsCast, closure::Closure};
use wasm_bindgen_futures::JsFuture;
use web_sys::{ClipboardEvent, HtmlDocument, HtmlTextAreaElement};

/// Gives whether the text really reached the clipboard.
pub async fn write(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    // It is missing on plain http, and refuses where the permission is denied.
    if !clipboard.is_undefined() && JsFuture::from(clipboard.write_text(text)).await.is_ok() {
        return true;
    }
    write_by_command(text).unwrap_or(false)
}

fn write_by_command(text: &str) -> Option<bool> {
    let holder: HtmlTextAreaElement = document().create_element("textarea").ok()?.unchecked_into();
    holder.set_class_name("clipboard-holder");
    holder.set_read_only(true);
    holder.set_value(text);
    // A text area changes line endings, so the event is given the exact text as well.
    let exact = text.to_owned();
    let on_copy = Closure::<dyn Fn(ClipboardEvent)>::new(move |event: ClipboardEvent| {
        if event.clipboard_data().is_some_and(|data| data.set_data("text/plain", &exact).is_ok()) {
            event.prevent_default();
        }
    });
    holder.set_oncopy(Some(on_copy.as_ref().unchecked_ref()));

    let focused = super::focused();
    // Nothing outside an open dialog can be selected.
    super::select::<web_sys::Element>("dialog[open]").or_else(|| super::select("body"))?.append_child(&holder).ok()?;
    let _ = holder.focus();
    holder.select();
    let copied = document().unchecked_into::<HtmlDocument>().exec_command("copy");
    holder.remove();
    super::focus(focused);
    copied.ok()
}
