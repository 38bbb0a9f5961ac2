//! What a save is given, and its checks.

use std::collections::BTreeMap;

use domain::{
    DetailsInput, Error, FieldErrors, Language, PromptKind, PromptText, Reference, Result, Status, Timestamp,
    Translated, chat::Message, limits, phrase, template::Setting, text,
};
use serde::{Deserialize, Serialize};

use super::details;
use crate::library::{Config, Prompt};

/// A new prompt, or changes to one: what is left out stays as it is.
#[derive(Clone, Debug, Default)]
pub struct PromptInput {
    pub en: TextInput,
    pub pl: TextInput,
    /// A chat's, in English and in Polish. They count in place of a body, unless only that was changed.
    pub messages: [Option<Vec<Message>>; 2],
    /// What came with a fetched prompt whose includes were resolved.
    pub resolved_from: Option<String>,
    /// The sender saw the stored text. So a body that has a part's text in place of its include is meant that way.
    pub is_as_stored: bool,
    pub details: DetailsInput,
    pub config: Option<Config>,
    pub tags: Option<Vec<String>>,
    pub collection: Option<Place>,
    /// `Some(None)` takes the prompt out of its segment.
    pub segment: Option<Option<Place>>,
    pub slug: Option<String>,
    pub sort_order: Option<i64>,
    /// These replace the settings of the same names, and leave the others. With new text they belong to its version.
    /// Without, they apply at once to the latest version and to what members get.
    pub variables: Vec<Setting>,
    /// Makes a version for other settings too, so that they wait or go live as new text would.
    pub settings_make_a_version: bool,
    /// Makes a version for a note alone, which goes live where it stands for the live one.
    pub note_makes_a_version: bool,
    /// Describes the version that this save makes.
    pub note: String,
    /// Whether a published prompt's latest text goes live. With none, new text does, unless other changes are waiting.
    pub activate: Option<bool>,
    /// Publishes the latest text whatever the prompt's status.
    pub publish: bool,
    /// The save is refused when the prompt has moved on from either of these.
    pub base_version: Option<i64>,
    pub base_updated_at: Option<Timestamp>,
    /// What its sender takes the status to be. A change is refused when the prompt has another.
    pub status: Option<Status>,
}

impl PromptInput {
    /// A save that gives a text and says whether it goes live is not of settings alone, even if that text is not new.
    pub(crate) fn versions_its_settings(&self) -> bool {
        let gives_text = [&self.en, &self.pl].iter().any(|text| text.title.is_some() || text.body.is_some());
        self.settings_make_a_version || (gives_text && (self.activate.is_some() || self.publish))
    }
}

impl Prompt {
    /// With the content that saving `input` would give it.
    pub fn after(self, input: &PromptInput) -> Result<Self> {
        let mut problems = FieldErrors::default();
        let texts = texts_over([&input.en, &input.pl], &self.texts, &mut problems)?;
        problems.finish()?;
        let details = details::checked(&input.details)?.over(&self.details)?;
        let variables = settings_over(&input.variables, &self.variables, details.kind)?;
        let config = Config::over(input.config.as_ref(), &self.config)?;
        Ok(Self { texts, variables, details, config, ..self })
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct TextInput {
    pub title: Option<String>,
    pub description: Option<String>,
    pub body: Option<String>,
}

/// A collection or a segment for a prompt to be in.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Place {
    /// No file names one this way.
    #[serde(skip)]
    Existing(Reference),
    /// The one with this title, made if there is none.
    Titled(String),
    /// The one with this slug, made with this title if there is none.
    Slugged { slug: String, title: String },
}

/// The settings that result from `given` on top of `current`.
pub(crate) fn settings_over(given: &[Setting], current: &[Setting], kind: PromptKind) -> Result<Vec<Setting>> {
    let by_name: BTreeMap<&str, &Setting> =
        current.iter().chain(given).map(|setting| (setting.name.as_str(), setting)).collect();
    let telling = by_name.into_values().filter(|setting| !setting.is_plain(kind.has_only_declared_variables()));
    let all: Vec<Setting> = telling.map(Setting::checked).collect::<Result<_>>()?;
    if serde_json::json!(all).to_string().len() > limits::VARIABLE_SETTINGS_BYTES {
        let advice = phrase!(errors.settings_too_large);
        return Err(Error::invalid("variables", advice));
    }
    Ok(all)
}

/// The texts that result from `en` and `pl` on top of `current`.
pub(crate) fn texts_over(
    [en, pl]: [&TextInput; 2],
    current: &Translated<PromptText>,
    problems: &mut FieldErrors,
) -> Result<Translated<PromptText>> {
    let en = en.over(Some(&current.en), Language::En, problems)?;
    let pl = pl.over(current.pl.as_ref(), Language::Pl, problems)?;
    Ok(Translated { en, pl: Some(pl).filter(|pl| *pl != PromptText::default()) })
}

impl TextInput {
    pub fn new(title: &str, description: &str, body: &str) -> Self {
        Self { title: Some(title.to_owned()), description: Some(description.to_owned()), body: Some(body.to_owned()) }
    }

    fn over(&self, current: Option<&PromptText>, language: Language, problems: &mut FieldErrors) -> Result<PromptText> {
        let blank = PromptText::default();
        let current = current.unwrap_or(&blank);
        let [title, description, body] =
            ["title", "description", "markdown_body"].map(|name| format!("{name}_{language}"));
        let needed =
            |field: &str, text: String| if language == Language::En { text::required(field, text) } else { Ok(text) };

        let given_title = text::line(&title, self.title.as_ref().unwrap_or(&current.title), limits::TITLE_CHARS);
        let given_description = self.description.as_ref().unwrap_or(&current.description);
        let given_description = text::line(&description, given_description, limits::DESCRIPTION_CHARS);
        let given_body = text::body(&body, self.body.as_ref().unwrap_or(&current.body));
        Ok(PromptText {
            title: problems.check(given_title.and_then(|text| needed(&title, text)))?.unwrap_or_default(),
            description: problems.check(given_description)?.unwrap_or_default(),
            body: problems.check(given_body.and_then(|text| needed(&body, text)))?.unwrap_or_default(),
        })
    }
}
