//! The files that are TOML: Gemini's commands and Codex's subagents.

use serde_json::Value;
use toml_edit::{DocumentMut, Item};
use toml_writer::{ToTomlKey, ToTomlValue};

pub fn of(fields: impl IntoIterator<Item = (String, Value)>) -> String {
    fields.into_iter().filter_map(|(key, value)| Some(toml_pair(&key, &value)? + "\n")).collect()
}

/// `text` with other values for some keys, and all else as it was. A null removes its key.
pub fn edited(text: &str, changes: &[(String, Value)]) -> Option<String> {
    let mut document: DocumentMut = text.parse().ok()?;
    for (key, value) in changes {
        let new: Option<toml_edit::Value> = toml_value(value).and_then(|value| value.parse().ok());
        match (document.get_mut(key).and_then(Item::as_value_mut), new) {
            (_, None) => _ = document.remove(key),
            (Some(old), Some(mut new)) => {
                *new.decor_mut() = old.decor().clone();
                *old = new;
            }
            (None, Some(new)) => _ = document.insert(key, new.into()),
        }
    }
    let edited = document.to_string();
    Some(if text.ends_with('\n') { edited } else { edited.trim_end_matches('\n').to_owned() })
}

/// TOML has no null.
fn toml_pair(key: &str, value: &Value) -> Option<String> {
    Some(format!("{} = {}", key.to_toml_key(), toml_value(value)?))
}

fn toml_value(value: &Value) -> Option<String> {
    let joined = |items: Vec<String>| items.join(", ");
    Some(match value {
        Value::Null => return None,
        Value::String(text) => text.to_toml_value(),
        Value::Array(items) => format!("[{}]", joined(items.iter().filter_map(toml_value).collect())),
        Value::Object(fields) => {
            format!("{{ {} }}", joined(fields.iter().filter_map(|(key, value)| toml_pair(key, value)).collect()))
        }
        other => other.to_string(),
    })
}
