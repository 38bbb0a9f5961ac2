//! Sends the queued mails, away from any request.

pub mod greeting;
mod message;
mod notice;
mod refusal;
mod transport;

use std::{sync::Arc, time::Duration};

use anyhow::{Context, Result};
use lettre::{Message, message::Mailbox};
use service::{Service, people::accounts::OutgoingLink, suggestions::Notice};
use tokio::sync::Semaphore;
pub use transport::{Channel, Transport};

const AT_ONCE: usize = 8;
const SEND_TIME: Duration = Duration::from_secs(30);
/// For retries, and for mail that a stopped node left behind.
const POLL: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct MailSettings {
    pub smtp_url: String,
    pub from: Mailbox,
}

pub struct Sender {
    service: Service,
    transport: Transport,
    settings: MailSettings,
    origin: Arc<str>,
}

impl Sender {
    pub fn new(service: Service, settings: MailSettings, origin: Arc<str>) -> Result<Self> {
        let transport = Transport::new(&settings.smtp_url, &origin).context("SMTP_URL")?;
        Ok(Self { service, transport, settings, origin })
    }

    pub async fn run(self) {
        let sender = Arc::new(self);
        tokio::join!(sender.send_links(), sender.send_notices());
    }

    async fn send_links(self: &Arc<Self>) {
        let slots = Arc::new(Semaphore::new(AT_ONCE));
        while let Ok(slot) = slots.clone().acquire_owned().await {
            // The service has logged any failure of the database.
            let Ok(Some(mail)) = self.service.claim_mail().await else {
                let _ = tokio::time::timeout(POLL, self.service.mail_queued()).await;
                continue;
            };
            let sender = self.clone();
            tokio::spawn(async move { (sender.deliver(&mail).await, slot) });
        }
    }

    /// One at a time, since nobody is waiting for them.
    async fn send_notices(&self) {
        loop {
            match self.service.claim_notice().await {
                Ok(Some(notice)) => _ = self.deliver_notice(&notice).await,
                _ => tokio::time::sleep(POLL).await,
            }
        }
    }

    async fn deliver_notice(&self, notice: &Notice) -> domain::Result<()> {
        let sending = async { self.hand_over(notice::message(&self.settings.from, notice, &self.origin)?).await };
        let Err(cause) = sending.await else { return self.service.finish_notice(notice).await };
        let is_final = is_final(&cause);
        tracing::warn!(to = %notice.email, is_final, reason = ?explained(&cause), "a mail about suggestions was not sent");
        if is_final { self.service.finish_notice(notice).await } else { self.service.retry_notice(notice).await }
    }

    async fn deliver(&self, mail: &OutgoingLink) -> domain::Result<()> {
        let Err(cause) = self.send(mail).await else { return self.service.finish_mail(mail).await };
        // A mail server may quote the message in its refusal.
        let token = mail.invitation.as_ref().map_or(&mail.token, |(_, invite)| invite);
        let reason = explained(&cause).replace(token.expose(), "[token]");
        if is_final(&cause) {
            tracing::warn!(to = %mail.email, ?reason, "a sign-in or invite mail was refused, and is given up");
            return self.service.give_up_mail(mail).await;
        }
        tracing::warn!(to = %mail.email, attempt = mail.attempt, ?reason, "a sign-in or invite mail was not sent, and will be retried");
        self.service.retry_mail(mail).await
    }

    async fn send(&self, mail: &OutgoingLink) -> Result<()> {
        let message = match &mail.invitation {
            Some((organization, invite)) => {
                let link = format!("{}{}", self.origin, app::paths::invitation(invite.expose()));
                message::invitation(&self.settings.from, mail, organization, &link)?
            }
            None => message::sign_in(&self.settings.from, mail, &self.origin)?,
        };
        self.hand_over(message).await
    }

    async fn hand_over(&self, message: Message) -> Result<()> {
        tokio::time::timeout(SEND_TIME, self.transport.send(message)).await.context("the mail server did not answer")?
    }
}

fn is_final(cause: &anyhow::Error) -> bool {
    cause.is::<lettre::address::AddressError>() || cause.is::<refusal::BadRecipient>()
}

/// lettre's errors repeat their source.
pub fn explained(cause: &anyhow::Error) -> String {
    cause.chain().map(ToString::to_string).fold(String::new(), |told, part| match told.as_str() {
        "" => part,
        _ if told.ends_with(&part) => told,
        _ => format!("{told}: {part}"),
    })
}
