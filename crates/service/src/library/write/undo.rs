//! Takes a bulk action back. An undo comes from the browser, so it can do only what an admin could do by hand.

use domain::{
    CollectionId, Error, Result, SegmentId, Status, Timestamp,
    bulk::{Former, FormerTrial, Undo, UndoStep, Undone},
    limits, phrase, text,
};
use store::{Conn, sql};

use super::Change;
use crate::{
    Admin,
    base::now,
    library::{
        Trial,
        model::{row::PromptRow, versions},
    },
};

impl Admin {
    /// A prompt that has changed since the action is left alone.
    pub async fn undo_bulk(&self, undo: &Undo) -> Result<Undone> {
        let mut changes = self.begin_changes().await?;
        if undo.0.len() > limits::BULK_PROMPTS {
            return Err(damaged());
        }
        let mut restored = 0;
        for step in &undo.0 {
            let found = self.find_row(changes.tx(), &step.prompt.into()).await?;
            if let Some(before) = found.filter(|row| row.updated_at.0 == step.left_at)
                && let Some(change) = self.undoing(changes.tx(), before, step).await?
            {
                changes.apply(change).await?;
                restored += 1;
            }
        }
        changes.commit().await?;
        Ok(Undone { restored, changed_since: undo.0.len() - restored })
    }

    /// The change that takes `step` back. There is none if the prompt's former place has gone.
    async fn undoing(&self, tx: &mut Conn, before: PromptRow, step: &UndoStep) -> Result<Option<Change>> {
        let mut change = Change::to(before);
        let row = &mut change.row;
        match step.former {
            Former::Release { status, live, resume, trial } => {
                // Its text is waiting again, so an import may publish it.
                let first_released = row.live_version.filter(|_| step.is_first_release && live.is_none());
                change.was_live.extend(first_released.map(|version| (version, false)));
                row.status = status;
                row.live_version = live;
                row.resume_version = resume;
                row.set_trial(trial.map(checked_trial).transpose()?);
                check_release(tx, row).await?;
            }
            Former::Place { collection, segment } => {
                if !self.has_place(tx, collection, segment).await? {
                    return Ok(None);
                }
                row.collection_id = collection;
                row.segment_id = segment;
            }
            Former::Tags(ref tags) => row.tags = text::tags("undo", tags).map_err(|_| damaged())?,
        }
        Ok(Some(change))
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

async fn check_release(tx: &mut Conn, row: &PromptRow) -> Result<()> {
    let fits_status = match row.status {
        Status::Published => row.live_version.is_some() && row.resume_version.is_none(),
        Status::Draft | Status::Archived => row.live_version.is_none() && row.trial_version.is_none(),
    };
    let known = versions::numbers(tx, row.id).await?;
    let named = [row.live_version, row.resume_version, row.trial_version];
    if fits_status && named.iter().flatten().all(|version| known.contains(version)) { Ok(()) } else { Err(damaged()) }
}

fn damaged() -> Error {
    Error::invalid("undo", phrase!(errors.undo_damaged))
}
