//! The queue of work that is done later, by any node. A job is queued in the transaction that causes it.
//!
//! A job holds only the id of what it is about, so what it says is read when it runs. One that is neither finished nor
//! retried, as when its node is killed, is claimed again after a minute.

use std::time::Duration;

use domain::{Result, Timestamp, Word};
use store::{Column, Conn, Sql, Value, row, sql};
use strum::{IntoStaticStr, VariantArray};

use super::now;
use crate::Service;

/// Longer than a job may take, so that two nodes never run one at once.
const CLAIM: Duration = Duration::from_secs(60);
/// Other nodes may take some of the due jobs first.
const CANDIDATES: i64 = 20;

/// Its name is stored.
#[derive(Clone, Copy, Debug, PartialEq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
#[expect(clippy::enum_variant_names, reason = "all jobs so far are mails")]
pub enum JobKind {
    /// A sign-in link or an invite. Its subject is a row of `sign_in_links`.
    LinkMail,
    /// The suggestions that wait for an admin, who is its subject.
    DigestMail,
    /// What became of a suggestion, which is its subject.
    DecisionMail,
}

impl JobKind {
    fn longest_retry_wait(self) -> Duration {
        match self {
            Self::LinkMail => Duration::from_secs(60),
            Self::DigestMail | Self::DecisionMail => Duration::from_secs(60 * 60),
        }
    }

    /// Queues a job for each `id` that `subjects` selects, unless it has one of this kind already.
    pub async fn queue(self, tx: &mut Conn, subjects: Sql, queued_at: Timestamp) -> Result<()> {
        let insert =
            "INSERT INTO jobs (kind, subject_id, queued_at, run_after, attempts) SELECT $1, id, $2, $2, 0 FROM (";
        // In one order, so that two transactions cannot wait for each other. SQLite needs the WHERE before ON CONFLICT.
        let unless_queued = sql!(") AS subjects WHERE 1 = 1 ORDER BY id ON CONFLICT DO NOTHING");
        sql!(insert, self, queued_at).then(subjects).then(unless_queued).execute(tx).await.map(drop)
    }
}

impl Column for JobKind {
    const NULL: Value = String::NULL;

    fn to_value(&self) -> Value {
        Value::from(&self.as_str())
    }

    fn from_value(value: Value) -> Option<Self> {
        Self::parse(&String::from_value(value)?)
    }
}

row! {
    #[derive(Debug)]
    pub struct Job {
        pub kind: JobKind,
        pub subject_id: String,
        pub queued_at: Timestamp,
        /// How many times it was claimed, this time included.
        pub attempts: i64,
    }
}

impl Job {
    /// Takes it out of the queue, whether it was done or given up.
    pub async fn finish(&self, tx: &mut Conn) -> Result<()> {
        sql!("DELETE FROM jobs").then(self.condition()).execute(tx).await.map(drop)
    }

    /// Keeps it as a new job that runs no sooner than `run_after`. Until then, queueing it again does nothing.
    pub async fn repeat(&self, tx: &mut Conn, queued_at: Timestamp, run_after: Timestamp) -> Result<()> {
        let update = sql!("UPDATE jobs SET queued_at = $1, run_after = $2, attempts = 0", queued_at, run_after);
        update.then(self.condition()).execute(tx).await.map(drop)
    }

    fn condition(&self) -> Sql {
        sql!("WHERE kind = $1 AND subject_id = $2", self.kind, self.subject_id)
    }
}

impl Service {
    /// Takes the job of one of `kinds` that has been due for longest. The claim counts once the caller commits.
    pub(crate) async fn claim_job(&self, kinds: &[JobKind]) -> Result<Option<(Job, Conn)>> {
        let select = sql!("SELECT * FROM jobs WHERE run_after <= $1 AND", now()).then(Sql::one_of("kind", kinds));
        let select = select.then(sql!("ORDER BY run_after LIMIT $1", CANDIDATES));
        let due: Vec<Job> = select.all(&mut self.db.read_as_system().await?).await?;
        for job in due {
            let mut tx = self.db.write_as_system().await?;
            let claim = sql!("UPDATE jobs SET run_after = $1, attempts = attempts + 1", now().plus(CLAIM));
            let claim = claim.then(job.condition()).then(sql!("AND run_after <= $1 RETURNING *", now()));
            if let Some(claimed) = claim.optional(&mut tx).await? {
                return Ok(Some((claimed, tx)));
            }
        }
        Ok(None)
    }

    /// Each retry waits twice as long as the last.
    pub(crate) async fn retry_job(&self, job: &Job) -> Result<()> {
        let wait = Duration::from_secs(1 << job.attempts.clamp(0, 20)).min(job.kind.longest_retry_wait());
        let mut tx = self.db.write_as_system().await?;
        sql!("UPDATE jobs SET run_after = $1", now().plus(wait)).then(job.condition()).execute(&mut tx).await?;
        tx.commit().await
    }
}
