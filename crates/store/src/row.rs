//! A query's row, and the types that are read from one.

use std::sync::Arc;

use domain::{Result, weight::Weigh};
use serde_json::Value as Json;
use sqlx::{Row as _, any::AnyRow};

use crate::{Column, Value, internal};

pub struct Row(Fields);

enum Fields {
    Driver(AnyRow),
    Unpacked { names: Arc<[&'static str]>, values: Vec<Json> },
}

/// The driver's rows cannot be looked into. Only a sign-in's are cached, whose longest texts are an address and a name.
impl Weigh for Row {
    fn heap_bytes(&self) -> usize {
        4096
    }
}

/// A column's name or its place.
pub trait Index: sqlx::ColumnIndex<AnyRow> + Copy {
    fn place_among(self, names: &[&str]) -> Option<usize>;
}

impl Index for usize {
    fn place_among(self, _: &[&str]) -> Option<usize> {
        Some(self)
    }
}

impl Index for &str {
    fn place_among(self, names: &[&str]) -> Option<usize> {
        names.iter().position(|name| *name == self)
    }
}

impl From<AnyRow> for Row {
    fn from(row: AnyRow) -> Self {
        Self(Fields::Driver(row))
    }
}

impl Row {
    pub(super) fn unpacked(names: Arc<[&'static str]>, values: Vec<Json>) -> Self {
        Self(Fields::Unpacked { names, values })
    }

    pub fn get<T: Column>(&self, name: &str) -> Result<T> {
        self.decode(name)
    }

    pub fn value(&self, index: impl Index, kind: &Value) -> Result<Value> {
        match (&self.0, kind) {
            (Fields::Driver(row), Value::Int(_)) => row.try_get(index).map(Value::Int).map_err(internal),
            (Fields::Driver(row), Value::Text(_)) => row.try_get(index).map(Value::Text).map_err(internal),
            (Fields::Driver(row), Value::Bytes(_)) => row.try_get(index).map(Value::Bytes).map_err(internal),
            (Fields::Unpacked { names, values }, _) => {
                let json = index.place_among(names).and_then(|place| values.get(place));
                json.and_then(|json| kind.like(json)).ok_or_else(|| bad_value(index))
            }
        }
    }

    fn decode<T: Column, I: Index>(&self, index: I) -> Result<T> {
        T::from_value(self.value(index, &T::NULL)?).ok_or_else(|| bad_value(index))
    }
}

fn bad_value(index: impl Index) -> domain::Error {
    internal(format!("column {index:?} holds a bad value"))
}

pub trait FromRow: Sized {
    fn from_row(row: &Row) -> Result<Self>;
}

/// A struct whose fields are a table's columns.
pub trait ToRow {
    const COLUMNS: &'static [&'static str];

    /// In the order of [`Self::COLUMNS`].
    fn values(&self) -> Vec<Value>;
}

impl<T: Column> FromRow for T {
    fn from_row(row: &Row) -> Result<Self> {
        row.decode(0)
    }
}

macro_rules! tuple_rows {
    ($(($($name:ident $index:literal),+))+) => {$(
        impl<$($name: Column),+> FromRow for ($($name,)+) {
            fn from_row(row: &Row) -> Result<Self> {
                Ok(($(row.decode::<$name, usize>($index)?,)+))
            }
        }
    )+};
}

tuple_rows!((A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4));

/// Declares a struct that is read from and written to the columns named like its fields.
///
/// sqlx's derive cannot read a packed row, and would build sqlx, SQLite and rustls a second time for its macro.
#[macro_export]
macro_rules! row {
    ($(#[$meta:meta])* $vis:vis struct $name:ident { $($(#[$field_meta:meta])* $field_vis:vis $field:ident: $kind:ty),+ $(,)? }) => {
        $(#[$meta])*
        $vis struct $name { $($(#[$field_meta])* $field_vis $field: $kind),+ }

        impl $crate::FromRow for $name {
            fn from_row(row: &$crate::Row) -> domain::Result<Self> {
                Ok(Self { $($field: row.get(stringify!($field))?),+ })
            }
        }

        impl $crate::ToRow for $name {
            const COLUMNS: &'static [&'static str] = &[$(stringify!($field)),+];

            fn values(&self) -> Vec<$crate::Value> {
                vec![$($crate::Column::to_value(&self.$field)),+]
            }
        }
    };
}
