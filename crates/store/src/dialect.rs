//! Everything that the two engines spell differently.

use std::borrow::Cow;

use domain::{PromptId, Result};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use sqlx::{AnyConnection, Connection, Executor};

use crate::{Conn, Engine, OpenError, Scope, Sql, Value, sql};

/// Picks the engine, and gives the URL in the form that sqlx wants.
pub fn connection_url(url: &str) -> Result<(Engine, String), OpenError> {
    if matches!(url.split_once(':'), Some(("postgres" | "postgresql", _))) {
        return Ok((Engine::Postgres, url.to_owned()));
    }
    // Encoded whole, so that no part of it is taken for a host or tidied as a URL's path.
    let encoded = utf8_percent_encode(sqlite_path(url).ok_or(OpenError::BadUrl)?, NON_ALPHANUMERIC);
    Ok((Engine::Sqlite, format!("sqlite:{encoded}?mode=rwc")))
}

pub fn sqlite_path(url: &str) -> Option<&str> {
    let rest = url.strip_prefix("sqlite:")?;
    let path = rest.strip_prefix("//").unwrap_or(rest).split('?').next()?;
    (!path.is_empty() && path != ":memory:").then_some(path)
}

pub async fn prepare_connection(engine: Engine, connection: &mut AnyConnection) -> sqlx::Result<()> {
    let settings = match engine {
        Engine::Sqlite => {
            "PRAGMA busy_timeout = 15000; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;
                           PRAGMA journal_size_limit = 67108864; PRAGMA cache_size = -1024"
        }
        // The default cost is a spinning disk's, by which it reads all of a small table for a page of 24.
        Engine::Postgres => "SET lock_timeout = '15s'; SET jit = off; SET random_page_cost = 1.1",
    };
    connection.execute(settings).await.map(drop)
}

/// Text that stays the same on one connection only while nobody else commits.
/// PostgreSQL's snapshot says which transactions have ended, in any database of its cluster.
pub async fn commit_mark(engine: Engine, connection: &mut AnyConnection) -> sqlx::Result<String> {
    match engine {
        Engine::Sqlite => {
            sqlx::query_scalar("PRAGMA data_version").fetch_one(connection).await.map(|n: i64| n.to_string())
        }
        Engine::Postgres => {
            sqlx::query_scalar("SELECT CAST(txid_current_snapshot() AS TEXT)").fetch_one(connection).await
        }
    }
}

/// SQLite's planner looks at the value of a bare parameter, and then plans the statement anew on every run.
/// A `+` before each keeps it from looking, and changes no value.
pub fn planned_once(engine: Engine, statement: Cow<'static, str>) -> Cow<'static, str> {
    if engine == Engine::Sqlite { statement.replace('$', "+$").into() } else { statement }
}

pub async fn set_scope(conn: &mut Conn, scope: Scope<'_>) -> Result<()> {
    if conn.engine == Engine::Sqlite {
        return Ok(());
    }
    let (system, user, reads, manages) = match scope {
        Scope::System => ("on", None, String::new(), None),
        Scope::Person { user, reads, manages } => {
            ("off", Some(user), reads.iter().map(ToString::to_string).collect::<Vec<String>>().join(" "), manages)
        }
    };
    let set = "SELECT set_config('promptshelf.system', $1, false), set_config('promptshelf.user', coalesce($2, ''), false),
                      set_config('promptshelf.reads', $3, false), set_config('promptshelf.manages', coalesce($4, ''), false)";
    sql!(set, system, user, reads, manages).execute(conn).await.map(drop)
}

pub async fn bypasses_row_security(conn: &mut Conn) -> Result<bool> {
    let select = sql!("SELECT 1 FROM pg_roles WHERE rolname = current_user AND (rolsuper OR rolbypassrls)");
    Ok(conn.engine == Engine::Postgres && select.exists(conn).await?)
}

/// The listing's organization, for a query that a narrower condition is to drive. SQLite keeps no statistics here,
/// and would walk the whole organization in order. A `+` hides the index from it.
pub fn organization_unindexed(engine: Engine) -> &'static str {
    if engine == Engine::Sqlite { "+l.organization_id" } else { "l.organization_id" }
}

pub fn table_names(engine: Engine) -> &'static str {
    match engine {
        Engine::Sqlite => "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%' ORDER BY 1",
        Engine::Postgres => {
            "SELECT CAST(tablename AS TEXT) FROM pg_tables WHERE schemaname = current_schema() ORDER BY 1"
        }
    }
}

