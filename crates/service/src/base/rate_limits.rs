//! Rate limits. Those that guard a secret or a mailbox count fixed windows in the database, so all nodes share them.

use std::{fmt::Display, net::IpAddr, num::NonZeroU32, sync::Arc, time::Duration};

use domain::{Error, Phrase, Result, Timestamp, phrase};
use governor::{DefaultDirectRateLimiter, Quota, RateLimiter, clock::Clock};
use store::{Conn, sql};

use super::{internal, now, secret};
use crate::Service;

#[derive(Clone, Copy)]
pub struct Limit {
    name: &'static str,
    pub most: i64,
    minutes: u64,
    reason: fn() -> Phrase,
}

const MANY_MAILS: fn() -> Phrase = || phrase!(limits.many_mails);
const MANY_FAILURES: fn() -> Phrase = || phrase!(limits.many_failures);

pub const MAILS_TO_ADDRESS: Limit =
    Limit { name: "mails-to", most: 1, minutes: 1, reason: || phrase!(limits.link_just_sent) };
pub const NEWCOMERS_FROM_NETWORK: Limit =
    Limit { name: "newcomers", most: 30, minutes: 5, reason: || phrase!(limits.many_requests) };
/// The operator sets its size. It never refuses: past it, mail goes only to accounts.
pub const MAILS_FROM_INSTANCE: Limit = Limit { name: "mails", most: 0, minutes: 60, reason: MANY_MAILS };
/// Each account's own allowance. An address with no account is counted and refused alike.
pub const MAILS_PAST_CAP: Limit =
    Limit { name: "mails-past-cap", most: 5, minutes: 60, reason: || phrase!(limits.many_links) };
/// Ample for a class, and still a bound on mailing strangers with a leaked invite.
pub const MAILS_FOR_INVITE: Limit = Limit { name: "mails-for", most: 1_000, minutes: 60, reason: MANY_MAILS };
pub const FAILED_SIGN_INS: Limit = Limit { name: "sign-ins", most: 30, minutes: 5, reason: MANY_FAILURES };
/// A class mistypes more than thirty passwords.
pub const FAILED_INVITED_SIGN_INS: Limit = Limit { name: "invited-sign-ins", most: 300, ..FAILED_SIGN_INS };
/// Never refuses: its count sets a delay.
pub const FAILURES_OF_ACCOUNT: Limit = Limit { name: "account", most: i64::MAX, minutes: 15, reason: MANY_FAILURES };
pub const FAILED_CHECKS: Limit = Limit { name: "checks", most: 20, minutes: 1, reason: MANY_FAILURES };
pub const NEW_CLIENTS: Limit = Limit { name: "clients", most: 60, minutes: 60, ..RULE_REQUESTS };
/// A whole office may set its laptops up in one hour.
pub const NEW_DEVICE_CODES: Limit = Limit { name: "devices", most: 300, ..NEW_CLIENTS };
pub const FAILED_DEVICE_CODES: Limit = Limit { name: "device-codes", most: 10, ..FAILED_SIGN_INS };
pub const NEW_INVITES: Limit =
    Limit { name: "invites", most: 10, minutes: 60, reason: || phrase!(limits.many_invites) };

/// This and the next four are counted on each node.
pub const RULE_REQUESTS: Limit =
    Limit { name: "rules", most: 300, minutes: 1, reason: || phrase!(limits.many_requests) };
pub const PROVIDER_TRIPS: Limit = Limit { name: "provider", ..RULE_REQUESTS };
pub const APP_REQUESTS: Limit = Limit { name: "apps", ..RULE_REQUESTS };
pub const REPORTS: Limit = Limit { name: "reports", ..RULE_REQUESTS };
pub const MANIFEST_REQUESTS: Limit = Limit { name: "manifests", most: 120, ..RULE_REQUESTS };

/// For limits that guard only this node's time, where a write for each request would cost more than the request.
pub struct LocalCounts(quick_cache::sync::Cache<String, Arc<DefaultDirectRateLimiter>>);

impl Default for LocalCounts {
    fn default() -> Self {
        Self(quick_cache::sync::Cache::new(10_000))
    }
}

