//! The library, where members find, read, copy and share prompts.

#[cfg(feature = "ssr")]
mod about;
mod cards;
mod dialog;
mod files;
mod header;
mod keeping;
mod model;
mod palette;
mod reading;
mod recent;
#[cfg(feature = "ssr")]
mod resolve;
mod server;
mod sidebar;
mod taking;

pub use palette::{PaletteButton, PaletteSlot};

use kit::{
    Erase,
    ui::{Address, Correction, Loaded, page_data},
};
use leptos::prelude::*;

use self::{
    cards::CardGrid,
    dialog::PromptSlot,
    header::{LibraryFilters, LibraryHeader},
    model::LibraryQuery,
    server::load_library,
    sidebar::Sidebar,
};

#[component]
pub fn LibraryPage() -> AnyView {
    keeping::provide_changes();
    let address = Address::get();
    // The open prompt is no part of the query, so opening one keeps the list as it is.
    let library = page_data(
        move || (address.org(), LibraryQuery::read(&address.query.read())),
        |(org, query)| load_library(org, query),
    );
    view! {
        <main id="content">
            <PromptSlot />
            <Loaded resource=library let:library>
                <div class="library">
                    <Sidebar library />
                    <div class="library-main">
                        <LibraryHeader library />
                        <LibraryFilters library />
                        <Correction corrected=Signal::derive(move || library.read().cards.corrected.clone()) />
                        <CardGrid library />
                    </div>
                </div>
            </Loaded>
        </main>
    }
    .erased()
}
