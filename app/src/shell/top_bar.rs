use areas::auth::SignOut;
use icondata_lu as icons;
use kit::{
    browser,
    locale_choice::LocaleSwitch,
    paths,
    ui::{Address, Endpoint, Icon, NavLink, Screen},
    viewer::{Viewer, ViewerOrg},
};
use leptos::{prelude::*, server_fn::ServerFn};

use crate::library::PaletteButton;

/// `palette` is whether that is open, for someone who has a library to search.
#[component]
pub fn TopBar(palette: Option<RwSignal<bool>>) -> AnyView {
    let viewer = Screen::get().viewer.get_value();
    let has_library = viewer.has_library();
    let is_signed_in = viewer.is_signed_in();
    let Viewer { organizations, email, is_owner, .. } = viewer;
    view! {
        <header class="top-bar" class:signed-in=is_signed_in>
            <a class="brand" href="/" rel="external" aria-label="Promptshelf">
                <Icon icon=icons::LuLibraryBig />
                <span>"Promptshelf"</span>
            </a>
            {has_library.then(|| view! { <OrganizationMenu organizations /> <Sections /> })}
            <div class="top-bar-end">
                {palette.map(|is_open| view! { <PaletteButton is_open /> })}
                <LocaleSwitch />
                {is_signed_in.then(|| view! { <AccountMenu email is_owner /> })}
            </div>
        </header>
    }
    .into_any()
}

#[component]
fn OrganizationMenu(organizations: Vec<ViewerOrg>) -> AnyView {
    let address = Address::get();
    let name = move || address.organization().map(|org| org.name).unwrap_or_default();
    if organizations.len() == 1 {
        return view! { <span class="organization">{name}</span> }.into_any();
    }
    // These links carry no filter, so a switch resets them all.
    let links = move || {
        let is_in_admin = paths::is_under(&address.path.read(), paths::ADMIN);
        let current = address.organization().map(|org| org.id);
        let link = |org: &ViewerOrg| {
            let page = if org.is_admin && is_in_admin { paths::ADMIN } else { paths::LIBRARY };
            view! {
                <NavLink
                    href=paths::in_org(page, &org.slug)
                    label=org.name.clone()
                    is_current={current == Some(org.id)}
                />
            }
        };
        organizations.iter().map(link).collect_view()
    };
    view! {
        <button class="organization" popovertarget="organizations" title=t!(shell.switch_organization)>
            <span>{name}</span>
            <Icon icon=icons::LuChevronDown />
        </button>
        <nav
            id="organizations"
            class="menu"
            popover=""
            aria-label=t!(common.organizations)
            on:click=browser::close_popover
        >
            {links}
        </nav>
    }
    .into_any()
}

#[component]
fn Sections() -> AnyView {
    let address = Address::get();
    let links = move || {
        let org = address.organization()?;
        let path = address.path.get();
        let link = |section: &str, label: &'static str, is_current: bool| {
            view! {
                <NavLink href=paths::in_org(section, &org.slug) label is_current />
            }
        };
        let library = link(paths::LIBRARY, t!(shell.library), path == paths::LIBRARY);
        Some((library, org.is_admin.then(|| link(paths::ADMIN, t!(shell.admin), paths::is_under(&path, paths::ADMIN)))))
    };
    view! { <nav class="sections" aria-label=t!(shell.main_navigation)>{links}</nav> }.into_any()
}

#[component]
fn AccountMenu(email: String, is_owner: bool) -> AnyView {
    let initial: String = email.chars().take(1).collect();
    view! {
        <button class="avatar" popovertarget="account" aria-label=t!(common.account) data-initial=initial></button>
        <div id="account" class="menu" popover="" on:click=browser::close_popover>
            <p>{email}</p>
            <NavLink href=paths::SETTINGS label=t!(settings.title) />
            {is_owner.then(|| view! { <NavLink href=paths::ORGANIZATIONS label=t!(shell.manage_instance) /> })}
            <form method="post">
                <Endpoint path=SignOut::PATH />
                <button>{t!(shell.sign_out)}</button>
            </form>
        </div>
    }
    .into_any()
}
