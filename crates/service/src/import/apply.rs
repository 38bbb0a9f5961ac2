//! Carries plans out. Everything that could refuse a record was checked when its plan was made.

use std::borrow::Cow;

use domain::{Action, PromptId, Result};

use super::{
    Options,
    composing::{Before, Composing},
    decide::Decision,
    places::Places,
    plan::Plan,
    record::{Record, Shape},
};
use crate::{
    Admin,
    activity::{NewEntry, Subject},
    catalog::{
        Aspect, DEFAULT_COLLECTION, Place, audit, labels, lineage, listing, ordering,
        record::PromptRecord,
        versions::{self, NewVersion},
    },
    db::{Conn, dialect, sql},
    test_runs,
    weight::Weigh,
};

/// A long history is stored in portions of this size.
const VERSION_BYTES_AT_ONCE: usize = 4 * 1024 * 1024;
/// How many of an import's prompts get entries in the activity log. More would flood it, and hold the lock for longer.
const MOST_LOGGED: usize = 1_000;

pub struct Writer<'a> {
    admin: &'a Admin,
    /// For records that name no collection.
    fallback: Place,
    pub places: Places<'a>,
    pub composing: Composing,
    /// New prompts wait here to be stored together. No decision misses them, since a preview stores none at all.
    arrivals: Vec<(PromptRecord, Plan)>,
    stored_arrivals: usize,
    logged_prompts: usize,
}

impl<'a> Writer<'a> {
    pub fn new(admin: &'a Admin, options: &Options) -> Self {
        Self {
            admin,
            fallback: Place::Titled(options.collection.as_deref().unwrap_or(DEFAULT_COLLECTION).to_owned()),
            places: Places::new(admin),
            composing: Composing::default(),
            arrivals: Vec::new(),
            stored_arrivals: 0,
            logged_prompts: 0,
        }
    }

    pub async fn apply(&mut self, tx: &mut Conn, record: &Record, decision: Decision) -> Result<()> {
        match decision {
            Decision::Create { slug, plan } => self.add_arrival(tx, record, slug, plan).await,
            Decision::Update { prompt, plan } => self.update(tx, &prompt, record, &plan).await,
            Decision::RepeatsEarlierRecord | Decision::WasPulled { .. } => Ok(()),
        }
    }

    async fn add_arrival(&mut self, tx: &mut Conn, record: &Record, slug: String, mut plan: Plan) -> Result<()> {
        let collection = self.places.collection(tx, record.collection.as_ref().unwrap_or(&self.fallback)).await?;
        let mut prompt = self.admin.new_record(slug, collection);
        prompt.segment_id = self.places.segment(tx, collection, record.given_segment()).await?;
        prompt.source_name = plan.source_name.take();
        prompt.imported_details = plan.imported_details.take().unwrap_or_default();
        take_planned(&mut prompt, &plan);
        if let Shape::Export(exported) = &record.shape {
            prompt.created_at = exported.created_at.unwrap_or(prompt.created_at);
            prompt.updated_at = exported.updated_at.unwrap_or(prompt.updated_at);
            prompt.live_updated_at = prompt.updated_at;
        }
        // Only storing a label or a set gives a new prompt a mark to take away.
        plan.lineage
            .retain(|(aspect, marks)| !marks.is_empty() || matches!(aspect, Aspect::Label(_) | Aspect::SampleSet(_)));
        self.composing.note_new(&prompt, &plan, record);
        self.arrivals.push((prompt, plan));
        Ok(())
    }

