//! Tells whether anything in a SQLite database has changed, for much less than a query costs.
//!
//! Each query crosses to a thread of sqlx and back. Here all who are waiting share one crossing.

use std::sync::atomic::{AtomicU64, Ordering};

use sqlx::{AnyConnection, Connection};
use tokio::sync::Mutex;

use super::{Engine, dialect};

pub struct Changes {
    url: String,
    /// How many have asked so far.
    asked: AtomicU64,
    watch: Mutex<Watch>,
}

#[derive(Default)]
struct Watch {
    /// It never writes, so every commit of any process changes its `data_version`.
    connection: Option<AnyConnection>,
    data_version: Option<i64>,
    epoch: u64,
    /// How many had asked when the last check began.
    answered: u64,
}

impl Changes {
    pub fn new(url: &str) -> Self {
        Self { url: url.to_owned(), asked: AtomicU64::new(0), watch: Mutex::default() }
    }

    /// A number that stays the same only while nothing is committed. It is from a check that began after this call did.
    pub async fn epoch(&self) -> sqlx::Result<u64> {
        let ticket = self.asked.fetch_add(1, Ordering::SeqCst);
        let mut watch = self.watch.lock().await;
        if watch.answered <= ticket {
            let asked = self.asked.load(Ordering::SeqCst);
            let found = Some(watch.check(&self.url).await?);
            watch.epoch += u64::from(found != watch.data_version);
            watch.data_version = found;
            watch.answered = asked;
        }
        Ok(watch.epoch)
    }

    pub async fn close(&self) {
        let mut watch = self.watch.lock().await;
        // One connection's numbers mean nothing to the next.
        watch.data_version = None;
        if let Some(connection) = watch.connection.take() {
            // It has nothing to lose.
            let _ = connection.close().await;
        }
    }
}

impl Watch {
    async fn check(&mut self, url: &str) -> sqlx::Result<i64> {
        let connection = match &mut self.connection {
            Some(connection) => connection,
            none => {
                let mut connection = AnyConnection::connect(url).await?;
                dialect::prepare_connection(Engine::Sqlite, &mut connection).await?;
                none.insert(connection)
            }
        };
        sqlx::query_scalar("PRAGMA data_version").fetch_one(connection).await
    }
}
