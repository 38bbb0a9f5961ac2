//! A copy of the whole instance that either engine can load.
//!
//! The file is gzipped JSON Lines: a header, each table's heading followed by its rows, and a closing line.

use std::io::{BufRead, BufReader, Read, Write};

use domain::{Error, Result, limits, values};
use flate2::{Compression, read::GzDecoder, write::GzEncoder};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;
use store::{
    Conn, Db, LAST_MIGRATION, OpenError, Scope, Sql, Value, dialect, migrate_old_rows, recreate_dropped_schema, sql,
};

use crate::Operator;

/// Each table stands after the tables that it refers to.
pub const TABLES: &[&str] = &[
    "users",
    "sessions",
    "setup_links",
    "organizations",
    "memberships",
    "organization_domains",
    "identities",
    "provider_trips",
    "api_tokens",
    "app_clients",
    "app_grants",
    "app_tokens",
    "device_codes",
    "collections",
    "segments",
    "prompts",
    "prompt_versions",
    "prompt_texts",
    "prompt_includes",
    "file_parts",
    "file_uses",
    "listings",
    "listing_tags",
    "invites",
    "invite_redemptions",
    "removals",
    "beta_codes",
    "beta_code_uses",
    "sign_in_links",
    "flags",
    "rate_limits",
    "activity",
    "prompt_labels",
    "prompt_lineage",
    "sample_sets",
    "personal_collections",
    "personal_items",
    "rule_collections",
    "usage_counts",
    "suggestions",
    "suggestion_files",
    "repositories",
    "repository_collections",
    "repository_items",
    "repository_parts",
    "jobs",
];
/// An older database or backup has these too, and a migration takes their rows over.
const FORMER_TABLES: &[&str] = &["notices"];
/// A server that was only started has written to these.
const PASSING_TABLES: [&str; 2] = ["setup_links", "rate_limits"];
const FORMAT_VERSION: i64 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Line {
    PromptshelfBackup { format: i64, migration: i64 },
    Table { name: String, columns: Vec<String> },
    Row(Vec<Json>),
    End { rows: u64 },
}

/// Whether `file` opens with our header. That of any release counts, and what follows it is not looked at.
pub fn is_backup(file: impl Read) -> bool {
    const START: &[u8] = b"{\"promptshelf_backup\":";
    let mut start = [0; START.len()];
    GzDecoder::new(file).read_exact(&mut start).is_ok() && start == START
}

/// A database opened for copying, which changes nothing in it.
pub struct Original {
    db: Db,
    migration: i64,
}

impl Original {
    pub async fn open(database_url: &str) -> Result<Self, OpenError> {
        Db::open_as_it_is(database_url).await.map(|(db, migration)| Self { db, migration })
    }

    /// Copies one moment of it, while others go on writing. Gives the number of rows.
    pub async fn copy_to(self, file: impl Write) -> Result<u64> {
        let failed = |cause: std::io::Error| Error::invalid("file", format!("Cannot write it: {cause}."));
        let mut file = GzEncoder::new(file, Compression::fast());
        let mut write =
            |line: Line| file.write_all(format!("{}\n", serde_json::json!(line)).as_bytes()).map_err(failed);
        write(Line::PromptshelfBackup { format: FORMAT_VERSION, migration: self.migration })?;
        let mut snapshot = self.db.snapshot(Scope::System).await?;
        let mut rows = 0;
        for table in TABLES.iter().chain(FORMER_TABLES) {
            let (names, kinds): (Vec<String>, Vec<Value>) =
                dialect::columns(&mut snapshot, table).await?.into_iter().unzip();
            if names.is_empty() {
                continue;
            }
            let select = Sql::from_schema(format!("SELECT {} FROM {table}", names.join(", ")), Vec::new());
            write(Line::Table { name: (*table).to_owned(), columns: names })?;
            let copy = |row: store::Row| {
                let cell = |(index, kind): (usize, &Value)| row.value(index, kind).map(Json::from);
                rows += 1;
                write(Line::Row(kinds.iter().enumerate().map(cell).collect::<Result<_>>()?))
            };
            select.for_each(&mut snapshot, copy).await?;
        }
        write(Line::End { rows })?;
        file.finish().map_err(failed)?;
        drop(snapshot);
        self.db.close().await;
        Ok(rows)
    }
}

