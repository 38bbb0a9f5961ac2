//! Changes one field of front matter, and leaves every other line as it was written.

use super::Document;

/// `front` is all of a file before its body. `lines` replace those of `key`, or are added, and none remove it.
/// Gives nothing for front matter that is not written a field to a line, such as JSON or TOML.
pub fn with_field(front: &str, key: &str, lines: &str) -> Option<String> {
    let front = format!("\n{}\n", front.strip_suffix('\n').unwrap_or(front));
    let source_in = |front: &str| Some(Document::parse(&front[1..]).ok()?.get(key)?.source.clone());
    let edited = match source_in(&front) {
        Some(source) => {
            let start = front.rfind(&format!("\n{source}\n"))? + 1;
            format!("{}{lines}{}", &front[..start], &front[start + source.len() + 1..])
        }
        None if lines.is_empty() => front,
        None if front.trim().is_empty() => format!("\n---\n{lines}---\n"),
        None => {
            let closing = front.rfind("\n---")? + 1;
            format!("{}{lines}{}", &front[..closing], &front[closing..])
        }
    };
    // It fails if the key stood twice, or the lines were taken for a part of another field.
    (source_in(&edited).unwrap_or_default() == lines.trim_end()).then(|| edited[1..].to_owned())
}
