//! Text as it is compared, and as a search shows it.

use caseless::Caseless;
use serde::{Deserialize, Serialize};
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

/// `text` without letter case, accents or compatibility forms.
pub fn fold(text: &str) -> String {
    if text.is_ascii() { text.to_ascii_lowercase() } else { without_marks(text.chars()).collect() }
}

/// What one character is in folded text: none, one or several.
pub fn fold_char(c: char) -> impl Iterator<Item = char> {
    without_marks([c].into_iter())
}

fn without_marks(text: impl Iterator<Item = char>) -> impl Iterator<Item = char> {
    let folded = text.nfkd().default_case_fold().nfkd().filter(|c| !is_combining_mark(*c));
    // Unicode does not decompose these.
    folded.map(|c| match c {
        'ł' => 'l',
        'đ' => 'd',
        'ø' => 'o',
        'ı' => 'i',
        other => other,
    })
}

/// A key that orders titles the same way on both engines.
pub fn sort_key(title: &str) -> String {
    fold(title).chars().take(120).collect()
}

/// Plain text, with the words that a search matched.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = Snippet))]
pub struct Marked {
    pub text: String,
    /// Each is a start and an end, counted in Unicode code points from 0. The end is not part of it.
    pub marks: Vec<[usize; 2]>,
}

impl Marked {
    /// The whole text in order, each piece with whether it is marked.
    pub fn pieces(&self) -> Vec<(String, bool)> {
        let mut rest = self.text.chars();
        let mut pieces: Vec<(String, bool)> = Vec::new();
        let mut taken = 0;
        for [start, end] in self.marks.iter().copied() {
            pieces.push((rest.by_ref().take(start.saturating_sub(taken)).collect(), false));
            pieces.push((rest.by_ref().take(end.saturating_sub(start)).collect(), true));
            taken = end;
        }
        pieces.push((rest.collect(), false));
        pieces.retain(|(piece, _)| !piece.is_empty());
        pieces
    }
}

impl From<String> for Marked {
    fn from(text: String) -> Self {
        Self { text, marks: Vec::new() }
    }
}
