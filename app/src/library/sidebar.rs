use leptos::prelude::*;

use super::model::{Filter, Library};
use crate::{
    browser,
    ui::{Data, Symbol, dynamic, icon},
    viewer::t,
};

/// On a phone it is a drawer, which the browser opens with no script.
pub fn view(data: Data<Library>) -> AnyView {
    let content = dynamic(move || {
        let library = data.get();
        let tags = (!library.tags.is_empty()).then(|| group("tags", t("Tags", "Tagi"), &library.tags));
        let personal = (!library.personal.is_empty())
            .then(|| group("places", t("My collections", "Moje kolekcje"), &library.personal));
        (group("places", t("Collections", "Kolekcje"), &library.places), personal, tags).into_any()
    });
    view! {
        <nav id="sidebar" class="sidebar" popover="" aria-label=t("Filters", "Filtry") on:click=browser::close_popover>
            <button class="icon-button" popovertarget="sidebar" popovertargetaction="hide" aria-label=t("Close", "Zamknij")>{icon(Symbol::Close)}</button>
            {content}
        </nav>
    }
    .into_any()
}

fn group(class: &'static str, title: Signal<&'static str>, filters: &[Filter]) -> AnyView {
    let item = |filter: &Filter| {
        view! {
            <li class:nested=filter.is_nested>
                <a href=filter.url.clone() aria-current=filter.is_current.then_some("true")>
                    <span>{filter.label.clone()}</span>
                    " "
                    <span class="count">{filter.count.map(|count| count.to_string())}</span>
                </a>
            </li>
        }
    };
    view! {
        <p class="sidebar-title">{title}</p>
        <ul class=class aria-label=title>{filters.iter().map(item).collect_view()}</ul>
    }
    .into_any()
}
