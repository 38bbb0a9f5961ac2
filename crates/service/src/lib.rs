//! Every use case of Promptshelf, with its SQL. It knows neither HTTP nor pages.
//!
//! A use case is a method on the handle that may run it: [`Service`] for anyone, then [`User`],
//! [`Member`], [`Admin`], [`Owner`] and [`Operator`].
//!
//! A module imports only those that stand above it in this list.

mod base;

mod access;

pub mod activity;

pub mod people;

pub mod library;

pub mod suggestions;

pub mod personal;

pub mod usage;

pub mod test_runs;

pub mod rules;

pub mod repositories;

pub mod transfer;

pub mod setup;

#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use access::{Admin, Member, Operator, Owner, User};
use base::{cache, now, rate_limits};
pub use base::{
    http_client, queue,
    secret::{Secret, is_token},
};
use domain::{Result, Timestamp, flags::Flag};
pub use editors::front_matter;
use people::{accounts, oauth, visits};
pub use store::{DatabaseStatus, OpenError, dialect::sqlite_path, paging};
use store::{Db, sql};
use tokio::sync::Notify;

/// The way in. It is cheap to clone.
#[derive(Clone)]
pub struct Service {
    db: Arc<Db>,
    policy: Arc<Policy>,
    cache: Arc<cache::Cache>,
    indexes: Arc<library::Indexes>,
    /// Wakes this node's sender when a mail is queued.
    mail_queued: Arc<Notify>,
    uncounted: Arc<usage::Batch>,
    token_uses: Arc<accounts::TokenUses>,
    visits: Arc<visits::Unwritten>,
    local_counts: Arc<rate_limits::LocalCounts>,
    imports: Arc<queue::Queue>,
    long_texts: Arc<queue::Queue>,
}

/// The operator's settings that change what a use case does.
#[derive(Clone, Debug)]
pub struct Policy {
    pub sends_mail: bool,
    /// For the whole instance, to people with no invite.
    pub mails_per_hour: i64,
    pub beta_mode: bool,
    pub privacy_url: Option<String>,
    /// Where people download `shelf`.
    pub client_url: Option<String>,
    pub flag_overrides: Vec<(Flag, bool)>,
    pub model: Option<test_runs::Endpoint>,
    pub provider: Option<accounts::Provider>,
    /// The only ones from which an OAuth client's metadata document is fetched.
    pub client_metadata_hosts: Vec<String>,
}

impl Policy {
    /// Whether there are no passwords and no mailed links.
    pub fn is_provider_only(&self) -> bool {
        self.provider.as_ref().is_some_and(|provider| provider.is_only_way)
    }
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            sends_mail: false,
            mails_per_hour: 200,
            beta_mode: false,
            privacy_url: None,
            client_url: None,
            flag_overrides: Vec::new(),
            model: None,
            provider: None,
            client_metadata_hosts: Vec::new(),
        }
    }
}

impl Service {
    /// Connects to `database_url` and migrates it.
    pub async fn open(database_url: &str) -> Result<Self, OpenError> {
        Ok(Self {
            db: Arc::new(Db::open(database_url).await?),
            policy: Arc::default(),
            cache: Arc::default(),
            indexes: Arc::default(),
            mail_queued: Arc::default(),
            uncounted: Arc::default(),
            token_uses: Arc::default(),
            visits: Arc::default(),
            local_counts: Arc::default(),
            imports: Arc::new(transfer::import::queue()),
            long_texts: Arc::new(access::long_texts_queue()),
        })
    }

    /// The same, but it makes no SQLite file where there is none.
    pub async fn open_existing(database_url: &str) -> Result<Self, OpenError> {
        Db::require_file(database_url)?;
        Self::open(database_url).await
    }

    pub fn with_policy(self, policy: Policy) -> Self {
        Self { policy: Arc::new(policy), ..self }
    }

    pub fn policy(&self) -> &Policy {
        &self.policy
    }

    /// Deletes the sign-ins, links and counters whose time has passed.
    pub async fn delete_expired(&self) -> Result<()> {
        let mut tx = self.db.write_as_system().await?;
        sql!("DELETE FROM sessions WHERE expires_at <= $1", now()).execute(&mut tx).await?;
        sql!("DELETE FROM rate_limits WHERE expires_at <= $1", now()).execute(&mut tx).await?;
        sql!("DELETE FROM provider_trips WHERE expires_at <= $1", now()).execute(&mut tx).await?;
        oauth::delete_expired(&mut tx).await?;
        // For a day a dead link still knows where it led, and can offer a new one that does too.
        // An invite's mail that was never sent is kept until the invite expires, since the list of invites shows it.
        let dead_links = "DELETE FROM sign_in_links WHERE expires_at <= $1 AND (invited_to IS NULL
                          OR invite_token NOT IN (SELECT token FROM invites WHERE expires_at > $2))";
        sql!(dead_links, Timestamp::from_day(now().day() - 1), now()).execute(&mut tx).await?;
        tx.commit().await
    }

    pub async fn check_database(&self) -> Result<()> {
        sql!("SELECT 1 FROM organizations LIMIT 1").execute(&mut self.db.read_as_system().await?).await.map(drop)
    }

    /// Whether the database's role ignores row security, as a superuser does.
    pub async fn bypasses_row_security(&self) -> Result<bool> {
        store::dialect::bypasses_row_security(&mut self.db.read_as_system().await?).await
    }

    /// Waits for running queries, and leaves a SQLite database as one file.
    pub async fn close(&self) {
        self.db.close().await;
    }
}
