//! One action on many prompts, all or nothing.

use std::collections::{HashMap, HashSet};

use domain::{
    CollectionId, Error, FieldErrors, PromptId, Reference, Result, SegmentId, Status,
    bulk::{BulkAction, BulkOutcome, Former, FormerTrial, HeldBack, Undo, UndoStep},
    limits, phrase, text,
};

use super::{
    Collection, Segment, Warning,
    includes::{self, Touched, VersionId},
    record::PromptRecord,
    versions,
};
use crate::{Admin, db::Conn};

/// An action that passed its checks, with its place found.
enum Change {
    Publish,
    Unpublish,
    Archive,
    Restore,
    Move { collection: CollectionId, segment: Option<SegmentId> },
    Tag { add: Vec<String>, removed_keys: HashSet<String> },
}

impl Admin {
    /// Each prompt is changed, marked and logged as it would be by itself. A refusal names the prompt at fault.
    /// Publishing leaves a prompt with a warning as a draft, and so one that includes it.
    pub async fn bulk(&self, prompts: &[Reference], action: &BulkAction) -> Result<BulkOutcome> {
        self.require_write()?;
        if prompts.is_empty() {
            return Err(Error::invalid("prompts", phrase!(errors.bulk_none)));
        }
        if prompts.len() > limits::BULK_PROMPTS {
            return Err(Error::invalid("prompts", phrase!(errors.bulk_too_many, most = limits::BULK_PROMPTS)));
        }
        let cleared = match action {
            BulkAction::Publish => Some(Box::pin(self.cleared_to_publish(prompts)).await?),
            _ => None,
        };
        let mut tx = self.begin().await?;
        let change = self.check_action(&mut tx, action).await?;
        let mut held_back: Vec<HeldBack> = Vec::new();
        let mut steps: Vec<UndoStep> = Vec::new();
        let mut touched: Vec<Touched> = Vec::new();
        for prompt in prompts {
            let before = self.record(&mut tx, prompt).await?.ok_or_else(|| unknown_prompt(prompt))?;
            let mut record = before.clone();
            if let Err(refusal) = change.apply_to(&mut record) {
                let title = before.latest_title(&mut tx).await?;
                return Err(refusal.reworded(|reason| phrase!(errors.bulk_refused, title, slug = before.slug, reason)));
            }
            // One that was saved or unpublished since it was looked at is not cleared either.
            let is_held = |cleared: &HashSet<VersionId>| !cleared.contains(&(record.id, record.version_to_publish()));
            if record != before && cleared.as_ref().is_some_and(is_held) {
                held_back.push(HeldBack { title: before.latest_title(&mut tx).await?, slug: before.slug });
            } else if record != before {
                let is_first_release = match record.live_version.filter(|_| before.live_version.is_none()) {
                    Some(live) => !versions::was_live(&mut tx, record.id, live).await?,
                    None => false,
                };
                record.store_changes(&mut tx, &before).await?;
                self.log_change(&mut tx, Some(&before), &record).await?;
                touched.extend(Touched::between(Some(&before), &record));
                steps.push(UndoStep {
                    prompt: record.id,
                    left_at: record.updated_at.0,
                    former: change.replaces(before),
                    is_first_release,
                });
            }
        }
        includes::settle(&mut tx, &touched).await?;
        tx.commit().await?;
        Ok(BulkOutcome { changed: steps.len(), held_back, undo: Undo(steps) })
    }

    /// The versions that may go live unseen. Reading them all can be slow, so it is done before the lock is taken.
    async fn cleared_to_publish(&self, prompts: &[Reference]) -> Result<HashSet<VersionId>> {
        let mut parts_of_cleared: HashMap<VersionId, HashSet<PromptId>> = HashMap::new();
        let mut held: Vec<PromptId> = Vec::new();
        for prompt in prompts {
            match self.inspect_to_publish(prompt).await? {
                Some(((id, _), found)) if found.warnings.iter().any(Warning::needs_consent) => held.push(id),
                found => parts_of_cleared.extend(found.map(|(version, found)| (version, found.parts))),
            }
        }
        while let Some(part) = held.pop() {
            held.extend(parts_of_cleared.extract_if(|_, parts| parts.contains(&part)).map(|((id, _), _)| id));
        }
        Ok(parts_of_cleared.into_keys().collect())
    }

