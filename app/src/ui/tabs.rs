//! A page under a row of tabs.

use domain::{Language, Word, flags::Flag};
use leptos::prelude::*;

use super::{dynamic, nav_link};
use crate::{
    paths,
    shell::Shell,
    viewer::{PageLanguage, language, t},
};

pub struct Tab {
    label: [&'static str; 2],
    path: &'static str,
    flag: Option<Flag>,
}

impl Tab {
    pub const fn new(en: &'static str, pl: &'static str, path: &'static str) -> Self {
        Self { label: [en, pl], path, flag: None }
    }

    pub const fn english(label: &'static str, path: &'static str) -> Self {
        Self::new(label, label, path)
    }

    pub const fn behind(self, flag: Flag) -> Self {
        Self { flag: Some(flag), ..self }
    }
}

pub fn english_tabs(all: &'static [Tab], content: fn() -> AnyView) -> AnyView {
    provide_context(PageLanguage(Signal::stored(Language::En)));
    tabs(all, content)
}

pub fn tabs(all: &'static [Tab], content: fn() -> AnyView) -> AnyView {
    let (shell, language) = (Shell::get(), language());
    let links = dynamic(move || {
        let (here, org) = (shell.path.get(), shell.org_slug());
        let current =
            all.iter().map(|tab| tab.path).filter(|path| paths::is_under(&here, path)).max_by_key(|path| path.len());
        let is_offered = |tab: &&Tab| tab.flag.is_none_or(|flag| shell.viewer.read_value().has(flag));
        let link = |tab: &Tab| {
            nav_link(paths::in_org(tab.path, &org), t(tab.label[0], tab.label[1]).into_any(), current == Some(tab.path))
        };
        all.iter().filter(is_offered).map(link).collect::<Vec<AnyView>>().into_any()
    });
    view! {
        <main id="content" class="sheet" lang=move || language.get().as_str()>
            <nav class="tabs" aria-label=t("Sections", "Sekcje")>{links}</nav>
            {content()}
        </main>
    }
    .into_any()
}
