//! Takes a bulk action back. An undo comes from the browser, so it can do only what an admin could do by hand.

use domain::{
    CollectionId, Error, Result, SegmentId, Status, Timestamp,
    bulk::{Former, FormerTrial, Undo, UndoStep, Undone},
    limits, phrase, text,
};

use super::{
    Trial,
    includes::{self, Touched},
    record::PromptRecord,
    versions,
};
use crate::{
    Admin,
    db::{Conn, sql},
    now,
};

impl Admin {
    /// A prompt that has changed since the action is left alone.
    pub async fn undo_bulk(&self, undo: &Undo) -> Result<Undone> {
        let mut tx = self.begin().await?;
        if undo.0.len() > limits::BULK_PROMPTS {
            return Err(damaged());
        }
        let mut restored = 0;
        let mut touched: Vec<Touched> = Vec::new();
        for step in &undo.0 {
            let found = self.record(&mut tx, &step.prompt.into()).await?;
            if let Some(before) = found.filter(|record| record.updated_at.0 == step.left_at)
                && let Some(after) = self.undo_step(&mut tx, &before, step).await?
            {
                restored += 1;
                touched.extend(Touched::between(Some(&before), &after));
            }
        }
        includes::settle(&mut tx, &touched).await?;
        tx.commit().await?;
        Ok(Undone { restored, changed_since: undo.0.len() - restored })
    }

    /// Gives the prompt if it was put back.
    async fn undo_step(&self, tx: &mut Conn, before: &PromptRecord, step: &UndoStep) -> Result<Option<PromptRecord>> {
        let mut record = before.clone();
        match step.former {
            Former::Release { status, live, resume, trial } => {
                record.status = status;
                record.live_version = live;
                record.resume_version = resume;
                record.set_trial(trial.map(checked_trial).transpose()?);
                check_release(tx, &record).await?;
                // Its text is waiting again, so an import may publish it.
                if let Some(version) = before.live_version.filter(|_| step.is_first_release && live.is_none()) {
                    versions::set_was_live(tx, record.id, version, false).await?;
                }
            }
            Former::Place { collection, segment } => {
                if !self.has_place(tx, collection, segment).await? {
                    return Ok(None);
                }
                record.collection_id = collection;
                record.segment_id = segment;
            }
            Former::Tags(ref tags) => record.tags = text::tags("undo", tags).map_err(|_| damaged())?,
        }
        record.store_changes(tx, before).await?;
        self.log_change(tx, Some(before), &record).await?;
        Ok(Some(record))
    }

    async fn has_place(&self, tx: &mut Conn, collection: CollectionId, segment: Option<SegmentId>) -> Result<bool> {
        let place = match segment {
            Some(segment) => self.segments_of(collection).source().then(sql!("AND id = $1", segment)),
            None => self.all_collections().source().then(sql!("AND id = $1", collection)),
        };
        sql!("SELECT 1").then(place).exists(tx).await
    }
}

fn checked_trial(FormerTrial { version, percentage, started_at }: FormerTrial) -> Result<Trial> {
    if !(1..=100).contains(&percentage) || started_at < 0 {
        return Err(damaged());
    }
    // Another node's clock may be ahead of ours.
    Ok(Trial { version, percentage, started_at: Timestamp(started_at).min(now()) })
}

async fn check_release(tx: &mut Conn, record: &PromptRecord) -> Result<()> {
    let fits_status = match record.status {
        Status::Published => record.live_version.is_some() && record.resume_version.is_none(),
        Status::Draft | Status::Archived => record.live_version.is_none() && record.trial_version.is_none(),
    };
    let known = versions::numbers(tx, record.id).await?;
    let named = [record.live_version, record.resume_version, record.trial_version];
    if fits_status && named.iter().flatten().all(|version| known.contains(version)) { Ok(()) } else { Err(damaged()) }
}

fn damaged() -> Error {
    Error::invalid("undo", phrase!(errors.undo_damaged))
}
