//! All the ways to read each part of a search, and what each way is worth.

use std::ops::Range;

use super::{
    lookup::{Holders, Lookup, only},
    query::{Kind, Part, Query},
    spelling::Guess,
};
use crate::{
    Result,
    store::{Field, Slot},
};

/// A word that this many prompts hold, or fewer, may be a slip of their writers' too.
const RARE_HOLDERS: usize = 2;

/// What a reading is worth beside the word as it was typed.
mod worth {
    pub const KIN: f32 = 0.6;
    pub const LONGER_WORD: f32 = 0.5;
    pub const JOINED_OR_SPLIT: f32 = 0.8;
    pub const ONE_MISTAKE: f32 = 0.8;
    pub const TWO_MISTAKES: f32 = 0.6;
    /// Further, when what was typed may well be right.
    pub const DOUBT: f32 = 0.45;
    pub const MINOR_WORD: f32 = 0.3;
}

/// One thing that a search asks for.
pub struct Wish {
    /// As it was typed first. A prompt scores by the best one that it holds.
    pub readings: Vec<Reading>,
    pub role: Role,
    /// Whether the library has it as it was typed.
    pub is_known: bool,
    /// Whether it has a reading that could hardly be chance.
    pub is_telling: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Required,
    Wanted,
    /// It orders hits, and makes none.
    Minor,
}

pub struct Reading {
    pub holders: Holders,
    /// Its worth times its rarity.
    pub weight: f32,
    /// Whether a prompt that holds it can be said to hold the word.
    pub is_sure: bool,
    pub correction: Option<Correction>,
}

#[derive(Clone, PartialEq)]
pub struct Correction {
    /// The bytes of the search that it replaces.
    pub span: Range<usize>,
    pub spelling: String,
}

pub struct Reader<'a> {
    pub lookup: Lookup<'a>,
    pub query: &'a Query,
}

