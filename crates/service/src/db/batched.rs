//! Writes many rows with few statements, since each statement is a trip to another thread or to PostgreSQL.

use domain::Result;

use super::{Conn, Engine, Sql, Value};

/// Each prepared statement stays in memory, so none may be huge.
const MOST_ROWS: usize = 128;

/// One row for [`Batched::rows`].
macro_rules! values {
    ($($value:expr),+ $(,)?) => {
        vec![$($crate::db::Value::from(&$value)),+]
    };
}
pub(crate) use values;

/// A statement's text before and after its `VALUES (…), (…)`.
pub struct Batched(pub &'static str, pub &'static str);

impl Batched {
    pub async fn rows(&self, tx: &mut Conn, rows: Vec<Vec<Value>>) -> Result<()> {
        let mut rows = rows.into_iter();
        while let Some(width) = rows.as_slice().first().map(Vec::len) {
            // Powers of two, so that there are few different statements to prepare.
            let count = 1 << rows.len().min(MOST_ROWS).ilog2();
            let text = format!("{} VALUES {} {}", self.0, placeholders(tx.engine, count, width), self.1);
            let statement = Sql::from_schema(text, rows.by_ref().take(count).flatten().collect());
            if tx.writes_behind {
                tx.execute_behind(statement);
            } else {
                statement.execute(tx).await?;
            }
        }
        Ok(())
    }
}

fn placeholders(engine: Engine, rows: usize, width: usize) -> String {
    let row = |row: usize| match engine {
        // SQLite looks for each numbered one in a list of them all.
        Engine::Sqlite => vec!["?"; width].join(","),
        Engine::Postgres => (1..=width).map(|n| format!("${}", row * width + n)).collect::<Vec<String>>().join(","),
    };
    format!("({})", (0..rows).map(row).collect::<Vec<String>>().join("),("))
}
