//! One action on many prompts, all or nothing.

use std::collections::{HashMap, HashSet};

use domain::{
    CollectionId, Error, FieldErrors, PromptId, Reference, Result, SegmentId, Status,
    bulk::{BulkAction, BulkOutcome, Former, FormerTrial, HeldBack, Undo, UndoStep},
    limits, phrase, text,
};
use store::Conn;

use super::Change;
use crate::{
    Admin,
    library::{
        Collection, Segment, Warning,
        includes::VersionId,
        model::{row::PromptRow, versions},
    },
};

/// An action that passed its checks, with its place found.
enum CheckedAction {
    Publish,
    Unpublish,
    Archive,
    Restore,
    Move { collection: CollectionId, segment: Option<SegmentId> },
    Tag { add: Vec<String>, removed_keys: HashSet<String> },
}

impl Admin {
    /// Each prompt is changed and logged as it would be by itself. A refusal names the prompt at fault. Publishing
    /// leaves a prompt as a draft if it has a warning, or includes a prompt that has.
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
        let mut changes = self.begin_changes().await?;
        let action = self.check_action(changes.tx(), action).await?;
        let mut held_back: Vec<HeldBack> = Vec::new();
        let mut steps: Vec<UndoStep> = Vec::new();
        for prompt in prompts {
            let before = self.find_row(changes.tx(), prompt).await?.ok_or_else(|| unknown_prompt(prompt))?;
            let mut change = Change::to(before.clone());
            let row = &mut change.row;
            if let Err(refusal) = action.apply_to(row) {
                let title = before.latest_title(changes.tx()).await?;
                return Err(refusal.reworded(|reason| phrase!(errors.bulk_refused, title, slug = before.slug, reason)));
            }
            // A prompt that was saved or unpublished since its warnings were checked is held back too.
            let is_held = |cleared: &HashSet<VersionId>| !cleared.contains(&(row.id, row.version_to_publish()));
            if *row != before && cleared.as_ref().is_some_and(is_held) {
                held_back.push(HeldBack { title: before.latest_title(changes.tx()).await?, slug: before.slug });
            } else if *row != before {
                let is_first_release = match row.live_version.filter(|_| before.live_version.is_none()) {
                    Some(live) => !versions::was_live(changes.tx(), row.id, live).await?,
                    None => false,
                };
                let left_at = changes.apply(change).await?.updated_at.0;
                steps.push(UndoStep { prompt: before.id, left_at, former: action.replaces(before), is_first_release });
            }
        }
        changes.commit().await?;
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

    async fn check_action(&self, tx: &mut Conn, action: &BulkAction) -> Result<CheckedAction> {
        match action {
            BulkAction::Publish => Ok(CheckedAction::Publish),
            BulkAction::Unpublish => Ok(CheckedAction::Unpublish),
            BulkAction::Archive => Ok(CheckedAction::Archive),
            BulkAction::Restore => Ok(CheckedAction::Restore),
            BulkAction::Move { collection, segment } => self.check_move(tx, collection, segment.as_ref()).await,
            BulkAction::Tag { add, remove } => check_tags(add, remove),
        }
    }

    async fn check_move(
        &self,
        tx: &mut Conn,
        collection: &Reference,
        segment: Option<&Reference>,
    ) -> Result<CheckedAction> {
        let found: Option<Collection> = self.all_collections().find(tx, collection).await?;
        let collection = found.ok_or_else(|| Error::invalid("collection", phrase!(errors.unknown_collection)))?.id;
        let Some(segment) = segment else { return Ok(CheckedAction::Move { collection, segment: None }) };
        let found: Option<Segment> = self.segments_of(collection).find(tx, segment).await?;
        let segment = found.ok_or_else(|| Error::invalid("segment", phrase!(errors.unknown_segment)))?.id;
        Ok(CheckedAction::Move { collection, segment: Some(segment) })
    }
}

fn check_tags(add: &[String], remove: &[String]) -> Result<CheckedAction> {
    let mut problems = FieldErrors::default();
    let add = problems.check(text::tags("add", add))?.unwrap_or_default();
    let remove = problems.check(text::tags("remove", remove))?.unwrap_or_default();
    problems.finish()?;
    if add.is_empty() && remove.is_empty() {
        return Err(Error::invalid("add", phrase!(errors.bulk_no_tags)));
    }
    Ok(CheckedAction::Tag { add, removed_keys: remove.iter().map(|tag| text::tag_key(tag)).collect() })
}

fn unknown_prompt(prompt: &Reference) -> Error {
    let prompt: String = prompt.to_string().chars().take(limits::SLUG_CHARS).collect();
    Error::not_found(phrase!(errors.bulk_unknown_prompt, prompt))
}

impl CheckedAction {
    fn apply_to(&self, row: &mut PromptRow) -> Result<()> {
        match self {
            Self::Publish => row.publish()?,
            Self::Unpublish if row.status == Status::Published => row.withdraw(Status::Draft),
            Self::Unpublish => {}
            Self::Archive => row.withdraw(Status::Archived),
            Self::Restore => row.restore(),
            Self::Move { collection, segment } => {
                row.collection_id = *collection;
                row.segment_id = *segment;
            }
            Self::Tag { add, removed_keys } => {
                row.tags.retain(|tag| !removed_keys.contains(&text::tag_key(tag)));
                row.tags = text::tags("add", &[&row.tags[..], add].concat())?;
            }
        }
        Ok(())
    }

    fn replaces(&self, before: PromptRow) -> Former {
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
