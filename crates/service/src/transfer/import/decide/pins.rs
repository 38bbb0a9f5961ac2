//! Includes that name a version. Where a part's version gets another number here, they must name the new number.

use std::collections::{BTreeMap, HashMap};

use domain::{
    Phrase, Result,
    include::{self, Mention, Pin, Target},
    phrase,
};

use super::Decision;
use crate::{
    library::includes::binding::{self, Exported},
    transfer::import::{
        MOST_NOTES,
        read::{
            pinned_names::{names_for, names_of},
            record::{GivenVersion, Record, Shape},
        },
    },
};

/// Whether it is from our CSV or Markdown export, and is pinned to a version that the export had no room for.
fn lacks_pinned_version(record: &Record) -> bool {
    let listed = &record.includes.listed;
    let is_lacking = |Mention { target, pin, .. }: Mention| match pin {
        Pin::Version(version) => {
            listed.contains_key(&target.key()) && !listed.contains_key(&target.pinned_key(version))
        }
        _ => false,
    };
    !listed.is_empty() && record.last.pins().any(is_lacking)
}

pub fn fingerprint(part: &Record) -> String {
    binding::fingerprint(part.last.en.body.as_deref().unwrap_or_default())
}

/// Where the versions of the pinned parts go.
#[derive(Default, PartialEq)]
pub struct Renumbering(HashMap<Target, Numbers>);

#[derive(Clone, PartialEq)]
enum Numbers {
    /// The number here of each of the file's versions.
    History(BTreeMap<i64, i64>),
    /// The number here of the only text that a table or a Markdown file holds.
    OneText { here: i64, fingerprint: String },
}

impl Renumbering {
    /// `fingerprint` is the part's as the file has it, before its own pins were changed.
    pub fn note(&mut self, part: &Record, fingerprint: String, decision: &Decision) {
        let Some(plan) = decision.plan() else { return };
        let numbers = match part.shape {
            Shape::Flat => plan.numbers.values().next().map(|&here| Numbers::OneText { here, fingerprint }),
            _ => Some(Numbers::History(plan.numbers.clone())),
        };
        for (name, numbers) in names_of(part).filter_map(|name| Some((name, numbers.clone()?))) {
            self.0.entry(name).or_insert(numbers);
        }
    }

    /// Gives notes on the first pins that are changed.
    pub fn apply(&self, record: &mut Record) -> Result<Vec<Phrase>> {
        record.lacks_pinned_version = lacks_pinned_version(record);
        let mut notes: Vec<Phrase> = Vec::new();
        if self.0.is_empty() {
            return Ok(notes);
        }
        let mut change = |version: &mut GivenVersion| {
            let listed = version.includes.as_ref().unwrap_or(&record.includes.listed);
            let mut is_changed = false;
            let mut renumber = |target: &Target, there: i64| {
                let here = self.number(target, there, listed).filter(|here| *here != there)?;
                is_changed = true;
                notes.extend(
                    (notes.len() < MOST_NOTES)
                        .then(|| phrase!(includes.renumbered, name = target.as_written(), there, here)),
                );
                Some(here)
            };
            for body in [&mut version.en.body, &mut version.pl.body].into_iter().flatten() {
                *body = include::renumbered(body, &mut renumber);
            }
            is_changed
        };
        record.earlier.change_pinning(&mut change)?;
        change(&mut record.last);
        if !notes.is_empty() {
            record.digest.take();
        }
        Ok(notes)
    }

    fn number(&self, target: &Target, there: i64, listed: &Exported) -> Option<i64> {
        match names_for(target, listed).iter().find_map(|name| self.0.get(name))? {
            Numbers::History(numbers) => numbers.get(&there).copied(),
            Numbers::OneText { here, fingerprint } => {
                // A pin does not follow an edit by hand, unless the part has no earlier text here.
                let pinned = listed.get(&target.pinned_key(there))?.as_ref()?;
                (pinned == fingerprint || *here == 1).then_some(*here)
            }
        }
    }
}
