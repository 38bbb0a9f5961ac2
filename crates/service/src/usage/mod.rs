//! How often prompts are used. Counts gather in memory and are written in batches, away from any request.

mod care;
mod report;

use std::{
    collections::BTreeMap,
    sync::{Mutex, MutexGuard, PoisonError},
};

pub use care::Neglected;
use domain::{PromptId, Result, Timestamp};
pub use report::{Counts, PromptUsage, Report, TrialUsage};

use crate::{
    Member, Service,
    catalog::Prompt,
    db::{Engine, sql},
    now,
};

#[derive(Clone, Copy, Debug)]
pub enum Use {
    View,
    Copy,
    Download,
    Fetch,
}

/// A prompt, its version, the day and the start of the trial.
type Key = (PromptId, i64, i64, Timestamp);

/// Each count is at the index of its [`Use`].
#[derive(Default)]
pub(crate) struct Batch(Mutex<BTreeMap<Key, [i64; 4]>>);

impl Batch {
    fn lock(&self) -> MutexGuard<'_, BTreeMap<Key, [i64; 4]>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn add(&self, key: Key, more: [i64; 4]) {
        self.lock().entry(key).or_default().iter_mut().zip(more).for_each(|(count, more)| *count += more);
    }
}

impl Member {
    /// Counts a use of a prompt that this member was just given.
    pub fn count(&self, prompt: &Prompt, kind: Use) {
        let mut counts = [0; 4];
        counts[kind as usize] = 1;
        let trial = prompt.trial.map_or(Timestamp(0), |trial| trial.started_at);
        self.service.uncounted.add((prompt.id, prompt.version, now().day(), trial), counts);
    }
}

impl Service {
    /// Also writes when tokens were last used, and visits. Counts that cannot be written are kept for the next time.
    pub async fn flush_usage(&self) -> Result<()> {
        let batch: Vec<(Key, [i64; 4])> = std::mem::take(&mut *self.uncounted.lock()).into_iter().collect();
        let mut outcome = self.flush_token_uses().await.and(self.flush_visits().await);
        // Short transactions, so that an admin's save never waits long. On PostgreSQL, holding one prompt's row while
        // waiting for another's could deadlock an import.
        for part in batch.chunks(if self.db.engine == Engine::Sqlite { 200 } else { 1 }) {
            if outcome.is_ok() {
                outcome = self.write_usage(part).await;
            }
            if outcome.is_err() {
                part.iter().for_each(|(key, counts)| self.uncounted.add(*key, *counts));
            }
        }
        outcome
    }

    async fn write_usage(&self, batch: &[(Key, [i64; 4])]) -> Result<()> {
        let mut tx = self.db.write_as_system().await?;
        for ((prompt, version, day, trial), [views, copies, downloads, fetches]) in batch.iter().copied() {
            let uses = views + copies + downloads + fetches;
            sql!("UPDATE prompts SET uses = uses + $2 WHERE id = $1", prompt, uses).execute(&mut tx).await?;
            sql!("UPDATE listings SET uses = uses + $2 WHERE prompt_id = $1", prompt, uses).execute(&mut tx).await?;
            // It finds no row for a prompt that was erased meanwhile.
            let upsert = "INSERT INTO usage_counts (prompt_id, version, day, trial_started_at, organization_id, views, copies, downloads, fetches)
                          SELECT id, $2, $3, $4, organization_id, $5, $6, $7, $8 FROM prompts WHERE id = $1
                          ON CONFLICT (prompt_id, version, day, trial_started_at) DO UPDATE SET
                              views = usage_counts.views + $5, copies = usage_counts.copies + $6,
                              downloads = usage_counts.downloads + $7, fetches = usage_counts.fetches + $8";
            sql!(upsert, prompt, version, day, trial, views, copies, downloads, fetches).execute(&mut tx).await?;
        }
        tx.commit().await
    }
}
