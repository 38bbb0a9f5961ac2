use domain::link::Params;
use leptos::prelude::*;
use leptos_router::hooks::use_url;

use crate::{
    paths,
    viewer::{OrgSlug, Viewer, ViewerOrg},
};

/// Where a page is. All of its state that a link should keep is in the query.
#[derive(Clone, Copy)]
pub struct Address {
    pub path: Memo<String>,
    pub query: Memo<Params>,
    viewer: StoredValue<Viewer>,
}

impl Address {
    /// Inside a route it stops following the browser when that leaves, so a page never loads data for the next one.
    pub fn provide(viewer: StoredValue<Viewer>) -> Self {
        let url = use_url();
        let address = Self {
            path: Memo::new(move |_| url.read().path().to_owned()),
            query: Memo::new(move |_| url.with(|url| query_of(url.path(), url.search()))),
            viewer,
        };
        provide_context(address);
        address
    }

    pub fn get() -> Self {
        expect_context()
    }

    pub fn param(self, name: &str) -> String {
        self.query.read().get(name).to_owned()
    }

    pub fn has(self, name: &str) -> bool {
        self.query.read().has(name)
    }

    pub fn page(self) -> u32 {
        self.param("page").parse().unwrap_or(1)
    }

    /// Of the viewer's organizations, the one on show.
    pub fn organization(self) -> Option<ViewerOrg> {
        self.viewer.read_value().organization(&self.path.read(), &self.query.read()).cloned()
    }

    /// The one that the address names, even if it is not the viewer's.
    pub fn org(self) -> OrgSlug {
        let named = self.query.read().optional("org").map(str::to_owned);
        OrgSlug(named.or_else(|| Some(self.organization()?.slug)).unwrap_or_default())
    }

    /// This address with one parameter set.
    pub fn with(self, name: &str, value: &str) -> String {
        self.query.get().with(name, value).url(&self.path.read())
    }

    pub fn without(self, names: &[&str]) -> String {
        self.query.get().without(names).url(&self.path.read())
    }

    /// Whether following `url` keeps this page, which then keeps its scroll position too.
    pub fn is_same_page(self, url: &str) -> bool {
        url.split('?').next() == Some(&self.path.get_untracked())
    }
}

/// The library takes `q`, as the API does, for what its search box calls `search`.
fn query_of(path: &str, encoded: &str) -> Params {
    let query = Params::parse(encoded);
    match query.optional("q").filter(|_| path == paths::LIBRARY) {
        Some(typed) => query.clone().without(&["q"]).with("search", typed),
        None => query,
    }
}
