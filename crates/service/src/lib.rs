//! Every use case of Promptshelf, with its SQL. It knows neither HTTP nor pages.
//!
//! A use case is a method on the handle that may run it: [`Service`] for anyone, then [`User`],
//! [`Member`], [`Admin`], [`Owner`] and [`Operator`].

mod access;
pub mod accounts;
pub mod catalog;
mod db;
pub mod import;
pub mod markdown;
pub mod orgs;
pub mod paging;
mod secret;
pub mod starter;

use std::sync::Arc;

pub use access::{Admin, Member, Operator, Owner, User};
pub use db::OpenError;
use db::{Db, sql};
use domain::{Error, Result, Timestamp};
pub use secret::Secret;

/// The way in. It is cheap to clone.
#[derive(Clone)]
pub struct Service {
    db: Arc<Db>,
}

impl Service {
    /// Connects to `database_url` and migrates it.
    pub async fn open(database_url: &str) -> Result<Self, OpenError> {
        Ok(Self { db: Arc::new(Db::open(database_url).await?) })
    }

    pub async fn check_database(&self) -> Result<()> {
        sql!("SELECT 1 FROM organizations LIMIT 1").execute(&mut self.db.read().await?).await.map(drop)
    }

    /// Waits for running queries, and leaves a SQLite database as one file.
    pub async fn close(&self) {
        self.db.close().await;
    }
}

pub(crate) fn now() -> Timestamp {
    let elapsed = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
    Timestamp(0).plus(elapsed)
}

pub(crate) fn new_id<Id: From<uuid::Uuid>>() -> Id {
    uuid::Uuid::now_v7().into()
}

/// Logs a fault that is not the caller's, and gives the error that hides it.
pub(crate) fn internal(cause: impl std::fmt::Display) -> Error {
    tracing::error!(cause = ?cause.to_string(), "internal error");
    Error::Internal
}

/// Runs work that would stall other requests if it ran on their threads.
pub(crate) async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(internal)
}

/// Runs work on `bytes` of text: here when that is short, which saves two thread switches.
pub(crate) async fn on_text<T: Send + 'static>(bytes: usize, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    if bytes <= 16 * 1024 { Ok(work()) } else { off_thread(work).await }
}
