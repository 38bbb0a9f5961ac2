//! The library, where members find, read, copy and share prompts.

mod cards;
#[cfg(feature = "ssr")]
mod describe;
mod dialog;
mod keeping;
mod model;
pub mod personal;
#[cfg(feature = "ssr")]
mod resolve;
mod server;
mod sidebar;

use leptos::prelude::*;
use model::Library;
use server::LoadLibrary;

use crate::{
    paths,
    shell::Shell,
    ui::{self, Data, Field, Input, Symbol, Tone, dynamic, icon},
    viewer::{t, tr},
};

/// The parameters that decide the list. The open prompt is not among them, so opening one keeps the list as it is.
const LIST_PARAMS: &[&str] =
    &["org", "collection", "segment", "mine", "tag", "search", "translated", "sort", "cursor", "notice"];

pub fn page() -> AnyView {
    keeping::provide();
    let list = ui::loaded::<LoadLibrary>(LIST_PARAMS, layout);
    view! { <main id="content">{dialog::slot()} {list}</main> }.into_any()
}

fn layout(data: Data<Library>) -> AnyView {
    let shell = Shell::get();
    ui::set_title(move || data.get().heading.clone());
    let fields = Signal::derive(move || {
        shell.language.track();
        let query = shell.query.get_untracked();
        let orders = [
            ("", tr("Default order", "Domyślnie")),
            ("popular", tr("Most used", "Najpopularniejsze")),
            ("updated", tr("Newest", "Najnowsze")),
            ("title", tr("By title", "Według tytułu")),
        ];
        vec![
            Field::new(Input::Search, "search", tr("Search prompts", "Szukaj promptów")).value(query.get("search")),
            Field::select(
                "sort",
                tr("Order", "Kolejność"),
                orders.map(|(value, label)| ui::Choice::new(value, label)).into(),
            )
            .value(query.get("sort")),
            Field::new(Input::Checkbox, "translated", tr("Translated to Polish", "Tylko po polsku"))
                .value(query.get("translated")),
        ]
    });
    let head = dynamic(move || {
        let library = data.get();
        let notices: Vec<AnyView> =
            library.notices.iter().map(|text| ui::notice(Tone::Warning, text.clone().into_any())).collect();
        view! {
            {notices}
            <div class="library-head">
                <button class="icon-button" popovertarget="sidebar" aria-label=t("Collections and tags", "Kolekcje i tagi")>
                    {icon(Symbol::Menu)}
                </button>
                <h1>{library.heading.clone()}</h1>
                <span role="status">{library.count.clone()}</span>
                {editor_files(shell)}
                {(!library.description.is_empty()).then(|| view! { <p>{library.description.clone()}</p> })}
            </div>
        }
        .into_any()
    });
    view! {
        <div class="library">
            {sidebar::view(data)}
            <div class="library-main">{head} {ui::filters(fields)} {cards::view(data)}</div>
        </div>
    }
    .into_any()
}

/// Offers the prompts on show as the files that editors read.
fn editor_files(shell: Shell) -> AnyView {
    let links = dynamic(move || {
        let shown =
            shell.query_with_org().only(&["org", "collection", "segment", "mine", "tag", "search", "translated"]);
        let formats =
            [("cursor", "Cursor"), ("copilot", "GitHub Copilot"), ("agents-md", "AGENTS.md"), ("markdown", "Markdown")];
        formats.map(|(format, label)| view! { <a href=shown.clone().with("format", format).url(paths::EDITOR_FILES) download="">{label}</a> }).into_any()
    });
    let label = t("For your editor", "Do edytora");
    view! {
        <button class="button small" popovertarget="editor-files" aria-label=label>{icon(Symbol::Download)} <span>{label}</span></button>
        <div id="editor-files" class="menu" popover="" on:click=crate::browser::close_popover>
            <p>{t("Download these prompts as files for", "Pobierz te prompty jako pliki dla")}</p>
            {links}
            <a href=paths::CONNECT>{t("Or connect, to stay up to date…", "Albo połącz, by mieć aktualne…")}</a>
        </div>
    }
    .into_any()
}

pub fn request_access_page() -> AnyView {
    let body = view! {
        <p>
            {t(
                "Your account belongs to no organization yet. Ask an admin of your team for an invite link. You are signed in as:",
                "Twoje konto nie należy jeszcze do żadnej organizacji. Poproś administratora zespołu o link z zaproszeniem. Twoje konto:",
            )}
        </p>
        <p><strong>{Shell::get().viewer.with_value(|viewer| viewer.email.clone())}</strong></p>
        <a class="button" href=paths::LIBRARY rel="external">{t("Check again", "Sprawdź ponownie")}</a>
    };
    ui::panel(Symbol::Lock, t("Ask for access", "Poproś o dostęp"), body.into_any())
}
