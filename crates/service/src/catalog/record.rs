//! A prompt's own row, which every change reads, alters and stores.

use domain::{CollectionId, Error, OrgId, PromptId, Reference, Result, SegmentId, Status, Timestamp, UserId, phrase};

use super::{
    Trial,
    lineage::{self, Aspect},
    listing, versions,
};
use crate::{
    Admin,
    db::{Batched, Conn, Sql, Value, record, sql, values},
    new_id, now,
};

record! {
    #[derive(Clone, Debug, PartialEq)]
    pub struct PromptRecord {
        pub id: PromptId,
        pub organization_id: OrgId,
        pub collection_id: CollectionId,
        pub segment_id: Option<SegmentId>,
        pub slug: String,
        pub external_name: Option<String>,
        /// Only an import writes this and the next.
        pub source_name: Option<String>,
        pub imported_details: String,
        pub tags: Vec<String>,
        pub sort_order: i64,
        pub status: Status,
        pub latest_version: i64,
        pub live_version: Option<i64>,
        pub resume_version: Option<i64>,
        pub trial_version: Option<i64>,
        pub trial_percentage: Option<i64>,
        pub trial_started_at: Option<Timestamp>,
        pub created_by: Option<UserId>,
        pub created_at: Timestamp,
        pub updated_at: Timestamp,
        pub live_updated_at: Timestamp,
    }
}

/// What members get of a prompt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Release {
    pub status: Status,
    pub live: Option<i64>,
    /// A version, and the percentage of members who get it instead.
    pub trial: Option<(i64, i64)>,
}

impl Release {
    /// Published, with no trial.
    pub fn of(live: i64) -> Self {
        Self { status: Status::Published, live: Some(live), trial: None }
    }

    /// The versions that members get.
    pub fn served(self) -> impl Iterator<Item = i64> {
        self.live.into_iter().chain(self.trial.map(|(version, _)| version))
    }

    /// Those of them that they did not get `before`.
    pub fn served_anew(self, before: Option<Self>) -> impl Iterator<Item = i64> {
        self.served().filter(move |new| before.is_none_or(|before| before.served().all(|old| old != *new)))
    }
}

impl Admin {
    /// A draft with one version, not yet stored.
    pub(crate) fn new_record(&self, slug: String, collection_id: CollectionId) -> PromptRecord {
        let now = now();
        PromptRecord {
            id: new_id(),
            organization_id: self.org_id(),
            collection_id,
            segment_id: None,
            slug,
            external_name: None,
            source_name: None,
            imported_details: String::new(),
            tags: Vec::new(),
            sort_order: 0,
            status: Status::Draft,
            latest_version: 1,
            live_version: None,
            resume_version: None,
            trial_version: None,
            trial_percentage: None,
            trial_started_at: None,
            created_by: self.user_id,
            created_at: now,
            updated_at: now,
            live_updated_at: now,
        }
    }

    pub(crate) async fn find_record(&self, conn: &mut Conn, prompt: &Reference) -> Result<PromptRecord> {
        self.record(conn, prompt).await?.ok_or_else(no_such_prompt)
    }

    pub(crate) async fn record(&self, conn: &mut Conn, prompt: &Reference) -> Result<Option<PromptRecord>> {
        sql!("SELECT * FROM prompts WHERE organization_id = $1", self.org_id())
            .then(Sql::named(prompt))
            .optional(conn)
            .await
    }
}

pub fn no_such_prompt() -> Error {
    Error::NotFound(phrase!(errors.no_such_prompt))
}

impl PromptRecord {
    pub fn has_unpublished_changes(&self) -> bool {
        self.live_version.is_some_and(|live| live != self.latest_version)
    }

    /// The live version, or where there is none the latest.
    pub fn shown_version(&self) -> i64 {
        self.live_version.unwrap_or(self.latest_version)
    }

    /// The live version and the latest, which are often one.
    pub fn listed_versions(&self) -> impl Iterator<Item = i64> + use<> {
        self.live_version.filter(|_| self.has_unpublished_changes()).into_iter().chain([self.latest_version])
    }

    /// In English.
    pub async fn latest_title(&self, conn: &mut Conn) -> Result<String> {
        let select = "SELECT title FROM prompt_texts WHERE prompt_id = $1 AND version = $2 AND language = 'en'";
        sql!(select, self.id, self.latest_version).one(conn).await
    }

    pub fn go_live(&mut self, version: i64) -> Result<()> {
        if self.status == Status::Archived {
            return Err(Error::conflict("status", phrase!(errors.archived)));
        }
        // A trial compares with the live version, so it means nothing once that changes.
        if self.live_version != Some(version) {
            self.set_trial(None);
        }
        self.status = Status::Published;
        self.live_version = Some(version);
        self.resume_version = None;
        Ok(())
    }

    pub fn publish(&mut self) -> Result<()> {
        self.go_live(self.version_to_publish())
    }

