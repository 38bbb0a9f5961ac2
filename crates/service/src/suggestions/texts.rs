//! A version's six text fields by their names, which is how a suggestion holds and merges them.

use std::collections::BTreeMap;

use domain::{Error, FieldErrors, Language, PromptText, Result, Translated, chat::Message, phrase};

use crate::library::{TextInput, model::input::texts_over, write::sent_back};

/// A title, a description and a body, in English and in Polish.
pub const FIELDS: [[&str; 3]; 2] =
    [["title_en", "description_en", "markdown_body_en"], ["title_pl", "description_pl", "markdown_body_pl"]];

pub type Fields = BTreeMap<String, String>;

/// What is left out is not changed.
#[derive(Clone, Debug, Default)]
pub struct GivenTexts {
    pub en: TextInput,
    pub pl: TextInput,
    /// A chat's, in English and in Polish.
    pub messages: [Option<Vec<Message>>; 2],
}

impl GivenTexts {
    /// Messages count in place of a body, unless they are as they were fetched.
    pub(super) fn fields(&self, is_fetched: impl Fn(Language, &str) -> bool) -> Result<Fields> {
        let mut fields = Fields::new();
        let languages = [(Language::En, &self.en), (Language::Pl, &self.pl)];
        for (((language, text), names), messages) in languages.into_iter().zip(FIELDS).zip(&self.messages) {
            let messages = messages.clone().filter(|list| !list.is_empty() || text.body.is_none());
            let written = messages.map(|list| sent_back::written(language, list)).transpose()?;
            let body = written.filter(|body| text.body.is_none() || !is_fetched(language, body));
            let values = [text.title.clone(), text.description.clone(), body.or(text.body.clone())];
            fields.extend(names.into_iter().zip(values).filter_map(|(name, value)| Some((name.to_owned(), value?))));
        }
        Ok(fields)
    }

    /// Where messages and a body differ and neither is known, only the replaced version could tell which was changed.
    pub(super) fn refuse_two_unknown_forms(&self, is_fetched: impl Fn(Language, &str) -> bool) -> Result<()> {
        for ((language, text), messages) in
            [(Language::En, &self.en), (Language::Pl, &self.pl)].into_iter().zip(&self.messages)
        {
            let (Some(body), Some(messages @ [_, ..])) = (&text.body, messages.as_deref()) else { continue };
            let written = sent_back::written(language, messages.to_vec())?;
            if written != *body && !is_fetched(language, body) && !is_fetched(language, &written) {
                let advice = "The prompt has changed since it was fetched. Send its messages or its body, not both.";
                return Err(Error::conflict(&format!("messages_{language}"), advice));
            }
        }
        Ok(())
    }
}

/// All six.
pub fn of(Translated { en, pl }: &Translated<PromptText>) -> Fields {
    let values = [en.clone(), pl.clone().unwrap_or_default()].map(|text| [text.title, text.description, text.body]);
    FIELDS.as_flattened().iter().map(|name| (*name).to_owned()).zip(values.into_iter().flatten()).collect()
}

pub fn as_input(fields: &Fields) -> [TextInput; 2] {
    FIELDS.map(|names| {
        let [title, description, body] = names.map(|name| fields.get(name).cloned());
        TextInput { title, description, body }
    })
}

/// Checked as a save is.
pub fn over(fields: &Fields, base: &Translated<PromptText>) -> Result<Translated<PromptText>> {
    let mut problems = FieldErrors::default();
    let texts = texts_over(as_input(fields).each_ref(), base, &mut problems)?;
    problems.finish().map(|()| texts)
}

/// A new Polish body with no title would be published, and shown to nobody.
pub fn require_polish_title(before: &Fields, after: &Fields) -> Result<()> {
    let [title, _, body] = FIELDS[1];
    let is_blank = |field: &str| after.get(field).is_none_or(|text| text.trim().is_empty());
    match !is_blank(body) && before.get(body) != after.get(body) && is_blank(title) {
        true => Err(Error::invalid(title, phrase!(suggestions.needs_polish_title))),
        false => Ok(()),
    }
}
