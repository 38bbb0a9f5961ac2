use std::time::Duration;

use sqlx::{
    AnyConnection, Connection, Executor, SqlSafeStr,
    migrate::{MigrateError, Migration, MigrationType, Migrator},
};

use crate::{Conn, Engine, OpenError, dialect, failure::classify};

/// The table has our name, which tells our databases from the databases of other programs that use sqlx.
const HISTORY_TABLE: &str = "promptshelf_migrations";
const CONNECT_WAIT: Duration = Duration::from_secs(10);

/// Each one's name, and its script for SQLite and for PostgreSQL. A migration's version is its place in this list.
const MIGRATIONS: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/migrations.rs"));

pub const LAST_MIGRATION: i64 = MIGRATIONS.len() as i64;

/// The migrations that change rows, each with a statement that puts back what it drops, if anything.
const ROW_MIGRATIONS: [(i64, Option<&str>); 4] = [
    (7, Some("ALTER TABLE prompts ADD COLUMN variables TEXT NOT NULL DEFAULT '[]'")),
    (16, None),
    (19, None),
    (
        24,
        Some(
            "CREATE TABLE notices (id TEXT, user_id TEXT, suggestion_id TEXT, since BIGINT, send_after BIGINT, attempts BIGINT);
             ALTER TABLE sign_in_links ADD COLUMN send_after BIGINT;
             ALTER TABLE sign_in_links ADD COLUMN attempts BIGINT;
             CREATE INDEX sign_in_links_by_due_time ON sign_in_links (send_after)",
        ),
    ),
];

/// Puts back the tables and columns that a backup from the time of `migration` still has.
pub async fn recreate_dropped_schema(tx: &mut Conn, migration: i64) -> domain::Result<()> {
    for put_back in
        ROW_MIGRATIONS.iter().rev().filter_map(|(number, put_back)| put_back.filter(|_| *number > migration))
    {
        tx.raw().execute(put_back).await.map_err(classify)?;
    }
    Ok(())
}

/// Takes a backup's rows through the migrations that they have missed.
pub async fn migrate_old_rows(tx: &mut Conn, migration: i64) -> domain::Result<()> {
    let changes_rows = |number: i64| ROW_MIGRATIONS.iter().any(|(known, _)| *known == number);
    for (number, (_, sqlite, postgres)) in (1..).zip(MIGRATIONS) {
        if number > migration && changes_rows(number) {
            let script = if tx.engine == Engine::Sqlite { *sqlite } else { *postgres };
            tx.raw().execute(script).await.map_err(classify)?;
        }
    }
    Ok(())
}

pub async fn reach(url: &str) -> Result<AnyConnection, OpenError> {
    let connecting = tokio::time::timeout(CONNECT_WAIT, AnyConnection::connect(url));
    Ok(connecting.await.map_err(|_| OpenError::Connect("no answer in 10 seconds".into()))??)
}

async fn connect(engine: Engine, url: &str) -> Result<AnyConnection, OpenError> {
    let mut connection = reach(url).await?;
    refuse_foreign_tables(engine, &mut connection).await?;
    Ok(connection)
}

pub async fn last_applied(engine: Engine, url: &str) -> Result<i64, OpenError> {
    let select = sqlx::query_scalar("SELECT max(version) FROM promptshelf_migrations");
    match select.fetch_one(&mut connect(engine, url).await?).await.map_err(|_| OpenError::Empty)? {
        version if version > LAST_MIGRATION => Err(OpenError::TooNew(version)),
        version => Ok(version),
    }
}

pub async fn run(engine: Engine, url: &str) -> Result<(), OpenError> {
    let mut connection = connect(engine, url).await?;
    let mut outcome = apply(engine, &mut connection).await;
    // PostgreSQL has a lock for this. On SQLite, a process that loses the race finds the work done when it looks again.
    for _ in 0..20 {
        if engine == Engine::Postgres || matches!(outcome, Ok(()) | Err(MigrateError::VersionMissing(_))) {
            break;
        }
        tokio::time::sleep(Duration::from_millis(50)).await;
        outcome = apply(engine, &mut connection).await;
    }
    connection.close().await?;
    outcome.map_err(|cause| match cause {
        MigrateError::VersionMissing(version) => OpenError::TooNew(version),
        other => OpenError::Migrate(other.to_string()),
    })
}

async fn apply(engine: Engine, connection: &mut AnyConnection) -> Result<(), MigrateError> {
    if engine == Engine::Sqlite {
        sqlx::query("PRAGMA journal_mode = WAL").execute(&mut *connection).await?;
    }
    if engine == Engine::Postgres {
        sqlx::query("SET promptshelf.system = 'on'").execute(&mut *connection).await?;
    }
    let migrations = (1..).zip(MIGRATIONS).map(|(version, (name, sqlite, postgres))| {
        let sql: &'static str = if engine == Engine::Sqlite { sqlite } else { postgres };
        Migration::new(version, (*name).into(), MigrationType::Simple, sql.into_sql_str(), false)
    });
    let mut migrator = Migrator::with_migrations(migrations.collect());
    migrator.dangerous_set_table_name(HISTORY_TABLE);
    migrator.run_direct(None, connection, false).await
}

async fn refuse_foreign_tables(engine: Engine, connection: &mut AnyConnection) -> Result<(), OpenError> {
    let tables: Vec<String> = sqlx::query_scalar(dialect::table_names(engine)).fetch_all(connection).await?;
    match tables.first() {
        Some(table) if !tables.iter().any(|name| name == HISTORY_TABLE) => Err(OpenError::Foreign(table.clone())),
        _ => Ok(()),
    }
}
