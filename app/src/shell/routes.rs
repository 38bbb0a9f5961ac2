//! Which page is at which path. The library is in the main wasm, and each other area is fetched on its first visit.

use areas::{
    admin::{AdminArea, AdminPage},
    auth::{AuthArea, AuthPage},
    owner::{OwnerArea, OwnerPage},
    personal::PersonalPage,
    rules::RulesPage,
    settings::{SettingsArea, SettingsPage},
    suggestions::SuggestionsPage,
};
use kit::{
    Erase,
    browser::{self, reload},
    ui::{Address, Screen, in_language},
};
use leptos::{prelude::*, wasm_split::SplitLoaderError};
use leptos_router::{
    ChooseView, MatchNestedRoutes,
    components::{FlatRoutes, Route},
    path,
};

use super::problem::NotFoundPage;
use crate::library::LibraryPage;

#[derive(Clone, Copy)]
enum Area {
    Library,
    Personal,
    Suggestions,
    Rules,
    Auth(AuthPage),
    Settings(SettingsPage),
    Admin(AdminPage),
    Owner(OwnerPage),
}

#[component]
pub fn Pages() -> AnyView {
    view! { <FlatRoutes fallback=|| in_language(NotFoundPage)><PageRoutes /></FlatRoutes> }.into_any()
}

#[component(transparent)]
fn PageRoutes() -> impl MatchNestedRoutes + Clone + Send + 'static {
    view! {
        <Route path=path!("/prompts") view=Area::Library />
        <Route path=path!("/prompts/mine") view=Area::Personal />
        <Route path=path!("/prompts/suggestions") view=Area::Suggestions />
        <Route path=path!("/rules") view=Area::Rules />
        <AuthRoutes />
        <SettingsRoutes />
        <AdminRoutes />
        <OwnerRoutes />
    }
    .into_inner()
}

#[component(transparent)]
fn AuthRoutes() -> impl MatchNestedRoutes + Clone + Send + 'static {
    view! {
        <Route path=path!("/auth/login") view=Area::Auth(AuthPage::Login) />
        <Route path=path!("/auth/signup") view=Area::Auth(AuthPage::SignUp) />
        <Route path=path!("/auth/callback") view=Area::Auth(AuthPage::Callback) />
        <Route path=path!("/oauth/authorize") view=Area::Auth(AuthPage::Consent) />
        <Route path=path!("/device") view=Area::Auth(AuthPage::Device) />
        <Route path=path!("/invites/:token") view=Area::Auth(AuthPage::Invitation) />
        <Route path=path!("/setup") view=Area::Auth(AuthPage::Setup) />
        <Route path=path!("/prompts/request-access") view=Area::Auth(AuthPage::RequestAccess) />
    }
    .into_inner()
}

#[component(transparent)]
fn SettingsRoutes() -> impl MatchNestedRoutes + Clone + Send + 'static {
    view! {
        <Route path=path!("/settings") view=Area::Settings(SettingsPage::Account) />
        <Route path=path!("/settings/tokens") view=Area::Settings(SettingsPage::Tokens) />
        <Route path=path!("/settings/connect") view=Area::Settings(SettingsPage::Connect) />
    }
    .into_inner()
}

#[component(transparent)]
fn AdminRoutes() -> impl MatchNestedRoutes + Clone + Send + 'static {
    view! {
        <Route path=path!("/prompts/admin") view=Area::Admin(AdminPage::Prompts) />
        <Route path=path!("/prompts/admin/history") view=Area::Admin(AdminPage::History) />
        <Route path=path!("/prompts/admin/suggestions") view=Area::Admin(AdminPage::Suggestions) />
        <Route path=path!("/prompts/admin/collections") view=Area::Admin(AdminPage::Collections) />
        <Route path=path!("/prompts/admin/members") view=Area::Admin(AdminPage::Members) />
        <Route path=path!("/prompts/admin/invites") view=Area::Admin(AdminPage::Invites) />
        <Route path=path!("/prompts/admin/invites/stats") view=Area::Admin(AdminPage::InviteStats) />
        <Route path=path!("/prompts/admin/import") view=Area::Admin(AdminPage::Import) />
        <Route path=path!("/prompts/admin/usage") view=Area::Admin(AdminPage::Usage) />
        <Route path=path!("/prompts/admin/repositories") view=Area::Admin(AdminPage::Repositories) />
        <Route path=path!("/prompts/admin/activity") view=Area::Admin(AdminPage::Activity) />
    }
    .into_inner()
}

