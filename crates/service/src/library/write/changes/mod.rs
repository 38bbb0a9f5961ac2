//! The unit of work, which is the only way to change a prompt. The code that writes a prompt's rows is private to it.
//!
//! ```ignore
//! let mut changes = admin.begin_changes().await?; // Takes the organization's lock.
//! let mut change = changes.open(prompt).await?;
//! change.row.publish()?;
//! changes.apply(change).await?; // Any number of times.
//! changes.commit().await?; // Refreshes the includers, and appends the events.
//! ```

mod change;
mod events;
mod includers;
mod lineage;
mod listings;
mod rows;
mod versions;

use std::collections::HashMap;

pub(crate) use change::{AddedVersion, Change, ChangeTime, GivenIncludes, VersionSource};
use domain::{Action, CollectionId, PromptId, Reference, Result, SegmentId};
use events::Log;
use includers::ServedChange;
use store::Conn;

use crate::{
    Admin,
    library::{
        Audience, Prompt,
        includes::{VersionId, binding},
        model::{
            self,
            row::{PromptRow, Release},
        },
    },
};

/// Changes to one organization's prompts, in one transaction. Dropping it takes them all back.
pub(crate) struct Changes {
    admin: Admin,
    tx: Conn,
    /// New versions whose includes are bound at the end, since an includer may be applied before its part.
    unbound: Vec<(VersionId, GivenIncludes)>,
    releases: HashMap<PromptId, ReleaseChange>,
    log: Log,
}

/// From a prompt's first change to its last. So a release that is taken back again counts as none.
struct ReleaseChange {
    /// Absent for a new prompt.
    before: Option<Release>,
    after: Release,
    has_moved_labels: bool,
}

impl Admin {
    pub(crate) async fn begin_changes(&self) -> Result<Changes> {
        Ok(Changes::new(self, self.begin().await?))
    }

    /// For a great many prompts.
    pub(crate) async fn begin_bulk_changes(&self) -> Result<Changes> {
        Ok(Changes::new(self, self.begin_bulk().await?))
    }

    /// Takes over a transaction that has made the organization.
    pub(crate) async fn begin_changes_in(&self, tx: Conn) -> Result<Changes> {
        Ok(Changes::new(self, self.lock(tx).await?))
    }
}

impl Changes {
    fn new(admin: &Admin, tx: Conn) -> Self {
        Self { admin: admin.clone(), tx, unbound: Vec::new(), releases: HashMap::new(), log: Log::default() }
    }

    /// For reading, and for writing what is no part of a prompt.
    pub fn tx(&mut self) -> &mut Conn {
        &mut self.tx
    }

    /// A change to `prompt` that changes nothing yet.
    pub async fn open(&mut self, prompt: &Reference) -> Result<Change> {
        self.admin.require_row(&mut self.tx, prompt).await.map(Change::to)
    }

    /// Gives the prompt's row as it is now stored.
    pub async fn apply(&mut self, mut change: Change) -> Result<PromptRow> {
        self.apply_all(std::slice::from_mut(&mut change)).await.map(|()| change.row)
    }

    /// For many prompts this takes far fewer statements. No two of `changes` may be to one prompt.
    pub async fn apply_all(&mut self, changes: &mut [Change]) -> Result<()> {
        changes.iter_mut().for_each(Change::set_times);
        Box::pin(rows::store(&mut self.tx, changes, self.admin.user_id)).await?;
        for change in changes {
            self.remember(change);
        }
        Ok(())
    }

    /// Deletes a prompt with all its versions. It is refused while a published prompt includes it.
    pub async fn erase(&mut self, prompt: &PromptRow) -> Result<()> {
        includers::prepare_erasing(&mut self.tx, prompt).await?;
        self.log.note_erased(prompt.id, &prompt.latest_title(&mut self.tx).await?);
        rows::erase(&mut self.tx, prompt).await
    }

    /// Puts every prompt of a collection, or of one of its segments, directly in the collection `to`.
    pub async fn move_all(&mut self, from: CollectionId, segment: Option<SegmentId>, to: CollectionId) -> Result<()> {
        rows::move_all(&mut self.tx, self.admin.org_id(), (from, segment), to).await
    }

    /// Gives prompts, by their ids, other sort orders. That is no edit of them, so their times stay.
    pub async fn reorder(&mut self, sort_orders: &[(String, i64)]) -> Result<()> {
        rows::reorder(&mut self.tx, sort_orders).await
    }

    /// Adds an entry to the activity log, after the events of the prompts.
    pub fn log(&mut self, action: Action, subject: &str, detail: &str) {
        self.log.note_other(action, subject, detail);
    }

    /// `commit` does this too. Call it sooner to resolve a version that was just added.
    pub async fn bind_includes(&mut self) -> Result<()> {
        let (tx, org) = (&mut self.tx, self.admin.org_id());
        for ((prompt, version), given) in std::mem::take(&mut self.unbound) {
            let texts = model::versions::content(tx, prompt, version).await?.texts;
            let bindings = match given {
                GivenIncludes::InJsonExport(listed) => binding::from_export(tx, org, &texts, &listed).await?,
                GivenIncludes::InText { base, reading } => {
                    binding::for_new_text(tx, org, &texts, base.map(|base| (prompt, base)), &reading).await?
                }
            };
            includers::store_bindings(tx, (prompt, version), &bindings).await?;
        }
        Ok(())
    }

    /// `commit` does this too. Call it sooner to learn whether the changes so far break an include.
    pub async fn refresh_includers(&mut self) -> Result<()> {
        Box::pin(self.bind_includes()).await?;
        let served = |(prompt, change): (PromptId, ReleaseChange)| {
            let by_labels = change.has_moved_labels.then_some(ServedChange::LabelOrTrial);
            Some((prompt, ServedChange::between(change.before, change.after).or(by_labels)?))
        };
        let changed: HashMap<PromptId, ServedChange> = self.releases.drain().filter_map(served).collect();
        Box::pin(includers::refresh(&mut self.tx, &changed)).await
    }

    pub async fn commit(mut self) -> Result<()> {
        self.refresh_includers().await?;
        self.log.store(&mut self.tx, &self.admin).await?;
        self.tx.commit().await
    }

    /// Also gives the latest version of `prompt`, as these changes leave it.
    pub async fn commit_and_read(mut self, prompt: PromptId) -> Result<Prompt> {
        let prompt = self.admin.read_prompt(&mut self.tx, &prompt.into(), Audience::Admins).await?;
        self.commit().await.map(|()| prompt)
    }

    /// Notes what the commit has to do about `change`.
    fn remember(&mut self, change: &mut Change) {
        let (id, unbound_before) = (change.row.id, self.unbound.len());
        let unbound = change.versions.iter_mut().filter_map(|added| Some(((id, added.number), added.includes.take()?)));
        self.unbound.extend(unbound);
        let (before, after) = (change.before.as_ref().map(PromptRow::release), change.row.release());
        let matters_to_includes = match before {
            Some(before) => before != after || !change.labels.is_empty(),
            // No published text includes a new prompt yet, so only its own includes can break.
            None => self.unbound.len() > unbound_before,
        };
        if matters_to_includes {
            let release = self.releases.entry(id).or_insert(ReleaseChange { before, after, has_moved_labels: false });
            release.after = after;
            release.has_moved_labels |= !change.labels.is_empty();
        }
        self.log.note(change);
    }
}
