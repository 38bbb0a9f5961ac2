//! One way to page every list: by offset, or by a cursor that holds the last row's sort keys.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use domain::{Error, Result, limits, phrase, weigh_fields};
use serde_json::Value as Json;

use crate::{Conn, FromRow, Row, Select, Sql, Value, sql};

#[derive(Clone, Debug)]
pub struct PageRequest {
    pub limit: i64,
    pub offset: i64,
    pub cursor: Option<String>,
    /// Whether to count the whole list too.
    pub count: bool,
}

impl Default for PageRequest {
    fn default() -> Self {
        Self::first(50)
    }
}

impl PageRequest {
    pub fn first(limit: i64) -> Self {
        Self { limit, offset: 0, cursor: None, count: false }
    }

    /// The page with this number, from 1, and the total that numbered pages need.
    pub fn numbered(number: i64, limit: i64) -> Self {
        Self { limit, offset: (number.max(1) - 1).saturating_mul(limit), cursor: None, count: true }
    }

    pub fn check(&self) -> Result<()> {
        if !(1..=limits::PAGE_ROWS).contains(&self.limit) {
            return Err(Error::invalid("limit", format!("Use a number from 1 to {}.", limits::PAGE_ROWS)));
        }
        if self.offset < 0 {
            return Err(Error::invalid("offset", "Use 0 or more."));
        }
        if self.offset > 0 && self.cursor.is_some() {
            return Err(Error::invalid("cursor", "Give a cursor or an offset, not both."));
        }
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Page<T> {
    pub items: Vec<T>,
    pub next_cursor: Option<String>,
    pub total: Option<i64>,
    /// What a search was taken to mean, where that is not what was typed.
    pub corrected: Option<String>,
}

weigh_fields!(Page<T> { items, next_cursor, total, corrected });

impl<T> Page<T> {
    /// A list that has no other page.
    pub fn single(items: Vec<T>) -> Self {
        Self { items, next_cursor: None, total: None, corrected: None }
    }

    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> Page<U> {
        let Self { items, next_cursor, total, corrected } = self;
        Page { items: items.into_iter().map(convert).collect(), next_cursor, total, corrected }
    }
}

/// A sort key that is never NULL.
pub struct Key {
    expression: Sql,
    kind: Value,
}

impl Key {
    pub fn int(expression: Sql) -> Self {
        Self { expression, kind: Value::Int(None) }
    }

    pub fn text(expression: Sql) -> Self {
        Self { expression, kind: Value::Text(None) }
    }
}

const KEY_NAMES: [&str; 5] = ["key0", "key1", "key2", "key3", "key4"];

/// A list's query, in the pieces that paging needs.
pub struct List {
    /// Names the order, so that a cursor from another order is refused.
    pub order: &'static str,
    pub columns: &'static str,
    /// The FROM and WHERE clauses.
    pub source: Sql,
    /// The last one is unique.
    pub keys: Vec<Key>,
    pub descending: bool,
}

/// Joins that run after the LIMIT, against the alias `page`. They must not select a body.
pub struct Joined {
    /// As [`Select`] takes them.
    pub columns: Vec<&'static str>,
    pub joins: Sql,
}

impl List {
    pub async fn page<T: FromRow>(self, conn: &mut Conn, request: &PageRequest) -> Result<Page<T>> {
        let rows = self.select(request)?.rows(conn).await?;
        self.page_of(rows, conn, request).await
    }

    pub async fn page_joined<T: FromRow>(
        self,
        conn: &mut Conn,
        request: &PageRequest,
        mut joined: Joined,
    ) -> Result<Page<T>> {
        joined.columns.extend(KEY_NAMES.iter().take(self.keys.len()));
        let source = sql!("FROM (").then(self.select(request)?).then(sql!(") page")).then(joined.joins);
        let select = Select { columns: joined.columns, source, order_by: self.order_by() };
        let rows = select.packed_rows(conn).await?;
        self.page_of(rows, conn, request).await
    }

    async fn page_of<T: FromRow>(self, mut rows: Vec<Row>, conn: &mut Conn, request: &PageRequest) -> Result<Page<T>> {
        let limit = usize::try_from(request.limit).unwrap_or_default();
        let has_more = rows.len() > limit;
        rows.truncate(limit);
        let next_cursor = rows.last().filter(|_| has_more).map(|row| self.cursor_after(row)).transpose()?;
        let items: Vec<T> = rows.iter().map(T::from_row).collect::<Result<_>>()?;
        let is_only_page = !has_more && request.offset == 0 && request.cursor.is_none();
        let total = match request.count {
            false => None,
            true if is_only_page => i64::try_from(items.len()).ok(),
            true => Some(sql!("SELECT count(*)").then(self.source).one(conn).await?),
        };
        Ok(Page { next_cursor, total, ..Page::single(items) })
    }

    fn select(&self, request: &PageRequest) -> Result<Sql> {
        request.check()?;
        let mut select = sql!("SELECT").then(sql!(self.columns));
        for (key, name) in self.keys.iter().zip(KEY_NAMES) {
            select.push(sql!(",")).push(key.expression.clone()).push(sql!("AS")).push(sql!(name));
        }
        select.push(self.source.clone());
        if let Some(cursor) = &request.cursor {
            let values = read_cursor(cursor, self.order, self.descending, |keys| self.key_values(keys))?;
            select
                .push(sql!("AND ("))
                .push(Sql::join(self.keys.iter().map(|key| key.expression.clone()), ","))
                .push(sql!(if self.descending { ") < (" } else { ") > (" }))
                .push(Sql::join(values.into_iter().map(|value| Sql::new("$1", vec![value])), ","))
                .push(sql!(")"));
        }
        // One row more than asked for tells whether another page follows. PostgreSQL takes a parameter here for a
        // tenth of all rows, and would then plan each page anew.
        select.push(self.order_by()).push(sql!("LIMIT")).push(Sql::number(request.limit + 1));
        Ok(if request.offset == 0 { select } else { select.then(sql!("OFFSET $1", request.offset)) })
    }

    fn order_by(&self) -> Sql {
        let direction = if self.descending { "DESC" } else { "ASC" };
        let keys = KEY_NAMES.iter().take(self.keys.len()).map(|name| sql!(name).then(sql!(direction)));
        sql!("ORDER BY").then(Sql::join(keys, ","))
    }

    fn cursor_after(&self, row: &Row) -> Result<String> {
        let keys = self.keys.iter().zip(KEY_NAMES).map(|(key, name)| row.value(name, &key.kind).map(Json::from));
        Ok(write_cursor(self.order, self.descending, keys.collect::<Result<Vec<Json>>>()?))
    }

    fn key_values(&self, values: &[Json]) -> Option<Vec<Value>> {
        if values.len() != self.keys.len() {
            return None;
        }
        let read = |(key, value): (&Key, &Json)| match key.kind {
            Value::Int(_) => Some(Value::Int(Some(value.as_i64()?))),
            Value::Text(_) => Some(Value::from(&value.as_str().filter(|text| !text.contains('\0'))?)),
            Value::Bytes(_) => None,
        };
        self.keys.iter().zip(values).map(read).collect()
    }
}

pub fn write_cursor(order: &str, descending: bool, keys: impl IntoIterator<Item = Json>) -> String {
    let parts: Json = [order.into(), descending.into()].into_iter().chain(keys).collect();
    URL_SAFE_NO_PAD.encode(parts.to_string())
}

/// Refuses a cursor of another order, and one whose keys `read_keys` does not take.
pub fn read_cursor<T>(
    cursor: &str,
    order: &str,
    descending: bool,
    read_keys: impl FnOnce(&[Json]) -> Option<T>,
) -> Result<T> {
    let parts = URL_SAFE_NO_PAD.decode(cursor).ok().and_then(|json| serde_json::from_slice::<Vec<Json>>(&json).ok());
    let keys = parts.as_deref().and_then(|parts| parts.strip_prefix(&[Json::from(order), Json::from(descending)]));
    keys.and_then(read_keys).ok_or_else(|| Error::invalid("cursor", phrase!(errors.foreign_cursor)))
}
