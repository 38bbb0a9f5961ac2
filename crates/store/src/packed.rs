//! Reads many short rows as one JSON text.
//!
//! On SQLite, sqlx changes threads for each row and allocates several times for each value. For a page of a list that
//! costs more than the query.

use std::sync::Arc;

use crate::internal;
use domain::Result;

use crate::{Conn, Engine, Row, Sql, sql};

/// A query in the pieces that packing needs.
pub struct Select {
    /// Lists of plain columns, each with an optional `AS name`.
    pub columns: Vec<&'static str>,
    /// From the word FROM on.
    pub source: Sql,
    pub order_by: Sql,
}

impl Select {
    async fn rows(self, conn: &mut Conn) -> Result<Vec<Row>> {
        let columns = Sql::join(self.each_column().map(|column| sql!(column)), ",");
        sql!("SELECT").then(columns).then(self.source).then(self.order_by).rows(conn).await
    }

    /// The rows must be short, since together they are one value, which SQLite limits to 1 GB.
    pub async fn packed_rows(self, conn: &mut Conn) -> Result<Vec<Row>> {
        if conn.engine == Engine::Postgres {
            return self.rows(conn).await;
        }
        let names: Arc<[&str]> = self.each_column().filter_map(|column| column.rsplit([' ', '.']).next()).collect();
        let values =
            Sql::join(self.each_column().filter_map(|column| column.split(' ').next()).map(|value| sql!(value)), ",");
        let packed = sql!("SELECT json_group_array(json_array(").then(values).then(sql!(")")).then(self.order_by);
        let json: String = packed.then(sql!(")")).then(self.source).one(conn).await?;
        let rows: Vec<Vec<serde_json::Value>> = serde_json::from_str(&json).map_err(internal)?;
        Ok(rows.into_iter().map(|values| Row::unpacked(names.clone(), values)).collect())
    }

    fn each_column(&self) -> impl Iterator<Item = &'static str> {
        self.columns.iter().flat_map(|list| list.split(',')).map(str::trim).filter(|column| !column.is_empty())
    }
}
