//! Open WebUI's variables with a type, such as `{{tone | select:options=["warm","formal"]:default="formal"}}`.

use super::{Kind, scan::Slot};
use crate::{limits, values::JsonSize};

const LINE_TYPES: [&str; 12] =
    ["color", "date", "datetime-local", "email", "map", "month", "number", "range", "tel", "text", "time", "url"];
/// Also filters of Jinja, Django or Angular, which are written `{{ due | date }}`.
const ALSO_FILTERS: [&str; 6] = ["date", "map", "number", "select", "time", "url"];

/// `content` is what stands between the double braces.
pub fn slot(content: &str) -> Option<Slot<'_>> {
    let (name, definition) = content.split_once('|')?;
    let mut parts = parts(definition);
    let first = parts.next()?;
    let type_name = first.strip_prefix("type=").unwrap_or(first);
    if content.starts_with(' ') && ALSO_FILTERS.contains(&definition.trim()) {
        return None;
    }
    let mut slot = Slot { name: name.trim_matches(' '), ..Slot::default() };
    match type_name {
        "textarea" => slot.kind = Kind::Multiline,
        "checkbox" => slot.choices = vec!["true".to_owned(), "false".to_owned()],
        "select" => {}
        other if LINE_TYPES.contains(&other) => {}
        _ => return None,
    }
    for property in parts.filter(|part| !part.is_empty()) {
        let (key, value) = property.split_once('=').unwrap_or((property, "true"));
        let value = value.trim();
        let text = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(value);
        match key.trim() {
            "default" => slot.default = Some(text),
            "placeholder" => slot.hint = text,
            "label" if slot.hint.is_empty() => slot.hint = text,
            "required" => slot.is_required = text != "false",
            "options" if type_name == "select" => slot.choices = choices(value),
            // A filter's argument, as in `{{due|date:"Y-m-d"}}`.
            key if !property.contains('=') || !key.chars().all(|c| c.is_ascii_alphabetic()) => return None,
            _ => {}
        }
    }
    if !slot.choices.is_empty() {
        slot.kind = Kind::Choice;
    }
    Some(slot)
}

/// Splits at each colon that is outside quotes and brackets.
fn parts(definition: &str) -> impl Iterator<Item = &str> {
    let mut is_escaped = false;
    let mut is_quoted = false;
    let mut depth = 0_i32;
    let separates = move |c: char| {
        match c {
            _ if is_escaped => is_escaped = false,
            '\\' => is_escaped = true,
            '"' => is_quoted = !is_quoted,
            '[' if !is_quoted => depth += 1,
            ']' if !is_quoted => depth -= 1,
            ':' => return !is_quoted && depth == 0,
            _ => {}
        }
        false
    };
    definition.split(separates).map(str::trim)
}

/// A list that is past the limit gives none, so the variable takes any line.
fn choices(list: &str) -> Vec<String> {
    if JsonSize::of(list.as_bytes()).values > 1 + limits::TYPED_CHOICES {
        return Vec::new();
    }
    let values: Vec<serde_json::Value> = serde_json::from_str(list).unwrap_or_default();
    values.into_iter().map(|value| value.as_str().map_or_else(|| value.to_string(), str::to_owned)).collect()
}
