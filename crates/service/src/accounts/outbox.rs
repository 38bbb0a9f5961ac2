//! The queue of sign-in and invite mails, which any node may work on.

use std::time::Duration;

use domain::{Email, Locale, Result};

use super::{joining::unless_dead, links::LINK_LIFETIME};
use crate::{Secret, Service, db::sql, invites, now};

/// Longer than a send may take, so that two nodes never send one mail at once.
const CLAIM: Duration = Duration::from_secs(60);
const LONGEST_RETRY_SECONDS: u64 = 60;

#[derive(Debug)]
pub struct OutgoingLink {
    id: String,
    pub email: Email,
    pub language: Locale,
    pub token: Secret,
    pub attempt: i64,
    /// An organization's name and its invite's token. The mail then carries these, and not `token`.
    pub invitation: Option<(String, Secret)>,
}

impl Service {
    /// Ends when this node queues a mail.
    pub async fn mail_queued(&self) {
        self.mail_queued.notified().await;
    }

    /// Takes a mail that is due, and makes its token. One that has expired is given up, and so is a dead invite's.
    pub async fn claim_mail(&self) -> Result<Option<OutgoingLink>> {
        let due = sql!(
            "SELECT id FROM sign_in_links WHERE send_after <= $1 AND expires_at > $1 ORDER BY send_after LIMIT 20",
            now()
        );
        let due: Vec<String> = due.all(&mut self.db.read_as_system().await?).await?;
        for id in due {
            let token = Secret::token("")?;
            let claim = "UPDATE sign_in_links SET token_hash = $2, send_after = $4, attempts = attempts + 1
                         WHERE id = $1 AND send_after <= $3 RETURNING *";
            let mut tx = self.db.write_as_system().await?;
            let Some(row) = sql!(claim, id, token.hash(), now(), now().plus(CLAIM)).rows(&mut tx).await?.pop() else {
                continue;
            };
            let email: Email = row.get("email")?;
            let invite = row.get::<Option<String>>("invite_token")?.map(Secret::new);
            let invitation = row.get::<Option<String>>("invited_to")?.zip(invite);
            if let Some((_, invite)) = &invitation
                && unless_dead(invites::require_live(&mut tx, invite.expose(), Some(&email)).await)?.is_err()
            {
                sql!("DELETE FROM sign_in_links WHERE id = $1", id).execute(&mut tx).await?;
                tx.commit().await?;
                continue;
            }
            tx.commit().await?;
            let (language, attempt) = (row.get("language")?, row.get("attempts")?);
            return Ok(Some(OutgoingLink { id, email, language, token, attempt, invitation }));
        }
        Ok(None)
    }

    /// Ends a mail's time in the queue. Its link's hour starts now.
    pub async fn finish_mail(&self, mail: &OutgoingLink) -> Result<()> {
        let mut tx = self.db.write_as_system().await?;
        let done = "UPDATE sign_in_links SET send_after = NULL, expires_at = $2 WHERE id = $1";
        sql!(done, mail.id, now().plus(LINK_LIFETIME)).execute(&mut tx).await?;
        tx.commit().await
    }

    /// Stops retrying, and keeps the mail marked as unsent, so that the list of invites can show it.
    pub async fn give_up_mail(&self, mail: &OutgoingLink) -> Result<()> {
        let mut tx = self.db.write_as_system().await?;
        sql!("UPDATE sign_in_links SET expires_at = $2 WHERE id = $1", mail.id, now()).execute(&mut tx).await?;
        tx.commit().await
    }

    /// Each retry waits twice as long as the last.
    pub async fn retry_mail(&self, mail: &OutgoingLink) -> Result<()> {
        let wait = Duration::from_secs((1 << mail.attempt.clamp(0, 6)).min(LONGEST_RETRY_SECONDS));
        let mut tx = self.db.write_as_system().await?;
        let retry = "UPDATE sign_in_links SET send_after = $2 WHERE id = $1 AND used_at IS NULL";
        sql!(retry, mail.id, now().plus(wait)).execute(&mut tx).await?;
        tx.commit().await
    }
}
