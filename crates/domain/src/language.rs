use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::{Word, words};

words! {
    #[derive(Default)]
    pub enum Language {
        #[default]
        En = "en",
        Pl = "pl",
    }
}

impl Language {
    pub fn pick<T>(self, en: T, pl: T) -> T {
        match self {
            Self::En => en,
            Self::Pl => pl,
        }
    }

    /// The most preferred of our languages in an `Accept-Language` header.
    pub fn negotiate(accept_language: &str) -> Self {
        let mut best: (Self, f32) = (Self::En, 0.0);
        for range in accept_language.split(',') {
            let (tag, weight) = range.split_once(';').unwrap_or((range, "q=1"));
            let weight: f32 = weight.trim().trim_start_matches("q=").parse().unwrap_or(0.0);
            if let Some(language) = tag.split('-').next().and_then(Self::parse)
                && weight > best.1
            {
                best = (language, weight);
            }
        }
        best.0
    }

    /// `count` with its noun: English has the forms one and other, Polish one, few and many.
    pub fn count(self, count: i64, en: [&str; 2], pl: [&str; 3]) -> String {
        let few = (2..=4).contains(&(count % 10)) && !(12..=14).contains(&(count % 100));
        let noun = match self {
            _ if count == 1 => self.pick(en[0], pl[0]),
            Self::En => en[1],
            Self::Pl if few => pl[1],
            Self::Pl => pl[2],
        };
        format!("{count} {noun}")
    }
}

/// A message in both languages. One that only admins and programs read is made from its English alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Phrase {
    en: Cow<'static, str>,
    pl: Option<Cow<'static, str>>,
}

impl Phrase {
    pub const fn new(en: &'static str, pl: &'static str) -> Self {
        Self { en: Cow::Borrowed(en), pl: Some(Cow::Borrowed(pl)) }
    }

    pub fn formatted(en: String, pl: String) -> Self {
        Self { en: en.into(), pl: Some(pl.into()) }
    }

    pub fn get(&self, language: Language) -> &str {
        language.pick(&self.en, self.pl.as_ref().unwrap_or(&self.en))
    }
}

impl From<&'static str> for Phrase {
    fn from(en: &'static str) -> Self {
        Self { en: en.into(), pl: None }
    }
}

impl From<String> for Phrase {
    fn from(en: String) -> Self {
        Self { en: en.into(), pl: None }
    }
}

impl std::fmt::Display for Phrase {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.en)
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

    pub fn iter(&self) -> impl Iterator<Item = (Language, &T)> {
        std::iter::once((Language::En, &self.en)).chain(self.pl.iter().map(|pl| (Language::Pl, pl)))
    }

    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Translated<U> {
        Translated { en: convert(self.en), pl: self.pl.map(convert) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn negotiation_follows_weights_and_skips_unknown_languages() {
        for (header, expected) in [
            ("pl-PL,pl;q=0.9,en;q=0.8", Language::Pl),
            ("en-US,pl;q=0.5", Language::En),
            ("de, PL;q=0.7, en;q=0.3", Language::Pl),
            ("pl;q=0", Language::En),
            ("", Language::En),
        ] {
            assert_eq!(Language::negotiate(header), expected, "{header}");
        }
    }

    #[test]
    fn polish_has_three_plural_forms() {
        let counted = [0, 1, 2, 5, 12, 22, 101, 113].map(|n| Language::Pl.count(n, ["", ""], ["one", "few", "many"]));
        assert_eq!(counted, ["0 many", "1 one", "2 few", "5 many", "12 many", "22 few", "101 many", "113 many"]);
    }
}
