//! Compares a file's versions with ours by the hashes of their fields, since a long history would not fit in memory.

use std::collections::{BTreeSet, HashMap, HashSet};

use domain::{PromptText, Timestamp};

use crate::{
    library::model::{content::Content, versions::VersionRow},
    transfer::import::read::{
        digest::{Hash, hash},
        record::GivenVersion,
    },
};

const FIELDS: usize = 15;
const VARIABLES: usize = 13;
const TIME: usize = 14;

/// The six texts, the six details, the config, the variable settings and the time, in this order.
#[derive(Clone, Copy)]
pub struct Hashes([Hash; FIELDS]);

/// Which of them count in a comparison.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Compared([bool; FIELDS]);

impl Hashes {
    pub fn of(Content { texts, variables, details, config }: &Content, created_at: Option<Timestamp>) -> Self {
        let (en, blank) = (&texts.en, PromptText::default());
        let pl = texts.pl.as_ref().unwrap_or(&blank);
        let shown = |value: &dyn std::fmt::Debug| hash(&format!("{value:?}"));
        Self([
            hash(&en.title),
            hash(&en.description),
            hash(&en.body),
            hash(&pl.title),
            hash(&pl.description),
            hash(&pl.body),
            shown(&details.kind),
            hash(&details.front_matter),
            shown(&details.globs),
            shown(&details.always_apply),
            shown(&details.detect),
            shown(&details.files),
            hash(config.as_str()),
            shown(variables),
            shown(&created_at),
        ])
    }

    pub fn agree(&self, other: &Self, compared: Compared) -> bool {
        self.only(compared).eq(other.only(compared))
    }

    pub fn have_same_variables(&self, other: &Self) -> bool {
        self.0[VARIABLES] == other.0[VARIABLES]
    }

    fn only(&self, compared: Compared) -> impl Iterator<Item = Hash> {
        self.0.into_iter().zip(compared.0).filter_map(|(hash, counts)| counts.then_some(hash))
    }

    fn key(&self, compared: Compared) -> Hash {
        hash(self.only(compared).collect::<Vec<Hash>>().as_flattened())
    }
}

impl Compared {
    /// All that a file says of a version's content, but for its variable settings.
    pub fn given(GivenVersion { en, pl, details, config, .. }: &GivenVersion) -> Self {
        Self([
            en.title.is_some(),
            en.description.is_some(),
            en.body.is_some(),
            pl.title.is_some(),
            pl.description.is_some(),
            pl.body.is_some(),
            details.kind.is_some(),
            details.front_matter.is_some(),
            details.globs.is_some(),
            details.always_apply.is_some(),
            details.detect.is_some(),
            details.files.is_some(),
            config.is_some(),
            false,
            false,
        ])
    }

    pub fn and_variables(mut self) -> Self {
        self.0[VARIABLES] = true;
        self
    }

    pub fn and_time(mut self) -> Self {
        self.0[TIME] = true;
        self
    }
}

/// A version that is here.
pub struct StoredVersion {
    pub number: i64,
    pub was_live: bool,
    pub hashes: Hashes,
}

impl From<VersionRow> for StoredVersion {
    fn from(VersionRow { version, was_live, content, created_at, .. }: VersionRow) -> Self {
        Self { number: version, was_live, hashes: Hashes::of(&content, Some(created_at)) }
    }
}

/// Pairs versions one to one, since two may have the same text.
pub struct Pairing<'a> {
    ours: &'a [StoredVersion],
    paired: HashSet<i64>,
    /// For each way to compare, the key and the place of each of ours.
    indexes: HashMap<Compared, BTreeSet<(Hash, usize)>>,
}

impl<'a> Pairing<'a> {
    /// Those with the numbers `paired` are taken already.
    pub fn new(ours: &'a [StoredVersion], paired: HashSet<i64>) -> Self {
        Self { ours, paired, indexes: HashMap::new() }
    }

    /// The oldest of ours that agrees with `theirs`, and is not paired yet.
    pub fn take(&mut self, theirs: &Hashes, compared: Compared) -> Option<&'a StoredVersion> {
        let all = || self.ours.iter().map(|ours| ours.hashes.key(compared)).zip(0..).collect();
        let key = theirs.key(compared);
        let agreeing =
            self.indexes.entry(compared).or_insert_with(all).extract_if((key, 0)..=(key, usize::MAX), |_| true);
        agreeing.map(|(_, place)| &self.ours[place]).find(|ours| self.paired.insert(ours.number))
    }
}
