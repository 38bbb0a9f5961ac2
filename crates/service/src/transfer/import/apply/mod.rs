//! Turns plans into changes, and applies them. All that could refuse a record was checked when its plan was made.

pub(super) mod includes;
mod places;

use std::ops::Range;

use domain::Result;
use includes::{Before, IncludeChecks};
use places::Places;
use store::{Conn, dialect, sql};

use super::{
    Options,
    connection::BackgroundWriter,
    decide::{
        Decision,
        plan::{Plan, PlannedVersion},
    },
    read::record::{Record, Shape},
};
use crate::{
    Admin,
    library::{
        Aspect, DEFAULT_COLLECTION, Place,
        groups::ordering,
        model::row::PromptRow,
        write::{AddedVersion, Change, ChangeTime, GivenIncludes},
    },
};

pub struct Writer<'a> {
    admin: &'a Admin,
    /// For records that name no collection.
    fallback: Place,
    pub places: Places<'a>,
    pub include_checks: IncludeChecks,
    /// New prompts wait here to be stored together, each with the sort order that its record gave. No decision misses
    /// them, since a preview stores none at all.
    new_prompts: Vec<(Change, Option<i64>)>,
    /// Where the last batch stands among all the new prompts.
    last_batch: Range<usize>,
}

impl<'a> Writer<'a> {
    pub fn new(admin: &'a Admin, options: &Options) -> Self {
        Self {
            admin,
            fallback: Place::Titled(options.collection.as_deref().unwrap_or(DEFAULT_COLLECTION).to_owned()),
            places: Places::new(admin),
            include_checks: IncludeChecks::default(),
            new_prompts: Vec::new(),
            last_batch: 0..0,
        }
    }

    pub async fn apply(&mut self, db: &mut BackgroundWriter, record: &Record, decision: Decision) -> Result<()> {
        match decision {
            Decision::Create { slug, plan } => self.create(db, record, slug, plan).await,
            Decision::Update { prompt, plan } => self.update(db, *prompt, record, plan).await,
            Decision::RepeatsEarlierRecord | Decision::WasPulled { .. } => Ok(()),
        }
    }

    /// Starts to store the new prompts that are waiting.
    pub async fn store_new_prompts(&mut self, db: &mut BackgroundWriter) -> Result<()> {
        let tx = db.changes().await?.tx();
        self.refresh_statistics(tx).await?;
        self.places.store_new(tx).await?;
        if self.new_prompts.is_empty() {
            return Ok(());
        }
        self.last_batch = self.last_batch.end..self.last_batch.end + self.new_prompts.len();
        let select = sql!("SELECT max(sort_order) FROM prompts WHERE organization_id = $1", self.admin.org_id());
        let mut last: Option<i64> = select.one(tx).await?;
        let mut batch: Vec<Change> = Vec::new();
        for (mut change, sort_order) in self.new_prompts.drain(..) {
            change.row.sort_order = sort_order.unwrap_or(ordering::after(last));
            last = last.max(Some(change.row.sort_order));
            batch.push(change);
        }
        db.store_meanwhile(batch).await
    }

    /// Stores all that is still waiting.
    pub async fn finish(&mut self, db: &mut BackgroundWriter) -> Result<()> {
        self.store_new_prompts(db).await?;
        self.refresh_statistics(db.changes().await?.tx()).await
    }

    /// Once after each batch that takes the library to another order of size.
    async fn refresh_statistics(&mut self, tx: &mut Conn) -> Result<()> {
        if [100, 1_000, 10_000].iter().any(|count| self.last_batch.contains(count)) {
            dialect::refresh_statistics(tx).await?;
        }
        self.last_batch.start = self.last_batch.end;
        Ok(())
    }

    async fn create(&mut self, db: &mut BackgroundWriter, record: &Record, slug: String, mut plan: Plan) -> Result<()> {
        let collection = self.places.collection(db, record.collection.as_ref().unwrap_or(&self.fallback)).await?;
        let mut row = self.admin.new_row(slug, collection);
        row.segment_id = self.places.segment(db, collection, record.given_segment()).await?;
        if let Shape::Export(exported) = &record.shape {
            row.created_at = exported.created_at.unwrap_or(row.created_at);
            row.updated_at = exported.updated_at.unwrap_or(row.updated_at);
            row.live_updated_at = row.updated_at;
        }
        // A new prompt has no lineage to clear, except what storing its labels and sample sets writes.
        plan.lineage
            .retain(|(aspect, marks)| !marks.is_empty() || matches!(aspect, Aspect::Label(_) | Aspect::SampleSet(_)));
        self.include_checks.note_new(row.id, &plan, record);
        let sort_order = plan.sort_order;
        let mut change = with_plan(Change::new_prompt(row), None, plan, record);
        change.versions.last_mut().map(AddedVersion::make_previews_ahead).transpose()?;
        self.new_prompts.push((change, sort_order));
        Ok(())
    }

    async fn update(
        &mut self,
        db: &mut BackgroundWriter,
        before: PromptRow,
        record: &Record,
        plan: Plan,
    ) -> Result<()> {
        // Store the waiting prompts first, so that this record's sort order does not affect theirs.
        if plan.sort_order.is_some() {
            self.store_new_prompts(db).await?;
        }
        let released_over = Before::read(db.changes().await?.tx(), &before, &plan).await?;
        self.include_checks.note_change(before.id, released_over, &plan, record);
        let base = before.latest_version;
        let mut change = Change::to(before);
        if plan.moves {
            if let Some(place) = &record.collection {
                change.row.collection_id = self.places.collection(db, place).await?;
            }
            change.row.segment_id = self.places.segment(db, change.row.collection_id, record.given_segment()).await?;
            self.places.store_new(db.changes().await?.tx()).await?;
        }
        if let Shape::Export(exported) = &record.shape {
            change.time = exported.updated_at.map_or(ChangeTime::Now, ChangeTime::Imported);
        }
        db.changes().await?.apply(with_plan(change, Some(base), plan, record)).await.map(drop)
    }
}

/// Adds all of `plan` but its place to `change`. `base` is the version that was the latest here.
fn with_plan(mut change: Change, base: Option<i64>, plan: Plan, record: &Record) -> Change {
    let row = &mut change.row;
    row.latest_version = plan.new_versions.iter().map(|new| new.number).fold(row.latest_version, i64::max);
    row.sort_order = plan.sort_order.unwrap_or(row.sort_order);
    row.external_name = plan.external_name.or(row.external_name.take());
    row.source_name = plan.source_name.or(row.source_name.take());
    row.last_import = plan.last_import.or(row.last_import.take());
    if let Some(details) = plan.imported_details {
        row.imported_details = details;
    }
    if let Some(tags) = plan.tags {
        row.tags = tags;
    }
    if let Some(release) = plan.release {
        row.set_release(release);
    }
    if row.live_version.is_none() {
        row.resume_version = plan.resume_version.unwrap_or(row.resume_version);
    }
    let added = |mut new: PlannedVersion| {
        let includes = new.has_includes.then(|| match new.listed_includes.take() {
            Some(listed) => GivenIncludes::InJsonExport(listed),
            None => GivenIncludes::InText { base, reading: record.includes.clone() },
        });
        AddedVersion::new(new.number, includes, new)
    };
    change.versions = plan.new_versions.into_iter().map(added).collect();
    change.settings = plan.settings;
    change.labels = plan.labels;
    change.sample_sets = plan.sample_sets;
    change.was_live = plan.once_live.into_iter().map(|version| (version, true)).collect();
    change.lineage = plan.lineage;
    change
}