    pub async fn store_arrivals(&mut self, tx: &mut Conn) -> Result<()> {
        self.places.store_new(tx).await?;
        let mut arrivals = std::mem::take(&mut self.arrivals);
        if arrivals.is_empty() {
            return Ok(());
        }
        let select = sql!("SELECT max(sort_order) FROM prompts WHERE organization_id = $1", self.admin.org_id());
        let mut last: Option<i64> = select.one(tx).await?;
        for (prompt, plan) in &mut arrivals {
            prompt.sort_order = plan.sort_order.unwrap_or(ordering::after(last));
            last = last.max(Some(prompt.sort_order));
        }
        let prompts: Vec<&PromptRecord> = arrivals.iter().map(|(prompt, _)| prompt).collect();
        PromptRecord::store_all(tx, &prompts).await?;
        let planned: Vec<(PromptId, &Plan)> = arrivals.iter().map(|(prompt, plan)| (prompt.id, plan)).collect();
        self.append_versions(tx, &planned).await?;
        let mut listed: Vec<(&PromptRecord, Cow<'_, NewVersion>)> = Vec::new();
        for (prompt, plan) in &arrivals {
            for new in
                plan.new_versions.iter().filter(|new| prompt.listed_versions().any(|number| number == new.number))
            {
                listed.push((prompt, new.load()?));
            }
        }
        listing::add(tx, &borrowed(&listed)).await?;
        let mut logged: Vec<NewEntry<'_>> = Vec::new();
        for (prompt, latest) in listed.iter().filter(|(prompt, new)| new.number == prompt.latest_version) {
            let title = latest.content.texts.en.title.as_str();
            for (action, detail) in self.log_entries(None, prompt) {
                logged.push(NewEntry { action, subject: Subject::Thing(title), detail });
            }
        }
        self.admin.log_all(tx, &logged).await?;
        store_extras(tx, &planned).await?;
        let counted = self.stored_arrivals..self.stored_arrivals + arrivals.len();
        self.stored_arrivals = counted.end;
        if [100, 1_000, 10_000].iter().any(|count| counted.contains(count)) {
            dialect::refresh_statistics(tx).await?;
        }
        Ok(())
    }

    async fn update(&mut self, tx: &mut Conn, before: &PromptRecord, record: &Record, plan: &Plan) -> Result<()> {
        // Those that came before this record go after what was last then.
        if plan.sort_order.is_some() {
            self.store_arrivals(tx).await?;
        }
        let released_over = Before::read(tx, before, plan).await?;
        let mut prompt = before.clone();
        if plan.moves {
            if let Some(place) = &record.collection {
                prompt.collection_id = self.places.collection(tx, place).await?;
            }
            prompt.segment_id = self.places.segment(tx, prompt.collection_id, record.given_segment()).await?;
            self.places.store_new(tx).await?;
        }
        self.append_versions(tx, &[(prompt.id, plan)]).await?;
        if !plan.settings.is_empty() {
            versions::change_settings(tx, prompt.id, &plan.settings).await?;
            prompt.note_live_change();
        }
        take_planned(&mut prompt, plan);
        prompt.store_changes(tx, before).await?;
        // A copy that is in step keeps the original's time, and so exports the same file.
        if let Shape::Export(exported) = &record.shape
            && let Some(time) =
                exported.updated_at.filter(|time| before.updated_at < *time && *time < prompt.updated_at)
        {
            prompt.updated_at = time;
            prompt.live_updated_at = prompt.live_updated_at.min(time);
            prompt.store(tx).await?;
            listing::rebuild(tx, &prompt).await?;
        }
        self.composing.note_change([before, &prompt], released_over, plan, record);
        for (action, detail) in self.log_entries(Some(before), &prompt) {
            self.admin.log_about(tx, action, &prompt, &detail).await?;
        }
        store_extras(tx, &[(prompt.id, plan)]).await
    }

    /// Leaves out the publishing of a prompt with includes, which `Composing::finish` logs unless it holds that back.
    fn log_entries(&mut self, before: Option<&PromptRecord>, after: &PromptRecord) -> Vec<(Action, String)> {
        if self.logged_prompts == MOST_LOGGED {
            self.composing.unlogged_releases.remove(&after.id);
            return Vec::new();
        }
        let mut entries = audit::entries(before, after);
        self.logged_prompts += usize::from(!entries.is_empty());
        let is_pending = self.composing.unlogged_releases.contains(&after.id);
        entries.retain(|(action, _)| !is_pending || *action != Action::Published);
        entries
    }

    async fn append_versions(&self, tx: &mut Conn, planned: &[(PromptId, &Plan)]) -> Result<()> {
        let mut added: Vec<(PromptId, Cow<'_, NewVersion>)> = Vec::new();
        let mut bytes = 0;
        for &(prompt, plan) in planned {
            for new in &plan.new_versions {
                if bytes > VERSION_BYTES_AT_ONCE {
                    versions::append(tx, &borrowed(&added), self.admin.user_id).await?;
                    tx.wait_for_writes().await?;
                    (added, bytes) = (Vec::new(), 0);
                }
                let new = new.load()?;
                bytes += size_of::<NewVersion>() + new.content.heap_bytes();
                added.push((prompt, new));
            }
        }
        versions::append(tx, &borrowed(&added), self.admin.user_id).await
    }
}

fn borrowed<'a, Owner: Copy>(versions: &'a [(Owner, Cow<'_, NewVersion>)]) -> Vec<(Owner, &'a NewVersion)> {
    versions.iter().map(|(owner, new)| (*owner, &**new)).collect()
}

/// Changes the prompt's own row, in memory.
fn take_planned(prompt: &mut PromptRecord, plan: &Plan) {
    prompt.latest_version = plan.new_versions.iter().map(|new| new.number).fold(prompt.latest_version, i64::max);
    prompt.sort_order = plan.sort_order.unwrap_or(prompt.sort_order);
    prompt.external_name = plan.external_name.clone().or(prompt.external_name.take());
    if let Some(tags) = &plan.tags {
        prompt.tags.clone_from(tags);
    }
    if let Some(release) = plan.release {
        prompt.set_release(release);
    }
    if prompt.live_version.is_none() {
        prompt.resume_version = plan.resume_version.unwrap_or(prompt.resume_version);
    }
}

/// The lineage goes last, in place of the marks that the other changes made.
async fn store_extras(tx: &mut Conn, planned: &[(PromptId, &Plan)]) -> Result<()> {
    let mut adopted: Vec<(PromptId, &Aspect, &str)> = Vec::new();
    for &(prompt, plan) in planned {
        for (label, version) in &plan.labels {
            labels::store(tx, prompt, label, *version).await?;
        }
        for (name, values) in &plan.sample_sets {
            test_runs::store_set(tx, prompt, name, values.clone()).await?;
        }
        if let Some(name) = &plan.source_name {
            sql!("UPDATE prompts SET source_name = $2 WHERE id = $1", prompt, name).execute(tx).await?;
        }
        if let Some(details) = &plan.imported_details {
            sql!("UPDATE prompts SET imported_details = $2 WHERE id = $1", prompt, details).execute(tx).await?;
        }
        for version in &plan.once_live {
            versions::set_was_live(tx, prompt, *version, true).await?;
        }
        adopted.extend(plan.lineage.iter().map(|(aspect, marks)| (prompt, aspect, marks.as_str())));
    }
    lineage::adopt(tx, &adopted).await
}
