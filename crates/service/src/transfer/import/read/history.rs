//! A record's versions before its last. They wait in a temporary file, since a long history would not fit in memory.

use std::borrow::Cow;

use domain::Result;
use serde::{Deserialize, Serialize};

use super::{
    record::{GivenVersion, Record},
    spool::{Store, Stored},
};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Earlier {
    /// In the order of their numbers.
    versions: Vec<EarlierVersion>,
    #[serde(skip)]
    store: Store,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct EarlierVersion {
    number: i64,
    was_live: bool,
    has_pins: bool,
    stored: Stored,
}

/// Where a version that was read from the file can be read again.
#[derive(Clone, Debug)]
pub struct Kept(Store, Stored);

impl Kept {
    pub fn read(&self) -> Result<GivenVersion> {
        Ok(GivenVersion { kept: Some(self.clone()), ..self.0.get(self.1)? })
    }
}

impl Earlier {
    /// Serializing leaves the store out, so it must be given again.
    pub fn keep_in(&mut self, store: &Store) {
        self.store = store.clone();
    }

    pub fn push(&mut self, given: &GivenVersion) -> Result<()> {
        let GivenVersion { number, was_live, .. } = *given;
        let has_pins = given.pins().next().is_some();
        self.versions.push(EarlierVersion { number, was_live, has_pins, stored: self.store.put(given)? });
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.versions.iter().map(|version| version.stored.bytes).sum()
    }

    /// `change` gets each version that has pinned includes, and tells whether it changed it.
    pub fn change_pinning(&mut self, mut change: impl FnMut(&mut GivenVersion) -> bool) -> Result<()> {
        for version in self.versions.iter_mut().filter(|version| version.has_pins) {
            let mut given: GivenVersion = self.store.get(version.stored)?;
            if change(&mut given) {
                version.stored = self.store.put(&given)?;
            }
        }
        Ok(())
    }
}

impl Record {
    /// All of them, in the order of their numbers.
    pub fn versions(&self) -> impl Iterator<Item = Result<Cow<'_, GivenVersion>>> {
        let read = |version: &EarlierVersion| Kept(self.earlier.store.clone(), version.stored).read().map(Cow::Owned);
        self.earlier.versions.iter().map(read).chain([Ok(Cow::Borrowed(&self.last))])
    }

    pub fn numbers(&self) -> impl Iterator<Item = i64> {
        self.earlier.versions.iter().map(|version| version.number).chain([self.last.number])
    }

    /// The numbers of the versions that the file says were live at some time.
    pub fn once_live(&self) -> impl Iterator<Item = i64> {
        let earlier = self.earlier.versions.iter().filter(|version| version.was_live).map(|version| version.number);
        earlier.chain(self.last.was_live.then_some(self.last.number))
    }
}
