use areas::auth::SignOut;
use domain::flags::Flag;
use icondata_lu as icons;
use kit::{
    Erase, browser,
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
            {has_library.then(|| view! { <OrganizationMenu organizations /> })}
            <Sections has_library />
            <div class="top-bar-end">
                {palette.map(|is_open| view! { <PaletteButton is_open /> })}
                <LocaleSwitch />
                {is_signed_in.then(|| view! { <AccountMenu email is_owner /> })}
            </div>
        </header>
    }
    .erased()
}

#[component]
fn OrganizationMenu(organizations: Vec<ViewerOrg>) -> AnyView {
    let address = Address::get();
    let name = move || address.organization().map(|org| org.name).unwrap_or_default();
    if organizations.len() == 1 {
        return view! { <span class="organization">{name}</span> }.erased();
    }
    // These links carry no filter, so a switch resets them all.
    let links = move || {
        let is_in_admin = paths::is_under(&address.path.read(), paths::ADMIN);
        let elsewhere = if *address.path.read() == paths::RULES { paths::RULES } else { paths::LIBRARY };
        let current = address.organization().map(|org| org.id);
        let link = |org: &ViewerOrg| {
            let page = if org.is_admin && is_in_admin { paths::ADMIN } else { elsewhere };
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
    .erased()
}

#[component]
fn Sections(has_library: bool) -> AnyView {
    let address = Address::get();
    let has_rules = Screen::get().has(Flag::RulesBuilder);
    let links = move || {
        let org = address.organization().filter(|_| has_library);
        let path = address.path.get();
        let sections = [
            (org.is_some(), paths::LIBRARY, t!(shell.library), path == paths::LIBRARY),
            (has_rules, paths::RULES, t!(shell.rules), path == paths::RULES),
            (
                org.as_ref().is_some_and(|org| org.is_admin),
                paths::ADMIN,
                t!(shell.admin),
                paths::is_under(&path, paths::ADMIN),
            ),
        ];
        let link = |(is_offered, section, label, is_current): (bool, &str, &'static str, bool)| {
            let href = paths::in_org(section, org.as_ref().map_or("", |org| &org.slug));
            is_offered.then(|| view! { <NavLink href label is_current /> })
        };
        sections.into_iter().filter_map(link).collect_view()
    };
    (has_library || has_rules)
        .then(|| view! { <nav class="sections" aria-label=t!(shell.main_navigation)>{links}</nav> })
        .erased()
}

#[component]
fn AccountMenu(email: String, is_owner: bool) -> AnyView {
    let initial: String = email.chars().take(1).collect();
    let address = Address::get();
    let settings =
        move || paths::in_org(paths::SETTINGS, &address.organization().map(|org| org.slug).unwrap_or_default());
    view! {
        <button class="avatar" popovertarget="account" aria-label=t!(common.account) data-initial=initial></button>
        <div id="account" class="menu" popover="" on:click=browser::close_popover>
            <p>{email}</p>
            <a href=settings>{t!(settings.title)}</a>
            {is_owner.then(|| view! { <NavLink href=paths::ORGANIZATIONS label=t!(shell.manage_instance) /> })}
            <form method="post">
                <Endpoint path=SignOut::PATH />
                <button>{t!(shell.sign_out)}</button>
            </form>
        </div>
    }
    .erased()
}
