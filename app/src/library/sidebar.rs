use domain::flags::Flag;
use icondata_lu as icons;
use kit::{
    Erase, browser, paths,
    ui::{Icon, Screen, revealed},
};
use leptos::prelude::*;

use super::model::{Library, Place};

/// On a phone it is a drawer, which the browser opens with no script.
#[component]
pub fn Sidebar(library: Signal<Library>) -> AnyView {
    let may_suggest = Screen::get().has(Flag::Suggestions);
    let groups = move || {
        library.with(|library| {
            (places(library), personal(library), may_suggest.then(|| suggestions(library)), tags(library))
        })
    };
    view! {
        <nav id="sidebar" class="sidebar" popover="" aria-label=t!(library.filters) on:click=browser::close_popover>
            <button class="icon-button" popovertarget="sidebar" popovertargetaction="hide" aria-label=t!(common.close)>
                <Icon icon=icons::LuX />
            </button>
            {groups}
        </nav>
    }
    .erased()
}

fn places(library: &Library) -> AnyView {
    let query = &library.query;
    let others = query.link(&library.org).without(&["mine", "recent"]);
    let link = |label: &str, count: i64, collection: &str, segment: &str| {
        let href = others.clone().with("collection", collection).with("segment", segment).url(paths::LIBRARY);
        let is_current =
            query.mine.is_empty() && !query.recent && query.collection == collection && query.segment == segment;
        // These links keep a chosen tag, which the counts know nothing of.
        let count = query.tag.is_empty().then_some(count);
        view! { <FilterLink href label count is_current is_nested=!segment.is_empty() /> }.erased()
    };
    let mut links =
        vec![link(t!(library.all), library.collections.iter().map(|collection| collection.prompts).sum(), "", "")];
    let href = library.org.query().with("recent", "true").url(paths::LIBRARY);
    links.push(view! { <FilterLink href label=t!(library.recent) is_current=query.recent /> }.erased());
    for Place { slug, title, prompts, segments } in &library.collections {
        links.push(link(title, *prompts, slug, ""));
        links.extend(segments.iter().map(|segment| link(&segment.title, segment.prompts, slug, &segment.slug)));
    }
    view! { <FilterGroup class="places" title=t!(common.collections) links /> }.erased()
}

fn personal(library: &Library) -> Option<AnyView> {
    let others = library.query.link(&library.org).without(&["collection", "segment", "recent"]);
    let mut links: Vec<AnyView> = Vec::new();
    for own in &library.personal {
        let href = others.clone().with("mine", &own.slug).url(paths::LIBRARY);
        links.push(view! { <FilterLink href label=&own.name is_current={own.slug == library.query.mine} /> }.erased());
    }
    links.first()?;
    links.push(view! { <FilterLink href=library.org.url(paths::PERSONAL) label=t!(library.manage) /> }.erased());
    Some(view! { <FilterGroup class="places" title=t!(personal.title) links /> }.erased())
}

fn suggestions(library: &Library) -> AnyView {
    let org = &library.org;
    let link =
        |href: String, label: &'static str, count: Option<i64>| view! { <FilterLink href label count /> }.erased();
    let mut links = vec![
        link(org.query().with("new", "prompt").url(paths::SUGGESTIONS), t!(suggestions.suggest_prompt), None),
        link(org.url(paths::SUGGESTIONS), t!(suggestions.mine), None),
    ];
    links.extend(
        (library.to_review > 0)
            .then(|| link(org.url(paths::REVIEW), t!(suggestions.to_review), Some(library.to_review))),
    );
    view! { <FilterGroup class="places" title=t!(suggestions.title) links /> }.erased()
}

fn tags(library: &Library) -> Option<AnyView> {
    let others = library.query.link(&library.org);
    let mut links: Vec<AnyView> = Vec::new();
    for filter in &library.tags {
        let href = others.clone().with("tag", if filter.is_chosen { "" } else { &filter.tag }).url(paths::LIBRARY);
        links.push(
            view! { <FilterLink href label=&filter.tag count=filter.prompts is_current=filter.is_chosen /> }.erased(),
        );
    }
    (!links.is_empty()).then(|| view! { <FilterGroup class="tags" title=t!(common.tags) links /> }.erased())
}

#[component]
fn FilterGroup(class: &'static str, title: &'static str, links: Vec<AnyView>) -> AnyView {
    view! {
        <p class="sidebar-title">{title}</p>
        <ul class=class aria-label=title>{links}</ul>
    }
    .erased()
}

#[component]
fn FilterLink(
    href: String,
    #[prop(into)] label: String,
    #[prop(optional_no_strip)] count: Option<i64>,
    #[prop(optional)] is_current: bool,
    #[prop(optional)] is_nested: bool,
) -> AnyView {
    view! {
        <li class:nested=is_nested>
            <a href=href aria-current=is_current.then_some("true")>
                <span>{revealed(label)}</span>
                " "
                <span class="count">{count.map(|count| count.to_string())}</span>
            </a>
        </li>
    }
    .erased()
}
