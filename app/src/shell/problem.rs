use domain::ErrorCode;
use icondata_lu as icons;
use kit::{
    Erase,
    answer::Failure,
    ui::{LinkButton, Panel, PanelHeading, Screen},
};
use leptos::prelude::*;

/// Shown in place of a page that the server would not give.
#[component]
pub fn ProblemPage(problem: Failure) -> AnyView {
    if problem.code == ErrorCode::NotFound {
        return view! { <NotFoundPage /> }.erased();
    }
    let way_on = match Screen::get().viewer.read_value().sign_in.clone() {
        Some(href) => {
            view! { <LinkButton class="button primary" href is_external=true label=t!(common.sign_in_again) /> }
                .erased()
        }
        None => view! { <StartPageLink /> }.erased(),
    };
    view! {
        <Panel>
            <PanelHeading icon=icons::LuCircleAlert title=t!(shell.problem) />
            <p>{problem.message}</p>
            {way_on}
        </Panel>
    }
    .erased()
}

#[component]
pub fn NotFoundPage() -> AnyView {
    view! {
        <Panel>
            <PanelHeading icon=icons::LuSearchX title=t!(shell.not_found) />
            <p>{t!(shell.check_link)}</p>
            <StartPageLink />
        </Panel>
    }
    .erased()
}

#[component]
fn StartPageLink() -> AnyView {
    view! { <LinkButton class="button primary" href="/" is_external=true label=t!(common.start_page) /> }.erased()
}
