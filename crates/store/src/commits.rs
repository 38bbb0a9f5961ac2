//! Tells whether anything in the database has changed, for much less than a query costs.
//!
//! Each query crosses to a thread of sqlx, or to PostgreSQL, and back. Here all who are waiting share one crossing.

use std::{
    sync::atomic::{AtomicU64, Ordering},
    time::Duration,
};

use sqlx::{AnyConnection, Connection};
use tokio::{sync::Mutex, time::timeout};

use crate::{Engine, dialect};

/// After this a request does without, and its own query finds out what is wrong.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Commits {
    engine: Engine,
    url: String,
    /// How many have asked so far.
    asked: AtomicU64,
    watch: Mutex<Watch>,
}

#[derive(Default)]
struct Watch {
    /// It never writes, so every commit of any process changes its mark.
    connection: Option<AnyConnection>,
    /// One connection's marks mean nothing to the next.
    mark: Option<String>,
    epoch: u64,
    /// How many had asked when the last check began.
    answered: u64,
}

impl Commits {
    pub fn new(engine: Engine, url: &str) -> Self {
        Self { engine, url: url.to_owned(), asked: AtomicU64::new(0), watch: Mutex::default() }
    }

    /// A number that stays the same only while nothing is committed. It is from a check that began after this call did.
    pub async fn epoch(&self) -> Option<u64> {
        let ticket = self.asked.fetch_add(1, Ordering::SeqCst);
        let mut watch = timeout(PATIENCE, self.watch.lock()).await.ok()?;
        if watch.answered <= ticket {
            let asked = self.asked.load(Ordering::SeqCst);
            let Ok(Ok(mark)) = timeout(PATIENCE, watch.check(self.engine, &self.url)).await else {
                watch.connection = None;
                return None;
            };
            watch.epoch += u64::from(watch.mark.as_ref() != Some(&mark));
            watch.mark = Some(mark);
            watch.answered = asked;
        }
        Some(watch.epoch)
    }

    pub async fn close(&self) {
        if let Some(connection) = self.watch.lock().await.connection.take() {
            // It has nothing to lose.
            let _ = connection.close().await;
        }
    }
}

impl Watch {
    async fn check(&mut self, engine: Engine, url: &str) -> sqlx::Result<String> {
        let connection = match &mut self.connection {
            Some(connection) => connection,
            none => {
                self.mark = None;
                let mut connection = AnyConnection::connect(url).await?;
                dialect::prepare_connection(engine, &mut connection).await?;
                none.insert(connection)
            }
        };
        dialect::commit_mark(engine, connection).await
    }
}
