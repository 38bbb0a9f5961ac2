use domain::ErrorCode;
use leptos::{prelude::*, tachys::view::iterators::StaticVec};
use leptos_router::{
    NestedRoute, PartialPathMatch, PathSegment, PossibleRouteMatch, SsrMode,
    components::{FlatRoutes, RouteChildren},
};

use crate::{
    admin, auth, library, owner, paths,
    rpc::Failure,
    settings,
    ui::{self, Symbol},
    viewer::t,
};

type Page = fn() -> AnyView;

const PAGES: &[(&str, Page)] = &[
    (paths::LIBRARY, library::page),
    (paths::REQUEST_ACCESS, library::request_access_page),
    (paths::ADMIN, admin::prompts::page),
    (paths::COLLECTIONS, admin::collections::page),
    (paths::ORGANIZATIONS, owner::organizations::page),
    (paths::PERSONAL, library::personal::page),
    (paths::HISTORY, admin::history::page),
    (paths::IMPORT, admin::import::page),
    (paths::USAGE, admin::usage::page),
    (paths::ACTIVITY, admin::activity::page),
    (paths::MEMBERS, admin::members::page),
    (paths::INVITES, admin::invites::page),
    (paths::INVITE_STATS, admin::invites::stats_page),
    (paths::BETA_CODES, owner::beta_codes::page),
    (paths::FLAGS, owner::flags::page),
    (paths::SETTINGS, settings::account::page),
    (paths::TOKENS, settings::tokens::page),
    (paths::CONNECT, settings::connect::page),
    (paths::INVITATION, auth::invitation::page),
    (paths::SIGN_UP, auth::sign_up::page),
    (paths::CALLBACK, auth::callback::page),
    (paths::LOGIN, auth::login::page),
    (paths::SETUP, auth::setup::page),
];

pub fn view() -> AnyView {
    let route = |(path, page): &(&'static str, Page)| NestedRoute::new(WholePath(path), *page).ssr_mode(SsrMode::Async);
    let children = RouteChildren::to_children(|| StaticVec::from(PAGES.iter().map(route).collect::<Vec<_>>()));
    view! { <FlatRoutes fallback=not_found children /> }.into_any()
}

/// The path of every page, as axum spells it.
pub fn page_paths() -> impl Iterator<Item = &'static str> {
    PAGES.iter().map(|(path, _)| *path)
}

/// Matches a path in one piece, which gives all routes one type. A last part in braces matches any text.
#[derive(Clone, Debug)]
struct WholePath(&'static str);

impl PossibleRouteMatch for WholePath {
    fn optional(&self) -> bool {
        false
    }

    fn test<'a>(&self, path: &'a str) -> Option<PartialPathMatch<'a>> {
        let matches = match self.0.split_once('{') {
            Some((start, _)) => path.strip_prefix(start).is_some_and(|rest| !rest.is_empty() && !rest.contains('/')),
            None => path == self.0,
        };
        matches.then(|| PartialPathMatch::new("", Vec::new(), path))
    }

    fn generate_path(&self, path: &mut Vec<PathSegment>) {
        path.push(PathSegment::Static(self.0.into()));
    }
}

fn not_found() -> AnyView {
    problem_page(&Failure::new(ErrorCode::NotFound, ""))
}

pub fn problem_page(problem: &Failure) -> AnyView {
    let (symbol, title, text) = match problem.code {
        ErrorCode::NotFound => (
            Symbol::NoResults,
            t("Page not found", "Nie znaleziono strony"),
            t("There is nothing at this address. Check the link.", "Pod tym adresem nic nie ma. Sprawdź link.")
                .into_any(),
        ),
        _ => (Symbol::Alert, t("That did not work", "To się nie udało"), problem.message.clone().into_any()),
    };
    let body = view! {
        <p>{text}</p>
        <a class="button primary" href="/" rel="external">{t("Go to the start page", "Przejdź na stronę główną")}</a>
    };
    ui::panel(symbol, title, body.into_any())
}
