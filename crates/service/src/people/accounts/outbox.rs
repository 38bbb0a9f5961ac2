//! The mails that hold a sign-in link or an invite. Each is a job, about a row of `sign_in_links`.

use domain::{Email, Locale, Result};
use store::{Conn, sql};

use super::{joining::unless_dead, links::LINK_LIFETIME};
use crate::{
    Secret, Service,
    base::{
        jobs::{Job, JobKind},
        now,
    },
    people::invites,
};

#[derive(Debug)]
pub struct OutgoingLink {
    job: Job,
    pub email: Email,
    pub language: Locale,
    pub token: Secret,
    pub attempt: i64,
    /// An organization's name and its invite's token. The mail then carries these, and not `token`.
    pub invitation: Option<(String, Secret)>,
}

impl Service {
    /// Ends when this node queues such a mail.
    pub async fn mail_queued(&self) {
        self.mail_queued.notified().await;
    }

    /// Takes a mail that is due, and makes its token. One whose link or invite no longer works is dropped.
    pub async fn claim_mail(&self) -> Result<Option<OutgoingLink>> {
        while let Some((job, mut tx)) = self.claim_job(&[JobKind::LinkMail]).await? {
            let mail = prepare(&mut tx, job).await?;
            tx.commit().await?;
            if mail.is_some() {
                return Ok(mail);
            }
        }
        Ok(None)
    }

    /// For a mail that was sent. Its link's hour starts now.
    pub async fn finish_mail(&self, mail: &OutgoingLink) -> Result<()> {
        let id = &mail.job.subject_id;
        let sent = match mail.invitation {
            Some(_) => sql!("DELETE FROM sign_in_links WHERE id = $1", id),
            None => sql!("UPDATE sign_in_links SET expires_at = $2 WHERE id = $1", id, now().plus(LINK_LIFETIME)),
        };
        let mut tx = self.db.write_as_system().await?;
        mail.job.finish(&mut tx).await?;
        sent.execute(&mut tx).await?;
        tx.commit().await
    }

    /// Stops retrying. The row of an invite's mail stays, so that the list of invites can show it as unsent.
    pub async fn give_up_mail(&self, mail: &OutgoingLink) -> Result<()> {
        let mut tx = self.db.write_as_system().await?;
        mail.job.finish(&mut tx).await?;
        sql!("UPDATE sign_in_links SET expires_at = $2 WHERE id = $1", mail.job.subject_id, now())
            .execute(&mut tx)
            .await?;
        tx.commit().await
    }

    pub async fn retry_mail(&self, mail: &OutgoingLink) -> Result<()> {
        self.retry_job(&mail.job).await
    }
}

/// Finishes the job if there is nothing to send.
async fn prepare(tx: &mut Conn, job: Job) -> Result<Option<OutgoingLink>> {
    let token = Secret::token("")?;
    let update = "UPDATE sign_in_links SET token_hash = $2 WHERE id = $1 AND used_at IS NULL AND expires_at > $3
                  RETURNING email, language, invited_to, invite_token";
    let link: Option<(Email, Locale, Option<String>, Option<String>)> =
        sql!(update, job.subject_id, token.hash(), now()).optional(tx).await?;
    let Some((email, language, invited_to, invite)) = link else { return job.finish(tx).await.map(|()| None) };
    let invitation = invited_to.zip(invite.map(Secret::new));
    if let Some((_, invite)) = &invitation
        && unless_dead(invites::require_live(tx, invite.expose(), Some(&email)).await)?.is_err()
    {
        sql!("DELETE FROM sign_in_links WHERE id = $1", job.subject_id).execute(tx).await?;
        return job.finish(tx).await.map(|()| None);
    }
    Ok(Some(OutgoingLink { attempt: job.attempts, job, email, language, token, invitation }))
}