impl Reader<'_> {
    pub fn wishes(&mut self) -> Result<Vec<Wish>> {
        let query = self.query;
        let says_little = |part: &Part| part.is_small() || query.is_sentence() && part.is_filler();
        let says_more = !query.sought.iter().all(says_little);
        let mut wishes: Vec<Wish> = Vec::new();
        for (index, part) in query.sought.iter().enumerate() {
            let is_minor = says_more && says_little(part);
            let is_repeat =
                query.sought[..index].iter().any(|other| (&other.words, other.kind) == (&part.words, part.kind));
            if is_repeat || is_minor && query.is_sentence() && part.is_small() {
                continue;
            }
            match part.plain_word() {
                Some(word) if is_minor => wishes.push(self.minor_word(word, part.is_open)?),
                Some(word) => wishes.push(self.plain_word(word, index)?),
                None => wishes.push(self.literal(part)?),
            }
        }
        Ok(wishes)
    }

    pub fn holders_of_excluded(&mut self, part: &Part) -> Result<Holders> {
        match part.plain_word() {
            Some(word) => self.lookup.any_form(word),
            None => self.as_written(part),
        }
    }

    fn as_written(&mut self, part: &Part) -> Result<Holders> {
        let mut phrase: Vec<Slot> = part.words.iter().map(|word| only(word)).collect();
        if let Some((last, word)) = phrase.last_mut().zip(part.words.last()).filter(|_| part.is_open) {
            *last = self.lookup.snapshot.words_beginning(word, Field::WORDS)?;
        }
        self.lookup.phrase(phrase)
    }

    /// A name is the beginning of another only where the library lacks it: `.ne` finds `.net`, and that not `.netrc`.
    fn literal(&mut self, part: &Part) -> Result<Wish> {
        let is_name = part.words.iter().all(|word| word.is_ascii());
        let mut written = self.as_written(&Part { is_open: part.is_open && !is_name, ..part.clone() })?;
        if written.is_empty() && part.is_open {
            written = self.as_written(part)?;
        }
        let mut wish = self.wish(written, if part.kind == Kind::Quoted { Role::Required } else { Role::Wanted });
        if part.kind == Kind::Dotted {
            let joined = self.lookup.word(&part.words.concat())?;
            self.add(&mut wish, joined, 1.0, true, None);
        }
        Ok(wish)
    }

    fn minor_word(&mut self, word: &str, is_open: bool) -> Result<Wish> {
        let words = if is_open { self.lookup.snapshot.words_beginning(word, Field::WORDS)? } else { only(word) };
        let holders = self.lookup.any_of(words, Field::WORDS)?;
        let mut wish = self.wish(holders, Role::Minor);
        wish.readings.iter_mut().for_each(|reading| reading.weight *= worth::MINOR_WORD);
        Ok(wish)
    }

    fn plain_word(&mut self, word: &str, index: usize) -> Result<Wish> {
        let part = &self.query.sought[index];
        let mut wish = self.as_typed(word, part.is_open)?;
        let holders: usize = wish.readings.iter().map(|reading| reading.holders.count()).sum();
        let is_half_a_word = self.add_joins(&mut wish, index)?;
        let splits = self.lookup.splits(word, wish.is_known)?;
        self.add_guesses(&mut wish, splits, worth::JOINED_OR_SPLIT, true, part);

        let is_sentence = self.query.is_sentence();
        let is_rare = holders == 0 || holders <= RARE_HOLDERS && !is_sentence;
        if is_rare && !is_half_a_word && !part.is_small() {
            let (guesses, mistakes) = self.lookup.near_spellings(word, is_sentence)?;
            let worth = if mistakes == 1 { worth::ONE_MISTAKE } else { worth::TWO_MISTAKES };
            let doubt = if holders > 0 || is_sentence { worth::DOUBT } else { 1.0 };
            // `poker` is a word, however rare it is beside `power`.
            let is_likelier = |guess: &Guess| guess.is_telling && guess.holders.count() >= holders;
            let is_sure = holders == 0 || guesses.iter().any(is_likelier);
            self.add_guesses(&mut wish, guesses, worth * doubt, is_sure, part);
        }
        if wish.readings.is_empty() && !is_sentence {
            let mut guesses = Vec::from_iter(self.lookup.run_together(word)?);
            if guesses.is_empty() && part.is_open {
                guesses = self.lookup.near_beginnings(word)?;
            }
            self.add_guesses(&mut wish, guesses, worth::TWO_MISTAKES, true, part);
        }
        Ok(wish)
    }

    /// The word's forms, its kin, and the longer words that it begins.
    fn as_typed(&mut self, word: &str, is_open: bool) -> Result<Wish> {
        let relatives = self.lookup.relatives(word)?;
        let forms = self.lookup.forms(&relatives)?;
        let mut wish = self.wish(forms, Role::Wanted);
        if is_open {
            let longer = &self.lookup.snapshot.words_beginning(word, Field::WORDS)? - &relatives.forms();
            let holders = self.lookup.any_of(longer, Field::WORDS)?;
            let worth = if wish.is_known { worth::LONGER_WORD } else { 1.0 };
            self.add(&mut wish, holders, worth, true, None);
        }
        let kin = self.lookup.any_of(relatives.kin, Field::ENGLISH)?;
        self.add(&mut wish, kin, worth::KIN, false, None);
        wish.is_known = !wish.readings.is_empty();
        Ok(wish)
    }

    /// Gives whether the library writes the word and one beside it as one.
    fn add_joins(&mut self, wish: &mut Wish, index: usize) -> Result<bool> {
        let sought = &self.query.sought;
        let before = wish.readings.len();
        for pair in sought[index.saturating_sub(1)..sought.len().min(index + 2)].windows(2) {
            let (Some(left), Some(right)) = (pair[0].plain_word(), pair[1].plain_word()) else { continue };
            // An article or a plural's `s` makes other words by chance: `a part`.
            if pair.iter().any(|part| part.is_small() && part.span.len() == 1) {
                continue;
            }
            let spelling = format!("{left}{right}");
            let relatives = self.lookup.relatives(&spelling)?;
            // A joined word that is only a form of the first, as `tested` is, tells nothing new.
            let is_form_of_left = relatives.forms().contains(left) && !self.lookup.word(left)?.is_empty();
            if !is_form_of_left || !wish.is_known {
                let holders = self.lookup.forms(&relatives)?;
                let correction = Correction { span: pair[0].span.start..pair[1].span.end, spelling };
                self.add(wish, holders, worth::JOINED_OR_SPLIT, true, Some(correction));
            }
        }
        Ok(wish.readings.len() > before)
    }

    fn wish(&self, as_typed: Holders, role: Role) -> Wish {
        let mut wish = Wish { readings: Vec::new(), role, is_known: !as_typed.is_empty(), is_telling: false };
        self.add(&mut wish, as_typed, 1.0, true, None);
        wish
    }

    /// They are all as rare as the most common one, or the least likely spelling would weigh the most.
    fn add_guesses(&self, wish: &mut Wish, mut guesses: Vec<Guess>, worth: f32, is_sure: bool, part: &Part) {
        guesses.sort_by_key(|guess| std::cmp::Reverse(guess.holders.count()));
        let Some(most_common) = guesses.first() else { return };
        let weight = worth * self.rarity_beside(wish, &most_common.holders);
        let is_title_with_more_letters =
            |guess: &Guess| guess.spelling.len() > part.span.len() && guess.holders.has_title();
        wish.is_telling |= guesses.iter().any(|guess| guess.is_telling || is_title_with_more_letters(guess));
        wish.readings.extend(guesses.into_iter().map(|Guess { spelling, holders, .. }| Reading {
            holders,
            weight,
            is_sure,
            correction: Some(Correction { span: part.span.clone(), spelling }),
        }));
    }

    fn add(&self, wish: &mut Wish, holders: Holders, worth: f32, is_sure: bool, correction: Option<Correction>) {
        if !holders.is_empty() {
            let weight = worth * self.rarity_beside(wish, &holders);
            wish.is_telling = true;
            wish.readings.push(Reading { holders, weight, is_sure, correction });
        }
    }

    /// BM25's inverse document frequency. No other reading counts as rarer than what was typed.
    fn rarity_beside(&self, wish: &Wish, holders: &Holders) -> f32 {
        let typed = wish.readings.first().filter(|_| wish.is_known).map_or(0, |typed| typed.holders.count());
        let count = holders.count().max(typed) as f32;
        ((self.lookup.snapshot.len() as f32 - count + 0.5) / (count + 0.5)).ln_1p()
    }
}
