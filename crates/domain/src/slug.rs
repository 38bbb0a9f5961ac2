//! The names that things have in links.

use unicode_normalization::UnicodeNormalization;

use crate::{Error, Result, id::parse_id, limits, phrase};

/// Words that stand where a prompt's slug could in a route.
const RESERVED: [&str; 4] = ["admin", "by-slug", "collections", "segments"];
/// Leaves room for the suffix that makes a slug unique.
const GENERATED_CHARS: usize = 80;

/// A slug for `title`, transliterated where needed. `kind`, such as `prompt`, stands in for a title with no letters.
pub fn from_title(title: &str, kind: &str) -> String {
    let letters: String =
        title.nfkc().filter(|c| !matches!(c, '\'' | '’')).map(|c| if c.is_alphanumeric() { c } else { ' ' }).collect();
    let latin = deunicode::deunicode_with_tofu(&letters, " ").to_ascii_lowercase().replace('\'', "");
    let words: Vec<&str> = latin.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let mut slug = words.join("-");
    slug.truncate(GENERATED_CHARS);
    match slug.trim_end_matches('-') {
        "" => kind.to_owned(),
        slug if is_ambiguous(slug) => format!("{slug}-{kind}"),
        slug => slug.to_owned(),
    }
}

/// A slug that someone chose, in lower case.
pub fn parse(field: &str, text: &str) -> Result<String> {
    let slug = text.trim().to_ascii_lowercase();
    let is_word = |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if slug.len() > limits::SLUG_CHARS || !slug.split(['-', '_']).all(is_word) {
        let most = limits::SLUG_CHARS;
        return Err(Error::invalid(field, phrase!(errors.slug_shape, most)));
    }
    if is_ambiguous(&slug) {
        return Err(Error::invalid(field, phrase!(errors.slug_reserved)));
    }
    Ok(slug)
}

fn is_ambiguous(slug: &str) -> bool {
    RESERVED.contains(&slug) || parse_id(slug).is_some()
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn titles_become_readable_slugs() {
        for (title, slug) in [
            ("Zażółć gęślą", "zazolc-gesla"),
            ("Zaz\u{307}o\u{301}łc\u{301}", "zazolc"),
            ("  Don't  repeat: C++/Rust 🚀", "dont-repeat-c-rust"),
            ("Привет мир", "privet-mir"),
            ("代码", "dai-ma"),
            ("🚀!", "prompt"),
            ("Admin", "admin-prompt"),
            ("0193c5a2-7b1e-7c3d-9f00-1234567890ab", "0193c5a2-7b1e-7c3d-9f00-1234567890ab-prompt"),
        ] {
            assert_eq!(from_title(title, "prompt"), slug);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn every_title_gives_a_valid_slug(title in "\\PC{0,300}") {
            let slug = from_title(&title, "prompt");
            prop_assert_eq!(parse("slug", &slug).unwrap(), slug);
        }
    }
}
