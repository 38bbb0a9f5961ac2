//! The grid of cards, which grows as the reader scrolls.

use domain::{Language, Reference, Word};
use icondata_lu as icons;
use kit::{
    Erase, browser, locale, paths,
    ui::{Address, Badge, Button, EmptyState, Icon, KindBadge, MarkedText, Screen, Tone},
    viewer::OrgSlug,
};
use leptos::{ev, prelude::*, task::spawn_local};

use super::{
    keeping::Star,
    model::{Card, Cards, Library, LibraryQuery},
    server::load_more,
    taking::copy_or_open,
};

const MORE_ID: &str = "load-more";

#[component]
pub fn CardGrid(library: Signal<Library>) -> AnyView {
    let cards = Memo::new(move |_| library.read().cards.clone());
    (move || {
        let cards = cards.get();
        if cards.items.is_empty() {
            return library.with_untracked(|library| {
                view! { <NoCards org=library.org.clone() query=library.query.clone() /> }.erased()
            });
        }
        view! { <div class="cards"><CardPage cards /></div> }.erased()
    })
    .erased()
}

#[component]
fn NoCards(org: OrgSlug, query: LibraryQuery) -> AnyView {
    let show_all = Some((t!(common.show_all_prompts), org.url(paths::LIBRARY)));
    let is_filtered = LibraryQuery { mine: String::new(), sort: None, ..query.clone() } != LibraryQuery::default();
    let nothing_published = t!(library.nothing_published);
    let mut other_step = None;
    let (title, text, next_step) = if is_filtered {
        (t!(common.no_prompts_match), t!(common.try_fewer_filters), show_all)
    } else if !query.mine.is_empty() {
        (t!(library.nothing_kept), t!(library.how_to_keep), show_all)
    } else if untrack(|| Address::get().organization()).is_some_and(|org| org.is_admin) {
        let write = (t!(library.write_prompt), org.query().with("new", "prompt").url(paths::ADMIN));
        other_step = Some((t!(library.import_files), org.url(paths::IMPORT)));
        (nothing_published, t!(library.publish_to_show), Some(write))
    } else {
        (nothing_published, t!(library.ask_admin), None)
    };
    view! { <EmptyState icon=icons::LuSearchX title text next_step other_step /> }.erased()
}

/// A page of cards, then a link that the next page takes the place of. Earlier cards are never drawn again.
#[component]
fn CardPage(cards: Cards) -> AnyView {
    let Cards { items, org, query, next_cursor, .. } = cards;
    let list_url = query.link(&org).url(paths::LIBRARY);
    let card = |card: Card| {
        // A slug needs no escaping, and the list's address always has a query.
        let href = format!("{list_url}&prompt={}", card.slug);
        view! { <PromptCard card org=org.clone() href /> }
    };
    let items = items.into_iter().map(card).collect_view();
    (items, next_cursor.map(|cursor| view! { <MoreCards org query cursor /> })).erased()
}

#[component]
fn MoreCards(org: OrgSlug, query: LibraryQuery, cursor: String) -> AnyView {
    let screen = Screen::get();
    let url = query.link(&org).with("cursor", &cursor).url(paths::LIBRARY);
    let request = StoredValue::new((org, query, cursor));
    let next = RwSignal::new(None::<Cards>);
    let is_loading = StoredValue::new(false);
    let load = move || {
        let (Some(false), Some((org, query, cursor))) = (is_loading.try_get_value(), request.try_get_value()) else {
            return;
        };
        is_loading.set_value(true);
        spawn_local(async move {
            match load_more(org, query, Some(cursor)).await {
                Ok(cards) => _ = next.try_set(Some(cards)),
                Err(failure) => {
                    is_loading.try_set_value(false);
                    screen.fail(&failure);
                }
            }
        });
    };
    (move || {
        if let Some(cards) = next.get() {
            return view! { <CardPage cards /> }.erased();
        }
        browser::on_mount(move || _ = browser::when_near(MORE_ID, load));
        let on_click = move |click: ev::MouseEvent| {
            click.prevent_default();
            load();
        };
        view! { <a id=MORE_ID class="button" href=url.clone() on:click=on_click>{t!(library.load_more)}</a> }.erased()
    })
    .erased()
}

#[component]
fn PromptCard(card: Card, org: OrgSlug, href: String) -> AnyView {
    let screen = Screen::get();
    let Card { slug, kind, title, summary, place, date, is_new, language, is_favourite } = card;
    let prompt = Reference::new(&slug);
    let star = is_favourite.map(|was_in| view! { <Star org=org.clone() prompt title=title.text.clone() was_in /> });
    let address = Address::get();
    let copied = slug.clone();
    let copy = move || copy_or_open(screen, address, org.clone(), copied.clone(), language);
    let whose = format!(": {}", title.text);
    view! {
        <article class="card">
            <div class="card-head">
                <p>{place}</p>
                {is_new.then(|| view! { <Badge tone=Tone::Warning text=t!(library.new_mark) /> })}
                <KindBadge kind />
                {(language != Language::from(locale::current())).then(|| view! { <EnglishOnly /> })}
            </div>
            <h2 lang=language.as_str()>
                <a id=format!("card-{slug}") href=href data-noscroll=""><MarkedText text=title /></a>
            </h2>
            <p class="card-summary" lang=language.as_str()><MarkedText text=summary /></p>
            <div class="card-foot">
                <span>{date}</span>
                <div class="card-controls">
                    {star}
                    <Button class="button small" on_click=copy>
                        <Icon icon=icons::LuCopy />
                        {t!(common.copy)}
                        <span class="visually-hidden">{whose}</span>
                    </Button>
                </div>
            </div>
        </article>
    }
    .erased()
}

#[component]
pub fn EnglishOnly() -> AnyView {
    view! { <Badge text=t!(library.english_only) /> }.erased()
}
