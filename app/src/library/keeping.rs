//! The star, and the menu that puts a prompt into personal collections.

use domain::link::Params;
use leptos::{prelude::*, server_fn::ServerFn};

use super::personal::{KeepInNew, KeepPrompt};
use crate::{
    browser,
    rpc::{self, Done},
    shell::Shell,
    ui::{self, Field, Input, Symbol, dynamic, icon},
    viewer::{t, tr},
};

const FAVOURITES: &str = "favourites";

/// What was changed on this page, so that a card and the dialog agree without the list loading again.
#[derive(Clone, Copy)]
struct Changes(RwSignal<Params>);

pub fn provide() {
    provide_context(Changes(RwSignal::new(Params::default())));
}

/// `link` names the organization and the prompt.
pub fn star(link: Params, title: &str, is_favourite: bool) -> AnyView {
    let label = format!("{}: {title}", tr("Favourite", "Ulubiony"));
    keeper(link.with("mine", FAVOURITES), icon(Symbol::Star), Some(label), is_favourite)
}

/// `named` holds each collection's slug and name, and whether the prompt is in it.
pub fn menu(link: Params, named: Vec<(String, String, bool)>) -> AnyView {
    let (shell, named, link) = (Shell::get(), RwSignal::new(named), StoredValue::new(link));
    let items = dynamic(move || {
        let item = |(slug, name, is_in): (String, String, bool)| {
            keeper(link.get_value().with("mine", &slug), (icon(Symbol::Check), name).into_any(), None, is_in)
        };
        named.get().into_iter().map(item).collect::<Vec<AnyView>>().into_any()
    });
    let create = move |submit: leptos::ev::SubmitEvent| {
        submit.prevent_default();
        let request = link.get_value().with("name", browser::forms::values("keep").get("name"));
        browser::spawn(async move {
            match rpc::call::<(String, String)>(KeepInNew::PATH, request).await {
                Ok((slug, name)) => {
                    named.try_update(|named| named.push((slug, name, true)));
                    browser::forms::fill("keep", &Params::default(), &|_| true);
                    shell.refresh();
                }
                Err(failure) => shell.warn(&failure.message),
            }
        });
    };
    let label = t("Add to a collection", "Dodaj do kolekcji");
    view! {
        <button class="icon-button" popovertarget="keep-menu" data-scripted="" aria-label=label title=label>{icon(Symbol::Folder)}</button>
        <div id="keep-menu" class="menu" popover="">
            {items}
            <form id="keep" on:submit=create>
                {Field::new(Input::Text, "name", tr("New collection", "Nowa kolekcja")).view("keep", Signal::default())}
                <button class="button">{t("Add", "Dodaj")}</button>
            </form>
        </div>
    }
    .into_any()
}

/// Shows a change at once, and takes it back if the server refuses.
fn keeper(link: Params, content: AnyView, label: Option<String>, was_in: bool) -> AnyView {
    let (shell, Changes(changes), key) = (Shell::get(), expect_context(), StoredValue::new(link.encode()));
    let is_in =
        Signal::derive(move || changes.read().optional(&key.read_value()).map_or(was_in, |changed| changed == "true"));
    let flip = move || {
        let (key, wanted) = (key.get_value(), !is_in.get_untracked());
        let show = move |is_in: bool| changes.try_update(|all| *all = all.clone().with(&key, &is_in.to_string()));
        let request = link.clone().with("on", &wanted.to_string());
        show(wanted);
        browser::spawn(async move {
            match rpc::call::<Done>(KeepPrompt::PATH, request).await {
                Ok(done) => shell.say(&done.message),
                Err(failure) => {
                    show(!wanted);
                    shell.warn(&failure.message);
                }
            }
        });
    };
    ui::toggle(content, label, is_in, Box::new(flip))
}
