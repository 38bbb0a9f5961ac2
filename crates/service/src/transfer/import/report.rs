//! What an import did, or would do.

use domain::{Outcome, Phrase, Status, encodings::EncodingSample, phrase};

use super::{Effect, Heading, Options};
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

    /// Whether someone who did not ask for a preview needs to be told of it.
    pub fn is_remarkable(&self, options: &Options) -> bool {
        let is_unpublished =
            |effect: &Effect| matches!(effect, Effect::Created(status, _) if *status != Status::Published);
        self.outcome != Outcome::Created
            || self.is_held_back()
            || (options.publish && self.effects.iter().any(is_unpublished))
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

    /// For the command line, where what is refused kept the rest from being saved.
    pub fn refusal(&self, options: &Options) -> Option<String> {
        let or_skip = if self.has_changes() && !options.skip_refused { ", or pass --skip-refused" } else { "" };
        self.is_blocked.then(|| {
            format!("nothing was imported. It would be {self}. Mend what is refused{or_skip}. See --help for --map and --encoding")
        })
    }

    /// What the command line tells after the lines, a sentence each.
    pub fn advice(&self, options: &Options) -> Vec<String> {
        let Self { drafts, held_back, changed_for_members, lookalikes, clashes, counts, .. } = *self;
        let get = if options.dry_run { "would get" } else { "get" };
        let advice = [
            (
                drafts > 0,
                "New prompts are drafts, which members do not see. To publish them, run this with --publish".to_owned(),
            ),
            (held_back > 0, format!("Held back from members: {held_back}. The lines above say why")),
            (
                changed_for_members > 0,
                format!("Members {get} something else for {changed_for_members} of the prompts that were here"),
            ),
            (lookalikes > 0, format!("New prompts that are nearly the same as one that is here: {lookalikes}")),
            (
                clashes > 0,
                format!(
                    "Changed both here and in the file: {clashes}. See the lines above, and the prompts' history. --force takes the text of a file or a table"
                ),
            ),
            (
                counts == [0; 4],
                "No prompts were found there. See --help for the kinds of file that are read".to_owned(),
            ),
        ];
        advice.into_iter().filter_map(|(applies, sentence)| applies.then_some(sentence)).collect()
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

/// As the command line prints it.
impl std::fmt::Display for Line {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { outcome, origin, title, reason, .. } = self;
        let title = if title.is_empty() { String::new() } else { format!(" “{title}”") };
        let warning = self.warning().map(|warning| format!(". {warning}")).unwrap_or_default();
        write!(f, "{:<8} {origin}{title}: {reason}{warning}", outcome.to_string())
    }
}
