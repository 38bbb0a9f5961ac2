//! The open prompt.

use domain::{Language, Reference, Word, flags::Flag, link::Params, template};
use icondata_lu as icons;
use kit::{
    Erase, browser, locale, paths,
    ui::{
        Address, Button, Dialog, DialogFoot, Icon, KindBadge, Loaded, NavLink, Notice, PageTitle, Screen, SourceText,
        Tone, Values, VariableFields, dialog_data, filled_messages, filled_text, revealed,
    },
    viewer::OrgSlug,
};
use leptos::{prelude::*, task::spawn_local};

use super::{
    cards::{EnglishOnly, copy_and_count},
    files::{FileTree, OpenFile, ShownFile},
    keeping::{KeepMenu, Star},
    model::{OpenPrompt, ShownText},
    recent::note_use,
    server::{load_prompt, load_source},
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

#[derive(Clone, Copy, PartialEq)]
enum Shown {
    Formatted,
    Source,
    Filled,
}

#[derive(Clone, Copy)]
struct Reading {
    screen: Screen,
    prompt: StoredValue<OpenPrompt>,
    /// Tells that a source has arrived which was too long for the page.
    source_arrived: Trigger,
    /// The dialog's own choice, which leaves the page's language as it is.
    language: RwSignal<Language>,
    shown: RwSignal<Shown>,
    values: RwSignal<Values>,
    /// One of a skill's files, in place of its text.
    file: RwSignal<Option<OpenFile>>,
}

impl Reading {
    fn new(prompt: OpenPrompt) -> Self {
        Self {
            screen: Screen::get(),
            language: RwSignal::new(prompt.texts.shown_in(locale::current().into())),
            prompt: StoredValue::new(prompt),
            source_arrived: Trigger::new(),
            shown: RwSignal::new(Shown::Formatted),
            values: RwSignal::default(),
            file: RwSignal::new(None),
        }
    }

    fn text(self, part: fn(&ShownText) -> &String) -> String {
        part(self.prompt.read_value().texts.get(self.language.get())).clone()
    }

    /// Or else why it is not here.
    fn source(self) -> Result<String, String> {
        self.source_arrived.track();
        let source = self.prompt.read_value().texts.get(self.language.get()).source.clone();
        source.ok_or_else(|| t!(library.still_loading).to_owned())
    }

    /// Fetches the source in the language on show, if the page came without it.
    fn fetch_missing_source(self) {
        let language = self.language.get();
        let prompt = self.prompt.read_value();
        if prompt.texts.get(language).source.is_some() {
            return;
        }
        let loading = load_source(prompt.org.clone(), Reference::new(&prompt.slug), language);
        spawn_local(async move {
            let source = match loading.await {
                Ok(source) => source,
                Err(failure) => return self.screen.fail(&failure),
            };
            self.prompt.try_update_value(|OpenPrompt { texts, .. }| {
                texts.pl.as_mut().filter(|_| language == Language::Pl).unwrap_or(&mut texts.en).source = Some(source);
            });
            self.source_arrived.notify();
        });
    }

    /// Its organization and its slug.
    fn link(self) -> Params {
        self.prompt.with_value(|prompt| prompt.org.query().with("prompt", &prompt.slug))
    }

    fn copy(self, form: Shown) {
        if form != Shown::Filled {
            return self.put_on_clipboard(self.source(), t!(library.copied), form);
        }
        self.shown.set(form);
        let text = self
            .source()
            .and_then(|source| filled_text(&source, &self.prompt.read_value().syntax, &self.values.read()));
        self.put_on_clipboard(text, t!(library.filled_copied), form);
    }

    fn copy_messages(self) {
        let json = self
            .source()
            .and_then(|source| filled_messages(&source, &self.prompt.read_value().syntax, &self.values.read()));
        self.put_on_clipboard(json, t!(chat.json_copied), Shown::Filled);
    }

    /// When copying fails, the text is put on screen in this `form`, to be selected.
    fn put_on_clipboard(self, text: Result<String, String>, success: &'static str, form: Shown) {
        let (org, slug) = self.prompt.with_value(|prompt| (prompt.org.clone(), Reference::new(&prompt.slug)));
        spawn_local(async move {
            match text {
                Ok(text) if copy_and_count(self.screen, &text, success, org, slug).await => {}
                Ok(_) => _ = self.shown.try_set(form),
                Err(reason) => self.screen.warn(&reason),
            }
        });
    }

    fn share(self, address: Address) {
        let link =
            self.link().with("collection", &address.param("collection")).with("segment", &address.param("segment"));
        let url = browser::origin() + &link.only(&["org", "collection", "segment", "prompt"]).url(paths::LIBRARY);
        spawn_local(async move { _ = self.screen.copy(&url, t!(library.link_copied)).await });
    }
}

#[component]
fn PromptDialog(prompt: OpenPrompt) -> AnyView {
    let places = prompt.breadcrumb.iter().map(|(label, href)| view! { <NavLink href label /> }).collect_view();
    let changed = t!(library.changed_on, date = prompt.changed_on);
    let above_title = view! { <p class="breadcrumb">{places} <span>{changed}</span></p> }.erased();
    let reading = Reading::new(prompt);
    browser::on_mount(move || {
        reading.prompt.with_value(|prompt| note_use(reading.screen, &prompt.org, &Reference::new(&prompt.slug)));
    });
    browser::watch(move || reading.fetch_missing_source());
    let title = Signal::derive(move || reading.text(|text| &text.title));
    let lang = Signal::derive(move || reading.language.get().to_string());
    let variables = Memo::new(move |_| {
        template::variables(&reading.source().unwrap_or_default(), &reading.prompt.read_value().syntax)
    });
    let has_variables = Memo::new(move |_| !variables.read().is_empty());
    let fill_in = move || {
        view! {
            <div class="prompt-variables" data-scripted="" on:input=move |_| reading.shown.set(Shown::Filled)>
                <h3>{t!(library.fill_in)}</h3>
                <VariableFields id="fill" variables values=reading.values />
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
            <PromptButtons reading has_variables />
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
    (description, facts, content).erased()
}

#[component]
fn SuggestLinks(reading: Reading) -> AnyView {
    let prompt = reading.prompt.read_value();
    let editor = prompt.org.query().with("for", &prompt.slug);
    let polish = editor.clone().with("language", Language::Pl.as_str()).url(paths::SUGGESTIONS);
    let translate =
        prompt.texts.pl.is_none().then(|| view! { <NavLink href=polish.clone() label=t!(suggestions.translate) /> });
    let change = move || reading.language.get().pick(editor.url(paths::SUGGESTIONS), polish.clone());
    let links = view! { <p class="suggest-links"><a href=change>{t!(suggestions.suggest_change)}</a> {translate}</p> };
    reading.screen.has(Flag::Suggestions).then_some(links).erased()
}

#[component]
fn PromptButtons(reading: Reading, has_variables: Memo<bool>) -> AnyView {
    let address = Address::get();
    let download = move || reading.link().with("language", reading.language.get().as_str()).url(paths::DOWNLOAD);
    let copy = move |class: &'static str, label: &'static str, form: Shown| {
        view! { <Button class on_click=move || reading.copy(form)><Icon icon=icons::LuCopy /> {label}</Button> }
    };
    let copy_buttons = move || match has_variables.get() {
        true => vec![
            copy("button", t!(common.copy), Shown::Source),
            copy("button primary", t!(library.copy_filled), Shown::Filled),
        ],
        false => vec![copy("button primary", t!(common.copy), Shown::Source)],
    };
    view! {
        <DialogFoot>
            <SuggestLinks reading />
            <Button on_click=move || reading.share(address)><Icon icon=icons::LuLink /> {t!(library.share)}</Button>
            <a class="button" href=download download=""><Icon icon=icons::LuDownload /> {t!(library.download)}</a>
            {reading.prompt.read_value().syntax.is_chat.then(|| view! {
                <Button on_click=move || reading.copy_messages()><Icon icon=icons::LuBraces /> {t!(chat.copy_json)}</Button>
            })}
            {copy_buttons}
        </DialogFoot>
    }
    .erased()
}
