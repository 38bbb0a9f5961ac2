use std::borrow::Cow;

use crate::internal;
use domain::{Error, Reference, Result};
use sqlx::{Any, AssertSqlSafe, any::AnyArguments, query::Query};

use crate::{Column, Conn, Engine, FromRow, Row, Value, dialect, failure::classify};

/// A statement from a static string, with a value for each of `$1`, `$2` and so on.
#[macro_export]
macro_rules! sql {
    ($text:expr $(, $value:expr)* $(,)?) => {
        $crate::Sql::new($text, vec![$($crate::Value::from(&$value)),*])
    };
}

/// A statement or a piece of one. Its text comes only from static strings and numbers, so no input can reach it.
#[derive(Clone, Debug, Default)]
pub struct Sql {
    text: Cow<'static, str>,
    values: Vec<Value>,
}

impl Sql {
    pub fn new(text: &'static str, values: Vec<Value>) -> Self {
        // SQLite would take a missing value as NULL.
        debug_assert!(!text.contains(&format!("${}", values.len() + 1)), "too few values for: {text}");
        Self { text: text.into(), values }
    }

    /// The one exception: a statement built from placeholders, or from names that the database's own schema gave.
    pub fn from_schema(text: String, values: Vec<Value>) -> Self {
        Self { text: text.into(), values }
    }

    /// A number in the text itself, where the planner must see it. Each makes a statement of its own.
    pub fn number(number: i64) -> Self {
        Self { text: number.to_string().into(), values: Vec::new() }
    }

    /// Appends `piece`, renumbering its placeholders to follow ours.
    pub fn push(&mut self, piece: Sql) -> &mut Self {
        let text = self.text.to_mut();
        let mut parts = piece.text.split('$');
        text.push(' ');
        text.extend(parts.next());
        for part in parts {
            let rest = part.trim_start_matches(|c: char| c.is_ascii_digit());
            let number: usize = part[..part.len() - rest.len()].parse().unwrap_or_default();
            text.extend(["$", &(number + self.values.len()).to_string(), rest]);
        }
        self.values.extend(piece.values);
        self
    }

    pub fn then(mut self, piece: Sql) -> Self {
        self.push(piece);
        self
    }

    pub fn join(pieces: impl IntoIterator<Item = Sql>, separator: &'static str) -> Self {
        pieces.into_iter().reduce(|all, piece| all.then(sql!(separator)).then(piece)).unwrap_or_default()
    }

    /// A further condition, that the row has the id or the slug of `reference`.
    pub fn named(reference: &Reference) -> Self {
        sql!(if matches!(reference, Reference::Id(_)) { "AND id = $1" } else { "AND slug = $1" }, reference)
    }

    /// A further condition, that `column` holds `text`. The engines differ on letter case, so both must be in lower case.
    pub fn containing(column: &'static str, text: &str) -> Result<Self> {
        let text = domain::text::short("search", text, domain::limits::SEARCH_CHARS)?;
        let literal = text.trim().to_lowercase().replace('!', "!!").replace('%', "!%").replace('_', "!_");
        Ok(sql!("AND").then(sql!(column)).then(sql!("LIKE $1 ESCAPE '!'", format!("%{literal}%"))))
    }

    /// A condition that `column` equals one of `values`.
    pub fn one_of<T: Column>(column: &'static str, values: &[T]) -> Self {
        if values.is_empty() {
            return sql!("1 = 0");
        }
        let list = Self::join(values.iter().map(|value| Self::new("$1", vec![value.to_value()])), ",");
        sql!(column).then(sql!("IN (")).then(list).then(sql!(")"))
    }

    /// Gives the number of rows changed.
    pub async fn execute(self, conn: &mut Conn) -> Result<u64> {
        let (engine, raw) = (conn.engine, conn.raw());
        Ok(self.bound(engine).execute(raw).await.map_err(classify)?.rows_affected())
    }

    /// For a row that refers to one which someone else may be deleting just now. The answer is then `gone`.
    pub async fn execute_unless_gone(self, conn: &mut Conn, gone: Error) -> Result<()> {
        let (engine, raw) = (conn.engine, conn.raw());
        self.bound(engine).execute(raw).await.map(drop).map_err(|cause| match cause {
            sqlx::Error::Database(cause) if cause.is_foreign_key_violation() => gone,
            cause => classify(cause),
        })
    }

    pub async fn all<T: FromRow>(self, conn: &mut Conn) -> Result<Vec<T>> {
        self.rows(conn).await?.iter().map(T::from_row).collect()
    }

    pub async fn optional<T: FromRow>(self, conn: &mut Conn) -> Result<Option<T>> {
        self.rows(conn).await?.first().map(T::from_row).transpose()
    }

    pub async fn one<T: FromRow>(self, conn: &mut Conn) -> Result<T> {
        self.optional(conn).await?.ok_or_else(|| internal("a query that must give a row gave none"))
    }

    pub async fn exists(self, conn: &mut Conn) -> Result<bool> {
        Ok(!self.rows(conn).await?.is_empty())
    }

    pub async fn rows(self, conn: &mut Conn) -> Result<Vec<Row>> {
        #[cfg(feature = "recording")]
        crate::recording::note(&self);
        let (engine, raw) = (conn.engine, conn.raw());
        Ok(self.bound(engine).fetch_all(raw).await.map_err(classify)?.into_iter().map(Row::from).collect())
    }

    /// For more rows than fit in memory.
    pub async fn for_each(self, conn: &mut Conn, mut visit: impl FnMut(Row) -> Result<()>) -> Result<()> {
        let (engine, raw) = (conn.engine, conn.raw());
        let mut rows = self.bound(engine).fetch(raw);
        while let Some(row) = futures_util::StreamExt::next(&mut rows).await {
            visit(row.map_err(classify)?.into())?;
        }
        Ok(())
    }

    fn bound(self, engine: Engine) -> Query<'static, Any, AnyArguments> {
        self.values.into_iter().fold(
            sqlx::query(AssertSqlSafe(dialect::planned_once(engine, self.text))),
            |query, value| match value {
                Value::Int(number) => query.bind(number),
                Value::Text(text) => query.bind(text),
                Value::Bytes(bytes) => query.bind(bytes),
            },
        )
    }
}
