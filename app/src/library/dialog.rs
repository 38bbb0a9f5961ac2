//! The open prompt.

use domain::{
    Language, Word,
    link::Params,
    template::{self, Variable},
};
use leptos::prelude::*;

use super::{
    cards::{copy_and_count, english_only},
    keeping,
    model::OpenPrompt,
    server::LoadPrompt,
};
use crate::{
    browser, paths,
    shell::Shell,
    ui::{self, Data, Dialog, Symbol, Tone, dynamic, icon, nav_link, variables},
    viewer::{t, tr},
};

const PROMPT_PARAMS: &[&str] = &["org", "prompt"];

/// Holds the dialog while the address names a prompt.
pub fn slot() -> AnyView {
    let shell = Shell::get();
    let wanted = Memo::new(move |_| shell.query_with_org().only(PROMPT_PARAMS));
    dynamic(move || {
        if wanted.get().has("prompt") {
            ui::loaded_once::<LoadPrompt>(PROMPT_PARAMS, found_or_not)
        } else {
            ().into_any()
        }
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

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Formatted,
    Source,
    Filled,
}

#[derive(Clone, Copy)]
struct Reading {
    shell: Shell,
    prompt: StoredValue<OpenPrompt>,
    /// The dialog's own choice, which leaves the page's language as it is.
    chosen: RwSignal<Option<Language>>,
    shown: RwSignal<Form>,
    values: RwSignal<Params>,
}

impl Reading {
    fn new(prompt: OpenPrompt) -> Self {
        let (chosen, shown, values) =
            (RwSignal::new(None), RwSignal::new(Form::Formatted), RwSignal::new(Params::default()));
        Self { shell: Shell::get(), prompt: StoredValue::new(prompt), chosen, shown, values }
    }

    fn language(self) -> Language {
        let wanted = self.chosen.get().unwrap_or_else(|| self.shell.language.get());
        self.prompt.read_value().texts.shown_in(wanted)
    }

    fn source(self) -> String {
        self.prompt.read_value().texts.get(self.language()).source.clone()
    }

    fn filled(self) -> Result<String, String> {
        variables::filled(&self.source(), &self.prompt.read_value().variables, &self.values.read())
    }

    /// When copying fails, the text is put on screen to be selected.
    fn copy(self, form: Form) {
        let link = self.prompt.read_value().link.clone();
        let (text, success) = match form {
            Form::Filled => (self.filled(), tr("Filled prompt copied", "Skopiowano wypełniony prompt")),
            _ => (Ok(self.source()), tr("Prompt copied", "Skopiowano prompt")),
        };
        if form == Form::Filled {
            self.shown.set(form);
        }
        browser::spawn(async move {
            match text {
                Ok(text) if copy_and_count(self.shell, &text, success, link).await => {}
                Ok(_) => _ = self.shown.try_set(form),
                Err(reason) => self.shell.warn(&reason),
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
    let variables = Memo::new(move |_| template::variables(&reading.source(), &reading.prompt.read_value().variables));
    let has_variables = Memo::new(move |_| !variables.read().is_empty());
    let form = dynamic(move || has_variables.get().then(|| fill_in(reading, variables)).into_any());
    let keep = prompt.personal.split_first().map(|((_, _, is_favourite), named)| {
        (
            keeping::star(prompt.link.clone(), &prompt.texts.en.title, *is_favourite),
            keeping::menu(prompt.link.clone(), named.to_vec()),
        )
    });
    let edit = untrack(|| reading.shell.organization()).is_some_and(|org| org.is_admin).then(|| {
        let url = prompt.link.only(&["org"]).with("edit", prompt.link.get("prompt")).url(paths::ADMIN);
        let label = t("Edit", "Edytuj");
        view! { <a class="icon-button" href=url aria-label=label title=label>{icon(Symbol::Edit)}</a> }
    });
    let download = move || reading.prompt.read_value().link.clone().with("language", lang()).url(paths::DOWNLOAD);
    let body = view! {
        <div class="prompt-tools">
            <div class="prompt-tags">{links(&prompt.tags)}</div>
            {edit}
            {keep}
            {dynamic(move || language_choice(reading))}
            <div class="switch-group">{dynamic(move || form_choice(reading, has_variables.get()))}</div>
        </div>
        <div class="prompt-columns">
            {form}
            <div class="dialog-body" tabindex="0" role="group" aria-label="Prompt" lang=lang>{dynamic(move || text(reading))}</div>
        </div>
        <div class="dialog-foot">
            {ui::button("button", (icon(Symbol::Link), t("Share", "Udostępnij")).into_any(), move || reading.share())}
            <a class="button" href=download download="">{icon(Symbol::Download)} {t("Download", "Pobierz")}</a>
            {dynamic(move || copy_buttons(reading, has_variables.get()))}
        </div>
    };
    let close = reading.shell.url_without(&["prompt"]);
    view! { <Dialog class="prompt" heading=heading.into_any() close body=body.into_any() /> }.into_any()
}

fn fill_in(reading: Reading, variables: Memo<Vec<Variable>>) -> AnyView {
    view! {
        <div class="prompt-variables" data-scripted="" on:input=move |_| reading.shown.set(Form::Filled)>
            <h3>{t("Fill in", "Wypełnij")}</h3>
            {variables::form("fill", variables, reading.values)}
        </div>
    }
    .into_any()
}

fn copy_buttons(reading: Reading, has_variables: bool) -> AnyView {
    let button = |class: &'static str, label: Signal<&'static str>, form: Form| {
        ui::button(class, (icon(Symbol::Copy), label).into_any(), move || reading.copy(form))
    };
    let plain = button(if has_variables { "button" } else { "button primary" }, t("Copy", "Kopiuj"), Form::Source);
    (plain, has_variables.then(|| button("button primary", t("Copy filled", "Kopiuj wypełniony"), Form::Filled)))
        .into_any()
}

fn text(reading: Reading) -> AnyView {
    let prompt = reading.prompt.read_value();
    let text = prompt.texts.get(reading.language());
    let description =
        (!text.description.is_empty()).then(|| view! { <p class="prompt-description">{text.description.clone()}</p> });
    let content = match reading.shown.get() {
        Form::Formatted => view! { <div class="markdown" inner_html=text.html.clone()></div> }.into_any(),
        Form::Source => ui::source(text.source.clone()),
        Form::Filled => ui::source(reading.filled().unwrap_or_else(|reason| reason)),
    };
    (description, content).into_any()
}

/// Pressing the chosen one again goes back to the formatted text.
fn form_choice(reading: Reading, has_variables: bool) -> AnyView {
    let choice = |form: Form, label: Signal<&'static str>| {
        let flip = move || reading.shown.update(|shown| *shown = if *shown == form { Form::Formatted } else { form });
        ui::toggle(label.into_any(), None, Signal::derive(move || reading.shown.get() == form), Box::new(flip))
    };
    let filled = has_variables.then(|| choice(Form::Filled, t("Filled", "Wypełniony")));
    (choice(Form::Formatted, t("Text", "Tekst")), filled, choice(Form::Source, t("Source", "Źródło"))).into_any()
}

fn language_choice(reading: Reading) -> AnyView {
    if reading.prompt.read_value().texts.pl.is_none() {
        return (reading.shell.language.get() != Language::En).then(english_only).into_any();
    }
    let choice = |language: &Language| {
        let language = *language;
        let is_chosen = Signal::derive(move || reading.language() == language);
        ui::toggle(
            language.pick("EN", "PL").into_any(),
            None,
            is_chosen,
            Box::new(move || reading.chosen.set(Some(language))),
        )
    };
    let choices: Vec<AnyView> = Language::ALL.iter().map(choice).collect();
    view! { <div class="switch-group" role="group" aria-label=t("Prompt language", "Język promptu")>{choices}</div> }
        .into_any()
}
