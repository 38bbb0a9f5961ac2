//! Takes deleted rows out of SQLite's files, where they stay in free space and in the write-ahead log.

use domain::Result;
use sqlx::{AnyConnection, Executor};

use crate::{Db, Engine, failure::classify};

impl Db {
    /// Gives `false` while a long read, such as an export, still needs the log. PostgreSQL vacuums by itself.
    pub async fn vacuum(&self) -> Result<bool> {
        if self.engine == Engine::Postgres {
            return Ok(true);
        }
        let mut writer = self.writers.acquire().await.map_err(classify)?;
        // Should this be given up half-way, the short wait below must not stay behind in the pool.
        writer.close_on_drop();
        let vacuum = async {
            writer.execute("PRAGMA busy_timeout = 500").await?;
            // The first try is cheap, and spares us a vacuum whose log could not be emptied.
            if !empty_log(&mut writer).await? {
                return Ok(false);
            }
            writer.execute("VACUUM").await?;
            empty_log(&mut writer).await
        };
        vacuum.await.map_err(classify)
    }
}

async fn empty_log(writer: &mut AnyConnection) -> sqlx::Result<bool> {
    sqlx::query_scalar("PRAGMA wal_checkpoint(TRUNCATE)").fetch_one(writer).await.map(|is_busy: i64| is_busy == 0)
}
