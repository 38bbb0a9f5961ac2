//! A prompt's own row: its place, its status, and which of its versions members get.

use domain::{
    CollectionId, Error, LastImport, OrgId, PromptId, Reference, Result, SegmentId, Status, Timestamp, UserId, phrase,
};
use store::{Conn, Sql, row, sql};

use crate::{
    Admin,
    base::{new_id, now},
    library::Trial,
};

row! {
    #[derive(Clone, Debug, PartialEq)]
    pub struct PromptRow {
        pub id: PromptId,
        pub organization_id: OrgId,
        pub collection_id: CollectionId,
        pub segment_id: Option<SegmentId>,
        pub slug: String,
        pub external_name: Option<String>,
        /// What its source file was called, and in `imported_details` what that file last said of its place and tags.
        pub source_name: Option<String>,
        pub imported_details: String,
        pub last_import: Option<LastImport>,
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

    /// The versions that members get now, and did not get `before`.
    pub fn served_anew(self, before: Option<Self>) -> impl Iterator<Item = i64> {
        self.served().filter(move |new| before.is_none_or(|before| before.served().all(|old| old != *new)))
    }
}

impl Admin {
    /// A draft with one version, not yet stored.
    pub(crate) fn new_row(&self, slug: String, collection_id: CollectionId) -> PromptRow {
        let now = now();
        PromptRow {
            id: new_id(),
            organization_id: self.org_id(),
            collection_id,
            segment_id: None,
            slug,
            external_name: None,
            source_name: None,
            imported_details: String::new(),
            last_import: None,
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

    pub(crate) async fn require_row(&self, conn: &mut Conn, prompt: &Reference) -> Result<PromptRow> {
        self.find_row(conn, prompt).await?.ok_or_else(no_such_prompt)
    }

    pub(crate) async fn find_row(&self, conn: &mut Conn, prompt: &Reference) -> Result<Option<PromptRow>> {
        sql!("SELECT * FROM prompts WHERE organization_id = $1", self.org_id())
            .then(Sql::named(prompt))
            .optional(conn)
            .await
    }
}

pub fn no_such_prompt() -> Error {
    Error::NotFound(phrase!(errors.no_such_prompt))
}

impl PromptRow {
    /// Its last import, if what that said is known.
    pub fn last_said(&self) -> Option<&LastImport> {
        self.last_import.as_ref().filter(|last| !last.said.is_empty())
    }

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

    pub fn release(&self) -> Release {
        Release { status: self.status, live: self.live_version, trial: self.trial_version.zip(self.trial_percentage) }
    }

    /// It works on an archived prompt too. A trial that only changes its share keeps its start, and so its counts.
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
}
