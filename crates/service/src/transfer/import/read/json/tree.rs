//! Parses pieces of JSON within the limits.

use domain::{
    Result, limits, phrase,
    values::{self, JsonSize},
};
use serde::Deserialize;
use serde_json::{Deserializer, Value};

use crate::transfer::import::read::{record::STORED_CONFIG_DEPTH, unreadable};

/// An export has five levels around a config. The parser's own limit is too low for that.
const DEEPEST: usize = STORED_CONFIG_DEPTH + 5;

/// The pieces that are in memory together.
#[derive(Clone, Copy, Default)]
pub struct Trees {
    values: usize,
    bytes: usize,
}

impl Trees {
    /// A piece that is refused does not count.
    pub fn parse(&mut self, json: &str) -> Result<Value> {
        let size = JsonSize::of(json.as_bytes());
        if size.depth > DEEPEST {
            return Err(unreadable(phrase!(import_report.too_deep, most = DEEPEST)));
        }
        self.add(size.values, json.len())?;
        let mut reader = Deserializer::from_str(json);
        reader.disable_recursion_limit();
        Value::deserialize(&mut reader)
            .map_err(|cause| unreadable(phrase!(import_report.not_json, cause = without_place(&cause))))
    }

    pub fn add(&mut self, values: usize, bytes: usize) -> Result<()> {
        let all = Self { values: self.values + values, bytes: self.bytes + bytes };
        values::check_count("file", all.values).map_err(|error| unreadable(error.phrase()))?;
        if all.bytes > limits::PIECE_BYTES {
            return Err(piece_too_large());
        }
        *self = all;
        Ok(())
    }
}

pub fn piece_too_large() -> domain::Error {
    unreadable(phrase!(import_report.piece_too_large, most = limits::PIECE_BYTES >> 20))
}

/// The parser's message without its line and column, which count within one piece and not within the file.
pub fn without_place(cause: &serde_json::Error) -> String {
    let place = format!(" at line {} column {}", cause.line(), cause.column());
    let cause = cause.to_string();
    // It may repeat a value of any length.
    format!("{:.500}", cause.strip_suffix(&place).unwrap_or(&cause))
}
