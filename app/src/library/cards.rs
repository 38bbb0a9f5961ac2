//! The grid of cards, which grows as the reader scrolls.

use domain::{Word, link::Params};
use leptos::{prelude::*, server_fn::ServerFn};
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::{IntersectionObserver, IntersectionObserverEntry, IntersectionObserverInit};

use super::{
    model::{Card, Cards, Library},
    server::{CountCopy, LoadMore, LoadSource},
};
use crate::{
    browser, paths, rpc,
    shell::Shell,
    ui::{self, Data, Symbol, Tone, dynamic, icon},
    viewer::tr,
};

const MORE_ID: &str = "load-more";

pub fn view(data: Data<Library>) -> AnyView {
    let shell = Shell::get();
    dynamic(move || {
        let library = data.get();
        if library.cards.items.is_empty() {
            let (title, text, next_step) = library.empty.clone();
            return ui::empty_state(Symbol::NoResults, title, text, next_step);
        }
        view! { <div class="cards">{page(shell, &library.cards)}</div> }.into_any()
    })
}

/// A page of cards, then a link that the next page takes the place of. Earlier cards are never drawn again.
fn page(shell: Shell, cards: &Cards) -> AnyView {
    let items: Vec<AnyView> = cards.items.iter().map(|item| card(shell, item, &cards.query)).collect();
    (items, cards.next_cursor.as_ref().map(|cursor| rest(shell, cards.query.clone(), cursor))).into_any()
}

fn rest(shell: Shell, query: Params, cursor: &str) -> AnyView {
    let url = query.clone().with("cursor", cursor).url(paths::LIBRARY);
    let request = StoredValue::new(query.with("after", cursor));
    let (next, is_loading) = (RwSignal::new(None::<Cards>), StoredValue::new(false));
    let load = move || {
        let (Some(false), Some(request)) = (is_loading.try_get_value(), request.try_get_value()) else { return };
        is_loading.set_value(true);
        browser::spawn(async move {
            match rpc::call::<Cards>(LoadMore::PATH, request).await {
                Ok(cards) => drop(next.try_set(Some(cards))),
                Err(failure) => {
                    is_loading.try_set_value(false);
                    shell.warn(&failure.message);
                }
            }
        });
    };
    dynamic(move || {
        if let Some(cards) = next.get() {
            return page(shell, &cards);
        }
        browser::on_mount(move || when_near(MORE_ID, load).unwrap_or_default());
        let on_click = move |click: leptos::ev::MouseEvent| {
            click.prevent_default();
            load();
        };
        view! { <a id=MORE_ID class="button" href=url.clone() on:click=on_click>{tr("Load more", "Pokaż więcej")}</a> }
            .into_any()
    })
}

fn when_near(id: &str, task: impl Fn() + 'static) -> Option<()> {
    let callback = Closure::<dyn Fn(js_sys::Array)>::new(move |entries: js_sys::Array| {
        if entries.iter().any(|entry| entry.unchecked_into::<IntersectionObserverEntry>().is_intersecting()) {
            task();
        }
    });
    let options = IntersectionObserverInit::new();
    options.set_root_margin("400px");
    let observer = IntersectionObserver::new_with_options(callback.as_ref().unchecked_ref(), &options).ok()?;
    observer.observe(&browser::element(id)?);
    let held = send_wrapper::SendWrapper::new((observer, callback));
    on_cleanup(move || held.0.disconnect());
    Some(())
}

fn card(shell: Shell, card: &Card, query: &Params) -> AnyView {
    let link = query.clone().with("prompt", &card.slug);
    let request = link.only(&["org", "prompt"]).with("language", card.language.as_str());
    let star = card
        .is_favourite
        .map(|is_favourite| super::keeping::star(request.only(&["org", "prompt"]), &card.title, is_favourite));
    let copy = move || {
        let (request, copied) = (request.clone(), tr("Prompt copied", "Skopiowano prompt"));
        browser::spawn(async move {
            match rpc::call::<String>(LoadSource::PATH, request.clone()).await {
                Ok(source) => _ = copy_and_count(shell, &source, copied, request).await,
                Err(failure) => shell.warn(&failure.message),
            }
        });
    };
    let label = view! { {icon(Symbol::Copy)} {tr("Copy", "Kopiuj")} <span class="visually-hidden">{format!(": {}", card.title)}</span> };
    view! {
        <article class="card">
            <div class="card-head"><p>{card.place.clone()}</p> {card.is_fallback.then(english_only)}</div>
            <h2 lang=card.language.as_str()>
                <a href=link.url(paths::LIBRARY) data-noscroll="">{card.title.clone()}</a>
            </h2>
            <p class="card-summary" lang=card.language.as_str()>{card.summary.clone()}</p>
            <div class="card-foot">
                <span>{card.date.clone()}</span>
                <div class="card-controls">{star} {ui::button("button small", label.into_any(), copy)}</div>
            </div>
        </article>
    }
    .into_any()
}

/// Gives whether it was copied. `link` names the prompt.
pub async fn copy_and_count(shell: Shell, text: &str, success: &str, link: Params) -> bool {
    let is_copied = shell.copy(text, success).await;
    if is_copied {
        // A lost count is not the reader's concern.
        let _ = rpc::call::<()>(CountCopy::PATH, link).await;
    }
    is_copied
}

pub fn english_only() -> AnyView {
    ui::badge(Tone::Neutral, tr("English only", "Po angielsku").to_owned())
}
