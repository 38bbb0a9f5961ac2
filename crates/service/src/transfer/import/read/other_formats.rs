//! Files of one prompt that are not plain Markdown. `None` is a file of the syntax that holds something else.

use domain::{
    PromptKind, Result, Word,
    chat::{self, Message, Speaker},
    phrase,
    template::Setting,
    values,
};
use editors::{
    files::subagent::CODEX_BODY_KEY,
    front_matter::{self, Document, Field},
};
use serde_json::Value;

use super::{document::Given, unreadable};
use crate::library::Config;

/// Gemini's command, or Codex's subagent.
pub fn toml_file(text: &str) -> Result<Option<Document>> {
    values::check_toml("file", text).map_err(|error| unreadable(error.phrase()))?;
    let mut table: toml::Table = text.parse().map_err(|cause: toml::de::Error| {
        let line = cause.span().and_then(|span| text.get(..span.start)).unwrap_or_default().matches('\n').count() + 1;
        unreadable(phrase!(import_report.not_toml, line, cause = cause.message()))
    })?;
    let Some(toml::Value::String(body)) = table.remove("prompt").or_else(|| table.remove(CODEX_BODY_KEY)) else {
        return Ok(None);
    };
    Ok(Some(Document { body, ..Document::of_toml(&table) }))
}

/// GitHub Models' format.
pub fn prompt_yaml(text: &str) -> Result<Option<Document>> {
    let fields = front_matter::fields(text.strip_prefix("---\n").unwrap_or(text))?;
    let mut document = Document { fields, body: String::new() };
    let Some(field) = ["messages", "prompt", "template"].iter().find_map(|key| document.take(key)) else {
        return Ok(None);
    };
    let messages = match field.value() {
        Value::Array(messages) => messages,
        _ if field.key == "messages" => return Err(unreadable(phrase!(import_report.wrong_messages))),
        _ => return Ok(Some(Document { body: field.text(), ..document })),
    };
    let messages =
        serde_json::from_value(messages.into()).map_err(|_| unreadable(phrase!(import_report.wrong_messages)))?;
    Ok(Some(with_messages(document, messages)))
}

/// Its `inputs` are keyed by their names, or are a list.
pub fn prompty(document: Document) -> Given {
    let variables = match document.get("inputs").map(Field::value) {
        Some(Value::Object(inputs)) => {
            let default = |(name, input): (&String, &Value)| {
                default_of(name, if input.is_object() { &input["default"] } else { input })
            };
            inputs.iter().filter_map(default).collect()
        }
        Some(Value::Array(inputs)) => {
            inputs.iter().filter_map(|input| default_of(input["name"].as_str()?, &input["default"])).collect()
        }
        _ => Vec::new(),
    };
    Given { variables, ..prompty_messages(document).into() }
}

/// The setting that gives the variable `name` this default.
pub fn default_of(name: &str, default: &Value) -> Option<Setting> {
    let default = match default {
        Value::Null => return None,
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    Some(Setting { name: name.to_owned(), default, ..Setting::default() })
}

/// A line such as `user:` or `# System:` begins a message, and text before the first is the system's.
fn prompty_messages(document: Document) -> Document {
    let mut said: Vec<(Speaker, String)> = vec![(Speaker::System, String::new())];
    for line in document.body.split_inclusive('\n') {
        match (prompty_role(line), said.last_mut()) {
            (None, Some((_, content))) => content.push_str(line),
            (role, _) => said.extend(role.map(|role| (role, String::new()))),
        }
    }
    if said.len() == 1 {
        return document;
    }
    let said = said.iter().filter(|(_, content)| !content.trim().is_empty());
    with_messages(document, said.map(|(role, content)| Message::new(*role, content.trim())).collect())
}

/// It may have attributes, as in `user[name="Ann"]:`.
fn prompty_role(line: &str) -> Option<Speaker> {
    let line = line.trim();
    let name = line.strip_prefix('#').unwrap_or(line).strip_suffix(':')?.trim();
    let name = name.split_once('[').filter(|_| name.ends_with(']')).map_or(name, |(name, _)| name);
    Speaker::parse(&name.to_ascii_lowercase())
}

/// A single message with the role `user` makes a plain prompt, and not a chat.
pub fn with_messages(mut document: Document, messages: Vec<Message>) -> Document {
    if let [Message::Said { role: Speaker::User, content }] = messages.as_slice() {
        return Document { body: content.clone(), ..document };
    }
    document.take("kind");
    document.fields.push(Field::new("kind", &PromptKind::Chat.as_str().into()));
    Document { body: chat::write(&messages), ..document }
}

/// The settings that GitHub Models and Prompty give for the model.
pub fn model_settings(document: &Document) -> Option<Config> {
    let github = document.get("modelParameters").map(Field::value);
    let prompty = || {
        let model = document.get("model")?.value();
        model.get("parameters").or(model.get("options")).cloned()
    };
    github.or_else(prompty).filter(Value::is_object).map(|settings| Config::new(&settings))
}
