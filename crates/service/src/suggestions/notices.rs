//! The mails about suggestions: an admin's daily digest, and what was decided on an author's. Each is a job.

use std::time::Duration;

use domain::{Email, Locale, Reference, Result, Timestamp};
use store::{Conn, row, sql};

use super::{FROM, Suggestion, find};
use crate::{
    Service, User,
    base::{
        jobs::{Job, JobKind},
        now,
    },
};

const DAY: Duration = Duration::from_secs(24 * 60 * 60);
/// About a day's worth.
const MOST_ATTEMPTS: i64 = 36;
const MOST_LISTED: i64 = 50;

row! {
    #[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    pub struct MailWishes {
        pub wants_digests: bool,
        pub wants_decisions: bool,
    }
}

pub struct Notice {
    job: Job,
    claimed_at: Timestamp,
    pub email: Email,
    pub language: Locale,
    pub news: News,
}

pub enum News {
    /// The newest first, in all the organizations that the person is an admin of.
    Digest(Vec<Waiting>),
    Decision {
        organization_slug: String,
        suggestion: Box<Suggestion>,
    },
}

row! {
    pub struct Waiting {
        pub organization_slug: String,
        pub organization_name: String,
        pub title: String,
        created_at: Timestamp,
    }
}

/// An admin who has such a job is due a digest already, or had one today.
pub(super) async fn queue_digests(tx: &mut Conn, suggestion: &Suggestion) -> Result<()> {
    let admins =
        "SELECT user_id AS id FROM memberships WHERE organization_id = $1 AND role = 'admin' AND user_id <> $2";
    let admins = sql!(admins, suggestion.organization_id, suggestion.user_id);
    JobKind::DigestMail.queue(tx, admins, suggestion.created_at).await
}

pub(super) async fn queue_decision(tx: &mut Conn, suggestion: &Suggestion) -> Result<()> {
    JobKind::DecisionMail.queue(tx, sql!("SELECT $1 AS id", suggestion.id), now()).await
}

impl User {
    pub async fn mail_wishes(&self) -> Result<MailWishes> {
        sql!("SELECT wants_digests, wants_decisions FROM users WHERE id = $1", self.id())
            .one(&mut self.read().await?)
            .await
    }

    pub async fn set_mail_wishes(&self, digests: Option<bool>, decisions: Option<bool>) -> Result<()> {
        let mut tx = self.begin().await?;
        let update = "UPDATE users SET wants_digests = coalesce($2, wants_digests), wants_decisions = coalesce($3, wants_decisions) WHERE id = $1";
        sql!(update, self.id(), digests, decisions).execute(&mut tx).await?;
        tx.commit().await
    }
}

impl Service {
    /// Takes a mail that is due. One that has nothing left to say, or is not wanted, is dropped.
    pub async fn claim_notice(&self) -> Result<Option<Notice>> {
        while let Some((job, mut tx)) = self.claim_job(&[JobKind::DigestMail, JobKind::DecisionMail]).await? {
            let claimed_at = now();
            let news = match job.kind {
                _ if job.attempts > MOST_ATTEMPTS => None,
                JobKind::DigestMail => digest(&mut tx, &job).await?,
                _ => decision(&mut tx, &job).await?,
            };
            if let Some((user, news)) = news {
                let person = sql!("SELECT email, language FROM users WHERE id = $1", user);
                if let Some((email, language)) = person.optional::<(Email, Option<Locale>)>(&mut tx).await? {
                    tx.commit().await?;
                    return Ok(Some(Notice { job, claimed_at, email, language: language.unwrap_or_default(), news }));
                }
            }
            job.finish(&mut tx).await?;
            tx.commit().await?;
        }
        Ok(None)
    }

    /// A digest's job stays for a day, and so holds the next digest back.
    pub async fn finish_notice(&self, notice: &Notice) -> Result<()> {
        let mut tx = self.db.write_as_system().await?;
        match notice.news {
            News::Digest(_) => notice.job.repeat(&mut tx, notice.claimed_at, now().plus(DAY)).await?,
            News::Decision { .. } => notice.job.finish(&mut tx).await?,
        }
        tx.commit().await
    }

    pub async fn retry_notice(&self, notice: &Notice) -> Result<()> {
        self.retry_job(&notice.job).await
    }
}

/// Also gives the id of the author.
async fn decision(conn: &mut Conn, job: &Job) -> Result<Option<(String, News)>> {
    let select = "SELECT u.id, o.id, o.slug FROM suggestions s JOIN organizations o ON o.id = s.organization_id
                  JOIN memberships m ON m.organization_id = o.id AND m.user_id = s.user_id
                  JOIN users u ON u.id = s.user_id WHERE s.id = $1 AND u.wants_decisions = 1";
    let found: Option<(String, String, String)> = sql!(select, job.subject_id).optional(conn).await?;
    let Some((author, org, organization_slug)) = found else { return Ok(None) };
    let suggestion = Box::new(find(conn, sql!(FROM, org), &Reference::new(&job.subject_id)).await?);
    Ok(Some((author, News::Decision { organization_slug, suggestion })))
}

/// Also gives the id of the admin. There is none unless a suggestion came after their last digest.
async fn digest(conn: &mut Conn, job: &Job) -> Result<Option<(String, News)>> {
    let select = "SELECT o.slug AS organization_slug, o.name AS organization_name, s.title, s.created_at
                  FROM users u JOIN memberships m ON m.user_id = u.id AND m.role = 'admin'
                  JOIN organizations o ON o.id = m.organization_id
                  JOIN suggestions s ON s.organization_id = o.id AND s.status = 'open' AND coalesce(s.user_id, '') <> u.id
                  WHERE u.id = $1 AND u.wants_digests = 1 ORDER BY s.created_at DESC LIMIT $2";
    let waiting: Vec<Waiting> = sql!(select, job.subject_id, MOST_LISTED).all(conn).await?;
    let has_new = waiting.first().is_some_and(|newest| newest.created_at >= job.queued_at);
    Ok(has_new.then(|| (job.subject_id.clone(), News::Digest(waiting))))
}
