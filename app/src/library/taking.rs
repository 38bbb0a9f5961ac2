//! Copying, downloading and sharing a prompt.

use domain::{
    Language, Reference, Word,
    template::{self, Missing, Syntax, Variable},
};
use icondata_lu as icons;
use kit::{
    Erase,
    browser::{self, files},
    locale, paths,
    ui::{Address, Button, Icon, MOST_VARIABLES, Screen, filled_messages, focus_variable},
    viewer::OrgSlug,
};
use leptos::{ev, prelude::*, task::spawn_local};

use super::{
    reading::{FILL_FORM, Reading, Shown},
    recent::note_use,
    server::{count_use, load_if_ready},
};

const MOST_NAMES_TOLD: usize = 5;

/// A text to copy or to save.
struct Taken {
    text: String,
    /// The form in which the dialog shows it.
    form: Shown,
    /// What to say once it is copied.
    success: String,
}

impl Reading {
    /// What is on show, or else why it cannot be given.
    fn taken(self) -> Result<Taken, String> {
        let shown = self.shown.get_untracked();
        if let Some(file) = self.file.get_untracked() {
            let text = file.text.ok_or_else(|| t!(skill.not_shown).to_owned())?;
            return Ok(Taken { text, form: shown, success: t!(library.file_copied).to_owned() });
        }
        if self.variables().is_empty() {
            return Ok(Taken { text: self.source()?, form: Shown::Source, success: t!(library.copied).to_owned() });
        }
        if shown == Shown::Source {
            return self.template();
        }
        self.require_values()?;
        self.shown.set(Shown::Filled);
        // A chat is filled as one text, as the preview shows it.
        let syntax = Syntax { is_chat: false, ..self.prompt.read_value().syntax.clone() };
        let filled = template::fill(&self.source()?, &syntax, &self.values.read_untracked(), Missing::Keep);
        let mut filled = filled.map_err(|error| error.phrase().get(locale::current()))?;
        if filled.missing.len() > MOST_NAMES_TOLD {
            filled.missing.truncate(MOST_NAMES_TOLD);
            filled.missing.push("…".to_owned());
        }
        let success = match filled.missing.is_empty() {
            true => t!(library.filled_copied).to_owned(),
            false => t!(library.copied_with_gaps, names = filled.missing.join(", ")),
        };
        Ok(Taken { text: filled.text, form: Shown::Filled, success })
    }

    fn template(self) -> Result<Taken, String> {
        Ok(Taken { text: self.source()?, form: Shown::Source, success: t!(library.template_copied).to_owned() })
    }

    fn messages(self) -> Result<Taken, String> {
        self.require_values()?;
        let text = filled_messages(&self.source()?, &self.prompt.read_value().syntax, &self.values.read_untracked())?;
        Ok(Taken { text, form: Shown::Filled, success: t!(chat.json_copied).to_owned() })
    }

    fn require_values(self) -> Result<(), String> {
        let values = self.values.read_untracked();
        let is_lacking = |Variable { setting, default, is_required, .. }: &Variable| {
            *is_required && default.is_none() && values.get(&setting.name).is_none_or(|value| value.trim().is_empty())
        };
        let Some(lacking) = self.variables().into_iter().take(MOST_VARIABLES).find(is_lacking) else { return Ok(()) };
        focus_variable(FILL_FORM, &lacking.setting.name);
        Err(t!(library.fill_in_first, name = lacking.setting.name))
    }

    /// When copying fails, the text is put on screen, to be selected.
    fn copy(self, taken: Result<Taken, String>) {
        let (org, slug) = self.subject();
        spawn_local(async move {
            match taken {
                Ok(taken) if copy_and_count(self.screen, &taken.text, &taken.success, org, slug).await => {}
                Ok(taken) => _ = self.shown.try_set(taken.form),
                Err(reason) => self.screen.warn(&reason),
            }
        });
    }

    fn download(self) {
        let name = self.text(|text| &text.file_name);
        match self.taken().map(|taken| files::save(&name, &taken.text)) {
            Ok(Some(())) => {
                let (org, slug) = self.subject();
                spawn_local(async move { _ = count_use(org, slug, true).await });
            }
            Ok(None) => self.screen.warn(t!(library.not_downloaded)),
            Err(reason) => self.screen.warn(&reason),
        }
    }

