//! The queue of mails about suggestions, which any node may work on. What a mail says is read when it is sent.

use std::time::Duration;

use domain::{Email, Locale, Result, SuggestionId, Timestamp, UserId};

use super::{FROM, Suggestion, find};
use crate::{
    Service, User,
    db::{Conn, record, sql},
    now,
};

const DAY: Duration = Duration::from_secs(24 * 60 * 60);
/// Longer than a send may take, so that two nodes never send one mail at once.
const CLAIM: Duration = Duration::from_secs(60);
const LONGEST_RETRY_SECONDS: u64 = 60 * 60;
/// About a day's worth.
const MOST_ATTEMPTS: i64 = 36;
const MOST_LISTED: i64 = 50;

record! {
    #[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    pub struct MailWishes {
        pub wants_digests: bool,
        pub wants_decisions: bool,
    }
}

pub struct Notice {
    claim: Claim,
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

record! {
    pub struct Waiting {
        pub organization_slug: String,
        pub organization_name: String,
        pub title: String,
        created_at: Timestamp,
    }
}

record! {
    struct Claim {
        id: String,
        user_id: UserId,
        suggestion_id: Option<SuggestionId>,
        since: Timestamp,
        attempts: i64,
    }
}

/// An admin who has a row is due a digest already, or had one today.
pub(super) async fn queue_digests(tx: &mut Conn, suggestion: &Suggestion) -> Result<()> {
    let insert = "INSERT INTO notices (id, user_id, since, send_after, attempts)
                  SELECT user_id, user_id, $3, $3, 0 FROM memberships WHERE organization_id = $1 AND role = 'admin' AND user_id <> $2
                  ORDER BY user_id ON CONFLICT DO NOTHING";
    sql!(insert, suggestion.organization_id, suggestion.user_id, suggestion.created_at).execute(tx).await.map(drop)
}

pub(super) async fn queue_decision(tx: &mut Conn, suggestion: &Suggestion) -> Result<()> {
    let Some(author) = suggestion.user_id else { return Ok(()) };
    let insert =
        "INSERT INTO notices (id, user_id, suggestion_id, since, send_after, attempts) VALUES ($1, $2, $1, $3, $3, 0)";
    sql!(insert, suggestion.id, author, now()).execute(tx).await.map(drop)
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
        let due = sql!("SELECT id FROM notices WHERE send_after <= $1 ORDER BY send_after LIMIT 20", now());
        let due: Vec<String> = due.all(&mut self.db.read_as_system().await?).await?;
        for id in due {
            let mut tx = self.db.write_as_system().await?;
            let claimed_at = now();
            let update = "UPDATE notices SET send_after = $3, attempts = attempts + 1 WHERE id = $1 AND send_after <= $2 RETURNING *";
            let Some(claim) = sql!(update, id, claimed_at, claimed_at.plus(CLAIM)).optional::<Claim>(&mut tx).await?
            else {
                continue;
            };
            let person = sql!("SELECT email, language FROM users WHERE id = $1", claim.user_id);
            let (email, language): (Email, Option<Locale>) = person.one(&mut tx).await?;
            if let Some(news) = news(&mut tx, &claim).await?.filter(|_| claim.attempts <= MOST_ATTEMPTS) {
                tx.commit().await?;
                return Ok(Some(Notice { claim, claimed_at, email, language: language.unwrap_or_default(), news }));
            }
            sql!("DELETE FROM notices WHERE id = $1", id).execute(&mut tx).await?;
            tx.commit().await?;
        }
        Ok(None)
    }

    pub async fn finish_notice(&self, notice: &Notice) -> Result<()> {
        let id = &notice.claim.id;
        let hold_next = "UPDATE notices SET since = $2, send_after = $3, attempts = 0 WHERE id = $1";
        let change = match notice.news {
            News::Digest(_) => sql!(hold_next, id, notice.claimed_at, now().plus(DAY)),
            News::Decision { .. } => sql!("DELETE FROM notices WHERE id = $1", id),
        };
        let mut tx = self.db.write_as_system().await?;
        change.execute(&mut tx).await?;
        tx.commit().await
    }

    /// Each retry waits twice as long as the last.
    pub async fn retry_notice(&self, notice: &Notice) -> Result<()> {
        let wait = Duration::from_secs((1 << notice.claim.attempts.clamp(0, 12)).min(LONGEST_RETRY_SECONDS));
        let mut tx = self.db.write_as_system().await?;
        sql!("UPDATE notices SET send_after = $2 WHERE id = $1", notice.claim.id, now().plus(wait))
            .execute(&mut tx)
            .await?;
        tx.commit().await
    }
}

async fn news(conn: &mut Conn, claim: &Claim) -> Result<Option<News>> {
    let Some(decided) = claim.suggestion_id else { return digest(conn, claim).await };
    let select = "SELECT o.id, o.slug FROM suggestions s JOIN organizations o ON o.id = s.organization_id
                  JOIN memberships m ON m.organization_id = o.id AND m.user_id = s.user_id
                  JOIN users u ON u.id = s.user_id WHERE s.id = $1 AND u.wants_decisions = 1";
    let Some((org, organization_slug)) = sql!(select, decided).optional::<(String, String)>(conn).await? else {
        return Ok(None);
    };
    let suggestion = Box::new(find(conn, sql!(FROM, org), &decided.into()).await?);
    Ok(Some(News::Decision { organization_slug, suggestion }))
}

async fn digest(conn: &mut Conn, claim: &Claim) -> Result<Option<News>> {
    let select = "SELECT o.slug AS organization_slug, o.name AS organization_name, s.title, s.created_at
                  FROM users u JOIN memberships m ON m.user_id = u.id AND m.role = 'admin'
                  JOIN organizations o ON o.id = m.organization_id
                  JOIN suggestions s ON s.organization_id = o.id AND s.status = 'open' AND coalesce(s.user_id, '') <> u.id
                  WHERE u.id = $1 AND u.wants_digests = 1 ORDER BY s.created_at DESC LIMIT $2";
    let waiting: Vec<Waiting> = sql!(select, claim.user_id, MOST_LISTED).all(conn).await?;
    let has_new = waiting.first().is_some_and(|newest| newest.created_at >= claim.since);
    Ok(has_new.then_some(News::Digest(waiting)))
}
