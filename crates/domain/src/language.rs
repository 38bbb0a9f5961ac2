use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr, VariantArray};

use crate::{Locale, Word, serde_as_word};

/// The language of a prompt's text. That of the interface is a [`Locale`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Language {
    #[default]
    En,
    Pl,
}

serde_as_word!(Language);

impl Language {
    pub fn pick<T>(self, en: T, pl: T) -> T {
        match self {
            Self::En => en,
            Self::Pl => pl,
        }
    }

    /// The text in this language, unless that is empty.
    pub fn or_english<'a>(self, en: &'a str, pl: &'a str) -> &'a str {
        Some(self.pick(en, pl)).filter(|text| !text.is_empty()).unwrap_or(en)
    }
}

/// English where prompts have no such language.
impl From<Locale> for Language {
    fn from(locale: Locale) -> Self {
        Self::parse(locale.code()).unwrap_or_default()
    }
}

/// Something that always exists in English, and may in Polish.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Translated<T> {
    pub en: T,
    pub pl: Option<T>,
}

impl<T> Translated<T> {
    /// The language that a reader who wants `wanted` gets.
    pub fn shown_in(&self, wanted: Language) -> Language {
        if self.pl.is_some() { wanted } else { Language::En }
    }

    pub fn get(&self, wanted: Language) -> &T {
        wanted.pick(&self.en, self.pl.as_ref().unwrap_or(&self.en))
    }

    pub fn take(self, wanted: Language) -> T {
        self.pl.filter(|_| wanted == Language::Pl).unwrap_or(self.en)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Language, &T)> {
        std::iter::once((Language::En, &self.en)).chain(self.pl.iter().map(|pl| (Language::Pl, pl)))
    }

    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Translated<U> {
        Translated { en: convert(self.en), pl: self.pl.map(convert) }
    }
}