    fn share(self) {
        let prompt = self.prompt.read_value();
        let place = prompt.breadcrumb.last().map_or(prompt.org.url(paths::LIBRARY), |(_, href)| href.clone());
        // A slug needs no escaping, and a place's address always has a query.
        let url = format!("{}{place}&prompt={}", browser::origin(), prompt.slug);
        spawn_local(async move { _ = self.screen.copy(&url, t!(library.link_copied)).await });
    }

    fn subject(self) -> (OrgSlug, Reference) {
        self.prompt.with_value(|prompt| (prompt.org.clone(), Reference::new(&prompt.slug)))
    }
}

#[component]
pub fn PromptButtons(reading: Reading, has_variables: Memo<bool>) -> AnyView {
    let (kind, is_chat) = reading.prompt.with_value(|prompt| (prompt.kind, prompt.syntax.is_chat));
    // The server's file is the template, or a skill's zip.
    let file = move || reading.link().with("language", reading.language.get().as_str()).url(paths::DOWNLOAD);
    let is_one_text = !kind.has_files();
    let on_download = move |click: ev::MouseEvent| {
        if is_one_text {
            click.prevent_default();
            reading.download();
        }
    };
    let copying = move |label: &'static str, take: fn(Reading) -> Result<Taken, String>| {
        view! { <Button class="" on_click=move || reading.copy(take(reading))>{label}</Button> }
    };
    let more = move || {
        let has_variables = has_variables.get();
        let label = t!(library.more);
        (has_variables || is_chat).then(|| view! {
            <button class="icon-button" popovertarget="more-menu" data-scripted="" aria-label=label title=label>
                <Icon icon=icons::LuEllipsis />
            </button>
            <div id="more-menu" class="menu" popover="" on:click=|_| browser::hide_popover()>
                {is_chat.then(|| copying(t!(chat.copy_json), Reading::messages))}
                {has_variables.then(|| copying(t!(library.copy_template), Reading::template))}
                {(has_variables && is_one_text).then(|| view! { <a href=file download="">{t!(library.download_template)}</a> })}
            </div>
        })
    };
    view! {
        {more}
        <Button on_click=move || reading.share()><Icon icon=icons::LuLink /> {t!(library.share)}</Button>
        <a class="button" href=file download="" on:click=on_download><Icon icon=icons::LuDownload /> {t!(library.download)}</a>
        <Button class="button primary" on_click=move || reading.copy(reading.taken())>
            <Icon icon=icons::LuCopy /> {t!(common.copy)}
        </Button>
    }
    .erased()
}

/// From a list. A prompt that needs values is opened, and so is one that could not be copied, to be selected.
pub fn copy_or_open(screen: Screen, address: Address, org: OrgSlug, slug: String, language: Language) {
    spawn_local(async move {
        let prompt = Reference::new(&slug);
        match load_if_ready(org.clone(), prompt.clone(), language).await {
            Ok(Some(text)) if copy_and_count(screen, &text, t!(library.copied), org.clone(), prompt).await => {}
            Ok(_) => open(screen, address, &org, &slug),
            Err(failure) => screen.fail(&failure),
        }
    });
}

/// In the library, the list behind it stays as it is.
pub fn open(screen: Screen, address: Address, org: &OrgSlug, slug: &str) {
    // Its page was left meanwhile.
    let Some(query) = address.query.try_get_untracked() else { return };
    let is_in_library = address.path.get_untracked() == paths::LIBRARY;
    let url =
        if is_in_library { query } else { org.query() }.with("org", &org.0).with("prompt", slug).url(paths::LIBRARY);
    // A page that only tells of a problem has no routes.
    if screen.viewer.read_value().problem.is_some() { browser::load(&url) } else { screen.go(&url) }
}

/// Gives whether it was copied.
async fn copy_and_count(screen: Screen, text: &str, success: &str, org: OrgSlug, prompt: Reference) -> bool {
    let is_copied = screen.copy(text, success).await;
    if is_copied {
        note_use(screen, &org, &prompt);
        // A lost count is not the reader's concern.
        let _ = count_use(org, prompt, false).await;
    }
    is_copied
}