    async fn check_action(&self, tx: &mut Conn, action: &BulkAction) -> Result<Change> {
        match action {
            BulkAction::Publish => Ok(Change::Publish),
            BulkAction::Unpublish => Ok(Change::Unpublish),
            BulkAction::Archive => Ok(Change::Archive),
            BulkAction::Restore => Ok(Change::Restore),
            BulkAction::Move { collection, segment } => self.check_move(tx, collection, segment.as_ref()).await,
            BulkAction::Tag { add, remove } => check_tags(add, remove),
        }
    }

    async fn check_move(&self, tx: &mut Conn, collection: &Reference, segment: Option<&Reference>) -> Result<Change> {
        let found: Option<Collection> = self.all_collections().find(tx, collection).await?;
        let collection = found.ok_or_else(|| Error::invalid("collection", phrase!(errors.unknown_collection)))?.id;
        let Some(segment) = segment else { return Ok(Change::Move { collection, segment: None }) };
        let found: Option<Segment> = self.segments_of(collection).find(tx, segment).await?;
        let segment = found.ok_or_else(|| Error::invalid("segment", phrase!(errors.unknown_segment)))?.id;
        Ok(Change::Move { collection, segment: Some(segment) })
    }
}

fn check_tags(add: &[String], remove: &[String]) -> Result<Change> {
    let mut problems = FieldErrors::default();
    let add = problems.check(text::tags("add", add))?.unwrap_or_default();
    let remove = problems.check(text::tags("remove", remove))?.unwrap_or_default();
    problems.finish()?;
    if add.is_empty() && remove.is_empty() {
        return Err(Error::invalid("add", phrase!(errors.bulk_no_tags)));
    }
    Ok(Change::Tag { add, removed_keys: remove.iter().map(|tag| text::tag_key(tag)).collect() })
}

fn unknown_prompt(prompt: &Reference) -> Error {
    let prompt: String = prompt.to_string().chars().take(limits::SLUG_CHARS).collect();
    Error::not_found(phrase!(errors.bulk_unknown_prompt, prompt))
}

impl Change {
    fn apply_to(&self, record: &mut PromptRecord) -> Result<()> {
        match self {
            Self::Publish => record.publish()?,
            Self::Unpublish if record.status == Status::Published => record.withdraw(Status::Draft),
            Self::Unpublish => {}
            Self::Archive => record.withdraw(Status::Archived),
            Self::Restore => record.restore(),
            Self::Move { collection, segment } => {
                record.collection_id = *collection;
                record.segment_id = *segment;
            }
            Self::Tag { add, removed_keys } => {
                record.tags.retain(|tag| !removed_keys.contains(&text::tag_key(tag)));
                record.tags = text::tags("add", &[&record.tags[..], add].concat())?;
            }
        }
        Ok(())
    }

    fn replaces(&self, before: PromptRecord) -> Former {
        match self {
            Self::Publish | Self::Unpublish | Self::Archive | Self::Restore => {
                let trial = before.release().trial.zip(before.trial_started_at);
                Former::Release {
                    status: before.status,
                    live: before.live_version,
                    resume: before.resume_version,
                    trial: trial.map(|((version, percentage), since)| FormerTrial {
                        version,
                        percentage,
                        started_at: since.0,
                    }),
                }
            }
            Self::Move { .. } => Former::Place { collection: before.collection_id, segment: before.segment_id },
            Self::Tag { .. } => Former::Tags(before.tags),
        }
    }
}