/// Makes other transactions that ask for the lock called `name` wait for this one. SQLite has one writer anyway.
pub async fn lock(tx: &mut Conn, name: &str) -> Result<()> {
    if tx.engine == Engine::Postgres {
        sql!("SELECT pg_advisory_xact_lock(hashtextextended(current_schema() || $1, 0))", name).execute(tx).await?;
    }
    Ok(())
}

/// A condition that the listing `l` is of one of `prompts`, which may be more than a statement has parameters.
pub fn is_listing_of(engine: Engine, prompts: &[PromptId]) -> Sql {
    let condition = match engine {
        Engine::Sqlite => "l.prompt_id IN (SELECT value FROM json_each($1))",
        Engine::Postgres => "l.prompt_id = ANY(ARRAY(SELECT json_array_elements_text(CAST($1 AS json))))",
    };
    sql!(condition, serde_json::json!(prompts).to_string())
}

/// `texts` as the table `given`, whose column is `value`.
pub fn given_texts(engine: Engine, texts: &[&str]) -> Sql {
    let table = match engine {
        Engine::Sqlite => "json_each($1) AS given",
        Engine::Postgres => "json_array_elements_text(CAST($1 AS json)) AS given (value)",
    };
    sql!(table, serde_json::json!(texts).to_string())
}

pub fn begin_write(engine: Engine) -> &'static str {
    if engine == Engine::Sqlite { "BEGIN IMMEDIATE" } else { "BEGIN" }
}

/// An import touches its indexes all over. So until the connection is released, SQLite gets 64 MiB for their pages,
/// and keeps in memory what would undo one statement.
pub fn begin_bulk(engine: Engine) -> &'static str {
    match engine {
        Engine::Sqlite => "PRAGMA cache_size = -65536; PRAGMA temp_store = MEMORY; BEGIN IMMEDIATE",
        Engine::Postgres => "BEGIN",
    }
}

/// Whether a connection that wrote can be used again.
pub async fn release_writer(engine: Engine, connection: &mut AnyConnection) -> sqlx::Result<bool> {
    match engine {
        Engine::Sqlite => {
            connection.execute("PRAGMA cache_size = -1024; PRAGMA temp_store = DEFAULT").await.map(drop)?
        }
        Engine::Postgres => connection.ping().await?,
    }
    // On a full disk SQLite ends a transaction by itself, and sqlx would believe it open for ever.
    Ok(!connection.is_in_transaction())
}

/// Keeps a long import fast: PostgreSQL plans by what it last learnt of a table, which may be that it was empty.
pub async fn refresh_statistics(tx: &mut Conn) -> Result<()> {
    if tx.engine == Engine::Postgres {
        let analyze = "ANALYZE (SKIP_LOCKED) collections, segments, prompts, prompt_versions, prompt_texts, prompt_lineage, listings, listing_tags";
        sql!(analyze).execute(tx).await?;
    }
    Ok(())
}

/// Starts a transaction that only reads, and sees one moment throughout.
pub fn begin_snapshot(engine: Engine) -> &'static str {
    match engine {
        Engine::Sqlite => "BEGIN DEFERRED",
        Engine::Postgres => "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
    }
}

/// Each column's name, and a NULL of its kind. There are none for a table that does not exist.
pub async fn columns(conn: &mut Conn, table: &str) -> Result<Vec<(String, Value)>> {
    let select = match conn.engine {
        Engine::Sqlite => "SELECT name, lower(type) FROM pragma_table_info($1) ORDER BY cid",
        Engine::Postgres => {
            "SELECT CAST(column_name AS TEXT), CAST(data_type AS TEXT) FROM information_schema.columns
             WHERE table_schema = current_schema() AND table_name = $1 ORDER BY ordinal_position"
        }
    };
    let null = |kind: &str| match kind {
        "text" => Value::Text(None),
        "blob" | "bytea" => Value::Bytes(None),
        _ => Value::Int(None),
    };
    let columns: Vec<(String, String)> = sql!(select, table).all(conn).await?;
    Ok(columns.into_iter().map(|(name, kind)| (name, null(&kind))).collect())
}

/// After listings were inserted with their ids, makes the next id follow them.
pub async fn resume_listing_ids(tx: &mut Conn) -> Result<()> {
    if tx.engine == Engine::Postgres {
        sql!("SELECT setval(pg_get_serial_sequence('listings', 'id'), max(id)) FROM listings").execute(tx).await?;
    }
    Ok(())
}
