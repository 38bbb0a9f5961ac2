//! Choosing the interface's language. The choice lives in `localStorage`, and in a cookie for the first paint.

use domain::Locale;
use leptos::{ev, prelude::*, server_fn::ServerFn, task::spawn_local};

#[cfg(feature = "ssr")]
use crate::visit;
use crate::{
    Erase,
    answer::{Done, Failure},
    browser::{self, storage},
    locale::{self, LOCALE_COOKIE},
    ui::{Endpoint, Screen},
};

const STORAGE_KEY: &str = "prompt-library:language";

#[server(prefix = "/fn", endpoint = "language")]
async fn set_locale(language: String) -> Result<Done, Failure> {
    const YEAR: std::time::Duration = std::time::Duration::from_secs(365 * 24 * 60 * 60);
    let visit = visit::current()?;
    let locale = Locale::parse(&language).unwrap_or_default();
    if let Some(user) = &visit.user {
        user.set_preferences(None, Some(locale)).await?;
    }
    // The wasm sets the cookie itself. Setting it again in a slow answer could undo a later switch.
    if visit.locale != locale {
        visit::set_cookie(visit.cookie(LOCALE_COOKIE, locale.code(), YEAR)?);
    }
    Ok(Done::default())
}

/// With `spelled_out`, each language has its name in place of its code.
#[component]
pub fn LocaleSwitch(#[prop(optional)] spelled_out: bool) -> AnyView {
    let screen = Screen::get();
    let button = move |choice: Locale| {
        let is_current = choice == locale::current();
        let on_click = move |click: ev::MouseEvent| {
            click.prevent_default();
            choose(screen, choice);
        };
        view! {
            <button
                id=(!spelled_out).then(|| format!("language-{}", choice.code()))
                name=field!(SetLocale.language)
                value=choice.code()
                lang=choice.code()
                title=choice.name()
                aria-pressed=is_current.to_string()
                on:click=on_click
            >
                {if spelled_out { choice.name().to_owned() } else { choice.code().to_uppercase() }}
            </button>
        }
    };
    view! {
        <form method="post" class="switch-group" aria-label=(!spelled_out).then(|| t!(common.language))>
            <Endpoint path=SetLocale::PATH />
            {Locale::all().map(button).collect_view()}
        </form>
    }
    .erased()
}

fn choose(screen: Screen, choice: Locale) {
    storage::set(STORAGE_KEY, choice.code());
    switch(screen, choice);
    // This is for mail and for other browsers. The cookie is enough for this one.
    spawn_local(async move { _ = set_locale(choice.code().to_owned()).await });
}

/// Switches to the stored language, since the cookie may have expired, and again whenever another tab stores one.
pub fn follow_stored(screen: Screen) {
    let adopt = move || {
        if let Some(stored) = storage::get(STORAGE_KEY).as_deref().and_then(Locale::parse) {
            switch(screen, stored);
        }
    };
    adopt();
    // A page that Back brings out of the browser's cache has missed what was stored meanwhile.
    for event in ["storage", "pageshow"] {
        window_event_listener_untyped(event, move |_| adopt());
    }
}

/// Does nothing where cookies are blocked, since the server would go on answering in the old language.
fn switch(screen: Screen, language: Locale) {
    if browser::set_cookie(LOCALE_COOKIE, language.code()) {
        screen.show_in(language);
    }
}
