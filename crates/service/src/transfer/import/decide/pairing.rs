//! Compares a file's versions with ours by the hashes of their fields, since a long history would not fit in memory.

use std::collections::{BTreeSet, HashMap, HashSet};

use domain::{Details, PromptText, Timestamp};

use crate::{
    library::model::{content::Content, versions::VersionRow},
    transfer::import::read::{
        digest::{Hash, hash},
        record::GivenVersion,
    },
};

const TEXTS: usize = 6;
const CONFIG: usize = TEXTS + Details::FIELD_COUNT;
const VARIABLES: usize = CONFIG + 1;
const TIME: usize = VARIABLES + 1;
const FIELDS: usize = TIME + 1;

/// The six texts, the details, the config, the variable settings and the time, in this order.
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
        let mut hashes = [Hash::default(); FIELDS];
        let texts = [&en.title, &en.description, &en.body, &pl.title, &pl.description, &pl.body];
        hashes[..TEXTS].copy_from_slice(&texts.map(hash));
        hashes[TEXTS..CONFIG].copy_from_slice(&details.fields().map(shown));
        hashes[CONFIG..].copy_from_slice(&[hash(config.as_str()), shown(variables), shown(&created_at)]);
        Self(hashes)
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
        let mut given = [false; FIELDS];
        let texts = [&en.title, &en.description, &en.body, &pl.title, &pl.description, &pl.body];
        given[..TEXTS].copy_from_slice(&texts.map(Option::is_some));
        given[TEXTS..CONFIG].copy_from_slice(&details.given_fields());
        given[CONFIG] = config.is_some();
        Self(given)
    }

    pub fn only_texts(mut self) -> Self {
        self.0[TEXTS..].fill(false);
        self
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
    /// Our versions with the numbers in `paired` have a partner already.
    pub fn new(ours: &'a [StoredVersion], paired: HashSet<i64>) -> Self {
        Self { ours, paired, indexes: HashMap::new() }
    }

    /// Our oldest version that agrees with the file's, and has no partner yet.
    pub fn take(&mut self, theirs: &Hashes, compared: Compared) -> Option<&'a StoredVersion> {
        let all = || self.ours.iter().map(|ours| ours.hashes.key(compared)).zip(0..).collect();
        let key = theirs.key(compared);
        let agreeing =
            self.indexes.entry(compared).or_insert_with(all).extract_if((key, 0)..=(key, usize::MAX), |_| true);
        agreeing.map(|(_, place)| &self.ours[place]).find(|ours| self.paired.insert(ours.number))
    }
}
