//! Import and export. The preview and the import each send the files, so the server keeps nothing between them.

mod export;
mod options;
mod report;
mod state;
pub mod upload;

use icondata_lu as icons;
use kit::{
    Erase, browser,
    ui::{FilePicker, Icon, PageHeader, Picks, kept, take_dropped_files},
};
use leptos::prelude::*;

use self::{export::Export, options::ImportOptions, report::ImportOutcome, state::Importing};

#[component]
pub fn ImportPage() -> AnyView {
    let importing = kept(Importing::new);
    // The server undoes an import whose page has gone.
    browser::on_mount(move || browser::guard_unload(move || importing.is_saving()));
    view! {
        <PageHeader title=t!(import.title) intro=t!(import.intro) />
        <DropZone importing />
        <ImportOptions importing />
        <ImportOutcome importing />
        <Export importing />
    }
    .erased()
}

#[component]
fn DropZone(importing: Importing) -> AnyView {
    let is_hovered = take_dropped_files(move |files| importing.choose(files));
    let on_pick = Callback::new(move |files| importing.choose(Some(files)));
    let is_disabled = Signal::derive(move || importing.is_saving());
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
                <FilePicker picks=Picks::Files on_pick is_disabled>{t!(import.choose_files)}</FilePicker>
                <FilePicker picks=Picks::Folder on_pick is_disabled>{t!(import.choose_folder)}</FilePicker>
            </div>
        </div>
    }
    .erased()
}
