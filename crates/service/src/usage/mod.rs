//! How often prompts are used. Counts gather in memory and are written in batches, away from any request.

mod care;
mod report;

use std::{
    collections::BTreeMap,
    sync::{Mutex, MutexGuard, PoisonError},
};

pub use care::Neglected;
use domain::{OrgId, PromptId, Result, Timestamp};
pub use report::{Counts, PromptUsage, Report, TrialUsage};
use store::{Batched, Value, sql, values};

use crate::{Member, Service, User, base::now, library::Prompt};

#[derive(Clone, Copy, Debug)]
pub enum Use {
    View,
    Copy,
    Download,
    Fetch,
}

/// Keeps each transaction short, so that an admin's save never waits long.
const ROWS_AT_ONCE: usize = 256;

/// An organization, a prompt, its version, the day and the start of the trial.
type Key = (OrgId, PromptId, i64, i64, Timestamp);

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
    /// Counts a use of a prompt that this member was just given, and of each prompt that it includes.
    pub fn count(&self, prompt: &Prompt, kind: Use) {
        self.service.count(prompt, kind);
    }
}

impl User {
    /// Counts a use of a prompt of any of the user's organizations.
    pub fn count(&self, prompt: &Prompt, kind: Use) {
        self.service.count(prompt, kind);
    }
}

impl Service {
    fn count(&self, prompt: &Prompt, kind: Use) {
        let mut counts = [0; 4];
        counts[kind as usize] = 1;
        let trial = prompt.trial.map_or(Timestamp(0), |trial| trial.started_at);
        self.uncounted.add((prompt.organization_id, prompt.id, prompt.version, now().day(), trial), counts);
        for (part, version) in &prompt.included {
            self.uncounted.add((prompt.organization_id, *part, *version, now().day(), Timestamp(0)), counts);
        }
    }

    /// Writes the counts, when tokens were last used, and visits. Counts that cannot be written are kept for the next
    /// time.
    pub async fn flush_usage(&self) -> Result<()> {
        let batch: Vec<(Key, [i64; 4])> = std::mem::take(&mut *self.uncounted.lock()).into_iter().collect();
        let mut outcome = self.flush_token_uses().await.and(self.flush_visits().await);
        let by_organization = batch.chunk_by(|(one, _), (other, _)| one.0 == other.0);
        for part in Vec::from_iter(by_organization.flat_map(|own| own.chunks(ROWS_AT_ONCE))) {
            if outcome.is_ok() {
                outcome = self.write_usage(part).await;
            }
            if outcome.is_err() {
                part.iter().for_each(|(key, counts)| self.uncounted.add(*key, *counts));
            }
        }
        outcome
    }

    /// All of `batch` is of one organization.
    async fn write_usage(&self, batch: &[(Key, [i64; 4])]) -> Result<()> {
        let Some(((org, ..), _)) = batch.first() else { return Ok(()) };
        let mut totals: BTreeMap<PromptId, i64> = BTreeMap::new();
        let mut counts: Vec<Vec<Value>> = Vec::new();
        for &((org, prompt, version, day, trial), [views, copies, downloads, fetches]) in batch {
            *totals.entry(prompt).or_default() += views + copies + downloads + fetches;
            counts.push(values![prompt, version, day, trial, org, views, copies, downloads, fetches]);
        }
        let totals: Vec<Vec<Value>> = totals.into_iter().map(|(prompt, uses)| values![prompt, uses]).collect();
        let mut tx = self.db.write_as_system().await?;
        // Admins take this lock before any prompt's, so on PostgreSQL we cannot deadlock with them. The revision stays.
        sql!("UPDATE organizations SET revision = revision WHERE id = $1", *org).execute(&mut tx).await?;
        let prompts = Batched("UPDATE prompts SET uses = uses + column2 FROM (", ") AS given WHERE id = column1");
        prompts.rows(&mut tx, totals.clone()).await?;
        let listings =
            Batched("UPDATE listings SET uses = uses + column2 FROM (", ") AS given WHERE prompt_id = column1");
        listings.rows(&mut tx, totals).await?;
        // A prompt may have been erased meanwhile.
        let upsert = Batched(
            "INSERT INTO usage_counts
                 (prompt_id, version, day, trial_started_at, organization_id, views, copies, downloads, fetches)
             SELECT * FROM (",
            ") AS given WHERE EXISTS (SELECT 1 FROM prompts WHERE id = column1)
             ON CONFLICT (prompt_id, version, day, trial_started_at) DO UPDATE SET
                 views = usage_counts.views + excluded.views, copies = usage_counts.copies + excluded.copies,
                 downloads = usage_counts.downloads + excluded.downloads, fetches = usage_counts.fetches + excluded.fetches",
        );
        upsert.rows(&mut tx, counts).await?;
        tx.commit().await
    }
}
