//! What surrounds every page.

#[cfg(feature = "ssr")]
pub mod document;
mod problem;
mod routes;
mod top_bar;

#[cfg(feature = "ssr")]
pub use routes::page_paths;

use kit::{
    Erase,
    browser::{self, reload},
    locale_choice, paths,
    ui::{Address, ConfirmDialog, Exits, RefusedButton, Screen, Toasts, in_language},
    viewer::Viewer,
};
use leptos::{html, prelude::*};
use leptos_router::components::Router;
use problem::ProblemPage;
use routes::Pages;
use top_bar::TopBar;

use crate::library::PaletteSlot;

#[component]
pub fn App() -> AnyView {
    let viewer = SharedValue::new(|| use_context::<Viewer>().unwrap_or_default()).into_inner();
    view! { <Router><Frame viewer /></Router> }.into_any()
}

#[component]
fn Frame(viewer: Viewer) -> AnyView {
    let problem = viewer.problem.clone();
    let viewer = StoredValue::new(viewer);
    let screen = Screen::provide(viewer, exits(Address::provide(viewer)));
    // Hydration goes in order and waits for a page's code, so it reaches the last element when the page is ready.
    let last_element: NodeRef<html::Div> = NodeRef::new();
    browser::watch(move || _ = last_element.get().map(|_| untrack(|| start(screen))));
    let page = match problem {
        Some(problem) => {
            browser::on_mount(browser::leave_links_to_browser);
            view! { <ProblemPage problem /> }.into_any()
        }
        None => view! { <Pages /> }.into_any(),
    };
    let palette = viewer.read_value().has_library().then(|| RwSignal::new(false));
    let top = move || {
        view! {
            <a class="skip-link" href="#content" target="_self">{t!(shell.skip)}</a>
            <TopBar palette />
            <RefusedButton />
        }
        .erased()
    };
    view! {
        {in_language(top)}
        {page}
        <div node_ref=last_element>
            {palette.map(|is_open| in_language(move || view! { <PaletteSlot is_open /> }.erased()))}
            <ConfirmDialog />
            <Toasts depth=0 />
        </div>
    }
    .into_any()
}

fn exits(address: Address) -> Exits {
    let sign_in = move || (address.path.get() != paths::LOGIN).then(|| paths::login_then(&address.without(&[])));
    let prompts = move || {
        let list = if paths::is_under(&address.path.read(), paths::ADMIN) { paths::ADMIN } else { paths::LIBRARY };
        address.query.read().only(&["org"]).url(list)
    };
    Exits { sign_in: Signal::derive(sign_in), prompts: Signal::derive(prompts) }
}

fn start(screen: Screen) {
    screen.viewer.update_value(|viewer| viewer.rejected = None);
    screen.is_hydrated.set(true);
    browser::soon(move || {
        reload::restore_text();
        locale_choice::follow_stored(screen);
        browser::set_root_attribute("data-hydrated", "");
    });
}
