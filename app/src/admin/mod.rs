//! An organization's admin pages. They are in English.

pub mod collections;
mod editor;
pub mod prompts;

use domain::Language;
use leptos::prelude::*;

use crate::{
    paths,
    shell::Shell,
    ui::{dynamic, nav_link},
    viewer::PageLanguage,
};

const TABS: &[(&str, &str)] = &[("Prompts", paths::ADMIN), ("Collections", paths::COLLECTIONS)];

fn frame(content: fn() -> AnyView) -> AnyView {
    tabbed(TABS, content)
}

/// An English page under a row of tabs, each with its label and path.
pub fn tabbed(tabs: &'static [(&'static str, &'static str)], content: fn() -> AnyView) -> AnyView {
    provide_context(PageLanguage(Signal::stored(Language::En)));
    let shell = Shell::get();
    let links = dynamic(move || {
        let (here, org) = (shell.path.get(), shell.org_slug());
        let link = |(label, path): &(&'static str, &str)| {
            nav_link(paths::in_org(path, &org), (*label).into_any(), here == *path)
        };
        tabs.iter().map(link).collect::<Vec<AnyView>>().into_any()
    });
    view! {
        <main id="content" class="sheet" lang="en">
            <nav class="tabs" aria-label="Sections">{links}</nav>
            {content()}
        </main>
    }
    .into_any()
}
