//! Cuts text into words, without letter case or accents. Prompts, searches and passages are all cut here.

use std::{collections::BTreeSet, iter, ops::Range};

use domain::search::{fold, fold_char};

/// A longer word is known by its beginning.
const WORD_CHARS: usize = 64;
const USUAL_WORD_BYTES: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub struct Word {
    pub text: String,
    /// Its bytes in the text that it was cut from.
    pub span: Range<usize>,
    pub shape: Shape,
    /// The name that it makes with the signs beside it, such as `c++`.
    pub name: Option<Name>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub text: String,
    pub span: Range<usize>,
}

/// Where a script has no spaces, each character is taken with the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Spaced,
    Pair,
    /// The character that ends a run of pairs.
    End,
    /// A run of one character.
    Lone,
}

impl Word {
    pub fn name_or_text(&self) -> &str {
        self.name.as_ref().map_or(&self.text, |name| &name.text)
    }
}

/// Each character of the folded text, with the byte at which the one that it comes from begins.
pub fn folded(text: &str) -> impl Iterator<Item = (char, usize)> {
    let mut written = text.char_indices();
    // One character may fold to several, or to none.
    let mut waiting: Vec<(char, usize)> = Vec::new();
    iter::from_fn(move || {
        while waiting.is_empty() {
            let (at, c) = written.next()?;
            if c.is_ascii() {
                return Some((c.to_ascii_lowercase(), at));
            }
            waiting.extend(fold_char(c).map(|folded| (folded, at)));
            waiting.reverse();
        }
        waiting.pop()
    })
}

pub fn words(text: &str) -> impl Iterator<Item = Word> {
    let mut letters = folded(text).peekable();
    let mut follows_pair = false;
    iter::from_fn(move || {
        let (first, start) = letters.find(|(c, _)| c.is_alphanumeric())?;
        let mut word = String::with_capacity(USUAL_WORD_BYTES);
        word.push(first);
        let mut last = start;
        let shape = if !is_unspaced(first) {
            let mut length = 1;
            while let Some((next, at)) = letters.next_if(|(c, _)| c.is_alphanumeric() && !is_unspaced(*c)) {
                length += 1;
                last = at;
                if length <= WORD_CHARS {
                    word.push(next);
                }
            }
            Shape::Spaced
        } else if let Some((next, at)) = letters.peek().filter(|(c, _)| c.is_alphanumeric() && is_unspaced(*c)) {
            word.push(*next);
            last = *at;
            Shape::Pair
        } else if follows_pair {
            Shape::End
        } else {
            Shape::Lone
        };
        follows_pair = shape == Shape::Pair;
        let span = start..end_of_letter(text, last);
        let name = (shape == Shape::Spaced).then(|| name_of(&word, &span, text)).flatten();
        Some(Word { text: word, span, shape, name })
    })
}

/// With the accents that follow it.
fn end_of_letter(text: &str, start: usize) -> usize {
    let mut following = text[start..].char_indices().skip(1);
    following.find(|(_, c)| c.is_ascii() || fold_char(*c).next().is_some()).map_or(text.len(), |(at, _)| start + at)
}

fn name_of(word: &str, span: &Range<usize>, text: &str) -> Option<Name> {
    let after = &text[span.end..];
    let signs: &[&str] = if word.len() == 1 { &["++", "#"] } else { &["++"] };
    let ends_name = |sign: &&&str| after.strip_prefix(**sign).is_some_and(|rest| !rest.starts_with(is_latin_letter));
    if let Some(sign) = signs.iter().find(ends_name) {
        return Some(Name { text: format!("{word}{sign}"), span: span.start..span.end + sign.len() });
    }
    let before_dot = text[..span.start].strip_suffix('.')?;
    let stands_alone = !before_dot.ends_with(|c: char| c.is_alphanumeric() && !is_unspaced(c) || ".)]}".contains(c));
    // `ASP.NET` holds the name, and `example.net` does not.
    let is_dot_net = word == "net" && (text[span.start..].starts_with('N') || before_dot.ends_with("asp"));
    (word.starts_with(is_latin_letter) && (stands_alone || is_dot_net))
        .then(|| Name { text: format!(".{word}"), span: span.start - 1..span.end })
}

fn is_latin_letter(c: char) -> bool {
    c.is_ascii_alphabetic()
}

/// Thai and Lao, Japanese kana, and Han characters.
fn is_unspaced(c: char) -> bool {
    matches!(c, '\u{0E00}'..='\u{0EFF}' | '\u{3005}'..='\u{30FF}' | '\u{3400}'..='\u{9FFF}' | '\u{20000}'..='\u{323AF}')
}

/// Folding leaves a Korean syllable as its letters.
pub fn is_korean(word: &str) -> bool {
    word.starts_with(|c| ('\u{1100}'..='\u{11FF}').contains(&c))
}

/// What is neither a word nor a space.
pub fn symbols(text: &str) -> BTreeSet<char> {
    folded(text).map(|(c, _)| c).filter(|c| !c.is_alphanumeric() && !c.is_whitespace()).collect()
}

/// The parts of a word such as `PDFReaderPro`. An ordinary word has none.
pub fn camel_parts(written: &str) -> Vec<Range<usize>> {
    if !written.chars().skip(1).any(char::is_uppercase) {
        return Vec::new();
    }
    let letters: Vec<(usize, char)> = written.char_indices().collect();
    let begins_part = |index: &usize| {
        let is_lower = |index: usize| letters.get(index).is_some_and(|(_, c)| c.is_lowercase());
        letters[*index].1.is_uppercase() && (is_lower(index - 1) || is_lower(index + 1) && is_lower(index + 2))
    };
    let cuts: Vec<usize> = (1..letters.len()).filter(begins_part).map(|index| letters[index].0).collect();
    if cuts.is_empty() {
        return Vec::new();
    }
    let starts = iter::once(0).chain(cuts.iter().copied());
    starts.zip(cuts.iter().copied().chain([written.len()])).map(|(start, end)| start..end).collect()
}

/// Two keys by which a search is compared with a whole title: as it is written, and by its words alone.
pub fn title_keys(title: &str) -> [String; 2] {
    // A search has a space in place of each control character.
    let written = fold(title).replace(char::is_control, " ").split_whitespace().collect::<Vec<&str>>().join(" ");
    let joined: String = words(title).map(|word| word.name_or_text().to_owned()).collect();
    [format!("={written}"), format!("~{joined}")]
}

/// It is the same for `/orders:fill`, `orders/fill` and `orders-fill`. One that is not `whole` lacks its folders.
pub fn name_key(name: &str, is_whole: bool) -> String {
    let name = fold(name.trim().trim_start_matches('/')).replace([':', '/'], "-");
    format!("{}{name}", if is_whole { '/' } else { ':' })
}
