//! The one wrapper for a page's data: its first load, reloads, and failures.

use std::{any::Any, marker::PhantomData, sync::Arc, time::Duration};

use domain::{ErrorCode, link::Params};
use leptos::{prelude::*, server_fn::ServerFn};
use serde::{Serialize, de::DeserializeOwned};

use super::{Tone, button, dynamic, notice, set_title};
use crate::{
    browser::{self, Turns},
    paths,
    rpc::{self, Failure, JsonFuture},
    shell::Shell,
    viewer::t,
};

/// Data of any type, so that the machinery below is compiled once.
type Erased = Arc<dyn Any + Send + Sync>;

/// The latest answer of a server function. The old one stays while a new one loads.
pub struct Data<T> {
    current: RwSignal<Option<Erased>>,
    kind: PhantomData<fn() -> T>,
}

impl<T> Clone for Data<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Data<T> {}

impl<T: Default + Send + Sync + 'static> Data<T> {
    pub fn get(self) -> Arc<T> {
        self.current.track();
        self.peek()
    }

    /// Reads without following changes.
    pub fn peek(self) -> Arc<T> {
        self.current.try_get_untracked().flatten().and_then(|data| data.downcast().ok()).unwrap_or_default()
    }
}

#[derive(Clone)]
struct Source {
    names: &'static [&'static str],
    is_once: bool,
    fetch: fn(Params) -> JsonFuture,
    parse: fn(&str) -> Result<Erased, Failure>,
    view: Arc<dyn Fn(RwSignal<Option<Erased>>) -> AnyView + Send + Sync>,
}

/// A server function whose answer can fill a page.
pub trait Loader:
    ServerFn<Error = Failure, Output: Serialize + DeserializeOwned + Sync + 'static> + From<Params> + 'static
{
}

impl<F: ServerFn<Error = Failure, Output: Serialize + DeserializeOwned + Sync + 'static> + From<Params> + 'static>
    Loader for F
{
}

/// Calls `F` with the query's parameters in `names`, and again when they change or a change was saved.
pub fn loaded<F: Loader>(names: &'static [&'static str], view: fn(Data<F::Output>) -> AnyView) -> AnyView {
    first_load(source::<F>(names, view))
}

/// Like [`loaded`], but calls `F` again only to retry a failure.
pub fn loaded_once<F: Loader>(names: &'static [&'static str], view: fn(Data<F::Output>) -> AnyView) -> AnyView {
    first_load(Source { is_once: true, ..source::<F>(names, view) })
}

fn source<F: Loader>(names: &'static [&'static str], view: fn(Data<F::Output>) -> AnyView) -> Source {
    Source {
        names,
        is_once: false,
        fetch: rpc::fetch_json::<F>,
        parse: |json| Ok(Arc::new(rpc::parse::<F::Output>(json)?)),
        view: Arc::new(move |current| view(Data { current, kind: PhantomData })),
    }
}

/// A page with a variable in its path asks for `path` among its names.
fn arguments(shell: Shell, names: &[&str]) -> Params {
    shell.query_with_org().with("path", &shell.path.get()).only(names)
}

fn first_load(source: Source) -> AnyView {
    let shell = Shell::get();
    let asked = (untrack(|| arguments(shell, source.names)), shell.changes.get_untracked());
    let first = OnceResource::new((source.fetch)(asked.0.clone()));
    let content = move || {
        let (source, asked) = (source.clone(), asked.clone());
        Suspend::new(async move { follow(source, asked, first.await) })
    };
    view! { <Suspense fallback=|| view! { <div class="loading"></div> }>{content()}</Suspense> }.into_any()
}

fn follow(source: Source, mut asked: (Params, u32), first: Result<String, Failure>) -> AnyView {
    let Source { names, is_once, fetch, parse, view } = source;
    let shell = Shell::get();
    let (current, failure) = (RwSignal::new(None::<Erased>), RwSignal::new(None::<Failure>));
    let accept = move |answer: Result<String, Failure>| match answer.and_then(|json| parse(&json)) {
        Ok(data) => {
            current.set(Some(data));
            failure.set(None);
        }
        Err(cause) => failure.set(Some(cause)),
    };
    accept(first);
    #[cfg(feature = "ssr")]
    set_status(failure.get_untracked());

    let (path, turns) = (shell.path.get_untracked(), Turns::new());
    browser::effect(move || {
        let wanted = (arguments(shell, names), shell.changes.get());
        if wanted == asked || shell.path.get() != path || (is_once && current.read_untracked().is_some()) {
            return;
        }
        asked = wanted;
        let (turn, answer) = (turns.take(), fetch(asked.0.clone()));
        browser::spawn(async move {
            let answer = answer.await;
            if turns.is_current(turn) {
                keep_focus();
                accept(answer);
            }
        });
    });

    let has_data = Memo::new(move |_| current.read().is_some());
    let problem = dynamic(move || {
        let is_whole_page = !is_once && !has_data.get();
        failure.get().map(|failure| untrack(|| failure_notice(shell, failure, is_whole_page))).into_any()
    });
    (problem, dynamic(move || if has_data.get() { untrack(|| view(current)) } else { ().into_any() })).into_any()
}

/// Rows are redrawn in place, so after a reorder the focused control must be found again by its id.
fn keep_focus() {
    if let Some(id) = browser::focused().map(|focused| focused.id()).filter(|id| id.starts_with("row-")) {
        browser::after(Duration::ZERO, move || browser::focus(browser::element(&id)));
    }
}

fn failure_notice(shell: Shell, failure: Failure, is_whole_page: bool) -> AnyView {
    let heading = is_whole_page.then(|| {
        let title = t("This page did not load", "Nie udało się wczytać strony");
        set_title(move || title.get().to_owned());
        view! { <h1>{title}</h1> }
    });
    let remedy = if failure.code == ErrorCode::Unauthorized {
        let href = paths::login_then(&shell.url_without(&[]));
        view! { <a href=href rel="external">{t("Sign in again", "Zaloguj się ponownie")}</a> }.into_any()
    } else if failure.code == ErrorCode::NotFound {
        let list = if paths::is_under(&shell.path.get(), paths::ADMIN) { paths::ADMIN } else { paths::LIBRARY };
        let href = shell.query.get().only(&["org"]).url(list);
        view! { <a href=href>{t("Back to the prompts", "Wróć do promptów")}</a> }.into_any()
    } else {
        button("link", t("Try again", "Spróbuj ponownie").into_any(), move || shell.refresh())
    };
    view! { <div class="page-notice">{heading} {notice(Tone::Danger, (failure.message, " ", remedy).into_any())}</div> }
        .into_any()
}

#[cfg(feature = "ssr")]
fn set_status(failure: Option<Failure>) {
    let status = failure.and_then(|failure| http::StatusCode::from_u16(failure.code.http_status()).ok());
    if let (Some(status), Some(response)) = (status, use_context::<leptos_axum::ResponseOptions>()) {
        response.set_status(status);
    }
}
