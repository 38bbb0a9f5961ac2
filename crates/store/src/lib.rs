//! One database type for SQLite and PostgreSQL: connections, queries, migrations and paging. It knows no use case.

mod batched;
mod commits;
mod conn;
pub mod dialect;
mod failure;
mod migrate;
mod packed;
pub mod paging;
mod postgres;
mod query;
#[cfg(feature = "recording")]
pub mod recording;
mod row;
mod status;
mod vacuum;
mod value;

use std::{
    path::{self, Path},
    time::Duration,
};

pub use batched::{Batched, insert, upsert};
pub use conn::Conn;
use conn::Link;
use domain::{OrgId, Result, UserId};
pub use failure::OpenError;
pub use migrate::{LAST_MIGRATION, migrate_old_rows, recreate_dropped_schema};
pub use packed::Select;
pub use query::Sql;
pub use row::{FromRow, Row, ToRow};
use sqlx::{AnyPool, Connection, any::AnyPoolOptions};
pub use status::DatabaseStatus;
pub use value::{Column, Value};

/// How long a request waits for a connection before it is told that the database is busy.
const READ_WAIT: Duration = Duration::from_secs(2);
const WRITE_WAIT: Duration = Duration::from_secs(15);
const SNAPSHOTS: u32 = 4;
/// A connection to PostgreSQL that has rested for longer is tried before it is used.
const STILL_ALIVE: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Engine {
    Sqlite,
    Postgres,
}

/// Whose rows a connection may reach. PostgreSQL enforces it; on SQLite the queries' own conditions are all there is.
#[derive(Clone, Copy)]
pub enum Scope<'a> {
    /// Signing in, the operator, the owner and background work.
    System,
    Person {
        user: UserId,
        reads: &'a [OrgId],
        manages: Option<OrgId>,
    },
}

pub struct Db {
    pub engine: Engine,
    readers: AnyPool,
    /// On SQLite, one connection, so that writers queue here in order instead of polling the file's lock.
    writers: AnyPool,
    /// Apart from the readers, since a slow download holds one for as long as it lasts.
    snapshots: AnyPool,
    commits: commits::Commits,
    _relay: Option<postgres::Relay>,
}

impl Db {
    pub async fn open(url: &str) -> Result<Self, OpenError> {
        sqlx::any::install_default_drivers();
        if let Some(path) = dialect::sqlite_path(url) {
            create_private(path);
        }
        let (engine, url) = dialect::connection_url(url)?;
        let (url, relay) = postgres::route(engine, url).await?;
        migrate::run(engine, &url).await?;
        Self::connect(engine, &url, relay)
    }

    /// Neither creates nor migrates. Also gives the last migration that the database has had.
    pub async fn open_as_it_is(url: &str) -> Result<(Self, i64), OpenError> {
        sqlx::any::install_default_drivers();
        Self::require_file(url)?;
        let (engine, url) = dialect::connection_url(url)?;
        let url = if engine == Engine::Sqlite { url.replace("?mode=rwc", "?mode=rw") } else { url };
        let (url, relay) = postgres::route(engine, url).await?;
        let applied = migrate::last_applied(engine, &url).await?;
        Ok((Self::connect(engine, &url, relay)?, applied))
    }

    pub fn require_file(url: &str) -> Result<(), OpenError> {
        match dialect::sqlite_path(url).filter(|path| !Path::new(path).exists()) {
            Some(path) => Err(OpenError::Missing(path::absolute(path).unwrap_or_else(|_| path.into()))),
            None => Ok(()),
        }
    }

