//! Turns text into the terms that both database engines index, so that they find the same prompts.
//!
//! A term holds only letters, digits and the two marks below, so no query syntax can hide in one.

use std::collections::BTreeSet;

use caseless::Caseless;
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use crate::{Result, limits, text};

/// Starts the second copy of a title's terms, by which title hits rank first.
const TITLE_MARK: char = '§';
/// Starts the term for a symbol, by which a search for `%` finds the prompts that hold one.
const SYMBOL_MARK: char = '¤';
/// Far below the longest word that a `tsvector` takes.
const TERM_CHARS: usize = 64;

/// `text` without letter case, accents or compatibility forms.
pub fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let folded = text.nfkd().default_case_fold().nfkd().filter(|c| !is_combining_mark(*c));
    // Unicode does not decompose these.
    folded
        .map(|c| match c {
            'ł' => 'l',
            'đ' => 'd',
            'ø' => 'o',
            'ı' => 'i',
            other => other,
        })
        .collect()
}

/// A key that orders titles the same way on both engines.
pub fn sort_key(title: &str) -> String {
    fold(title).chars().take(120).collect()
}

/// The terms of one prompt.
#[derive(Debug, Default)]
pub struct Document(BTreeSet<String>);

impl Document {
    pub fn add(&mut self, text: &str) {
        self.0.extend(document_terms(text));
    }

    pub fn add_title(&mut self, title: &str) {
        for term in document_terms(title) {
            self.0.insert(title_term(&term));
            self.0.insert(term);
        }
    }

    pub fn terms(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }
}

/// What someone searches for. A prompt matches when each term begins one of its own.
#[derive(Clone, Debug, PartialEq)]
pub struct Query(BTreeSet<String>);

impl Query {
    /// `None` for blank text.
    pub fn parse(text: &str) -> Result<Option<Self>> {
        let folded = fold(&text::short("search", text, limits::SEARCH_CHARS)?);
        let mut terms: BTreeSet<String> = BTreeSet::new();
        for run in runs(&folded) {
            match run {
                Run::Unspaced(run) if run.chars().nth(1).is_some() => terms.extend(bigrams(run)),
                Run::Word(word) | Run::Unspaced(word) => terms.extend([truncated(word)]),
            }
        }
        if terms.is_empty() {
            terms = symbols(&folded).collect();
        }
        Ok((!terms.is_empty()).then_some(Self(terms)))
    }

    pub fn terms(&self) -> Vec<String> {
        self.0.iter().cloned().collect()
    }

    pub fn title_terms(&self) -> Vec<String> {
        self.0.iter().map(|term| title_term(term)).collect()
    }
}

fn title_term(term: &str) -> String {
    format!("{TITLE_MARK}{term}")
}

fn document_terms(text: &str) -> BTreeSet<String> {
    let folded = fold(text);
    let mut terms: BTreeSet<String> = symbols(&folded).collect();
    for run in runs(&folded) {
        match run {
            Run::Word(word) => terms.extend([truncated(word)]),
            // The last character begins no bigram, and must still be found.
            Run::Unspaced(run) => terms.extend(bigrams(run).chain(run.chars().next_back().map(String::from))),
        }
    }
    terms
}

enum Run<'a> {
    Word(&'a str),
    /// Text in a script that puts no spaces between words.
    Unspaced(&'a str),
}

fn runs(folded: &str) -> impl Iterator<Item = Run<'_>> {
    let mut rest = folded;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c: char| !c.is_alphanumeric());
        let unspaced = is_unspaced(rest.chars().next()?);
        let end = rest.find(|c: char| !c.is_alphanumeric() || is_unspaced(c) != unspaced).unwrap_or(rest.len());
        let (run, after) = rest.split_at(end);
        rest = after;
        Some(if unspaced { Run::Unspaced(run) } else { Run::Word(run) })
    })
}

/// Thai and Lao, Japanese kana, and Han characters.
fn is_unspaced(c: char) -> bool {
    matches!(c, '\u{0E00}'..='\u{0EFF}' | '\u{3005}'..='\u{30FF}' | '\u{3400}'..='\u{9FFF}' | '\u{20000}'..='\u{323AF}')
}

fn bigrams(run: &str) -> impl Iterator<Item = String> {
    run.chars().zip(run.chars().skip(1)).map(|(first, second)| String::from_iter([first, second]))
}

fn symbols(folded: &str) -> impl Iterator<Item = String> {
    let distinct: BTreeSet<char> = folded.chars().filter(|c| !c.is_alphanumeric() && !c.is_whitespace()).collect();
    distinct.into_iter().map(|symbol| format!("{SYMBOL_MARK}{:06x}", u32::from(symbol)))
}

fn truncated(word: &str) -> String {
    word.chars().take(TERM_CHARS).collect()
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    fn finds(query: &str, text: &str) -> bool {
        let mut document = Document::default();
        document.add(text);
        let query = Query::parse(query).unwrap();
        query.is_none_or(|query| query.terms().iter().all(|wanted| document.terms().any(|t| t.starts_with(wanted))))
    }

    #[test]
    fn matches_word_beginnings_whatever_the_case_and_accents() {
        for (query, text) in [
            ("zolc", "Żółć"),
            ("ŻÓŁ", "z\u{307}o\u{301}łc\u{301}"),
            ("strasse", "Straße"),
            ("прив", "ПРИВЕТ"),
            ("审查", "代码审查助手"),
            ("手", "代码审查助手"),
            ("rust", "用Rust写"),
            ("%", "100% sure"),
        ] {
            assert!(finds(query, text), "{query} in {text}");
        }
        for (query, text) in [("view", "review"), ("%", "plain"), ("查审", "代码审查"), ("a AND b", "a b")] {
            assert!(!finds(query, text), "{query} in {text}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), ..ProptestConfig::default() })]

        #[test]
        fn any_text_finds_itself_through_terms_free_of_syntax(text in "\\PC{0,80}") {
            prop_assert!(finds(&text, &text));
            for term in Query::parse(&text).unwrap().iter().flat_map(Query::terms) {
                prop_assert!(term.chars().all(|c| c.is_alphanumeric() || c == SYMBOL_MARK), "{term}");
            }
        }
    }
}
