//! Counts the values in a text before it is parsed. A parser takes hundreds of bytes for each, however short it is, so
//! a limit on a text's length does not limit its memory.

use serde::de::DeserializeOwned;

use crate::{Error, Result, limits, phrase};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct JsonSize {
    /// With the keys.
    pub values: usize,
    /// How many lists and objects stand inside each other.
    pub depth: usize,
}

impl JsonSize {
    /// It is exact for valid JSON. Of other text it counts at least what a parser reads before it fails.
    pub fn of(json: &[u8]) -> Self {
        let mut size = Self::default();
        let mut depth = 0_usize;
        let mut is_in_word = false;
        let mut bytes = json.iter();
        while let Some(byte) = bytes.next() {
            let was_in_word = std::mem::take(&mut is_in_word);
            match byte {
                b'[' | b'{' => {
                    depth += 1;
                    size = Self { values: size.values + 1, depth: size.depth.max(depth) };
                }
                b']' | b'}' => depth = depth.saturating_sub(1),
                b'"' => {
                    size.values += 1;
                    while bytes.find(|byte| matches!(byte, b'"' | b'\\')) == Some(&b'\\') {
                        bytes.next();
                    }
                }
                b',' | b':' | b' ' | b'\t' | b'\n' | b'\r' => {}
                _ => {
                    size.values += usize::from(!was_in_word);
                    is_in_word = true;
                }
            }
        }
        size
    }
}

/// Gives how many values `json` has.
pub fn check_json(field: &str, json: &[u8]) -> Result<usize> {
    check_count(field, JsonSize::of(json).values)
}

pub fn check_count(field: &str, values: usize) -> Result<usize> {
    match values <= limits::VALUES {
        true => Ok(values),
        false => Err(Error::too_large(field, phrase!(errors.too_many_values, most = limits::VALUES))),
    }
}

/// For text that need not be JSON. What is past the limit counts as something else.
pub fn from_json<T: DeserializeOwned>(text: &str) -> Option<T> {
    check_json("", text.as_bytes()).ok().and_then(|_| serde_json::from_str(text).ok())
}

/// Gives how many fields a URL-encoded `form` has.
pub fn check_form(field: &str, form: &[u8]) -> Result<usize> {
    match form.split(|byte| *byte == b'&').count() {
        fields @ ..=limits::FORM_FIELDS => Ok(fields),
        _ => Err(Error::too_large(field, phrase!(errors.too_many_fields, most = limits::FORM_FIELDS))),
    }
}

#[cfg(feature = "toml")]
pub fn check_toml(field: &str, toml: &str) -> Result<()> {
    use toml_parser::lexer::TokenKind::*;

    let (mut tables, mut others) = (0, 0);
    for token in toml_parser::Source::new(toml).lex() {
        match token.kind() {
            Dot | LeftSquareBracket | LeftCurlyBracket => tables += 1,
            Atom | BasicString | LiteralString | MlBasicString | MlLiteralString => others += 1,
            _ => {}
        }
    }
    if tables > limits::TOML_TABLES {
        return Err(Error::too_large(field, phrase!(errors.too_many_tables, most = limits::TOML_TABLES)));
    }
    check_count(field, tables + others).map(drop)
}

/// The items that a text was split into, without the blank ones. It keeps far more than any list may hold, so the
/// list's own limit refuses what is cut off here.
pub fn listed(items: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let written = items.into_iter().filter(|item| !item.as_ref().trim().is_empty());
    written.take(limits::VALUES).map(|item| item.as_ref().to_owned()).collect()
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};
    use serde_json::Value;

    use super::*;

    fn json() -> impl Strategy<Value = Value> {
        let text = r#"(\\|"|\[|\{|,|:| |ż|\n|a){0,5}"#;
        let leaf = prop_oneof![Just(Value::Null), any::<f64>().prop_map(Value::from), text.prop_map(Value::from)];
        leaf.prop_recursive(5, 40, 4, move |inner| {
            prop_oneof![
                prop::collection::vec(inner.clone(), 0..4).prop_map(Value::from),
                prop::collection::vec((text, inner), 0..4).prop_map(Value::from_iter),
            ]
        })
    }

    fn size(value: &Value) -> JsonSize {
        let (keys, inner): (usize, Vec<JsonSize>) = match value {
            Value::Array(items) => (0, items.iter().map(size).collect()),
            Value::Object(fields) => (fields.len(), fields.values().map(size).collect()),
            _ => return JsonSize { values: 1, depth: 0 },
        };
        JsonSize {
            values: 1 + keys + inner.iter().map(|size| size.values).sum::<usize>(),
            depth: 1 + inner.iter().map(|size| size.depth).max().unwrap_or(0),
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(8), cases: 1_000, ..ProptestConfig::default() })]

        #[test]
        fn the_count_is_that_of_the_parsed_tree(value in json()) {
            for text in [value.to_string(), format!("{value:#}")] {
                prop_assert_eq!(JsonSize::of(text.as_bytes()), size(&value), "{}", text);
            }
        }
    }
}
