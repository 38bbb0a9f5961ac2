//! The open prompt.

use domain::{Language, Reference, Word, flags::Flag};
use icondata_lu as icons;
use kit::{
    Erase, browser, locale, paths,
    ui::{
        Address, Button, Dialog, DialogFoot, Icon, KindBadge, Loaded, NavLink, Notice, PageTitle, SourceText, Tone,
        Values, VariableFields, dialog_data, revealed,
    },
    viewer::OrgSlug,
};
use leptos::prelude::*;

use super::{
    cards::EnglishOnly,
    files::{FileTree, ShownFile},
    keeping::{KeepMenu, Star},
    model::OpenPrompt,
    reading::{FILL_FORM, Reading, Shown},
    recent::note_use,
    server::load_prompt,
    taking::PromptButtons,
};

/// Holds the dialog while the address names a prompt.
#[component]
pub fn PromptSlot() -> AnyView {
    let address = Address::get();
    let wanted = Memo::new(move |_| Some((address.org(), Reference::optional(&address.param("prompt"))?)));
    (move || wanted.get().map(|(org, prompt)| view! { <LinkedPrompt org prompt /> })).erased()
}

#[component]
fn LinkedPrompt(org: OrgSlug, prompt: Reference) -> AnyView {
    let found = dialog_data(move || load_prompt(org.clone(), prompt.clone()));
    let missing = || {
        let text = t!(library.unknown_prompt);
        view! { <div class="page-notice"><Notice tone=Tone::Warning>{text}</Notice></div> }.erased()
    };
    view! {
        <Loaded resource=found is_dialog=true let:found>
            {found.get().map_or_else(missing, |prompt| view! { <PromptDialog prompt /> }.erased())}
        </Loaded>
    }
    .erased()
}

#[component]
fn PromptDialog(prompt: OpenPrompt) -> AnyView {
    let places = prompt.breadcrumb.iter().map(|(label, href)| view! { <NavLink href label /> }).collect_view();
    let changed = t!(library.changed_on, date = prompt.changed_on);
    let above_title = view! { <p class="breadcrumb">{places} <span>{changed}</span></p> }.erased();
    let reading = Reading::new(prompt);
    browser::on_mount(move || {
        reading.prompt.with_value(|prompt| note_use(reading.screen, &prompt.org, &Reference::new(&prompt.slug)));
        browser::soon(move || reading.restore_values());
    });
    browser::watch(move || reading.fetch_missing_source());
    let title = Signal::derive(move || reading.text(|text| &text.title));
    let lang = Signal::derive(move || reading.language.get().to_string());
    let variables = Memo::new(move |_| reading.variables());
    let has_variables = Memo::new(move |_| !variables.read().is_empty());
    let on_input = move |_| {
        reading.shown.set(Shown::Filled);
        reading.keep_values();
    };
    let has_values = Memo::new(move |_| !reading.values.read().is_empty());
    let clear = move || {
        view! { <Button class="link" on_click=move || reading.put_values(Values::new())>{t!(library.clear_values)}</Button> }
    };
    let fill_in = move || {
        view! {
            <div class="prompt-variables" data-scripted="" on:input=on_input>
                <h3>{t!(library.fill_in)}</h3>
                <VariableFields id=FILL_FORM variables values=reading.values />
                {move || has_values.get().then(clear)}
            </div>
        }
    };
    let body = move || match reading.file.get() {
        Some(file) => view! { <ShownFile file /> }.erased(),
        None => view! { <PromptBody reading /> }.erased(),
    };
    view! {
        <PageTitle text=title of_dialog=true />
        <Dialog class="prompt" title title_lang=lang above_title opened_by=&["prompt"]>
            <PromptTools reading has_variables />
            <div class="prompt-columns">
                <FileTree prompt=reading.prompt open=reading.file />
                {move || has_variables.get().then(fill_in)}
                <div class="dialog-body" tabindex="0" role="group" aria-label=t!(common.prompt) lang=lang>
                    {body}
                </div>
            </div>
            <DialogFoot><SuggestLinks reading /> <PromptButtons reading has_variables /></DialogFoot>
        </Dialog>
    }
    .erased()
}

