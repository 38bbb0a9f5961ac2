//! The EN/PL switch. The choice lives in `localStorage`, and in a cookie for the first paint.

use domain::{Language, Word, link::Params};
use leptos::{
    prelude::*,
    server_fn::{ServerFn, codec::Json},
};

use super::Shell;
use crate::{
    browser::{self, storage},
    rpc::{Done, ENDPOINT_FIELD, Failure},
    viewer::{LANGUAGE_COOKIE, t},
};

const STORAGE_KEY: &str = "prompt-library:language";

pub fn switch(shell: Shell) -> AnyView {
    let button = move |language: &Language| {
        let language = *language;
        view! {
            <button
                name="language"
                value=language.as_str()
                lang=language.as_str()
                title=language.pick("English", "Polski")
                aria-pressed=move || (shell.language.get() == language).to_string()
                on:click=move |click| {
                    click.prevent_default();
                    choose(shell, language);
                    remember(language);
                }
            >
                {language.pick("EN", "PL")}
            </button>
        }
    };
    view! {
        <form method="post" class="switch-group" aria-label=t("Language", "Język")>
            <input type="hidden" name=ENDPOINT_FIELD value=SetLanguage::PATH />
            {Language::ALL.iter().map(button).collect_view()}
        </form>
    }
    .into_any()
}

/// The stored choice wins over the cookie, which may have expired.
pub fn adopt_stored(shell: Shell) {
    if let Some(stored) = storage::get(STORAGE_KEY).as_deref().and_then(Language::parse) {
        choose(shell, stored);
    }
}

pub(super) fn choose(shell: Shell, language: Language) {
    storage::set(STORAGE_KEY, language.as_str());
    browser::set_cookie(LANGUAGE_COOKIE, language.as_str());
    if shell.language.get_untracked() != language {
        shell.language.set(language);
        shell.refresh();
    }
}

/// Tells the server too, for mail and for other browsers. The page has changed already, so a failure is not shown.
fn remember(language: Language) {
    let params = Params::default().with("language", language.as_str());
    browser::spawn(async move { drop(crate::rpc::call::<Done>(SetLanguage::PATH, params).await) });
}

#[server(prefix = "/fn", endpoint = "language", input = Json)]
pub async fn set_language(params: Params) -> Result<Done, Failure> {
    let (visit, language) = (crate::visit::current()?, Language::parse_field("language", params.get("language"))?);
    if let Some(user) = &visit.user {
        user.set_preferences(None, domain::Locale::parse(language.as_str())).await?;
    }
    // The wasm sets the cookie itself, and a late answer must not undo a newer choice.
    if params.has(ENDPOINT_FIELD) {
        let year = std::time::Duration::from_secs(365 * 24 * 60 * 60);
        crate::visit::set_cookie(visit.cookie(LANGUAGE_COOKIE, language.as_str(), year)?);
    }
    Ok(Done { language: Some(language), ..Done::default() })
}
