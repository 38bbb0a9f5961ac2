//! What a word may have been meant to be: a near spelling, or words that were run together.

use super::lookup::{Holders, Lookup, only};
use crate::{Result, forms::is_small, store::Field};

/// A shorter word has too many neighbours for just any of them to be a fair guess.
const FREE_GUESS_LETTERS: usize = 5;
const TWO_MISTAKES_LETTERS: usize = 8;
/// A near spelling of a shorter word is often just another word.
const TELLING_LETTERS: usize = 7;
const PIECE_LETTERS: usize = 3;
const MOST_PIECES: usize = 3;

pub struct Guess {
    pub spelling: String,
    pub holders: Holders,
    /// Whether it could hardly be chance that the library has it.
    pub is_telling: bool,
}

impl Guess {
    fn new(typed: &str, spelling: String, holders: Holders) -> Self {
        Self { is_telling: typed.chars().count() >= TELLING_LETTERS || is_swap(typed, &spelling), spelling, holders }
    }
}

impl Lookup<'_> {
    /// The nearest spellings that the library has, and how many mistakes they are away.
    /// In a sentence an unknown word is more often right than not, so less is forgiven there.
    pub fn near_spellings(&mut self, word: &str, is_in_sentence: bool) -> Result<(Vec<Guess>, u8)> {
        let letters = word.chars().count();
        if letters < 3 || !word.chars().all(char::is_alphabetic) {
            return Ok((Vec::new(), 0));
        }
        let mut guesses = self.guesses(word, 1, "")?;
        let is_free = |guess: &Guess| {
            letters >= FREE_GUESS_LETTERS && (!is_in_sentence || guess.spelling.starts_with(first_letter(word)))
        };
        let is_titled = |guess: &Guess| {
            letters == 4 && !is_in_sentence && (guess.spelling.len() > word.len() || guess.holders.has_title())
        };
        guesses.retain(|guess| is_swap(word, &guess.spelling) || is_free(guess) || is_titled(guess));
        if !guesses.is_empty() || letters < TWO_MISTAKES_LETTERS + usize::from(is_in_sentence) {
            return Ok((guesses, 1));
        }
        Ok((self.guesses(word, 2, first_letter(word))?, 2))
    }

    fn guesses(&mut self, word: &str, mistakes: u8, anchor: &str) -> Result<Vec<Guess>> {
        let own_forms = self.relatives(word)?.forms();
        let mut guesses: Vec<Guess> = Vec::new();
        for spelling in self.snapshot.words_near(word, mistakes, false, anchor)? {
            let is_new_word = spelling.chars().all(char::is_alphabetic) && !own_forms.contains(&spelling);
            // The spelling itself must be in use, and not only a form of it.
            if is_new_word && !is_small(&spelling) && !self.word(&spelling)?.is_empty() {
                let holders = self.any_form(&spelling)?;
                guesses.push(Guess::new(word, spelling, holders));
            }
        }
        Ok(guesses)
    }

    /// Words that begin nearly so, for a slip in a word that is still being typed.
    pub fn near_beginnings(&mut self, word: &str) -> Result<Vec<Guess>> {
        if word.chars().count() <= FREE_GUESS_LETTERS || !word.chars().all(char::is_alphabetic) {
            return Ok(Vec::new());
        }
        let mut guesses: Vec<Guess> = Vec::new();
        for spelling in self.snapshot.words_near(word, 1, true, first_letter(word))? {
            let holders = self.word(&spelling)?;
            guesses.push(Guess::new(word, spelling, holders));
        }
        guesses.retain(|guess| !guess.holders.is_empty());
        Ok(guesses)
    }

    /// The ways in which the library writes `word` as two: `front end`, `e-mail`.
    pub fn splits(&mut self, word: &str, is_known: bool) -> Result<Vec<Guess>> {
        let mut guesses: Vec<Guess> = Vec::new();
        for (left, right) in halves(word).filter(|(_, right)| word.len() > 3 && *right != "s") {
            // Not `a broad`, nor `in formal` where the library has `informal`.
            let is_chance = is_small(left) && (is_known || left.len() == 1);
            if !is_chance && self.snapshot.rough_count(left, Field::WORDS)? > 0 {
                let holders = self.phrase(vec![only(left), self.relatives(right)?.forms()])?;
                guesses.extend((!holders.is_empty()).then(|| Guess::new(word, format!("{left} {right}"), holders)));
            }
        }
        Ok(guesses)
    }

    /// The words that make up `word`, though no prompt has them in a row. Many a word is two others by chance, as
    /// `payroll` is, so a prompt must hold them all, and one in its title.
    pub fn run_together(&mut self, word: &str) -> Result<Option<Guess>> {
        let Some(pieces) = self.pieces(word, MOST_PIECES)? else { return Ok(None) };
        let each: Vec<Holders> = pieces.iter().map(|piece| self.any_form(piece)).collect::<Result<_>>()?;
        let mut holders = each.into_iter().reduce(Holders::and).unwrap_or_default();
        holders.usages.retain(|(_, usage)| usage.title_share > 0.0);
        Ok((!holders.is_empty()).then(|| Guess::new(word, pieces.join(" "), holders)))
    }

    fn pieces<'w>(&mut self, word: &'w str, most: usize) -> Result<Option<Vec<&'w str>>> {
        let is_long = |piece: &str| piece.chars().count() >= PIECE_LETTERS;
        if !self.word(word)?.is_empty() {
            return Ok(Some(vec![word]));
        }
        for (left, right) in halves(word).rev().filter(|(left, right)| most > 1 && is_long(left) && is_long(right)) {
            if !self.word(left)?.is_empty()
                && let Some(rest) = self.pieces(right, most - 1)?
            {
                return Ok(Some([vec![left], rest].concat()));
            }
        }
        Ok(None)
    }
}

fn halves(word: &str) -> impl DoubleEndedIterator<Item = (&str, &str)> {
    word.char_indices().filter(|(at, _)| *at > 0).map(|(at, _)| word.split_at(at))
}

fn first_letter(word: &str) -> &str {
    &word[..word.ceil_char_boundary(1)]
}

/// For words that are one mistake apart.
fn is_swap(one: &str, other: &str) -> bool {
    one.len() == other.len() && one.chars().zip(other.chars()).filter(|(a, b)| a != b).count() == 2
}
