//! The frames and headings of pages.

use domain::flags::Flag;
use leptos::prelude::*;

use super::{Address, Icon, PageTitle, Screen};
use crate::{Erase, viewer::OrgSlug};

pub struct Tab {
    pub label: &'static str,
    pub path: &'static str,
    pub flag: Option<Flag>,
    /// Stands after the label.
    pub count: Option<ViewFn>,
}

impl Tab {
    pub fn new(label: &'static str, path: &'static str) -> Self {
        Self { label, path, flag: None, count: None }
    }

    pub fn counting(self, count: impl Into<ViewFn>) -> Self {
        Self { count: Some(count.into()), ..self }
    }

    pub fn behind(self, flag: Flag) -> Self {
        Self { flag: Some(flag), ..self }
    }
}

/// A page under a row of tabs.
#[component]
pub fn TabbedPage(#[prop(into)] tabs: Vec<Tab>, children: Children) -> AnyView {
    let screen = Screen::get();
    let address = Address::get();
    let links = move || {
        let here = address.path.get();
        let org = OrgSlug(address.organization().map(|org| org.slug).unwrap_or_default());
        let current =
            tabs.iter().map(|tab| tab.path).filter(|path| here.starts_with(path)).max_by_key(|path| path.len());
        let link = |tab: &Tab| {
            let is_current = (current == Some(tab.path)).then_some("page");
            view! { <a href=org.url(tab.path) aria-current=is_current>{tab.label} {tab.count.as_ref().map(ViewFn::run)}</a> }
        };
        tabs.iter().filter(|tab| tab.flag.is_none_or(|flag| screen.has(flag))).map(link).collect_view()
    };
    view! {
        <Page>
            <nav class="tabs" aria-label=t!(common.sections)>{links}</nav>
            {children()}
        </Page>
    }
    .erased()
}

#[component]
pub fn Page(children: Children) -> AnyView {
    view! { <main id="content" class="page">{children()}</main> }.erased()
}

/// Its children are the page's own buttons.
#[component]
pub fn PageHeader(
    #[prop(into)] title: Signal<String>,
    #[prop(into)] intro: Signal<String>,
    #[prop(optional)] children: Option<Children>,
) -> AnyView {
    view! {
        <PageTitle text=title />
        <div class="page-head">
            <div>
                <h1>{move || super::revealed(title.get())}</h1>
                <p>{intro}</p>
            </div>
            <div class="actions">{children.map(|children| children())}</div>
        </div>
    }
    .erased()
}

#[component]
pub fn Section(title: &'static str, children: Children) -> AnyView {
    view! {
        <section class="section">
            <h2>{title}</h2>
            {children()}
        </section>
    }
    .erased()
}

/// Each figure's label and value.
#[component]
pub fn Figures(#[prop(into)] figures: Vec<(&'static str, String)>) -> AnyView {
    let figure = |(label, value): (&'static str, String)| view! { <div><dt>{label}</dt><dd>{value}</dd></div> };
    view! { <dl class="figures">{figures.into_iter().map(figure).collect_view()}</dl> }.erased()
}

/// A page that is one small card.
#[component]
pub fn Panel(children: Children) -> AnyView {
    view! { <main id="content" class="panel">{children()}</main> }.erased()
}

#[component]
pub fn PanelHeading(icon: icondata_core::Icon, #[prop(into)] title: String) -> AnyView {
    view! {
        <PageTitle text=title.clone() />
        <div class="panel-mark"><Icon icon /></div>
        <h1>{title}</h1>
    }
    .erased()
}
