//! The language of the interface: the request's on the server, and a signal in the browser.

use domain::Locale;
use leptos::prelude::*;

pub const LOCALE_COOKIE: &str = "promptshelf_language";

/// It starts as the language that the server wrote the document in.
pub(crate) fn signal() -> &'static ArcRwSignal<Locale> {
    static CHOSEN: std::sync::LazyLock<ArcRwSignal<Locale>> = std::sync::LazyLock::new(|| {
        let written_in = document().document_element().and_then(|root| Locale::parse(&root.get_attribute("lang")?));
        ArcRwSignal::new(written_in.unwrap_or_default())
    });
    &CHOSEN
}

/// This does not follow a change, since `ui::in_language` then draws everything again.
pub fn current() -> Locale {
    if cfg!(feature = "ssr") { use_context().unwrap_or_default() } else { signal().get_untracked() }
}
