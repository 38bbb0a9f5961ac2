//! Includes that name a version. Where a part's version gets another number here, they must name that one.

use std::collections::{BTreeMap, HashMap, HashSet};

use domain::{
    Phrase,
    include::{self, Mention, Pin, Target},
    phrase,
};

use super::{
    decide::Decision,
    record::{GivenVersion, Record, Shape},
};
use crate::catalog::includes::binding::{self, Exported};

/// The names by which records may include `record`.
fn names_of(record: &Record) -> impl Iterator<Item = Target> {
    record.external_name.clone().map(Target::Name).into_iter().chain(record.slug.clone().map(Target::Slug))
}

/// The names that an include may stand for, the likelier first.
fn names_for(target: &Target, listed: &Exported) -> Vec<Target> {
    match listed.get(&target.key()) {
        Some(slug) => slug.clone().map(Target::Slug).into_iter().collect(),
        None => vec![target.clone(), Target::Slug(target.as_written().to_owned())],
    }
}

fn listed<'a>(record: &'a Record, version: &'a GivenVersion) -> &'a Exported {
    version.includes.as_ref().unwrap_or(&record.includes.listed)
}

fn pins(version: &GivenVersion) -> impl Iterator<Item = Mention> {
    let mentions = [&version.en.body, &version.pl.body].into_iter().flatten().flat_map(|body| include::mentions(body));
    mentions.filter(|mention| matches!(mention.pin, Pin::Version(_) | Pin::Label(_)))
}

/// Whether it is from our CSV or Markdown export, and is pinned to a version that the export had no room for.
fn lacks_pinned_version(record: &Record) -> bool {
    let listed = &record.includes.listed;
    let is_lacking = |Mention { target, pin, .. }: Mention| match pin {
        Pin::Version(version) => {
            listed.contains_key(&target.key()) && !listed.contains_key(&target.pinned_key(version))
        }
        _ => false,
    };
    !listed.is_empty() && record.versions.iter().flat_map(pins).any(is_lacking)
}

pub fn fingerprint(part: &Record) -> String {
    binding::fingerprint(part.versions.first().and_then(|version| version.en.body.as_deref()).unwrap_or_default())
}

#[derive(Clone, Default)]
pub struct PinnedNames(HashSet<Target>);

impl PinnedNames {
    pub fn note(&mut self, record: &Record) {
        for version in &record.versions {
            self.0.extend(pins(version).flat_map(|pin| names_for(&pin.target, listed(record, version))));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn holds(&self, record: &Record) -> bool {
        !self.is_empty() && names_of(record).any(|name| self.0.contains(&name))
    }
}

/// Where the versions of the pinned parts go.
#[derive(Default, PartialEq)]
pub struct Renumbering(HashMap<Target, Numbers>);

#[derive(Clone, PartialEq)]
enum Numbers {
    /// The number here of each of the file's versions.
    History(BTreeMap<i64, i64>),
    /// That of the one text which a table or a Markdown file holds.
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

    /// Gives a note for each pin that is changed.
    pub fn apply(&self, record: &mut Record) -> Vec<Phrase> {
        record.lacks_pinned_version = lacks_pinned_version(record);
        let mut notes: Vec<Phrase> = Vec::new();
        if self.0.is_empty() {
            return notes;
        }
        for version in &mut record.versions {
            let listed = version.includes.as_ref().unwrap_or(&record.includes.listed);
            let mut renumber = |target: &Target, there: i64| {
                let here = self.number(target, there, listed).filter(|here| *here != there)?;
                notes.push(phrase!(includes.renumbered, name = target.as_written(), there, here));
                Some(here)
            };
            for body in [&mut version.en.body, &mut version.pl.body].into_iter().flatten() {
                *body = include::renumbered(body, &mut renumber);
            }
        }
        if !notes.is_empty() {
            record.digest.take();
        }
        notes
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
