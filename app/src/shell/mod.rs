//! What surrounds every page.

#[cfg(feature = "ssr")]
pub mod document;
pub mod language;
mod routes;
mod state;
mod top_bar;

use domain::Word;
use leptos::prelude::*;
use leptos_router::components::Router;
pub use routes::page_paths;
pub use state::Shell;

use crate::{
    browser,
    ui::{self, ConfirmDialog, Toasts},
    viewer::{PageLanguage, Viewer, t},
};

#[component]
pub fn App() -> impl IntoView {
    let viewer = SharedValue::new(|| use_context::<Viewer>().unwrap_or_default()).into_inner();
    view! { <Router><Frame viewer /></Router> }
}

#[component]
fn Frame(viewer: Viewer) -> AnyView {
    let (problem, refused_button) = (viewer.problem.clone(), ui::refused_button(&viewer));
    let shell = Shell::provide(viewer);
    provide_context(PageLanguage(shell.language.into()));
    browser::on_mount(move || {
        shell.hydrated.set(true);
        shell.viewer.update_value(|viewer| viewer.rejected = None);
        language::adopt_stored(shell);
        browser::set_root_attribute("data-hydrated", "");
    });
    browser::effect(move || browser::set_root_attribute("lang", shell.language.get().as_str()));
    view! {
        <a class="skip-link" href="#content" target="_self">{t("Skip to content", "Przejdź do treści")}</a>
        {top_bar::view(shell)}
        {refused_button}
        {problem.map_or_else(routes::view, |problem| routes::problem_page(&problem))}
        <ConfirmDialog />
        <Toasts depth=0 />
    }
    .into_any()
}