    fn connect(engine: Engine, url: &str, relay: Option<postgres::Relay>) -> Result<Self, OpenError> {
        let (readers, writers) = match engine {
            Engine::Sqlite => (4, 1),
            Engine::Postgres => (9, 6),
        };
        let pool = |connections: u32, wait: Duration| {
            AnyPoolOptions::new()
                .max_connections(connections)
                .acquire_timeout(wait)
                .test_before_acquire(false)
                .before_acquire(move |connection, pooled| {
                    let is_doubtful = engine == Engine::Postgres && pooled.idle_for > STILL_ALIVE;
                    Box::pin(async move { if is_doubtful { connection.ping().await.map(|()| true) } else { Ok(true) } })
                })
                .after_connect(move |connection, _| Box::pin(dialect::prepare_connection(engine, connection)))
        };
        let writers = pool(writers, WRITE_WAIT)
            .after_release(move |connection, _| Box::pin(dialect::release_writer(engine, connection)));
        Ok(Self {
            engine,
            readers: pool(readers, READ_WAIT).connect_lazy(url)?,
            writers: writers.connect_lazy(url)?,
            snapshots: pool(SNAPSHOTS, WRITE_WAIT).connect_lazy(url)?,
            commits: commits::Commits::new(engine, url),
            _relay: relay,
        })
    }

    pub async fn read(&self, scope: Scope<'_>) -> Result<Conn> {
        self.enter(scope, self.readers.acquire().await.map(Link::Pooled)).await
    }

    /// A reader whose queries all see one moment. It must not be held while a client is waited for.
    pub async fn read_one_moment(&self, scope: Scope<'_>) -> Result<Conn> {
        self.enter(scope, self.readers.begin_with(dialect::begin_snapshot(self.engine)).await.map(Link::Transaction))
            .await
    }

    /// Starts a transaction, which rolls back unless it is committed.
    pub async fn write(&self, scope: Scope<'_>) -> Result<Conn> {
        self.enter(scope, self.writers.begin_with(dialect::begin_write(self.engine)).await.map(Link::Transaction)).await
    }

    /// Starts a transaction that is tuned for a great many rows.
    pub async fn write_bulk(&self, scope: Scope<'_>) -> Result<Conn> {
        self.enter(scope, self.writers.begin_with(dialect::begin_bulk(self.engine)).await.map(Link::Transaction)).await
    }

    pub async fn read_as_system(&self) -> Result<Conn> {
        self.read(Scope::System).await
    }

    pub async fn write_as_system(&self) -> Result<Conn> {
        self.write(Scope::System).await
    }

    /// The data as of one moment, which is that of the first query, for as long as a download takes.
    pub async fn snapshot(&self, scope: Scope<'_>) -> Result<Conn> {
        self.enter(scope, self.snapshots.begin_with(dialect::begin_snapshot(self.engine)).await.map(Link::Transaction))
            .await
    }

    /// The only way to a connection, and it always sets the whole scope, so none is left over from the last user.
    async fn enter(&self, scope: Scope<'_>, link: sqlx::Result<Link>) -> Result<Conn> {
        let mut conn = Conn { engine: self.engine, link: link.map_err(failure::classify)? };
        dialect::set_scope(&mut conn, scope).await?;
        Ok(conn)
    }

    /// Stays the same only while nothing is committed. There is none while the database does not answer.
    pub async fn epoch(&self) -> Option<u64> {
        self.commits.epoch().await
    }

    pub async fn close(&self) {
        self.commits.close().await;
        self.readers.close().await;
        self.snapshots.close().await;
        self.writers.close().await;
    }
}

/// SQLite would let everyone read a new database. Where this fails, opening the file tells why.
fn create_private(path: &str) {
    let mut options = std::fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let _ = options.write(true).create_new(true).open(path);
}

/// Logs a fault that is not the caller's, and gives the error that hides it.
pub fn internal(cause: impl std::fmt::Display) -> domain::Error {
    tracing::error!(cause = ?cause.to_string(), "internal error");
    domain::Error::Internal
}

#[allow(deprecated, reason = "ring has no post-quantum key exchange, but the other provider adds minutes to a build")]
pub fn tls_provider() -> rustls::crypto::CryptoProvider {
    rustls::crypto::ring::default_provider()
}
