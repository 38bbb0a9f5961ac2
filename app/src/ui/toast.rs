use leptos::prelude::*;

use super::{Symbol, dynamic, icon};
use crate::shell::Shell;

#[derive(Clone)]
pub struct Toast {
    pub message: String,
    pub is_failure: bool,
}

/// The page and each dialog have one, since all that lies under an open dialog is hidden from screen readers.
#[component]
pub fn Toasts(depth: u32) -> AnyView {
    let shell = Shell::get();
    let toast = dynamic(move || match shell.toast.get().filter(|_| shell.open_dialogs.get() == depth) {
        Some(Toast { message, is_failure }) => {
            let symbol = if is_failure { Symbol::Alert } else { Symbol::Check };
            view! { <p class="toast" class:failure=is_failure>{icon(symbol)} {message}</p> }.into_any()
        }
        None => ().into_any(),
    });
    view! { <div class="toasts" aria-live="polite">{toast}</div> }.into_any()
}
