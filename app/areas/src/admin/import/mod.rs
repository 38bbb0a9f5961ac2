//! Import and export. The preview and the import each send the files, so the server keeps nothing between them.

mod options;
mod report;
mod state;
pub mod upload;

use icondata_lu as icons;
use kit::{
    browser::{self, files},
    paths,
    ui::{Address, Icon, PageHeader, Screen, Section},
};
use leptos::{ev, prelude::*, task::spawn_local};

use self::{options::ImportOptions, report::ImportOutcome, state::Importing};

#[component]
pub fn ImportPage() -> AnyView {
    let importing = Importing::new();
    // The server undoes an import whose page has gone.
    browser::on_mount(move || browser::guard_unload(move || importing.is_saving()));
    view! {
        <PageHeader title=t!(import.title) intro=t!(import.intro) />
        <DropZone importing />
        <ImportOptions importing />
        <ImportOutcome importing />
        <Export />
    }
    .into_any()
}

/// Files are taken anywhere on the page, since a browser would otherwise leave it to show them.
#[component]
fn DropZone(importing: Importing) -> AnyView {
    let is_hovered = RwSignal::new(false);
    let carried_files =
        |drag: &ev::DragEvent| drag.data_transfer().filter(|data| data.types().includes(&"Files".into(), 0));
    browser::on_mount(move || {
        let listeners = [
            window_event_listener(ev::dragover, move |drag| {
                if carried_files(&drag).is_some() {
                    drag.prevent_default();
                    is_hovered.set(true);
                }
            }),
            window_event_listener(ev::dragleave, move |drag| {
                is_hovered.set(drag.related_target().is_some() && is_hovered.get_untracked())
            }),
            window_event_listener(ev::drop, move |drag| {
                let Some(data) = carried_files(&drag) else { return };
                drag.prevent_default();
                is_hovered.set(false);
                let dropped = files::dropped(&data);
                spawn_local(async move { importing.choose(dropped.await) });
            }),
        ];
        on_cleanup(move || listeners.into_iter().for_each(WindowListenerHandle::remove));
    });
    let summary = move || match importing.chosen.get().as_slice() {
        [] => t!(import.drop).to_owned(),
        [only] => only.clone(),
        all => t!(import.files, count = all.len()),
    };
    view! {
        <div class="drop-zone" class:hovered=move || is_hovered.get()>
            <Icon icon=icons::LuUpload />
            <p>{summary}</p>
            <div class="actions">
                <FilePicker importing label=t!(import.choose_files) is_for_folder=false />
                <FilePicker importing label=t!(import.choose_folder) is_for_folder=true />
            </div>
        </div>
    }
    .into_any()
}

#[component]
fn FilePicker(importing: Importing, label: &'static str, is_for_folder: bool) -> AnyView {
    let is_hydrated = Screen::get().is_hydrated;
    let on_change = move |change: ev::Event| {
        let input: web_sys::HtmlInputElement = event_target(&change);
        importing.choose(Some(files::chosen(&input)));
        // Or choosing the same file again, mended, would go unnoticed.
        input.set_value("");
    };
    let input = view! {
        <input
            type="file"
            multiple
            class="visually-hidden"
            disabled=move || !is_hydrated.get() || importing.is_saving()
            on:change=on_change
        />
    };
    view! { <label class="button">{label} {input.attr("webkitdirectory", is_for_folder)}</label> }.into_any()
}

#[component]
fn Export() -> AnyView {
    let address = Address::get();
    let link = move |format: &'static str, label: &'static str| {
        let url = move || address.org().query().with("format", format).url(paths::EXPORT);
        view! { <a class="button" href=url download=""><Icon icon=icons::LuDownload /> {label}</a> }
    };
    view! {
        <Section title=t!(import.export)>
            <div class="setting">
                <p>{t!(import.export_intro)}</p>
                <div class="actions">
                    {link("json", "JSON")} {link("csv", "CSV")} {link("markdown", t!(import.markdown_zip))}
                </div>
            </div>
        </Section>
    }
    .into_any()
}
