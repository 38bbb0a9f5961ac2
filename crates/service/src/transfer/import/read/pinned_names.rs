//! The prompts that an import's texts include by a version or a label.

use std::collections::HashSet;

use domain::{Error, Result, include::Target, limits, phrase};

use super::record::{GivenVersion, Record};
use crate::library::includes::binding::Exported;

/// The names by which records may include `record`.
pub fn names_of(record: &Record) -> impl Iterator<Item = Target> {
    record.external_name.clone().map(Target::Name).into_iter().chain(record.slug.clone().map(Target::Slug))
}

/// The names that an include may stand for, the likelier first.
pub fn names_for(target: &Target, listed: &Exported) -> Vec<Target> {
    match listed.get(&target.key()) {
        Some(slug) => slug.clone().map(Target::Slug).into_iter().collect(),
        None => vec![target.clone(), Target::Slug(target.as_written().to_owned())],
    }
}

#[derive(Clone, Default)]
pub struct PinnedNames(HashSet<Target>);

impl PinnedNames {
    pub fn note(&mut self, record: &Record, version: &GivenVersion) -> Result<()> {
        let listed = version.includes.as_ref().unwrap_or(&record.includes.listed);
        for name in version.pins().flat_map(|pin| names_for(&pin.target, listed)) {
            if self.0.len() >= limits::IMPORT_PROMPTS && !self.0.contains(&name) {
                return Err(Error::invalid(
                    "includes",
                    phrase!(import_report.too_many_pins, most = limits::IMPORT_PROMPTS),
                ));
            }
            self.0.insert(name);
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn holds(&self, record: &Record) -> bool {
        !self.is_empty() && names_of(record).any(|name| self.0.contains(&name))
    }
}
