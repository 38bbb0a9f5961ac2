//! The open prompt.

use domain::{Language, Word};
use leptos::prelude::*;

use super::{cards::english_only, model::OpenPrompt, server::LoadPrompt};
use crate::{
    browser, paths,
    shell::Shell,
    ui::{self, Data, Dialog, Symbol, Tone, dynamic, icon, nav_link},
    viewer::{t, tr},
};

const PROMPT_PARAMS: &[&str] = &["org", "prompt"];

/// Holds the dialog while the address names a prompt.
pub fn slot() -> AnyView {
    let shell = Shell::get();
    let wanted = Memo::new(move |_| shell.query_with_org().only(PROMPT_PARAMS));
    dynamic(move || {
        if wanted.get().has("prompt") { ui::loaded::<LoadPrompt>(PROMPT_PARAMS, found_or_not) } else { ().into_any() }
    })
}

fn found_or_not(data: Data<Option<OpenPrompt>>) -> AnyView {
    if let Some(prompt) = &*data.peek() {
        return view(Reading::new(prompt.clone()));
    }
    let text = t(
        "The prompt in this link was not found. It may have been unpublished.",
        "Nie znaleziono promptu z tego linku. Mógł zostać wycofany.",
    );
    view! { <div class="page-notice">{ui::notice(Tone::Warning, text.into_any())}</div> }.into_any()
}

#[derive(Clone, Copy)]
struct Reading {
    shell: Shell,
    prompt: StoredValue<OpenPrompt>,
    /// The dialog's own choice, which leaves the page's language as it is.
    chosen: RwSignal<Option<Language>>,
    shows_source: RwSignal<bool>,
}

impl Reading {
    fn new(prompt: OpenPrompt) -> Self {
        Self {
            shell: Shell::get(),
            prompt: StoredValue::new(prompt),
            chosen: RwSignal::new(None),
            shows_source: RwSignal::new(false),
        }
    }

    fn language(self) -> Language {
        let wanted = self.chosen.get().unwrap_or_else(|| self.shell.language.get());
        self.prompt.read_value().texts.shown_in(wanted)
    }

    fn copy(self) {
        let source = self.prompt.read_value().texts.get(self.language()).source.clone();
        browser::spawn(async move {
            if !self.shell.copy(&source, tr("Prompt copied", "Skopiowano prompt")).await {
                self.shows_source.try_set(true);
            }
        });
    }

    fn share(self) {
        let (link, query) = (self.prompt.read_value().link.clone(), self.shell.query.get_untracked());
        let link = link.with("collection", query.get("collection")).with("segment", query.get("segment"));
        let url = browser::origin() + &link.only(&["org", "collection", "segment", "prompt"]).url(paths::LIBRARY);
        browser::spawn(async move { _ = self.shell.copy(&url, tr("Link copied", "Skopiowano link")).await });
    }
}

fn view(reading: Reading) -> AnyView {
    let links = |links: &[(String, String)]| -> Vec<AnyView> {
        links.iter().map(|(label, url)| nav_link(url.clone(), label.clone().into_any(), false)).collect()
    };
    let prompt = reading.prompt.read_value();
    let lang = move || reading.language().as_str();
    let heading = view! {
        <p class="breadcrumb">{links(&prompt.breadcrumb)}</p>
        <h2 lang=lang>{move || reading.prompt.read_value().texts.get(reading.language()).title.clone()}</h2>
    };
    let download = move || reading.prompt.read_value().link.clone().with("language", lang()).url(paths::DOWNLOAD);
    let body = view! {
        <div class="prompt-tools">
            <div class="prompt-tags">{links(&prompt.tags)}</div>
            {dynamic(move || language_choice(reading))}
            <div class="switch-group">
                {toggle(reading, (icon(Symbol::Source), t("Source", "Źródło")).into_any(), reading.shows_source.into(), Box::new(move || {
                    reading.shows_source.update(|shown| *shown = !*shown);
                }))}
            </div>
        </div>
        <div class="dialog-body" tabindex="0" role="group" aria-label="Prompt" lang=lang>{dynamic(move || text(reading))}</div>
        <div class="dialog-foot">
            {ui::button("button", (icon(Symbol::Link), t("Share", "Udostępnij")).into_any(), move || reading.share())}
            <a class="button" href=download download="">{icon(Symbol::Download)} {t("Download", "Pobierz")}</a>
            {ui::button("button primary", (icon(Symbol::Copy), t("Copy", "Kopiuj")).into_any(), move || reading.copy())}
        </div>
    };
    let close = reading.shell.url_without(&["prompt"]);
    view! { <Dialog class="prompt" heading=heading.into_any() close body=body.into_any() /> }.into_any()
}

fn text(reading: Reading) -> AnyView {
    let prompt = reading.prompt.read_value();
    let text = prompt.texts.get(reading.language());
    let description =
        (!text.description.is_empty()).then(|| view! { <p class="prompt-description">{text.description.clone()}</p> });
    let content = match reading.shows_source.get() {
        true => view! { <pre class="source">{text.source.clone()}</pre> }.into_any(),
        false => view! { <div class="markdown" inner_html=text.html.clone()></div> }.into_any(),
    };
    (description, content).into_any()
}

fn language_choice(reading: Reading) -> AnyView {
    if reading.prompt.read_value().texts.pl.is_none() {
        return (reading.shell.language.get() != Language::En).then(english_only).into_any();
    }
    let choice = |language: &Language| {
        let language = *language;
        let is_chosen = Signal::derive(move || reading.language() == language);
        toggle(
            reading,
            language.pick("EN", "PL").into_any(),
            is_chosen,
            Box::new(move || reading.chosen.set(Some(language))),
        )
    };
    let choices: Vec<AnyView> = Language::ALL.iter().map(choice).collect();
    view! { <div class="switch-group" role="group" aria-label=t("Prompt language", "Język promptu")>{choices}</div> }
        .into_any()
}

fn toggle(reading: Reading, content: AnyView, is_pressed: Signal<bool>, on_click: Box<dyn Fn() + Send>) -> AnyView {
    view! {
        <button
            type="button"
            data-scripted=""
            disabled=move || !reading.shell.hydrated.get()
            aria-pressed=move || is_pressed.get().to_string()
            on:click=move |_| on_click()
        >
            {content}
        </button>
    }
    .into_any()
}
