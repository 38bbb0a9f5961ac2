use std::fmt::{self, Display};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{LOCALES, Locale};

/// One key's text in every locale. NUL parts its plural forms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Text(pub(crate) &'static [&'static str; LOCALES.len()]);

/// A message that is not yet in any language.
#[derive(Clone, Debug, PartialEq)]
pub struct Phrase(Kind);

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    Catalog(Text, Vec<(&'static str, Value)>),
    /// The same in every locale: a user's own words, or a message that only programs and operators read.
    Verbatim(String),
    Joined(Vec<Phrase>, &'static str),
    /// Read back from a file, as its text in each locale.
    Worded(Box<[String; LOCALES.len()]>),
}

/// What fills a placeholder.
#[derive(Clone, Debug, PartialEq)]
pub struct Value(Phrase);

pub trait ToValue {
    fn to_value(&self) -> Value;
}

impl<T: Display + ?Sized> ToValue for T {
    fn to_value(&self) -> Value {
        Value(self.to_string().into())
    }
}

impl Text {
    pub fn get(self, locale: Locale) -> &'static str {
        self.0[locale.0]
    }

    pub const fn phrase(self) -> Phrase {
        self.with(Vec::new())
    }

    pub(crate) const fn with(self, values: Vec<(&'static str, Value)>) -> Phrase {
        Phrase(Kind::Catalog(self, values))
    }

    /// Values go in as they are, in one pass.
    fn filled(self, locale: Locale, values: &[(&str, Value)]) -> String {
        let value_of =
            |wanted: &str| values.iter().find(|(name, _)| *name == wanted).map(|(_, value)| value.0.get(locale));
        let count: u64 = value_of("count").and_then(|count| count.parse().ok()).unwrap_or_default();
        let forms = self.get(locale);
        let mut pieces = forms.split('\0').nth(locale.plural_form(count)).unwrap_or(forms).split('{');
        let mut filled = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            match piece.split_once('}').and_then(|(name, rest)| Some((value_of(name)?, rest))) {
                Some((value, rest)) => filled.extend([&value, rest]),
                None => filled.extend(["{", piece]),
            }
        }
        filled
    }
}

impl Phrase {
    pub fn get(&self, locale: Locale) -> String {
        match &self.0 {
            Kind::Catalog(text, values) => text.filled(locale, values),
            Kind::Verbatim(text) => text.clone(),
            Kind::Worded(texts) => texts[locale.0].clone(),
            Kind::Joined(parts, separator) => {
                parts.iter().map(|part| part.get(locale)).collect::<Vec<String>>().join(separator)
            }
        }
    }

    pub fn joined(parts: impl IntoIterator<Item = Self>, separator: &'static str) -> Self {
        Self(Kind::Joined(parts.into_iter().collect(), separator))
    }

    /// It is found before [`ToValue::to_value`], so a phrase inside another follows the locale too.
    pub fn to_value(&self) -> Value {
        Value(self.clone())
    }
}

impl From<String> for Phrase {
    fn from(text: String) -> Self {
        Self(Kind::Verbatim(text))
    }
}

impl From<&str> for Phrase {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.get(Locale::default()))
    }
}

/// Only the same build can read it back, since another may have other locales.
impl Serialize for Phrase {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(Locale::all().map(|locale| self.get(locale)))
    }
}

impl<'de> Deserialize<'de> for Phrase {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Box::deserialize(deserializer).map(|texts| Self(Kind::Worded(texts)))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Locale, phrase};

    #[test]
    fn polish_has_three_plural_forms_and_english_two() {
        let counted = |code| {
            [0, 1, 2, 5, 12, 22, 101].map(|count| phrase!(counts.prompts, count).get(Locale::parse(code).unwrap()))
        };
        assert_eq!(
            counted("pl"),
            ["0 promptów", "1 prompt", "2 prompty", "5 promptów", "12 promptów", "22 prompty", "101 promptów"]
        );
        assert_eq!(counted("en")[..3], ["0 prompts", "1 prompt", "2 prompts"]);
    }

    #[test]
    fn a_value_stays_text_and_an_inner_phrase_is_translated() {
        let date = phrase!(dates.day, day = "{month}", month = phrase!(counts.prompts, count = 2), year = "{\0}");
        assert_eq!(date.get(Locale::parse("pl").unwrap()), "{month} 2 prompty {\0}");
    }
}
