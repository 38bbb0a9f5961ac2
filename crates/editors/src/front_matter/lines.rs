//! Cuts a block of front matter into its fields.

use std::collections::HashMap;

use domain::{Error, Result, phrase};
use serde_json::Value;

use super::{Field, yaml};

/// The keys that editors read. One of these starts a field even where another line with a colon would not.
const USUAL_KEYS: [&str; 16] = [
    "agent",
    "allowed-tools",
    "alwaysApply",
    "applyTo",
    "argument-hint",
    "category",
    "color",
    "description",
    "globs",
    "model",
    "name",
    "paths",
    "tags",
    "title",
    "tools",
    "trigger",
];
const KEY_BYTES: usize = 200;

pub fn is_usual(key: &str) -> bool {
    USUAL_KEYS.contains(&key)
}

/// If a key appears twice, the later value counts.
pub fn fields(block: &str) -> Result<Vec<Field>> {
    let whole = match yaml::parse(block) {
        Ok(Value::Object(whole)) => Some(whole),
        Err(cause) if yaml::is_past_limits(&cause) => {
            return Err(Error::invalid("file", phrase!(import_report.yaml_past_limits)));
        }
        _ => None,
    };
    let mut fields: Vec<Field> = Vec::new();
    let mut places: HashMap<String, usize> = HashMap::new();
    for field in cut(block, whole.is_some()) {
        match places.get(&field.key) {
            Some(place) => fields[*place] = field,
            None => {
                places.insert(field.key.clone(), fields.len());
                fields.push(field);
            }
        }
    }
    let Some(whole) = whole else { return Ok(fields) };
    // JSON, an alias and other rare forms are beyond reading by lines.
    let resolved = |(key, value): (String, Value)| {
        let own = places.get(&key).map(|place| &fields[*place]).filter(|field| !field.needs_whole_block());
        own.cloned().unwrap_or_else(|| Field::new(&key, &value))
    };
    Ok(whole.into_iter().map(resolved).collect())
}

fn cut(block: &str, is_valid: bool) -> Vec<Field> {
    let margin = block.lines().find(|line| is_significant(line));
    let margin = margin.map_or("", |line| &line[..line.len() - line.trim_start().len()]);
    let mut fields: Vec<Field> = Vec::new();
    // An agent's description often runs on for paragraphs, with lines such as `user: …` in them.
    let mut is_in_prose = false;
    let has_dialogue = block.contains("<example>") || block.contains("\nassistant:");
    let ends_prose =
        |key: &str| is_usual(key) || (!has_dialogue && key.chars().all(|c| c.is_ascii_lowercase() || "-_".contains(c)));
    for line in block.lines().map(|line| line.strip_prefix(margin).unwrap_or(line)) {
        if let Some((key, value)) = key_of(line).filter(|(key, _)| !is_in_prose || ends_prose(key)) {
            is_in_prose = !is_valid && value.matches("<example>").count() > value.matches("</example>").count();
            fields.push(Field::starting(key, line, value));
        } else if let Some(field) = fields.last_mut() {
            is_in_prose |= !is_valid && is_prose(line);
            field.push_line(line);
        }
    }
    fields.iter_mut().for_each(Field::trim_end);
    fields
}

fn is_significant(line: &str) -> bool {
    !line.trim().is_empty() && !line.trim_start().starts_with('#')
}

pub fn first_line(block: &str) -> Option<&str> {
    block.lines().find(|line| is_significant(line)).map(str::trim_start)
}

/// Whether `line` starts at the margin with something that YAML would not put there.
pub fn is_prose(line: &str) -> bool {
    is_significant(line) && !line.starts_with([' ', '\t', '-', ']', '}', '"', '\''])
}

/// The key that `line` starts, and all that follows its colon.
pub fn key_of(line: &str) -> Option<(String, &str)> {
    let is_end = |colon: &usize| {
        let key = &line[..*colon];
        !is_in_quotes(key.trim_end())
            && (line[colon + 1..].chars().next().is_none_or(char::is_whitespace) || is_usual(key))
    };
    let colon = line.match_indices(':').map(|(colon, _)| colon).find(is_end)?;
    let key = line[..colon].trim_end();
    let is_markup = key.starts_with(|c: char| c.is_whitespace() || "#<>|`*[{!".contains(c)) || key.starts_with("- ");
    if key.is_empty() || key.len() > KEY_BYTES || is_markup {
        return None;
    }
    let unquoted = key.starts_with(['"', '\'']).then(|| yaml::parse(key).ok()).flatten();
    let key = unquoted.as_ref().and_then(Value::as_str).unwrap_or(key);
    // It must still be a key once we have quoted it.
    (yaml::scalar(key).len() <= KEY_BYTES).then(|| (key.to_owned(), &line[colon + 1..]))
}

/// Whether `start` opens with a quote, and ends before that is closed.
fn is_in_quotes(start: &str) -> bool {
    let is_escaped = |inner: &str| (inner.len() - inner.trim_end_matches('\\').len()) % 2 == 1;
    match start.split_at_checked(1) {
        Some(("\"", rest)) => rest.strip_suffix('"').is_none_or(is_escaped),
        Some(("'", rest)) => !rest.ends_with('\''),
        _ => false,
    }
}
