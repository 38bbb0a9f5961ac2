//! What an import did, or would do.

use domain::{Outcome, Phrase, encodings::EncodingSample, phrase};

use super::{Effect, Heading};
use crate::library::Lookalike;

/// What became of one record.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub outcome: Outcome,
    /// Such as `prompts.csv, row 7`.
    pub origin: Phrase,
    pub title: String,
    pub reason: Phrase,
    /// What `reason` tells of, for a record that was planned for.
    pub effects: Vec<Effect>,
    /// In a preview, the prompt that a new one nearly repeats.
    pub lookalike: Option<Lookalike>,
}

impl Line {
    pub(super) fn unplanned(outcome: Outcome, origin: Phrase, title: String, reason: Phrase) -> Self {
        Self { outcome, origin, title, reason, effects: Vec::new(), lookalike: None }
    }

    pub fn warning(&self) -> Option<Phrase> {
        let Lookalike { title, slug } = self.lookalike.as_ref()?;
        Some(phrase!(import_report.lookalike, title, slug))
    }

    pub fn reaches_members(&self) -> bool {
        self.effects.iter().any(Effect::reaches_members)
    }

    pub fn is_held_back(&self) -> bool {
        self.effects.iter().any(Effect::is_held_back)
    }

    pub fn has_clash(&self) -> bool {
        self.effects.iter().any(Effect::is_clash)
    }
}

#[derive(Debug, Default)]
pub struct Report {
    counts: [usize; 4],
    /// Which encodings were read, and anything else that the person should check.
    pub notes: Vec<Phrase>,
    /// The first table's columns, and how they were understood.
    pub headings: Vec<Heading>,
    /// A line of the first file that could not be decoded, as other encodings read it.
    pub encoding_samples: Vec<EncodingSample>,
    pub is_saved: bool,
    /// Whether what is refused keeps the rest from being saved.
    pub is_blocked: bool,
    /// How many new prompts are drafts only because nothing said to publish them.
    pub drafts: usize,
    /// How many existing prompts change for members.
    pub changed_for_members: usize,
    /// How many texts stay unpublished until a person has looked at them.
    pub held_back: usize,
    /// How many were changed both here and in the file.
    pub clashes: usize,
    /// How many new prompts nearly repeat one that is here.
    pub lookalikes: usize,
}

impl Report {
    pub fn count(&self, outcome: Outcome) -> usize {
        self.counts[outcome as usize]
    }

    pub fn summary(&self) -> Phrase {
        let [created, updated, skipped, refused] = self.counts;
        phrase!(import_report.summary, created, updated, skipped, refused)
    }

    pub fn has_changes(&self) -> bool {
        self.count(Outcome::Created) + self.count(Outcome::Updated) > 0
    }

    pub(super) fn add(&mut self, line: &Line) {
        self.counts[line.outcome as usize] += 1;
        self.changed_for_members += usize::from(line.reaches_members());
        self.held_back += usize::from(line.is_held_back());
        self.clashes += usize::from(line.has_clash());
        self.lookalikes += usize::from(line.lookalike.is_some());
    }
}

impl std::fmt::Display for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.summary().fmt(f)
    }
}
