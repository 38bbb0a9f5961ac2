//! Finds the front matter at the top of a text.

use std::collections::HashSet;

use domain::{Error, Result, limits, phrase, values};
use serde_json::Value;

use super::{
    Field,
    lines::{self, is_prose, is_usual, key_of},
    yaml,
};

/// Only our own export writes it.
const OUR_KEY: &str = "collection_slug";

#[derive(Debug, Default)]
pub struct Document {
    pub fields: Vec<Field>,
    pub body: String,
}

impl Document {
    pub fn parse(text: &str) -> Result<Self> {
        let (comment, rest) = opening_comment(text);
        let Some((mut fields, mut body)) = first_block(rest)? else {
            return Ok(Self { fields: Vec::new(), body: text.to_owned() });
        };
        // Cursor puts an empty block of its own above one that is pasted in. A body of ours is whatever it is.
        if fields.iter().all(|field| field.key != OUR_KEY)
            && let Ok(Some((more, rest))) = first_block(body)
            && more.iter().any(|field| is_usual(&field.key))
        {
            let later: HashSet<&String> = more.iter().map(|field| &field.key).collect();
            fields.retain(|field| !later.contains(&field.key));
            fields.extend(more);
            body = rest;
        }
        Ok(Self { fields, body: format!("{comment}{body}") })
    }

    pub fn is_ours(&self) -> bool {
        self.get(OUR_KEY).is_some()
    }

    pub fn get(&self, key: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.key.eq_ignore_ascii_case(key))
    }

    pub fn take(&mut self, key: &str) -> Option<Field> {
        Some(self.fields.remove(self.fields.iter().position(|field| field.key.eq_ignore_ascii_case(key))?))
    }

    /// A document with no body, whose fields come from a TOML table.
    pub fn of_toml(table: &toml::Table) -> Self {
        Self {
            fields: table.iter().map(|(key, value)| Field::new(key, &json_of(value))).collect(),
            body: String::new(),
        }
    }
}

/// A generator's or a linter's comment may stand above the front matter.
pub fn opening_comment(text: &str) -> (&str, &str) {
    let end = text.starts_with("<!--").then(|| text.find("-->\n")).flatten();
    text.split_at(end.map_or(0, |end| end + "-->\n".len()))
}

/// The fields of the first block of front matter, and the text after that block.
fn first_block(text: &str) -> Result<Option<(Vec<Field>, &str)>> {
    let text = text.trim_start();
    let (opening, rest) = text.split_once('\n').unwrap_or((text, ""));
    let found = match opening.trim_end() {
        "+++" => {
            let Some((toml, body)) = until(rest, |line| line == "+++") else { return Ok(None) };
            values::check_toml("file", toml).map_err(|error| Error::invalid("file", error.phrase()))?;
            return Ok(toml.parse().ok().map(|table| (Document::of_toml(&table).fields, body)));
        }
        "---" | "---yaml" => {
            let closed = until(rest, is_closing).filter(|(block, _)| is_front_matter(block) && !runs_into_body(block));
            closed.or_else(|| usual_lines(rest, str::is_empty))
        }
        _ => usual_lines(text, |line| line == "---").filter(|(block, _)| block.lines().count() > 1),
    };
    let Some((block, body)) = found else { return Ok(None) };
    if block.len() > limits::FRONT_MATTER_BYTES {
        return Err(Error::invalid("file", phrase!(import_report.front_matter_too_large)));
    }
    Ok(Some((lines::fields(block)?, body)))
}

fn is_closing(line: &str) -> bool {
    line == "..." || (line.len() >= 3 && line.bytes().all(|byte| byte == b'-'))
}

/// What stands before and after the first line that `is_end`.
fn until(text: &str, is_end: impl Fn(&str) -> bool) -> Option<(&str, &str)> {
    let mut start = 0;
    text.split_inclusive('\n').find_map(|line| {
        start += line.len();
        is_end(line.trim_end()).then(|| (&text[..start - line.len()], &text[start..]))
    })
}

/// Front matter that lacks one of its two `---` lines is recognised by its well-known keys.
fn usual_lines(text: &str, is_end: impl Fn(&str) -> bool) -> Option<(&str, &str)> {
    let has_usual_key = |line: &str| key_of(line).is_some_and(|(key, _)| is_usual(&key));
    text.lines().next().filter(|line| has_usual_key(line))?;
    let is_field = |line: &str| key_of(line).is_some() || line.starts_with([' ', '-']);
    until(text, is_end).filter(|(block, _)| block.lines().all(is_field))
}

/// A text may also open with a horizontal rule, and have another further down.
fn is_front_matter(block: &str) -> bool {
    let Some(first) = lines::first_line(block) else { return block.trim().is_empty() };
    let Some((first_key, _)) = key_of(first) else { return yaml::parse(block).is_ok_and(|value| value.is_object()) };
    let keys: Vec<String> = block.lines().filter_map(|line| Some(key_of(line)?.0)).collect();
    let sentences = block.lines().filter(|line| is_prose(line) && key_of(line).is_none()).count();
    let is_sentence = first_key.split(' ').count() > 3;
    keys.iter().any(|key| is_usual(key))
        || if is_sentence { keys.len() > 1 && sentences == 0 } else { sentences < keys.len().max(1) }
}

/// Whether its closing rule was forgotten, so that what closes it is a horizontal rule in the body.
fn runs_into_body(block: &str) -> bool {
    block.split_once("\n\n").is_some_and(|(_, rest)| {
        let keys = || rest.lines().filter_map(key_of);
        rest.starts_with('#')
            && keys().all(|(key, _)| !is_usual(&key))
            && rest.lines().any(|line| is_prose(line) && key_of(line).is_none())
    })
}

fn json_of(value: &toml::Value) -> Value {
    match value {
        toml::Value::String(text) => text.as_str().into(),
        toml::Value::Integer(number) => (*number).into(),
        toml::Value::Float(number) => (*number).into(),
        toml::Value::Boolean(truth) => (*truth).into(),
        toml::Value::Datetime(time) => time.to_string().into(),
        toml::Value::Array(items) => items.iter().map(json_of).collect(),
        toml::Value::Table(table) => table.iter().map(|(key, value)| (key.clone(), json_of(value))).collect(),
    }
}
