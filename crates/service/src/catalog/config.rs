//! A version's model settings, as Langfuse keeps them beside a prompt.

use domain::{Error, Result, limits, phrase};
use serde_json::Value;

use crate::{
    db::{self, Column},
    weight::Weigh,
};

/// Any JSON, as text, since a cache can weigh that. The order of keys counts: a model follows that of a schema.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Config(String);

impl Config {
    pub fn new(value: &Value) -> Self {
        if value.is_null() { Self::default() } else { Self(value.to_string()) }
    }

    /// What a person typed, which may be nothing.
    pub fn parse(text: &str) -> Result<Self> {
        if text.trim().is_empty() {
            return Ok(Self::default());
        }
        let wrong =
            |cause: serde_json::Error| Error::invalid("config", phrase!(chat.config_not_json, line = cause.line()));
        serde_json::from_str(text).map(|value| Self::new(&value)).map_err(wrong)
    }

    pub fn value(&self) -> Value {
        serde_json::from_str(&self.0).unwrap_or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.0 == "{}"
    }

    /// Indented, and nothing for an empty one.
    pub fn readable(&self) -> String {
        if self.is_empty() { String::new() } else { format!("{:#}", self.value()) }
    }

    pub(crate) fn check_depth(&self, most: usize) -> Result<()> {
        match serde_json::from_str(&self.0) {
            Ok(value) if depth(&value) <= most => Ok(()),
            _ => Err(Error::invalid("config", phrase!(chat.config_too_deep, most))),
        }
    }

    /// One that is stored may be past the limits, and may stay.
    pub(crate) fn over(given: Option<&Self>, current: &Self) -> Result<Self> {
        match given.filter(|given| *given != current && !is_same(&given.value(), &current.value())) {
            Some(given) if given.0.len() > limits::CONFIG_BYTES => {
                Err(Error::too_large("config", phrase!(chat.config_too_large)))
            }
            Some(given) => given.check_depth(limits::CONFIG_DEPTH).map(|()| given.clone()),
            None => Ok(current.clone()),
        }
    }
}

/// JavaScript sends `1.0` back as `1`, which is no change.
fn is_same(sent: &Value, stored: &Value) -> bool {
    match (sent, stored) {
        (Value::Number(sent), Value::Number(stored)) if stored.is_f64() => sent.as_f64() == stored.as_f64(),
        (Value::Array(sent), Value::Array(stored)) => {
            sent.len() == stored.len() && sent.iter().zip(stored).all(|(sent, stored)| is_same(sent, stored))
        }
        (Value::Object(sent), Value::Object(stored)) => {
            sent.keys().eq(stored.keys())
                && sent.values().zip(stored.values()).all(|(sent, stored)| is_same(sent, stored))
        }
        _ => sent == stored,
    }
}

fn depth(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(depth).max().unwrap_or_default(),
        Value::Object(fields) => 1 + fields.values().map(depth).max().unwrap_or_default(),
        _ => 0,
    }
}

impl Default for Config {
    fn default() -> Self {
        Self("{}".to_owned())
    }
}

impl Weigh for Config {
    fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }
}

impl Column for Config {
    const NULL: db::Value = String::NULL;

    fn to_value(&self) -> db::Value {
        self.0.to_value()
    }

    fn from_value(value: db::Value) -> Option<Self> {
        String::from_value(value).map(Self)
    }
}
