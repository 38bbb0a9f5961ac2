//! What state a database is in, found without creating or migrating it.

use crate::{Db, Engine, LAST_MIGRATION, OpenError, dialect, sql};

pub struct DatabaseStatus {
    pub is_postgres: bool,
    pub migrations_due: i64,
    pub takes_writes: bool,
    pub bypasses_row_security: bool,
}

impl DatabaseStatus {
    pub async fn of(database_url: &str) -> Result<Self, OpenError> {
        let (db, migration) = Db::open_as_it_is(database_url).await?;
        let write = async { sql!("DELETE FROM sessions WHERE 1 = 0").execute(&mut db.write_as_system().await?).await };
        let takes_writes = write.await.is_ok();
        let bypass = async { dialect::bypasses_row_security(&mut db.read_as_system().await?).await }.await;
        db.close().await;
        Ok(Self {
            is_postgres: db.engine == Engine::Postgres,
            migrations_due: LAST_MIGRATION - migration,
            takes_writes,
            bypasses_row_security: bypass.map_err(|cause| OpenError::Connect(cause.to_string()))?,
        })
    }
}
