//! A version's model settings, as Langfuse keeps them beside a prompt.

use domain::{
    Error, Result, limits, phrase,
    values::{self, JsonSize},
    weight::Weigh,
};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::{Value, value::RawValue};
use serde_transcode::{Transcoder, transcode};
use store::Column;

/// Any JSON, as text, since its tree can take a hundred times as much. It is read and written without making one.
/// The order of keys counts: a model follows that of a schema.
#[derive(Clone, Debug, PartialEq)]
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
        values::check_json("config", text.as_bytes())?;
        let wrong =
            |cause: serde_json::Error| Error::invalid("config", phrase!(chat.config_not_json, line = cause.line()));
        serde_json::from_str(text).map(|value| Self::new(&value)).map_err(wrong)
    }

    /// It fails only for one past the limits, which release 0.2.0 could import.
    pub fn value(&self) -> Result<Value> {
        values::from_json(&self.0).ok_or_else(too_large)
    }

    pub fn is_empty(&self) -> bool {
        self.0 == "{}"
    }

    /// Indented, and nothing for an empty one.
    pub fn readable(&self) -> String {
        if self.is_empty() { String::new() } else { serde_json::to_string_pretty(self).unwrap_or_default() }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.0.len() > limits::CONFIG_BYTES { Err(too_large()) } else { self.check_depth(limits::CONFIG_DEPTH) }
    }

    pub(crate) fn check_depth(&self, most: usize) -> Result<()> {
        match JsonSize::of(self.0.as_bytes()).depth <= most {
            true => Ok(()),
            false => Err(Error::invalid("config", phrase!(chat.config_too_deep, most))),
        }
    }

    /// The config that results from `given` over `current`. A stored config that is past the limits may stay as it is.
    pub(crate) fn over(given: Option<&Self>, current: &Self) -> Result<Self> {
        let says_the_same = |given: &Self| {
            given == current
                || current.value().is_ok_and(|stored| given.value().is_ok_and(|sent| is_same(&sent, &stored)))
        };
        match given.filter(|given| !says_the_same(given)) {
            Some(given) => given.check().map(|()| given.clone()),
            None => Ok(current.clone()),
        }
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

fn too_large() -> Error {
    Error::too_large("config", phrase!(chat.config_too_large))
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

impl Serialize for Config {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Transcoder::new(&mut serde_json::Deserializer::from_str(&self.0)).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Config {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let written = Box::<RawValue>::deserialize(deserializer)?;
        let mut compact: Vec<u8> = Vec::new();
        transcode(
            &mut serde_json::Deserializer::from_str(written.get()),
            &mut serde_json::Serializer::new(&mut compact),
        )
        .map_err(de::Error::custom)?;
        String::from_utf8(compact).map(Self).map_err(de::Error::custom)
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
    const NULL: store::Value = String::NULL;

    fn to_value(&self) -> store::Value {
        self.0.to_value()
    }

    fn from_value(value: store::Value) -> Option<Self> {
        String::from_value(value).map(Self)
    }
}