#[component(transparent)]
fn OwnerRoutes() -> impl MatchNestedRoutes + Clone + Send + 'static {
    view! {
        <Route path=path!("/admin/organizations") view=Area::Owner(OwnerPage::Organizations) />
        <Route path=path!("/admin/invite-codes") view=Area::Owner(OwnerPage::BetaCodes) />
        <Route path=path!("/admin/flags") view=Area::Owner(OwnerPage::Flags) />
    }
    .into_inner()
}

/// The path of every page, as axum spells it.
#[cfg(feature = "ssr")]
pub fn page_paths() -> impl Iterator<Item = &'static str> {
    use leptos_router::PathSegment;
    static PATHS: std::sync::LazyLock<Vec<String>> = std::sync::LazyLock::new(|| {
        let spelled = |segment: &PathSegment| match segment {
            PathSegment::Param(name) => format!("/{{{name}}}"),
            other => format!("/{}", other.as_raw_str()),
        };
        PageRoutes().generate_routes().into_iter().map(|route| route.segments.iter().map(spelled).collect()).collect()
    });
    PATHS.iter().map(String::as_str)
}

impl ChooseView for Area {
    async fn choose(self) -> AnyView {
        let screen = Screen::get();
        let address = Address::provide(screen.viewer);
        let (chunk, page) = match self {
            Self::Library => return in_language(|| view! { <LibraryPage /> }.erased()),
            Self::Personal => ("personal", personal().await),
            Self::Suggestions => ("suggestions", suggestions().await),
            Self::Rules => ("rules", rules().await),
            Self::Auth(page) => ("auth", auth(page).await),
            Self::Settings(page) => ("settings", settings(page).await),
            Self::Admin(page) => ("admin", admin(page).await),
            Self::Owner(page) => ("owner", owner(page).await),
        };
        match page {
            // The start script reads the attribute, and fetches that chunk beside the main wasm.
            Ok(page) => view! { <div data-chunk=chunk>{page}</div> }.into_any(),
            Err(_) => without_chunk(screen, address).await,
        }
    }

    async fn preload(&self) {}
}

/// After an upgrade the old chunks are gone, and a new document names the new ones.
async fn without_chunk(screen: Screen, address: Address) -> AnyView {
    if screen.is_hydrated.get_untracked() {
        browser::load(&untrack(|| address.without(&[])));
    } else {
        // If that was just tried, the page stays as the server sent it, with forms and links that need no wasm.
        browser::leave_links_to_browser();
        reload::unless_just_done();
    }
    std::future::pending().await
}

/// Leptos' `#[lazy]` is `wasm_split` without `fallible`, and panics when a chunk does not load.
macro_rules! chunks {
    ($($name:ident($($page:ident: $kind:ty)?) => $view:expr;)+) => {$(
        #[cfg(feature = "split")]
        #[leptos::wasm_split::wasm_split($name, wasm_split_path = leptos::wasm_split, fallible)]
        fn $name($($page: $kind)?) -> Result<AnyView, SplitLoaderError> {
            Ok(in_language(move || $view.erased()))
        }

        #[cfg(not(feature = "split"))]
        async fn $name($($page: $kind)?) -> Result<AnyView, SplitLoaderError> {
            Ok(in_language(move || $view.erased()))
        }
    )+};
}

chunks! {
    personal() => view! { <PersonalPage /> };
    suggestions() => view! { <SuggestionsPage /> };
    rules() => view! { <RulesPage /> };
    auth(page: AuthPage) => view! { <AuthArea page /> };
    settings(page: SettingsPage) => view! { <SettingsArea page /> };
    admin(page: AdminPage) => view! { <AdminArea page /> };
    owner(page: OwnerPage) => view! { <OwnerArea page /> };
}