#[component]
fn PromptTools(reading: Reading, has_variables: Memo<bool>) -> AnyView {
    let prompt = reading.prompt.read_value();
    let org = &prompt.org;
    let tag = |label: &String| view! { <NavLink href=org.query().with("tag", label).url(paths::LIBRARY) label /> };
    let tags = prompt.tags.iter().map(tag).collect_view();
    let edit = Address::get().organization().is_some_and(|org| org.is_admin).then(|| {
        let label = t!(common.edit);
        let href = org.query().with("edit", &prompt.slug).url(paths::ADMIN);
        view! { <a class="icon-button" href=href aria-label=label title=label><Icon icon=icons::LuPencil /></a> }
    });
    let keep = prompt.personal.split_first().map(|((_, is_favourite), named)| {
        let slug = Reference::new(&prompt.slug);
        view! {
            <Star org=org.clone() prompt=slug.clone() title=reading.text(|text| &text.title) was_in=*is_favourite />
            <KeepMenu org=org.clone() prompt=slug named=named.to_vec() />
        }
    });
    // Pressing the chosen one again goes back to the formatted text.
    let choice = move |form: Shown, label: &'static str| {
        let on_click = move || {
            reading.file.maybe_update(|file| file.take().is_some());
            reading.shown.update(|shown| *shown = if *shown == form { Shown::Formatted } else { form });
        };
        view! {
            <Button class="" is_pressed=Signal::derive(move || reading.shown.get() == form) on_click>{label}</Button>
        }
    };
    view! {
        <div class="prompt-tools">
            <div class="prompt-tags"><KindBadge kind=prompt.kind /> {tags}</div>
            {edit}
            {keep}
            <PromptLanguages reading />
            <div class="switch-group">
                {choice(Shown::Formatted, t!(library.as_text))}
                {move || has_variables.get().then(|| choice(Shown::Filled, t!(library.as_filled)))}
                {choice(Shown::Source, t!(library.as_source))}
            </div>
        </div>
    }
    .erased()
}

#[component]
fn PromptLanguages(reading: Reading) -> AnyView {
    if reading.prompt.read_value().texts.pl.is_none() {
        return (Language::from(locale::current()) != Language::En).then(|| view! { <EnglishOnly /> }).erased();
    }
    let choice = |&language: &Language| {
        let is_pressed = Signal::derive(move || reading.language.get() == language);
        view! {
            <Button class="" is_pressed on_click=move || reading.language.set(language)>
                {language.as_str().to_uppercase()}
            </Button>
        }
    };
    view! {
        <div class="switch-group" role="group" aria-label=t!(library.prompt_language)>
            {Language::ALL.iter().map(choice).collect_view()}
        </div>
    }
    .erased()
}

#[component]
fn PromptBody(reading: Reading) -> AnyView {
    let description = move || {
        let text = Some(reading.text(|text| &text.description)).filter(|text| !text.is_empty())?;
        Some(view! { <p class="prompt-description">{revealed(text)}</p> })
    };
    let content = move || match reading.shown.get() {
        Shown::Formatted => view! { <div class="markdown" inner_html=reading.text(|text| &text.html)></div> }.erased(),
        form => {
            let values = (form == Shown::Filled).then(|| reading.values.get());
            let source = reading.source().unwrap_or_else(|reason| reason);
            view! {
                <SourceText source syntax=reading.prompt.read_value().syntax.clone() values />
            }
            .erased()
        }
    };
    let facts = reading.prompt.read_value().facts.clone();
    let fact = |(label, value): (String, String)| view! { <dt>{revealed(label)}</dt> <dd>{revealed(value)}</dd> };
    let facts =
        (!facts.is_empty()).then(|| view! { <dl class="facts">{facts.into_iter().map(fact).collect_view()}</dl> });
    let outdated = move || {
        let is_outdated = reading.language.get() == Language::Pl && reading.prompt.read_value().is_polish_outdated;
        is_outdated.then(|| view! { <Notice tone=Tone::Warning>{t!(library.polish_is_older)}</Notice> })
    };
    (outdated, description, facts, content).erased()
}

#[component]
fn SuggestLinks(reading: Reading) -> AnyView {
    let prompt = reading.prompt.read_value();
    let list = Address::get().query.get_untracked().without(&["org", "prompt"]);
    let editor = prompt.org.query().with("for", &prompt.slug).with("list", &list.encode());
    let polish = editor.clone().with("language", Language::Pl.as_str()).url(paths::SUGGESTIONS);
    let translate =
        prompt.texts.pl.is_none().then(|| view! { <NavLink href=polish.clone() label=t!(suggestions.translate) /> });
    let change = move || reading.language.get().pick(editor.url(paths::SUGGESTIONS), polish.clone());
    let links = view! { <p class="suggest-links"><a href=change>{t!(suggestions.suggest_change)}</a> {translate}</p> };
    reading.screen.has(Flag::Suggestions).then_some(links).erased()
}
