//! Tells whether a text is nearly one that the library has.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::{Place, Result, Snapshot, store::Field, words::words};

const BODIES: &[Field] = &[Field::Body, Field::PolishBody];
/// Of a longer text, only so many words are compared.
const MOST_WORDS: usize = 10_000;
const LOOKED_UP_WORDS: usize = 300;
const TELLING_WORDS: usize = 24;
const CANDIDATES: usize = 5;
/// The part of their pairs of words that two texts must share. One word in ten may differ, wherever they stand.
const NEARLY_THE_SAME: f32 = 0.75;

/// A text's words, in their order.
pub struct Wording(Vec<String>);

impl Wording {
    pub fn of(text: &str) -> Self {
        Self(words(text).take(MOST_WORDS).map(|word| word.text).collect())
    }

    /// The few prompts that hold most of its rarest words. Only their texts can say whether they are alike.
    pub fn candidates(&self, snapshot: &Snapshot) -> Result<Vec<Place>> {
        let distinct: BTreeSet<&String> = self.0.iter().take(LOOKED_UP_WORDS).collect();
        let mut known: Vec<(u32, &String)> = Vec::new();
        for word in distinct {
            known.push((snapshot.rough_count(word, BODIES)?, word));
        }
        known.retain(|(count, _)| *count > 0);
        known.sort_unstable();
        known.truncate(TELLING_WORDS);
        let mut shared: HashMap<Place, usize> = HashMap::new();
        for (_, word) in &known {
            snapshot.postings(word, BODIES, |posting| *shared.entry(posting.place).or_default() += 1)?;
        }
        let mut sharers: Vec<(Place, usize)> =
            shared.into_iter().filter(|(_, words)| words * 3 >= known.len()).collect();
        sharers.sort_unstable_by_key(|(place, words)| (std::cmp::Reverse(*words), *place));
        Ok(sharers.into_iter().take(CANDIDATES).map(|(place, _)| place).collect())
    }

    /// Dice's measure, from 0 to 1, if the two are nearly the same.
    pub fn likeness(&self, other: &Self) -> Option<f32> {
        let (ours, theirs) = (self.pairs(), other.pairs());
        let likeness = 2.0 * ours.intersection(&theirs).count() as f32 / (ours.len() + theirs.len()) as f32;
        (likeness >= NEARLY_THE_SAME).then_some(likeness)
    }

    /// A text of one word has that word.
    fn pairs(&self) -> HashSet<&[String]> {
        self.0.windows(self.0.len().clamp(1, 2)).collect()
    }
}
