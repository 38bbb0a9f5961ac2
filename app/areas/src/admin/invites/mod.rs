//! Invite links, and who came by each.

mod list;
mod new;
mod stats;

pub use list::InvitesPage;
pub use stats::InviteStatsPage;

use domain::{InviteId, InviteState, Role};
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use kit::{paths, visit};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Invite {
    id: InviteId,
    url: String,
    state: InviteState,
    role: Role,
    uses: i64,
    new_users: i64,
    max_uses: Option<i64>,
    expires_on: String,
    made_on: String,
    made_by: Option<String>,
    /// The first few of its domains and addresses. Empty if it is for anyone.
    only_for: String,
    /// The first few addresses whose mail is still being tried.
    mail_waits_for: String,
    /// All those whose mail was given up.
    not_mailed: String,
}

impl Invite {
    #[cfg(feature = "ssr")]
    fn new(invite: service::people::invites::Invite, visit: &visit::Visit) -> Self {
        Self {
            only_for: first_few(&[&invite.allowed_domains[..], &invite.emails].concat()),
            mail_waits_for: String::new(),
            not_mailed: String::new(),
            id: invite.id,
            url: format!("{}{}", visit.public_url, paths::invitation(&invite.token)),
            state: invite.state(),
            role: invite.role,
            uses: invite.uses,
            new_users: invite.new_users,
            max_uses: invite.max_uses,
            expires_on: invite.expires_at.date(visit.locale),
            made_on: invite.created_at.date(visit.locale),
            made_by: invite.creator.map(|email| email.to_string()),
        }
    }

    #[cfg(feature = "ssr")]
    fn with_unsent(self, unsent: &service::people::invites::Unsent) -> Self {
        Self { mail_waits_for: first_few(&unsent.waiting), not_mailed: unsent.given_up.join(", "), ..self }
    }

    fn state_name(&self) -> &'static str {
        match self.state {
            InviteState::Active => t!(invites.active),
            InviteState::Expired => t!(invites.expired),
            InviteState::Revoked => t!(invites.revoked),
            InviteState::UsedUp => t!(invites.used_up),
        }
    }
}

#[cfg(feature = "ssr")]
fn first_few(names: &[String]) -> String {
    match names.split_at_checked(3) {
        Some((first, rest)) if !rest.is_empty() => format!("{} +{}", first.join(", "), rest.len()),
        _ => names.join(", "),
    }
}