/// One limit for one address, network or admin.
pub struct Counter {
    limit: Limit,
    key: String,
}

impl Limit {
    pub fn of(self, subject: impl Display) -> Counter {
        Counter { limit: self, key: format!("{}:{}", self.name, secret::hash(&subject.to_string())) }
    }

    /// An IPv6 customer holds a whole /64.
    pub fn of_network(self, address: IpAddr) -> Counter {
        match address.to_canonical() {
            IpAddr::V4(address) => self.of(address),
            IpAddr::V6(address) => self.of(address.to_bits() >> 64),
        }
    }

    pub fn with_most(self, most: i64) -> Self {
        Self { most, ..self }
    }

    fn limiter(self) -> Result<DefaultDirectRateLimiter> {
        let most = u32::try_from(self.most).ok().and_then(NonZeroU32::new);
        let quota = most.and_then(|most| {
            Quota::with_period(Duration::from_secs(60 * self.minutes) / most.get()).map(|quota| quota.allow_burst(most))
        });
        quota.map(RateLimiter::direct).ok_or_else(|| internal("a limit allows nothing"))
    }
}

impl Counter {
    /// Counts one more, and fails past the limit. The count is undone if the transaction is.
    pub async fn hit(&self, tx: &mut Conn) -> Result<()> {
        let (hits, until) = self.count(tx).await?;
        if hits > self.limit.most { Err(self.refusal(until)) } else { Ok(()) }
    }

    /// The allowance can be spent at once, and comes back evenly over the limit's time.
    pub fn hit_on_this_node(&self, service: &Service) -> Result<()> {
        let limiter = service.local_counts.0.get_or_insert_with(&self.key, || self.limit.limiter().map(Arc::new))?;
        limiter.check().map_err(|refused| self.refusal(now().plus(refused.wait_time_from(limiter.clock().now()))))
    }

    /// Counts one more, and gives how far past the limit that is.
    pub async fn excess(&self, tx: &mut Conn) -> Result<i64> {
        self.count(tx).await.map(|(hits, _)| (hits - self.limit.most).max(0))
    }

    async fn count(&self, tx: &mut Conn) -> Result<(i64, Timestamp)> {
        let upsert =
            "INSERT INTO rate_limits (counter, hits, expires_at) VALUES ($1, 1, $3) ON CONFLICT (counter) DO UPDATE SET
                          hits = CASE WHEN rate_limits.expires_at > $2 THEN rate_limits.hits + 1 ELSE 1 END,
                          expires_at = CASE WHEN rate_limits.expires_at > $2 THEN rate_limits.expires_at ELSE $3 END
                      RETURNING hits, expires_at";
        let window_end = now().plus(Duration::from_secs(60 * self.limit.minutes));
        sql!(upsert, self.key, now(), window_end).one(tx).await
    }

    /// For counting a failure, whose own transaction is undone.
    pub async fn hit_in_own_transaction(&self, service: &Service) -> Result<()> {
        self.check(service).await?;
        let mut tx = service.db.write_as_system().await?;
        self.hit(&mut tx).await?;
        tx.commit().await
    }

    /// Gives the count so far, and fails if there is no room for one more.
    pub async fn check(&self, service: &Service) -> Result<i64> {
        let select =
            sql!("SELECT hits, expires_at FROM rate_limits WHERE counter = $1 AND expires_at > $2", self.key, now());
        match select.optional::<(i64, Timestamp)>(&mut service.db.read_as_system().await?).await? {
            Some((hits, until)) if hits >= self.limit.most => Err(self.refusal(until)),
            found => Ok(found.map_or(0, |(hits, _)| hits)),
        }
    }

    fn refusal(&self, until: Timestamp) -> Error {
        let seconds = u32::try_from(until.0 - now().0).unwrap_or_default().div_ceil(1000).max(1);
        let wait = if seconds <= 90 {
            phrase!(limits.seconds, seconds)
        } else {
            phrase!(limits.minutes, minutes = seconds.div_ceil(60))
        };
        let message = phrase!(limits.try_again, reason = (self.limit.reason)(), wait);
        Error::RateLimited { message, retry_after_seconds: seconds }
    }
}
