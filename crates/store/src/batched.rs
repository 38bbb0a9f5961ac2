//! Writes many rows with few statements, since each statement is a trip to another thread or to PostgreSQL.

use domain::Result;

use crate::{Conn, Engine, Sql, ToRow, Value};

/// Each prepared statement stays in memory, so none may be huge.
const MOST_ROWS: usize = 128;

/// One row for [`Batched::rows`].
#[macro_export]
macro_rules! values {
    ($($value:expr),+ $(,)?) => {
        vec![$($crate::Value::from(&$value)),+]
    };
}

/// A statement's text before and after its `VALUES (…), (…)`.
pub struct Batched(pub &'static str, pub &'static str);

impl Batched {
    pub async fn rows(&self, tx: &mut Conn, rows: Vec<Vec<Value>>) -> Result<()> {
        write(tx, self.0, self.1, rows).await
    }
}

/// Inserts `rows` into `table`. A row whose `id` is there already is updated, apart from the columns in `fixed`.
pub async fn upsert<T: ToRow>(tx: &mut Conn, table: &'static str, fixed: &[&str], rows: &[&T]) -> Result<()> {
    let updated = T::COLUMNS.iter().filter(|column| **column != "id" && !fixed.contains(column));
    let assignments: Vec<String> = updated.map(|column| format!("{column} = excluded.{column}")).collect();
    let insert = format!("INSERT INTO {table} ({})", T::COLUMNS.join(", "));
    let update = format!("ON CONFLICT (id) DO UPDATE SET {}", assignments.join(", "));
    write(tx, &insert, &update, rows.iter().map(|row| row.values()).collect()).await
}

/// Inserts `rows` into `table`.
pub async fn insert<T: ToRow>(tx: &mut Conn, table: &'static str, rows: &[T]) -> Result<()> {
    let insert = format!("INSERT INTO {table} ({})", T::COLUMNS.join(", "));
    write(tx, &insert, "", rows.iter().map(T::values).collect()).await
}

async fn write(tx: &mut Conn, before: &str, after: &str, rows: Vec<Vec<Value>>) -> Result<()> {
    let mut rows = rows.into_iter();
    while let Some(width) = rows.as_slice().first().map(Vec::len) {
        // Powers of two, so that there are few different statements to prepare.
        let count = 1 << rows.len().min(MOST_ROWS).ilog2();
        let text = format!("{before} VALUES {} {after}", placeholders(tx.engine, count, width));
        Sql::from_schema(text, rows.by_ref().take(count).flatten().collect()).execute(tx).await?;
    }
    Ok(())
}

fn placeholders(engine: Engine, rows: usize, width: usize) -> String {
    let row = |row: usize| match engine {
        // SQLite looks for each numbered one in a list of them all.
        Engine::Sqlite => vec!["?"; width].join(","),
        Engine::Postgres => (1..=width).map(|n| format!("${}", row * width + n)).collect::<Vec<String>>().join(","),
    };
    format!("({})", (0..rows).map(row).collect::<Vec<String>>().join("),("))
}
