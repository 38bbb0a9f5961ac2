//! Carries a plan out. Everything that could refuse the record was checked when it was made.

use domain::{CollectionId, Reference, Result, SegmentId, Timestamp};

use super::{
    Options,
    composing::Composing,
    decide::Decision,
    plan::Plan,
    record::{Record, Shape},
};
use crate::{
    Admin,
    catalog::{
        Collection, DEFAULT_COLLECTION, Place, Segment, group::Siblings, labels, lineage, listing, ordering,
        record::PromptRecord, versions,
    },
    db::{Conn, FromRow, Sql, sql},
    formats::entries::{CollectionEntry, GroupEntry},
    internal, test_runs,
};

impl Admin {
    pub(super) async fn apply(
        &self,
        tx: &mut Conn,
        record: &Record,
        decision: Decision,
        options: &Options,
        composing: &mut Composing,
    ) -> Result<()> {
        match decision {
            Decision::Create { slug, plan } => {
                let fallback = Place::Titled(options.collection.as_deref().unwrap_or(DEFAULT_COLLECTION).to_owned());
                let collection = self.resolve_collection(tx, record.collection.as_ref().unwrap_or(&fallback)).await?;
                self.create_planned(tx, self.new_record(slug, collection), record, plan, composing).await
            }
            Decision::Update { prompt, plan } => self.update_planned(tx, &prompt, record, &plan, composing).await,
            Decision::RepeatsEarlierRecord => Ok(()),
        }
    }

    async fn create_planned(
        &self,
        tx: &mut Conn,
        mut prompt: PromptRecord,
        record: &Record,
        mut plan: Plan,
        composing: &mut Composing,
    ) -> Result<()> {
        let all = sql!("FROM prompts WHERE organization_id = $1", self.org_id());
        prompt.sort_order = ordering::given_or_last(tx, plan.sort_order, all).await?;
        prompt.segment_id =
            self.resolve_segment(tx, prompt.collection_id, record.segment.as_ref().and_then(Option::as_ref)).await?;
        take_planned(&mut prompt, &plan);
        if let Shape::Export(exported) = &record.shape {
            prompt.created_at = exported.created_at.unwrap_or(prompt.created_at);
            prompt.updated_at = exported.updated_at.unwrap_or(prompt.updated_at);
            prompt.live_updated_at = prompt.updated_at;
        }
        prompt.store(tx).await?;
        for new in &plan.new_versions {
            versions::append(tx, prompt.id, new, self.user_id).await?;
        }
        composing.note(None, &prompt, &plan, record);
        store_extras(tx, &prompt, &plan).await?;
        match plan.new_versions.pop() {
            // This saves reading the text back.
            Some(only) if plan.new_versions.is_empty() => listing::add(tx, &prompt, only.number, &only.content).await,
            _ => listing::rebuild(tx, &prompt).await,
        }
    }

    async fn update_planned(
        &self,
        tx: &mut Conn,
        before: &PromptRecord,
        record: &Record,
        plan: &Plan,
        composing: &mut Composing,
    ) -> Result<()> {
        let mut prompt = before.clone();
        if plan.moves {
            if let Some(place) = &record.collection {
                prompt.collection_id = self.resolve_collection(tx, place).await?;
            }
            prompt.segment_id = self
                .resolve_segment(tx, prompt.collection_id, record.segment.as_ref().and_then(Option::as_ref))
                .await?;
        }
        for new in &plan.new_versions {
            versions::append(tx, prompt.id, new, self.user_id).await?;
        }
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
        composing.note(Some(before), &prompt, plan, record);
        store_extras(tx, &prompt, plan).await
    }

    async fn resolve_collection(&self, tx: &mut Conn, place: &Place) -> Result<CollectionId> {
        let collection: Option<Collection> = self.all_collections().resolve(tx, place).await?;
        collection.map(|collection| collection.id).ok_or_else(|| internal("a record's collection has no title"))
    }

    async fn resolve_segment(
        &self,
        tx: &mut Conn,
        collection: CollectionId,
        place: Option<&Place>,
    ) -> Result<Option<SegmentId>> {
        let Some(place) = place else { return Ok(None) };
        Ok(self.segments_of(collection).resolve::<Segment>(tx, place).await?.map(|segment| segment.id))
    }

    pub(super) async fn add_missing_collections(
        &self,
        tx: &mut Conn,
        collections: &[CollectionEntry],
        started_at: Timestamp,
    ) -> Result<()> {
        for entry in collections {
            let collection: Collection = add_group(tx, self.all_collections(), &entry.group, started_at).await?;
            for segment in &entry.segments {
                add_group::<Segment>(tx, self.segments_of(collection.id), segment, started_at).await?;
            }
        }
        Ok(())
    }
}

/// One that is here keeps all that it has, and gains only the Polish texts that it lacks.
async fn add_group<T: FromRow>(
    tx: &mut Conn,
    siblings: Siblings,
    entry: &GroupEntry,
    started_at: Timestamp,
) -> Result<T> {
    let slug = Reference::new(&entry.slug);
    // Prompts that stand before it in the file have made it, knowing only its slug.
    let made_by_this_import = sql!("SELECT id")
        .then(siblings.source())
        .then(Sql::named(&slug))
        .then(sql!("AND created_at >= $1", started_at));
    if let Some(id) = made_by_this_import.optional(tx).await? {
        return siblings.update(tx, id, &entry.input()).await;
    }
    siblings.add_missing_polish(tx, &slug.to_string(), &entry.input()).await?;
    if let Some(existing) = siblings.find(tx, &slug).await? {
        return Ok(existing);
    }
    siblings.create(tx, &entry.input()).await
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
async fn store_extras(tx: &mut Conn, prompt: &PromptRecord, plan: &Plan) -> Result<()> {
    for (label, version) in &plan.labels {
        labels::store(tx, prompt.id, label, *version).await?;
    }
    for (name, values) in &plan.sample_sets {
        test_runs::store_set(tx, prompt.id, name, values.clone()).await?;
    }
    if let Some(name) = &plan.source_name {
        sql!("UPDATE prompts SET source_name = $2 WHERE id = $1", prompt.id, name).execute(tx).await?;
    }
    for version in &plan.once_live {
        versions::note_live(tx, prompt.id, *version).await?;
    }
    for (aspect, marks) in &plan.lineage {
        lineage::adopt(tx, prompt.id, aspect, marks).await?;
    }
    Ok(())
}
