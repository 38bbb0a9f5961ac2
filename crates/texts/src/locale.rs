use crate::LOCALES;

/// A language of the interface. There is one for each catalog, and English is the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Locale(pub(crate) usize);

pub(crate) struct Rules {
    pub code: &'static str,
    pub name: &'static str,
    pub plural_form: fn(u64) -> usize,
}

impl Locale {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..LOCALES.len()).map(Self)
    }

    /// Reads a code in any letter case.
    pub fn parse(code: &str) -> Option<Self> {
        Self::all().find(|locale| locale.code().eq_ignore_ascii_case(code.trim()))
    }

    /// The most preferred of ours in an `Accept-Language` header.
    pub fn negotiate(accept_language: &str) -> Self {
        let mut best: (Self, f32) = (Self::default(), 0.0);
        for range in accept_language.split(',') {
            let (tag, weight) = range.split_once(';').unwrap_or((range, "q=1"));
            let weight: f32 = weight.trim().trim_start_matches("q=").parse().unwrap_or(0.0);
            if let Some(locale) = Self::parse(tag).or_else(|| Self::parse(tag.split('-').next()?))
                && weight > best.1
            {
                best = (locale, weight);
            }
        }
        best.0
    }

    /// Such as `pl`.
    pub fn code(self) -> &'static str {
        LOCALES[self.0].code
    }

    /// In the language itself.
    pub fn name(self) -> &'static str {
        LOCALES[self.0].name
    }

    pub(crate) fn plural_form(self, count: u64) -> usize {
        (LOCALES[self.0].plural_form)(count)
    }
}

impl std::fmt::Display for Locale {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.code())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn negotiation_follows_weights_and_skips_unknown_languages() {
        for (header, expected) in [
            ("pl-PL,pl;q=0.9,en;q=0.8", "pl"),
            ("en-US,pl;q=0.5", "en"),
            ("tlh, PL;q=0.7, en;q=0.3", "pl"),
            ("pl;q=0", "en"),
            ("", "en"),
        ] {
            assert_eq!(Locale::negotiate(header).code(), expected, "{header}");
        }
    }
}
