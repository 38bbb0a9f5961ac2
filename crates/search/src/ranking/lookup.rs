//! Looks words up, with their forms, and weighs each use of them as BM25F does.

use std::{
    collections::{BTreeSet, HashMap},
    ops::Range,
};

use super::tally::Tally;
use crate::{
    Place, Result, Snapshot,
    forms::{english, english::Relation, polish},
    store::{Field, Posting, Slot},
};

/// BM25's `b`: how far a long field counts for less.
const LENGTH_EFFECT: f32 = 0.75;
/// What another form is worth beside the one that was typed.
const OTHER_FORM: f32 = 0.85;

/// How one prompt uses a word.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// The count, weighed by field and length.
    pub frequency: f32,
    /// What part of the title it is.
    pub title_share: f32,
}

/// The prompts that hold something.
#[derive(Clone, Default)]
pub struct Holders {
    /// In the order of their places.
    pub usages: Vec<(Place, Usage)>,
    /// What they hold: a single slot for a word.
    pub phrase: Vec<Slot>,
}

impl Holders {
    pub fn count(&self) -> usize {
        self.usages.len()
    }

    pub fn is_empty(&self) -> bool {
        self.usages.is_empty()
    }

    pub fn has(&self, place: Place) -> bool {
        self.usages.binary_search_by_key(&place, |(holder, _)| *holder).is_ok()
    }

    pub fn within(&self, places: Range<usize>) -> &[(Place, Usage)] {
        let before = |limit: usize| self.usages.partition_point(|(place, _)| (*place as usize) < limit);
        &self.usages[before(places.start)..before(places.end)]
    }

    /// Those of two words that hold both.
    pub fn and(self, other: Self) -> Self {
        let others: HashMap<Place, Usage> = other.usages.into_iter().collect();
        let both = |(place, one): (Place, Usage)| {
            let Usage { frequency, title_share } = others.get(&place)?;
            Some((place, Usage { frequency: one.frequency + frequency, title_share: one.title_share + title_share }))
        };
        let words = self.phrase.into_iter().chain(other.phrase).flatten().collect();
        Self { usages: self.usages.into_iter().filter_map(both).collect(), phrase: vec![words] }
    }

    pub fn has_title(&self) -> bool {
        self.usages.iter().any(|(_, usage)| usage.title_share > 0.0)
    }
}

/// The library's words that are related to one word.
#[derive(Default)]
pub struct Relatives {
    word: String,
    english: BTreeSet<String>,
    polish: BTreeSet<String>,
    pub kin: BTreeSet<String>,
}

impl Relatives {
    /// The word itself too.
    pub fn forms(&self) -> Slot {
        self.english.iter().chain(&self.polish).chain([&self.word]).cloned().collect()
    }
}

pub struct Lookup<'a> {
    pub snapshot: &'a Snapshot,
    tally: Tally<Usage>,
}

impl<'a> Lookup<'a> {
    pub fn new(snapshot: &'a Snapshot) -> Self {
        Self { snapshot, tally: Tally::new(snapshot.len()) }
    }

    pub fn relatives(&self, word: &str) -> Result<Relatives> {
        let mut relatives = Relatives { word: word.to_owned(), ..Relatives::default() };
        if let Some(family) = english::Family::of(word) {
            for other in self.snapshot.words_beginning(family.beginning(), Field::ENGLISH)? {
                match family.relation(&other).filter(|_| other != word) {
                    Some(Relation::Form) => relatives.english.insert(other),
                    Some(Relation::Kin) => relatives.kin.insert(other),
                    None => continue,
                };
            }
        }
        if let Some(family) = self.snapshot.has_any(Field::POLISH).then(|| polish::Family::of(word)).flatten() {
            for beginning in family.beginnings() {
                let others = self.snapshot.words_beginning(&beginning, Field::POLISH)?;
                relatives.polish.extend(others.into_iter().filter(|other| other != word && family.has(other)));
            }
        }
        Ok(relatives)
    }

    pub fn forms(&mut self, relatives: &Relatives) -> Result<Holders> {
        self.add(&relatives.word, Field::WORDS, 1.0)?;
        for (forms, fields) in [(&relatives.english, Field::ENGLISH), (&relatives.polish, Field::POLISH)] {
            forms.iter().try_for_each(|form| self.add(form, fields, OTHER_FORM))?;
        }
        Ok(self.holders(vec![relatives.forms()]))
    }

    pub fn any_form(&mut self, word: &str) -> Result<Holders> {
        self.forms(&self.relatives(word)?)
    }

    pub fn any_of(&mut self, words: Slot, fields: &[Field]) -> Result<Holders> {
        words.iter().try_for_each(|word| self.add(word, fields, 1.0))?;
        Ok(self.holders(vec![words]))
    }

    pub fn word(&mut self, word: &str) -> Result<Holders> {
        self.any_of(only(word), Field::WORDS)
    }

    pub fn phrase(&mut self, mut phrase: Vec<Slot>) -> Result<Holders> {
        if let [slot] = phrase.as_mut_slice() {
            return self.any_of(std::mem::take(slot), Field::WORDS);
        }
        let snapshot = self.snapshot;
        snapshot.phrase_postings(&phrase, |posting| self.note(posting, 1.0, phrase.len()))?;
        Ok(self.holders(phrase))
    }

    /// Of all that was added since the last time.
    fn holders(&mut self, phrase: Vec<Slot>) -> Holders {
        let mut usages: Vec<(Place, Usage)> = Vec::with_capacity(self.tally.count());
        self.tally.drain(|place, usage| usages.push((place as Place, usage)));
        Holders { usages, phrase }
    }

    fn add(&mut self, word: &str, fields: &[Field], worth: f32) -> Result<()> {
        let snapshot = self.snapshot;
        snapshot.postings(word, fields, |posting| self.note(posting, worth, 1))
    }

    fn note(&mut self, Posting { place, field, count, length }: Posting, worth: f32, words: usize) {
        let relative_length = length as f32 / self.snapshot.usual_length(field);
        let usage = self.tally.entry(place as usize);
        usage.frequency +=
            worth * field.weight() * count as f32 / (1.0 - LENGTH_EFFECT + LENGTH_EFFECT * relative_length);
        if field.is_title() {
            usage.title_share = usage.title_share.max(words as f32 / length.max(1) as f32);
        }
    }
}

pub fn only(word: &str) -> Slot {
    Slot::from([word.to_owned()])
}
