use domain::link::Params;
use leptos::{ev, prelude::*};

use super::{Field, dynamic, form::hidden_inputs};
use crate::{
    browser::{self, Turns, forms},
    shell::Shell,
    viewer::t,
};

const FORM_ID: &str = "filters";
/// What a changed filter leaves behind, so that the list starts from its first page.
const PASSING: [&str; 4] = ["cursor", "page", "notice", "prompt"];

/// A search form whose fields are the page's query: typing changes the address, and Back changes the fields.
pub fn filters(fields: Signal<Vec<Field>>) -> AnyView {
    let shell = Shell::get();
    let names =
        move || fields.with_untracked(|fields| fields.iter().map(|field| field.name.clone()).collect::<Vec<String>>());
    let among_fields = move |values: &Params| values.only(&names().iter().map(String::as_str).collect::<Vec<&str>>());
    let shown = StoredValue::new(among_fields(&fields.with_untracked(|fields| {
        fields.iter().fold(Params::default(), |all, field| all.with(&field.name, &field.value))
    })));

    // `typed_at` is the query when the fields changed. A link that was followed since then must stay followed.
    let apply = move |typed_at: Params| {
        let (values, query) = (forms::values(FORM_ID), shell.query.get_untracked());
        if among_fields(&values) == shown.get_value() {
            return;
        }
        shown.set_value(among_fields(&values));
        let path = shell.path.get_untracked();
        if typed_at != query {
            return shell
                .visit(&names().iter().fold(query, |all, name| all.with(name, values.get(name))).url(&path), true);
        }
        // One search is one step in the history, however many keys it took.
        let refines_search = query.has("search") && values.has("search") && query.get("search") != values.get("search");
        shell.visit(&values.compact().url(&path), refines_search);
    };
    let turns = Turns::new();
    browser::on_mount(move || {
        // Picks up what was typed before the wasm arrived.
        apply(shell.query.get_untracked());
        let listener = window_event_listener(ev::keydown, focus_search_on_slash);
        on_cleanup(move || listener.remove());
    });
    let mut last_query = among_fields(&shell.query.get_untracked());
    browser::effect(move || {
        let query = among_fields(&shell.query.get());
        if std::mem::replace(&mut last_query, query.clone()) != query && query != shown.get_value() {
            forms::fill(FORM_ID, &query, &|name| names().iter().any(|known| known == name));
            shown.set_value(query);
        }
    });

    let kept = dynamic(move || {
        hidden_inputs(&names().iter().fold(shell.query_with_org().without(&PASSING), |all, name| all.with(name, "")))
    });
    let controls = dynamic(move || {
        fields
            .get()
            .into_iter()
            .map(|field| field.view(FORM_ID, Signal::default()))
            .collect::<Vec<AnyView>>()
            .into_any()
    });
    view! {
        <form
            id=FORM_ID
            class="filters"
            role="search"
            on:input=move |_| {
                let typed_at = shell.query.get_untracked();
                turns.debounce(move || apply(typed_at));
            }
            on:submit=move |submit| {
                submit.prevent_default();
                apply(shell.query.get_untracked());
            }
        >
            {kept}
            {controls}
            <button class="button unscripted">{t("Search", "Szukaj")}</button>
        </form>
    }
    .into_any()
}

fn focus_search_on_slash(key: ev::KeyboardEvent) {
    let is_typing =
        || browser::select::<web_sys::Element>(":is(input, textarea, select):focus, dialog[open]").is_some();
    if key.key() == "/" && !key.ctrl_key() && !key.meta_key() && !is_typing() {
        key.prevent_default();
        browser::focus(browser::element("filters-search"));
    }
}
