//! A version that a plan adds. One from a record's history is read again whenever its text is needed.

use std::{borrow::Cow, sync::Arc};

use domain::{PromptKind, Result};

use crate::{
    library::{
        includes::{self, binding},
        model::{
            content::Content,
            versions::{NewVersion, fingerprint},
        },
        write::VersionSource,
    },
    transfer::import::read::{
        digest::{Hash, content_key},
        history::Kept,
        record::GivenVersion,
    },
};

#[derive(Debug)]
pub struct PlannedVersion {
    pub number: i64,
    pub was_live: bool,
    pub kind: PromptKind,
    pub content_key: Hash,
    pub has_includes: bool,
    /// What our JSON export says of them.
    pub listed_includes: Option<binding::Exported>,
    source: Source,
}

#[derive(Debug)]
enum Source {
    InMemory(Box<NewVersion>),
    /// With the content that supplies what it leaves out.
    InFile(Kept, Arc<Content>),
}

impl PlannedVersion {
    /// `new` is what `given` comes to over `base`.
    pub fn new(new: NewVersion, given: &GivenVersion, base: &Arc<Content>) -> Self {
        let Content { texts, details, .. } = &new.content;
        let has_includes = includes::are_mentioned(texts);
        Self {
            number: new.number,
            was_live: new.was_live,
            kind: details.kind,
            content_key: content_key(&fingerprint(texts), details, None),
            has_includes,
            listed_includes: given.includes.clone().filter(|_| has_includes),
            source: match &given.kept {
                Some(kept) => Source::InFile(kept.clone(), base.clone()),
                None => Source::InMemory(Box::new(new)),
            },
        }
    }

    pub fn numbered(mut self, number: i64) -> Self {
        self.number = number;
        self
    }
}

impl VersionSource for PlannedVersion {
    fn load(&self) -> Result<Cow<'_, NewVersion>> {
        let Self { number, was_live, .. } = *self;
        let new = match &self.source {
            Source::InMemory(new) if (new.number, new.was_live) == (number, was_live) => return Ok(Cow::Borrowed(new)),
            Source::InMemory(new) => (**new).clone(),
            Source::InFile(kept, base) => kept.read()?.over(base)?,
        };
        Ok(Cow::Owned(NewVersion { number, was_live, ..new }))
    }
}
