//! Reads what a person typed. Nothing that can be typed is an error.

use std::ops::Range;

use crate::{
    forms::{is_filler, is_small},
    words::{Shape, Word, is_korean, words},
};

/// The rest of a longer search is left out.
const MOST_CHARS: usize = 2_000;
const MOST_PARTS: usize = 64;
/// From this many words on, a search is taken for a sentence, which no prompt is expected to hold whole.
const SENTENCE_WORDS: usize = 4;
const QUOTES: [char; 6] = ['"', '“', '”', '„', '«', '»'];

#[derive(Clone, Debug)]
pub struct Query {
    pub(super) typed: String,
    pub(super) sought: Vec<Part>,
    pub(super) excluded: Vec<Part>,
}

/// A word, or several that must stand in a row.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub words: Vec<String>,
    pub kind: Kind,
    /// Its bytes in what was typed.
    pub span: Range<usize>,
    /// Whether its last word may be the beginning of a longer one.
    pub is_open: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// It has forms, and may be misspelt.
    Plain,
    /// Such as `c++`, or a pair of Chinese characters.
    Literal,
    /// Such as `node.js`, which is also written `nodejs`.
    Dotted,
    Quoted,
}

impl Query {
    /// `None` for blank text.
    pub fn parse(typed: &str) -> Option<Self> {
        let typed: String = typed.chars().take(MOST_CHARS).map(|c| if c.is_control() { ' ' } else { c }).collect();
        let typed = typed.trim();
        let mut query = Self { typed: typed.to_owned(), sought: Vec::new(), excluded: Vec::new() };
        let mut rest = typed;
        while !rest.is_empty() {
            let after_dash = rest.strip_prefix('-').filter(|after| after.starts_with(can_be_excluded));
            let start = typed.len() - after_dash.unwrap_or(rest).len();
            let is_excluded = after_dash.is_some() && !typed[..start - 1].ends_with(|c: char| !c.is_whitespace());
            let (span, is_quoted) = next_piece(typed, start);
            rest = typed[span.end..].trim_start();
            query.add(span, is_quoted, is_excluded);
        }
        query.sought.truncate(MOST_PARTS);
        query.excluded.truncate(MOST_PARTS);
        (!typed.is_empty()).then_some(query)
    }

    fn add(&mut self, span: Range<usize>, is_quoted: bool, is_excluded: bool) {
        let piece = &self.typed[span.clone()];
        let words: Vec<Word> = words(piece).collect();
        let mut parts: Vec<Part> = if is_quoted || is_excluded && words.len() > 1 {
            quoted(&words, piece.len()).into_iter().collect()
        } else {
            let dotted = |one: &Word, next: &Word| {
                [one.shape, next.shape] == [Shape::Spaced; 2] && piece.get(one.span.end..next.span.start) == Some(".")
            };
            words.chunk_by(dotted).filter_map(unquoted).collect()
        };
        for part in &mut parts {
            part.span = span.start + part.span.start..span.start + part.span.end;
            part.is_open |= !is_quoted && !is_excluded && part.span.end == self.typed.len();
        }
        if is_excluded { &mut self.excluded } else { &mut self.sought }.extend(parts);
    }

    /// A whole request may quote what it is about, which no prompt need hold. A shorter search means its quotes.
    pub(super) fn without_quotes(&self) -> Option<Self> {
        let quoted: Vec<&Part> = self.sought.iter().filter(|part| part.kind == Kind::Quoted).collect();
        let is_kept =
            |(at, c): &(usize, char)| !QUOTES.contains(c) || !quoted.iter().any(|part| part.span.contains(at));
        let typed: String = self.typed.char_indices().filter(is_kept).map(|(_, c)| c).collect();
        Self::parse(&typed).filter(|_| self.sought.len() - quoted.len() >= SENTENCE_WORDS && typed != self.typed)
    }

    pub(super) fn is_sentence(&self) -> bool {
        self.sought.len() >= SENTENCE_WORDS
    }
}

impl Part {
    pub fn plain_word(&self) -> Option<&str> {
        self.words.first().filter(|_| self.kind == Kind::Plain).map(String::as_str)
    }

    pub fn is_small(&self) -> bool {
        self.plain_word().is_some_and(is_small)
    }

    pub fn is_filler(&self) -> bool {
        self.plain_word().is_some_and(is_filler)
    }
}

/// A second dash makes a flag such as `--force`, which is sought.
fn can_be_excluded(first: char) -> bool {
    first.is_alphanumeric() || first == '.' || QUOTES.contains(&first)
}

/// Text in quotes, or else up to the next space or quote. A quote that is never closed is only a sign.
fn next_piece(typed: &str, start: usize) -> (Range<usize>, bool) {
    let rest = &typed[start..];
    let follows_digit = typed[..start].ends_with(|c: char| c.is_ascii_digit());
    if let Some(inside) = rest.strip_prefix(QUOTES).filter(|_| !follows_digit)
        && let Some((_, after)) = inside.split_once(QUOTES)
    {
        return (start..typed.len() - after.len(), true);
    }
    let mut later = rest.char_indices().skip(1);
    let length = later.find(|(_, c)| c.is_whitespace() || QUOTES.contains(c)).map_or(rest.len(), |(at, _)| at);
    (start..start + length, false)
}

fn quoted(words: &[Word], bytes: usize) -> Option<Part> {
    // A prompt's text may go on where the phrase ends, and then has a pair in place of the last character.
    let (last, earlier) = words.split_last()?;
    let row = if last.shape == Shape::End { earlier } else { words };
    let words = row.iter().map(|word| word.name_or_text().to_owned()).collect();
    Some(Part { words, kind: Kind::Quoted, span: 0..bytes, is_open: last.shape == Shape::Lone })
}

fn unquoted(words: &[Word]) -> Option<Part> {
    let [word] = words else {
        let span = words.first()?.span.start..words.last()?.span.end;
        let words = words.iter().map(|word| word.text.clone()).collect();
        return Some(Part { words, kind: Kind::Dotted, span, is_open: false });
    };
    // Korean joins its particles to the word.
    let is_open = word.shape == Shape::Lone || is_korean(&word.text);
    let is_plain = word.shape == Shape::Spaced && word.name.is_none() && !is_open;
    (word.shape != Shape::End).then(|| Part {
        words: vec![word.name_or_text().to_owned()],
        kind: if is_plain { Kind::Plain } else { Kind::Literal },
        span: word.name.as_ref().map_or(&word.span, |name| &name.span).clone(),
        is_open,
    })
}