impl Operator {
    /// Loads a backup into a database that holds no data, in one transaction. Gives the number of rows.
    pub async fn restore(&self, file: impl Read) -> Result<u64> {
        let mut file = BufReader::new(GzDecoder::new(file));
        let migration = match next_line(&mut file)? {
            Some(Line::PromptshelfBackup { format, migration })
                if format <= FORMAT_VERSION && migration <= LAST_MIGRATION =>
            {
                migration
            }
            Some(Line::PromptshelfBackup { .. }) => {
                return Err(refusal("It was made by a newer Promptshelf. Upgrade this program"));
            }
            _ => return Err(refusal("It is not a Promptshelf backup, or it is cut off")),
        };
        let mut tx = self.0.db.write_as_system().await?;
        require_empty(&mut tx).await?;
        recreate_dropped_schema(&mut tx, migration).await?;
        let mut insert = None::<Insert>;
        let mut loaded = 0;
        loop {
            match (next_line(&mut file)?, &insert) {
                (Some(Line::Table { name, columns }), _) => {
                    insert = Some(Insert::prepare(&mut tx, &name, &columns).await?)
                }
                (Some(Line::Row(cells)), Some(insert)) => {
                    loaded += insert.of(cells).ok_or_else(damaged)?.execute(&mut tx).await.map_err(unfit)?
                }
                // Reading past the end is what checks gzip's checksum.
                (Some(Line::End { rows }), _) if rows == loaded && file.fill_buf().is_ok_and(<[u8]>::is_empty) => break,
                _ => return Err(damaged()),
            }
        }
        migrate_old_rows(&mut tx, migration).await.map_err(unfit)?;
        dialect::resume_listing_ids(&mut tx).await?;
        dialect::refresh_statistics(&mut tx).await?;
        tx.commit().await.map(|()| loaded)
    }
}

/// Gives nothing at the file's end, or for a line that cannot be read.
fn next_line(file: &mut impl BufRead) -> Result<Option<Line>> {
    let mut line: Vec<u8> = Vec::new();
    match file.take(limits::PIECE_BYTES as u64 + 1).read_until(b'\n', &mut line) {
        Ok(length) if length > limits::PIECE_BYTES => Err(refusal(&format!(
            "It has a line of over {} MiB, which is the limit. Use another backup",
            limits::PIECE_BYTES >> 20
        ))),
        Ok(_) => Ok(std::str::from_utf8(&line).ok().and_then(values::from_json)),
        Err(_) => Ok(None),
    }
}

struct Insert {
    statement: String,
    /// A NULL of each column's kind.
    kinds: Vec<Value>,
}

impl Insert {
    /// Only names that this database has get into the statement.
    async fn prepare(tx: &mut Conn, table: &str, columns: &[String]) -> Result<Self> {
        let table = TABLES.iter().chain(FORMER_TABLES).find(|known| **known == table).ok_or_else(damaged)?;
        let known = dialect::columns(tx, table).await?;
        let kind = |column: &String| known.iter().find(|(name, _)| name == column).map(|(_, kind)| kind.clone());
        let kinds: Vec<Value> = columns.iter().map(kind).collect::<Option<_>>().ok_or_else(damaged)?;
        let placeholders: Vec<String> = (1..=columns.len()).map(|number| format!("${number}")).collect();
        Ok(Self {
            statement: format!("INSERT INTO {table} ({}) VALUES ({})", columns.join(", "), placeholders.join(", ")),
            kinds,
        })
    }

    fn of(&self, cells: Vec<Json>) -> Option<Sql> {
        let values: Option<Vec<Value>> = (cells.len() == self.kinds.len())
            .then(|| cells.iter().zip(&self.kinds).map(|(cell, kind)| kind.like(cell)).collect())?;
        Some(Sql::from_schema(self.statement.clone(), values?))
    }
}

async fn require_empty(tx: &mut Conn) -> Result<()> {
    dialect::lock(tx, "setup").await?;
    for table in TABLES {
        if PASSING_TABLES.contains(table) {
            sql!("DELETE FROM").then(sql!(table)).execute(tx).await?;
        } else if sql!("SELECT 1 FROM").then(sql!(table)).then(sql!("LIMIT 1")).exists(tx).await? {
            return Err(Error::conflict(
                "database",
                "It already holds data, and was left untouched. Set DATABASE_URL to an empty one.",
            ));
        }
    }
    Ok(())
}

fn damaged() -> Error {
    refusal("It is cut off or damaged. Use another backup")
}

/// Damage can break a constraint long before the checksum at the file's end is read. The cause has been logged.
fn unfit(error: Error) -> Error {
    match error {
        Error::Internal => refusal("The database refused a row of it, so it may be damaged. Use another backup"),
        other => other,
    }
}

fn refusal(reason: &str) -> Error {
    Error::invalid("file", format!("{reason}. Nothing was restored."))
}
