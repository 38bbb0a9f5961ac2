//! Tells whether anything in the database has changed, for much less than a query costs.
//!
//! Each query crosses to a thread of sqlx, or to PostgreSQL, and back. Here all who are waiting share one crossing.

use std::{
    sync::atomic::{AtomicU64, Ordering},
    time::Duration,
};

use sqlx::{AnyConnection, Connection};
use tokio::{sync::Mutex, time::timeout};

use super::{Engine, dialect};

/// After this a request does without, and its own query finds out what is wrong.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Changes {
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

impl Changes {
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

#[cfg(test)]
mod tests {
    use testkit::TestDatabase;

    use crate::db::{Db, sql};

    /// The older transaction commits last, so the newest one that has ended stays the same.
    #[tokio::test]
    async fn every_commit_of_another_node_ends_the_epoch_in_whatever_order_they_began() {
        let database = TestDatabase::new().await;
        let (ours, theirs) = (Db::open(&database.url).await.unwrap(), Db::open(&database.url).await.unwrap());
        let mut open = Vec::new();
        for name in ["older", "newer"].into_iter().take(if database.is_postgres() { 2 } else { 1 }) {
            let mut tx = theirs.write_as_system().await.unwrap();
            sql!("INSERT INTO setup_links (token_hash, created_at) VALUES ($1, 0)", name)
                .execute(&mut tx)
                .await
                .unwrap();
            open.push(tx);
        }
        let epoch = async || loop {
            if let Some(epoch) = ours.epoch().await {
                break epoch;
            }
        };
        while let Some(tx) = open.pop() {
            let before = epoch().await;
            tx.commit().await.unwrap();
            assert!(epoch().await > before);
        }
    }
}
