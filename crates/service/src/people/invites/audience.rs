//! Invites that are only for some domains, or for the addresses that they were mailed to.

use std::time::Duration;

use domain::{Email, Error, Locale, Result, Timestamp, limits, phrase};
use store::{Conn, sql};

use super::Invite;
use crate::{
    Admin,
    base::{jobs::JobKind, new_id, now},
    people::domains::domain_of,
};

/// How long a mail is retried.
const MAIL_PATIENCE: Duration = Duration::from_secs(24 * 60 * 60);

/// The addresses to which an invite's mail has not gone.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Unsent {
    pub waiting: Vec<String>,
    /// The mail server refused them, or took no mail for a day.
    pub given_up: Vec<String>,
}

impl Invite {
    pub fn is_limited(&self) -> bool {
        !self.allowed_domains.is_empty() || !self.emails.is_empty()
    }

    pub(super) fn is_for(&self, email: &Email) -> bool {
        !self.is_limited()
            || self.allowed_domains.iter().any(|domain| domain == domain_of(email))
            || self.emails.iter().any(|listed| listed == email.as_str())
    }
}

impl Admin {
    /// Each once. One may stand as `Name <address>`.
    pub(super) fn recipients(&self, list: &str) -> Result<Vec<String>> {
        let list = without_quoted_names(list);
        let entries = list.split([',', ';', '\n']).flat_map(|entry| match entry.split_once('<') {
            Some((_, address)) => address.trim_end().trim_end_matches('>').split_whitespace(),
            None => entry.split_whitespace(),
        });
        let mut emails: Vec<String> = Vec::new();
        for entry in entries {
            let wrong = |_| Error::invalid("emails", phrase!(invites.wrong_address, address = format!("{entry:.100}")));
            let email = Email::parse(entry).map_err(wrong)?.to_string();
            emails.extend((!emails.contains(&email)).then_some(email));
            if emails.len() > limits::INVITED_ADDRESSES {
                return Err(Error::invalid(
                    "emails",
                    phrase!(invites.many_addresses, most = limits::INVITED_ADDRESSES),
                ));
            }
        }
        if !emails.is_empty() && !self.service.policy.sends_mail {
            return Err(Error::invalid("emails", phrase!(invites.no_mail)));
        }
        Ok(emails)
    }

    /// Leaves out people who are members by now.
    pub async fn unsent_mails(&self, invite: &Invite) -> Result<Unsent> {
        let mut unsent = Unsent::default();
        if invite.emails.is_empty() || invite.organization_id != self.org_id() {
            return Ok(unsent);
        }
        let select = sql!(
            "SELECT email, expires_at FROM sign_in_links l
             WHERE invite_token = $1 AND invited_to IS NOT NULL AND NOT EXISTS (
                 SELECT 1 FROM users u JOIN memberships m ON m.user_id = u.id
                 WHERE u.email = l.email AND m.organization_id = $2)
             ORDER BY id",
            invite.token.as_str(),
            self.org_id()
        );
        for (email, expires_at) in
            select.all::<(String, Timestamp)>(&mut self.service.db.read_as_system().await?).await?
        {
            if expires_at > now() { &mut unsent.waiting } else { &mut unsent.given_up }.push(email);
        }
        Ok(unsent)
    }

    /// In the language of each one's account, or else of the admin's. It is the last step of `tx`, which it lets past
    /// row security.
    pub(super) async fn queue_invite_mails(&self, tx: &mut Conn, invite: &Invite) -> Result<()> {
        tx.widen_to_system().await?;
        for email in &invite.emails {
            let id = new_id::<uuid::Uuid>().to_string();
            let insert = sql!(
                "INSERT INTO sign_in_links (id, email, language, invite_token, invited_to, created_at, expires_at)
                 VALUES ($1, $2, coalesce((SELECT language FROM users WHERE email = $2), (SELECT language FROM users WHERE id = $3), $4),
                         $5, $6, $7, $8)",
                id, email.as_str(), self.user_id, Locale::default(),
                invite.token.as_str(), self.organization().name.as_str(), now(), now().plus(MAIL_PATIENCE)
            );
            insert.execute(tx).await?;
            JobKind::LinkMail.queue(tx, sql!("SELECT $1 AS id", id), now()).await?;
        }
        Ok(())
    }
}

/// A mail program quotes a name that holds a comma, as in `"Doe, Jane" <jane@example.org>`.
fn without_quoted_names(list: &str) -> String {
    let pieces: Vec<&str> = list.split('"').collect();
    let is_name =
        |place: usize| place % 2 == 1 && pieces.get(place + 1).is_some_and(|next| next.trim_start().starts_with('<'));
    (0..pieces.len()).filter(|place| !is_name(*place)).map(|place| pieces[place]).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_quoted_name_before_an_address_is_dropped() {
        let list = r#""Doe, Jane" <jane@a.example>; "b@a.example", "Roe; <R>"<r@a.example>, "c@a.example"#;
        assert_eq!(super::without_quoted_names(list), " <jane@a.example>; b@a.example, <r@a.example>, c@a.example");
    }
}
