use leptos::{prelude::*, server_fn::ServerFn};

use super::{Shell, language};
use crate::{
    auth::login::SignOut,
    browser, paths,
    ui::{Form, Symbol, icon, nav_link},
    viewer::{Viewer, ViewerOrg, t},
};

pub fn view(shell: Shell) -> AnyView {
    let viewer = shell.viewer.get_value();
    let has_library = viewer.has(domain::flags::Flag::PromptLibrary) && !viewer.organizations.is_empty();
    view! {
        <header class="top-bar" class:signed-in=viewer.is_signed_in()>
            <a class="brand" href="/" rel="external" aria-label="Promptshelf">
                {icon(Symbol::Library)}
                <span>"Promptshelf"</span>
            </a>
            {has_library.then(|| organization(shell, viewer.organizations.clone()))}
            {has_library.then(|| sections(shell))}
            <div class="top-bar-end">{language::switch(shell)} {viewer.is_signed_in().then(|| account(&viewer))}</div>
        </header>
    }
    .into_any()
}

fn organization(shell: Shell, organizations: Vec<ViewerOrg>) -> AnyView {
    let name = move || shell.organization().map(|org| org.name).unwrap_or_default();
    if organizations.len() == 1 {
        return view! { <span class="organization">{name}</span> }.into_any();
    }
    // These links carry no filter, so a switch resets them all.
    let links = move || {
        let (path, current) = (shell.path.get(), shell.org_slug());
        let link = |org: &ViewerOrg| {
            let page = if org.is_admin && paths::is_under(&path, paths::ADMIN) { paths::ADMIN } else { paths::LIBRARY };
            nav_link(paths::in_org(page, &org.slug), org.name.clone().into_any(), org.slug == current)
        };
        organizations.iter().map(link).collect::<Vec<AnyView>>()
    };
    view! {
        <button class="organization" popovertarget="organizations" title=t("Switch organization", "Zmień organizację")>
            <span>{name}</span>
            {icon(Symbol::Expand)}
        </button>
        <nav id="organizations" class="menu" popover="" aria-label=t("Organizations", "Organizacje") on:click=browser::close_popover>
            {links}
        </nav>
    }
    .into_any()
}

fn sections(shell: Shell) -> AnyView {
    let links = move || {
        let (path, org) = (shell.path.get(), shell.organization()?);
        let library = nav_link(
            paths::in_org(paths::LIBRARY, &org.slug),
            t("Library", "Biblioteka").into_any(),
            path == paths::LIBRARY,
        );
        let admin =
            nav_link(paths::in_org(paths::ADMIN, &org.slug), "Admin".into_any(), paths::is_under(&path, paths::ADMIN));
        Some((library, org.is_admin.then_some(admin)))
    };
    view! { <nav class="sections" aria-label=t("Main", "Główna")>{links}</nav> }.into_any()
}

fn account(viewer: &Viewer) -> AnyView {
    let initial: String = viewer.email.chars().take(1).collect();
    let sign_out = view! { <button>{t("Sign out", "Wyloguj się")}</button> };
    view! {
        <button class="avatar" popovertarget="account" aria-label=t("Account", "Konto") data-initial=initial></button>
        <div id="account" class="menu" popover="" on:click=browser::close_popover>
            <p>{viewer.email.clone()}</p>
            {nav_link(paths::SETTINGS.to_owned(), t("Settings", "Ustawienia").into_any(), false)}
            {viewer.is_owner.then(|| nav_link(paths::ORGANIZATIONS.to_owned(), t("Manage instance", "Zarządzaj instancją").into_any(), false))}
            {Form::new("sign-out", SignOut::PATH).view(sign_out.into_any())}
        </div>
    }
    .into_any()
}
