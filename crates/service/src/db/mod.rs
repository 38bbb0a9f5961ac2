//! One database type for both engines.

pub mod dialect;
mod failure;
mod migrate;
mod query;
mod value;

use std::time::Duration;

use domain::Result;
pub use failure::OpenError;
pub use migrate::LAST_MIGRATION;
pub use query::{FromRow, Row, Sql};
pub(crate) use query::{record, sql};
use sqlx::{Any, AnyConnection, AnyPool, Transaction, any::AnyPoolOptions, pool::PoolConnection};
pub use value::{Column, Value};

/// How long a request waits for a connection before it is told that the database is busy.
const READ_WAIT: Duration = Duration::from_secs(5);
const WRITE_WAIT: Duration = Duration::from_secs(15);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Engine {
    Sqlite,
    Postgres,
}

pub struct Db {
    engine: Engine,
    readers: AnyPool,
    /// On SQLite, one connection, so that writers queue here in order instead of polling the file's lock.
    writers: AnyPool,
}

impl Db {
    pub async fn open(url: &str) -> Result<Self, OpenError> {
        sqlx::any::install_default_drivers();
        let (engine, url) = dialect::connection_url(url)?;
        migrate::run(engine, &url).await?;
        Self::connect(engine, &url)
    }

    /// Neither creates nor migrates. Also gives the last migration that the database has had.
    pub async fn open_as_it_is(url: &str) -> Result<(Self, i64), OpenError> {
        sqlx::any::install_default_drivers();
        let (engine, url) = dialect::connection_url(url)?;
        let url = if engine == Engine::Sqlite { url.replace("?mode=rwc", "?mode=rw") } else { url };
        let applied = migrate::last_applied(engine, &url).await?;
        Ok((Self::connect(engine, &url)?, applied))
    }

    fn connect(engine: Engine, url: &str) -> Result<Self, OpenError> {
        let (readers, writers) = match engine {
            Engine::Sqlite => (4, 1),
            Engine::Postgres => (10, 6),
        };
        let pool = |connections: u32, wait: Duration| {
            AnyPoolOptions::new()
                .max_connections(connections)
                .acquire_timeout(wait)
                .test_before_acquire(engine == Engine::Postgres)
                .after_connect(move |connection, _| Box::pin(dialect::prepare_connection(engine, connection)))
                .connect_lazy(url)
        };
        Ok(Self { engine, readers: pool(readers, READ_WAIT)?, writers: pool(writers, WRITE_WAIT)? })
    }

    pub async fn read(&self) -> Result<Conn> {
        let connection = self.readers.acquire().await.map_err(failure::classify)?;
        Ok(Conn { engine: self.engine, link: Link::Pooled(connection) })
    }

    /// Starts a transaction, which rolls back unless it is committed.
    pub async fn write(&self) -> Result<Conn> {
        let transaction = match self.engine {
            Engine::Sqlite => self.writers.begin_with("BEGIN IMMEDIATE").await,
            Engine::Postgres => self.writers.begin().await,
        };
        Ok(Conn { engine: self.engine, link: Link::Transaction(transaction.map_err(failure::classify)?) })
    }

    pub async fn snapshot(&self) -> Result<Conn> {
        let transaction = self.readers.begin_with(dialect::begin_snapshot(self.engine)).await;
        Ok(Conn { engine: self.engine, link: Link::Transaction(transaction.map_err(failure::classify)?) })
    }

    pub async fn close(&self) {
        self.readers.close().await;
        self.writers.close().await;
    }
}

/// A connection in use, alone or inside a transaction.
pub struct Conn {
    pub engine: Engine,
    link: Link,
}

enum Link {
    Pooled(PoolConnection<Any>),
    Transaction(Transaction<'static, Any>),
}

impl Conn {
    pub async fn commit(self) -> Result<()> {
        match self.link {
            Link::Pooled(_) => Ok(()),
            Link::Transaction(transaction) => transaction.commit().await.map_err(failure::classify),
        }
    }

    fn raw(&mut self) -> &mut AnyConnection {
        match &mut self.link {
            Link::Pooled(connection) => connection,
            Link::Transaction(transaction) => transaction,
        }
    }
}
