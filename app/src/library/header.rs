//! What stands above the cards.

use domain::{Sort, Word, editors::Editor};
use icondata_lu as icons;
use kit::{
    Erase, browser, paths,
    ui::{
        Address, Checkbox, Choice, Filters, Icon, KindFilter, Notice, PageTitle, SearchFilter, SelectField, Tone,
        revealed,
    },
};
use leptos::prelude::*;

use super::model::Library;

#[component]
pub fn LibraryHeader(library: Signal<Library>) -> AnyView {
    let address = Address::get();
    let heading = Signal::derive(move || library.read().heading.clone());
    let was_turned_away = Memo::new(move |_| address.param("notice") == "admins-only");
    let notices = move || {
        let admins_only = was_turned_away.get().then(|| t!(library.admins_only).to_owned());
        let all = admins_only.into_iter().chain(library.read().notices.clone());
        all.map(|text| view! { <Notice tone=Tone::Warning>{text}</Notice> }).collect_view()
    };
    let description = move || {
        Some(library.read().description.clone())
            .filter(|text| !text.is_empty())
            .map(|text| view! { <p>{revealed(text)}</p> })
    };
    view! {
        <PageTitle text=heading />
        {notices}
        <div class="library-head">
            <button class="icon-button" popovertarget="sidebar" aria-label=t!(library.open_sidebar)>
                <Icon icon=icons::LuMenu />
            </button>
            <h1>{move || revealed(heading.get())}</h1>
            <span role="status">{move || t!(counts.prompts, count = library.read().total)}</span>
            <EditorFiles library />
            {description}
        </div>
    }
    .erased()
}

/// Offers the prompts on show as the files that editors read.
#[component]
fn EditorFiles(library: Signal<Library>) -> AnyView {
    let links = move || {
        let library = library.read();
        let shown = library.query.filter(&library.org).without(&["sort"]);
        let link = |editor: &Editor| {
            view! {
                <a href=shown.clone().with("format", editor.word).url(paths::EDITOR_FILES) download="">{editor.name}</a>
            }
        };
        Editor::ALL.iter().map(link).collect_view()
    };
    let label = t!(library.for_editor);
    view! {
        <button class="button small" popovertarget="editor-files" aria-label=label>
            <Icon icon=icons::LuDownload />
            <span>{label}</span>
        </button>
        <div id="editor-files" class="menu" popover="" on:click=browser::close_popover>
            <p>{t!(library.download_for)}</p>
            {links}
            <a href=move || library.read().org.url(paths::CONNECT)>{t!(library.or_connect)}</a>
        </div>
    }
    .erased()
}

#[component]
pub fn LibraryFilters(library: Signal<Library>) -> AnyView {
    let orders = [
        Choice::new("", t!(library.default_order)),
        Choice::new(Sort::Popular, t!(library.most_used)),
        Choice::new(Sort::Updated, t!(library.newest)),
        Choice::new(Sort::Title, t!(library.by_title)),
    ];
    let offers_polish =
        Memo::new(move |_| library.with(|library| library.has_translations || library.query.translated));
    view! {
        <Filters names=&["search", "kind", "sort", "translated"]>
            <SearchFilter label=t!(common.search_prompts) />
            <KindFilter kinds=Memo::new(move |_| library.read().kinds.clone()) />
            <SelectField name="sort" label=t!(library.order) choices=orders />
            {move || offers_polish.get().then(|| view! { <Checkbox name="translated" label=t!(library.translated) /> })}
        </Filters>
    }
    .erased()
}
