//! Checks on the text that people give. Each gives back the form to store.

use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;

use crate::{Error, Result, limits, phrase, values};

pub fn refuse_nul(field: &str, text: &str) -> Result<()> {
    if text.contains('\0') {
        let message = phrase!(errors.nul);
        return Err(Error::invalid(field, message));
    }
    Ok(())
}

/// A trimmed title, name or description, which may be empty.
pub fn short(field: &str, text: &str, max_chars: usize) -> Result<String> {
    refuse_nul(field, text)?;
    let text = text.trim().replace("\r\n", "\n");
    if text.chars().nth(max_chars).is_some() {
        let message = phrase!(errors.too_long, most = max_chars);
        return Err(Error::invalid(field, message));
    }
    Ok(text)
}

/// A title or a name on one line, since the fields that edit it hold only one. It may be empty.
pub fn line(field: &str, text: &str, max_chars: usize) -> Result<String> {
    Ok(short(field, text, max_chars)?.replace(['\r', '\n'], " "))
}

pub fn title(field: &str, text: &str) -> Result<String> {
    required(field, line(field, text, limits::TITLE_CHARS)?)
}

pub fn required(field: &str, text: String) -> Result<String> {
    if text.trim().is_empty() { Err(Error::invalid(field, phrase!(errors.required))) } else { Ok(text) }
}

/// A prompt's body, byte for byte, except that CRLF becomes LF. It may be empty.
pub fn body(field: &str, text: &str) -> Result<String> {
    refuse_nul(field, text)?;
    // Every CR before an LF goes, so that saving a stored body again changes nothing.
    let mut kept = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        match line.strip_suffix('\n') {
            Some(content) => kept.extend([content.trim_end_matches('\r'), "\n"]),
            None => kept.push_str(line),
        }
    }
    if kept.len() > limits::BODY_BYTES {
        return Err(Error::too_large(field, phrase!(errors.body_too_large)));
    }
    Ok(kept)
}

/// Trimmed tags, without blanks and without repeats in another letter case.
pub fn tags(field: &str, given: &[String]) -> Result<Vec<String>> {
    let mut seen: HashSet<String> = HashSet::new();
    let mut tags: Vec<String> = Vec::new();
    for tag in given {
        let tag = line(field, tag, limits::TAG_CHARS)?;
        if tag.contains(',') {
            return Err(Error::invalid(field, phrase!(errors.comma_in_tag)));
        }
        if !tag.is_empty() && seen.insert(tag_key(&tag)) {
            tags.push(tag);
        }
        if tags.len() > limits::TAGS_PER_PROMPT {
            return Err(Error::invalid(field, phrase!(errors.too_many_tags, most = limits::TAGS_PER_PROMPT)));
        }
    }
    Ok(tags)
}

/// The tags in a comma-separated list.
pub fn split_tags(list: &str) -> Vec<String> {
    values::listed(list.split(','))
}

/// What two spellings of one tag have in common.
pub fn tag_key(tag: &str) -> String {
    caseless::default_case_fold_str(tag.trim()).nfc().collect()
}

/// A `.md` file name that is safe on every system and keeps the letters of any script.
pub fn markdown_file_name(title: &str) -> String {
    const WINDOWS_DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];
    let title: String = title.nfc().flat_map(char::to_lowercase).collect();
    let words: Vec<&str> = title.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let joined = words.join("-");
    let stem = joined[..joined.floor_char_boundary(120)].trim_end_matches('-');
    match stem {
        "" => "prompt.md".to_owned(),
        _ if WINDOWS_DEVICES.contains(&stem.trim_end_matches(char::is_numeric)) => format!("{stem}-prompt.md"),
        _ => format!("{stem}.md"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorCode;

    #[test]
    fn a_body_keeps_everything_but_crlf() {
        assert_eq!(body("b", "\n a\r\nb\rc\r\r\n\t ").unwrap(), "\n a\nb\rc\n\t ");
    }

    #[test]
    fn limits_count_characters_for_titles_and_bytes_for_bodies() {
        assert!(title("t", &"ż".repeat(300)).is_ok());
        assert_eq!(title("t", &"ż".repeat(301)).unwrap_err().to_string(), "t: Use at most 300 characters.");
        assert!(body("b", &"a".repeat(limits::BODY_BYTES)).is_ok());
        assert_eq!(body("b", &"ż".repeat(limits::BODY_BYTES / 2 + 1)).unwrap_err().code(), ErrorCode::TooLarge);
    }

    #[test]
    fn tags_lose_blanks_and_repeats() {
        assert_eq!(tags("tags", &split_tags(" Żółw, ,żÓŁW,sql")).unwrap(), ["Żółw", "sql"]);
    }

    #[test]
    fn file_names_are_safe() {
        for (title, name) in [
            ("Zażółć gęślą", "zażółć-gęślą.md"),
            ("../../etc/passwd", "etc-passwd.md"),
            ("a\"b\r\nc: <d>?", "a-b-c-d.md"),
            ("COM1", "com1-prompt.md"),
            ("???", "prompt.md"),
        ] {
            assert_eq!(markdown_file_name(title), name);
        }
        assert!(markdown_file_name(&"语".repeat(300)).len() < 255);
    }
}
