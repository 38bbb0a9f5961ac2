//! YAML itself: parsing within limits, and writing what the strictest readers take.

use domain::limits::FRONT_MATTER_BYTES;
use serde_json::{Value, json};
use serde_saphyr::{Error, ExternalMessageSource, granit_parser::ErrorKind};

/// What YAML 1.1, which most readers follow, takes for a boolean or a null.
const KEYWORDS: [&str; 9] = ["true", "false", "yes", "no", "on", "off", "y", "n", "null"];

pub fn parse(yaml: &str) -> Result<Value, Error> {
    let options = serde_saphyr::options! {
        budget: serde_saphyr::budget! { max_depth: 20, max_aliases: 100, max_nodes: 20_000, max_total_scalar_bytes: 16 * FRONT_MATTER_BYTES },
        alias_limits: serde_saphyr::alias_limits! { max_total_replayed_events: 1_000 },
        strict_booleans: true,
        with_snippet: false,
    };
    serde_saphyr::from_str_with_options(yaml, options)
}

/// Whether it was made to exhaust a reader, as against a person's slip.
pub fn is_past_limits(error: &Error) -> bool {
    match error {
        Error::AliasError { error, .. } => is_past_limits(error),
        Error::ExternalMessage { source, .. } => {
            matches!(&**source, ExternalMessageSource::Parser(cause) if *cause.kind() == ErrorKind::RecursionLimitExceeded)
        }
        Error::Budget { .. }
        | Error::AliasReplayLimitExceeded { .. }
        | Error::AliasExpansionLimitExceeded { .. }
        | Error::AliasReplayStackDepthExceeded { .. } => true,
        _ => false,
    }
}

/// A JSON string, which is YAML too once the characters that YAML forbids or takes for line breaks are escaped.
pub fn quoted(text: &str) -> String {
    json(&json!(text))
}

fn json(value: &Value) -> String {
    let needs_escape =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}');
    let escaped = |c: char| if needs_escape(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() };
    value.to_string().chars().map(escaped).collect()
}

/// Without quotes where that is safe, since some editors read front matter by lines and would show them.
pub fn scalar(text: &str) -> String {
    let is_plain = text.starts_with(char::is_alphabetic)
        && !text.ends_with([':', ' '])
        && ![": ", " #", "---"].iter().any(|sign| text.contains(sign))
        && text
            .chars()
            .all(|c| c == ' ' || !(c.is_control() || c.is_whitespace() || ('\u{feff}'..='\u{ffff}').contains(&c)))
        && !KEYWORDS.iter().any(|word| word.eq_ignore_ascii_case(text));
    // The specification's own reader of skills ends front matter at any three dashes.
    if is_plain { text.to_owned() } else { quoted(text).replace("---", "-\\u002d-") }
}

/// A key and its value, in whole lines. Lists and maps are blocks, since that reader also refuses brackets.
pub fn entry(key: &str, value: &Value) -> String {
    let key = scalar(key);
    let inline = |value: &Value| value.as_str().map_or_else(|| json(value), scalar);
    let indented = |lines: String| lines.lines().map(|line| format!("  {line}\n")).collect::<String>();
    match value {
        Value::Array(items) if !items.is_empty() => {
            format!("{key}:\n{}", indented(items.iter().map(|item| format!("- {}\n", inline(item))).collect()))
        }
        Value::Object(fields) if !fields.is_empty() => {
            format!("{key}:\n{}", indented(fields.iter().map(|(key, value)| entry(key, value)).collect()))
        }
        other => format!("{key}: {}\n", inline(other)),
    }
}