    /// The live version, or the one that was live before an unpublish, or else the latest.
    pub fn version_to_publish(&self) -> i64 {
        self.live_version.or(self.resume_version).unwrap_or(self.latest_version)
    }

    /// Takes it from members' view, as a draft or into the archive.
    pub fn withdraw(&mut self, status: Status) {
        self.resume_version = self.live_version.take().or(self.resume_version);
        self.status = status;
        self.set_trial(None);
    }

    /// An archived prompt comes back as a draft. Any other stays as it is.
    pub fn restore(&mut self) {
        if self.status == Status::Archived {
            self.status = Status::Draft;
        }
    }

    pub fn set_trial(&mut self, trial: Option<Trial>) {
        self.trial_version = trial.map(|trial| trial.version);
        self.trial_percentage = trial.map(|trial| trial.percentage);
        self.trial_started_at = trial.map(|trial| trial.started_at);
    }

    /// For a change that members see and that this row does not hold.
    pub fn note_live_change(&mut self) {
        self.live_updated_at = now().max(Timestamp(self.live_updated_at.0 + 1));
    }

    pub fn release(&self) -> Release {
        Release { status: self.status, live: self.live_version, trial: self.trial_version.zip(self.trial_percentage) }
    }

    /// Whatever its status was. A trial that only changes its share goes on being counted as one.
    pub fn set_release(&mut self, release: Release) {
        let goes_on =
            self.live_version == release.live && self.trial_version == release.trial.map(|(version, _)| version);
        let started_at = self.trial_started_at.filter(|_| goes_on).unwrap_or_else(now);
        self.withdraw(release.status);
        if release.live.is_some() {
            self.live_version = release.live;
            self.resume_version = None;
            self.set_trial(release.trial.map(|(version, percentage)| Trial { version, percentage, started_at }));
        }
    }

    /// Stores what changed since `before`, and brings the listings up to date.
    pub async fn store_changes(&mut self, tx: &mut Conn, before: &Self) -> Result<()> {
        if self == before {
            return Ok(());
        }
        let only_drafted = Self { latest_version: before.latest_version, ..self.clone() } == *before;
        // It always moves on, so that an editor can tell from it whether anyone saved meanwhile.
        self.updated_at = now().max(Timestamp(before.updated_at.0 + 1));
        if !only_drafted {
            self.live_updated_at = self.updated_at;
        }
        self.store(tx).await?;
        for aspect in self.changed_aspects(before) {
            lineage::mark(tx, self.id, &aspect).await?;
        }
        if let Some(live) = self.live_version.filter(|live| before.live_version != Some(*live)) {
            versions::set_was_live(tx, self.id, live, true).await?;
        }
        listing::rebuild(tx, self).await
    }

    fn changed_aspects(&self, before: &Self) -> Vec<Aspect> {
        let aspects = [
            (Aspect::Release, self.release() != before.release()),
            (Aspect::Place, (self.collection_id, self.segment_id) != (before.collection_id, before.segment_id)),
            (Aspect::Position, self.sort_order != before.sort_order),
            (Aspect::Tags, self.tags != before.tags),
        ];
        aspects.into_iter().filter(|(_, is_changed)| *is_changed).map(|(aspect, _)| aspect).collect()
    }

    pub async fn store(&self, tx: &mut Conn) -> Result<()> {
        UPSERT.rows(tx, vec![self.values()]).await
    }

    pub async fn store_all(tx: &mut Conn, prompts: &[&Self]) -> Result<()> {
        UPSERT.rows(tx, prompts.iter().map(|prompt| prompt.values()).collect()).await
    }

    fn values(&self) -> Vec<Value> {
        values![
            self.id,
            self.organization_id,
            self.created_by,
            self.source_name,
            self.imported_details,
            self.collection_id,
            self.segment_id,
            self.slug,
            self.external_name,
            self.tags,
            self.sort_order,
            self.status,
            self.latest_version,
            self.live_version,
            self.resume_version,
            self.trial_version,
            self.trial_percentage,
            self.trial_started_at,
            self.created_at,
            self.updated_at,
            self.live_updated_at
        ]
    }
}

const UPSERT: Batched = Batched(
    "INSERT INTO prompts (id, organization_id, created_by, source_name, imported_details, collection_id, segment_id,
         slug, external_name, tags, sort_order, status, latest_version, live_version, resume_version, trial_version,
         trial_percentage, trial_started_at, created_at, updated_at, live_updated_at)",
    "ON CONFLICT (id) DO UPDATE SET collection_id = excluded.collection_id, segment_id = excluded.segment_id,
         slug = excluded.slug, external_name = excluded.external_name, tags = excluded.tags,
         sort_order = excluded.sort_order, status = excluded.status, latest_version = excluded.latest_version,
         live_version = excluded.live_version, resume_version = excluded.resume_version,
         trial_version = excluded.trial_version, trial_percentage = excluded.trial_percentage,
         trial_started_at = excluded.trial_started_at, created_at = excluded.created_at,
         updated_at = excluded.updated_at, live_updated_at = excluded.live_updated_at",
);
