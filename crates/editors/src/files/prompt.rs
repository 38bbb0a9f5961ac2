//! A prompt as a command that an editor offers after a slash.

use domain::editors::PromptStyle;
use serde_json::Value;
use toml_writer::{ToTomlKey, ToTomlValue};

use super::{Entry, front::Front};
use crate::front_matter::{self, yaml};

const ARGUMENTS: &str = "$ARGUMENTS";
const GEMINI_ARGUMENTS: &str = "{{args}}";

pub fn text(entry: &Entry, style: PromptStyle) -> String {
    let front = Front::of(entry);
    match style {
        PromptStyle::Plain => entry.body.clone(),
        PromptStyle::Copilot => {
            let line = format!("description: {}\n", yaml::quoted(&front.uncut(entry.summary())));
            front.with_lines("description", &line).above(&entry.body)
        }
        PromptStyle::Command => {
            front.with_description(&entry.description).above(&respelled(&entry.body, GEMINI_ARGUMENTS, ARGUMENTS))
        }
        PromptStyle::Gemini => gemini(entry, &front.uncut(&entry.description)),
        PromptStyle::Skill => Front::of_skill(entry).with("disable-model-invocation", true).above(&entry.body),
    }
}

/// The one change that a body gets. A text that has the editor's own form already is left alone.
fn respelled(body: &str, foreign: &str, own: &str) -> String {
    if body.contains(own) { body.to_owned() } else { body.replace(foreign, own) }
}

fn gemini(entry: &Entry, description: &str) -> String {
    let body = respelled(&entry.body, ARGUMENTS, GEMINI_ARGUMENTS);
    let mut fields = front_matter::to_object(&entry.details.front_matter);
    fields.retain(|key, _| key != "description" && key != "prompt");
    let description =
        Some(description).filter(|text| !text.is_empty()).map(|text| ("description".to_owned(), text.into()));
    let all = description.into_iter().chain(fields).chain([("prompt".to_owned(), body.into())]);
    all.filter_map(|(key, value)| Some(toml_pair(&key, &value)? + "\n")).collect()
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
