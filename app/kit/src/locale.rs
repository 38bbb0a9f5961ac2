//! The language of the interface. It is the same for as long as a document lasts.

use domain::Locale;

pub const LOCALE_COOKIE: &str = "promptshelf_language";

#[cfg(feature = "ssr")]
pub fn current() -> Locale {
    leptos::prelude::use_context().unwrap_or_default()
}

#[cfg(not(feature = "ssr"))]
pub fn current() -> Locale {
    static OF_DOCUMENT: std::sync::LazyLock<Locale> = std::sync::LazyLock::new(|| {
        let root = leptos::prelude::document().document_element();
        root.and_then(|root| Locale::parse(&root.get_attribute("lang")?)).unwrap_or_default()
    });
    *OF_DOCUMENT
}
