//! A connection in use, alone or inside a transaction.

use domain::Result;
use sqlx::{Any, AnyConnection, Transaction, pool::PoolConnection};
use tokio::task::JoinHandle;

use super::{Engine, Scope, Sql, dialect, failure};
use crate::internal;

pub struct Conn {
    pub engine: Engine,
    pub(super) link: Link,
    /// Whether batched rows are stored while the caller goes on.
    pub(super) writes_behind: bool,
}

pub(super) enum Link {
    Pooled(PoolConnection<Any>),
    Transaction(Transaction<'static, Any>),
    /// At work on statements that nobody has waited for yet.
    Busy(JoinHandle<Result<Link>>),
    /// One of those failed, and the transaction was rolled back.
    Lost,
}

impl Conn {
    pub async fn commit(mut self) -> Result<()> {
        self.raw().await?;
        match self.link {
            Link::Transaction(transaction) => transaction.commit().await.map_err(failure::classify),
            _ => Ok(()),
        }
    }

    /// Waits for the rows that are being stored behind, which are in memory until then.
    pub async fn wait_for_writes(&mut self) -> Result<()> {
        self.raw().await.map(drop)
    }

    /// Lets the rest of this connection's queries look past row security.
    pub async fn widen_to_system(&mut self) -> Result<()> {
        dialect::set_scope(self, Scope::System).await
    }

    /// Starts `statement` after those before it. The next query or the commit waits for it, and fails if it did.
    pub(super) fn execute_behind(&mut self, statement: Sql) {
        let mut lent = Self { link: std::mem::replace(&mut self.link, Link::Lost), ..*self };
        self.link = Link::Busy(tokio::spawn(async move { statement.execute(&mut lent).await.map(|_| lent.link) }));
    }

    pub(super) async fn raw(&mut self) -> Result<&mut AnyConnection> {
        if let Link::Busy(work) = &mut self.link {
            let outcome = work.await;
            // Which it stays if that was a failure.
            self.link = Link::Lost;
            self.link = outcome.map_err(internal)??;
        }
        match &mut self.link {
            Link::Pooled(connection) => Ok(connection),
            Link::Transaction(transaction) => Ok(transaction),
            Link::Busy(_) | Link::Lost => Err(internal("an earlier statement of this transaction failed")),
        }
    }
}

#[cfg(test)]
mod tests {
    use testkit::TestDatabase;

    use crate::db::{Batched, Conn, Db, Scope, sql, values};

    async fn add(tx: &mut Conn, names: std::ops::Range<i64>) {
        let rows = names.map(|name| values![name.to_string(), name]).collect();
        Batched("INSERT INTO setup_links (token_hash, created_at)", "").rows(tx, rows).await.unwrap();
    }

    #[tokio::test]
    async fn a_query_sees_all_that_was_written_behind_and_a_failure_there_is_never_committed() {
        let database = TestDatabase::new().await;
        let db = Db::open(&database.url).await.unwrap();
        for queries_before_the_commit in 0..3 {
            let mut tx = db.write_much(Scope::System).await.unwrap();
            add(&mut tx, 0..300).await;
            assert_eq!(sql!("SELECT count(*) FROM setup_links").one::<i64>(&mut tx).await.unwrap(), 300);
            // The first of these is there already.
            add(&mut tx, 299..600).await;
            for _ in 0..queries_before_the_commit {
                assert!(sql!("SELECT 1").exists(&mut tx).await.is_err());
            }
            assert!(tx.commit().await.is_err());
            assert_eq!(database.count("setup_links").await, 0);
        }
        let mut tx = db.write_much(Scope::System).await.unwrap();
        add(&mut tx, 0..300).await;
        tx.commit().await.unwrap();
        assert_eq!(database.count("setup_links").await, 300);
    }
}
