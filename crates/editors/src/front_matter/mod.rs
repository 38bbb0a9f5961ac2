//! Front matter, read as its author meant it.
//!
//! Much of it is not valid YAML, and where it is, YAML takes `#4` for a comment and `1.10` for a number. So a block is
//! cut into fields by its lines, and YAML is asked about one field at a time.

mod block;
mod editing;
mod field;
mod lines;
#[cfg(test)]
mod tests;
pub mod yaml;

pub use block::{Document, opening_comment};
use domain::{Error, Result, limits, phrase, text};
pub use editing::with_field;
pub use field::Field;
pub use lines::fields;
use serde_json::{Map, Value};

/// The form in which it is stored: each field as it was written if that is valid YAML, and otherwise quoted.
pub fn checked(source: &str) -> Result<String> {
    let source = text::body("front_matter", source)?.replace('\r', "\n");
    let given = given_fields(&source)?;
    let stored = joined(&given);
    if stored.len() > limits::FRONT_MATTER_BYTES {
        return Err(Error::invalid("front_matter", phrase!(import_report.front_matter_too_large)));
    }
    // Mended, it may pass a limit that it was within, and could then be neither read nor saved again.
    if stored != source && given_fields(&stored)?.len() != given.len() {
        return Err(misshapen());
    }
    Ok(stored)
}

fn given_fields(source: &str) -> Result<Vec<Field>> {
    if lines::first_line(source).is_some_and(|line| lines::key_of(line).is_none()) {
        return Err(misshapen());
    }
    fields(source).map_err(|error| error.renamed("file", "front_matter"))
}

fn misshapen() -> Error {
    Error::invalid("front_matter", phrase!(errors.front_matter_shape))
}

pub fn joined<'a>(fields: impl IntoIterator<Item = &'a Field>) -> String {
    fields.into_iter().map(Field::written).collect()
}

/// The fields of what is stored, which was [`checked`].
pub fn stored_fields(stored: &str) -> Vec<Field> {
    if stored.is_empty() { Vec::new() } else { fields(stored).unwrap_or_default() }
}

pub fn to_object(stored: &str) -> Map<String, Value> {
    stored_fields(stored).into_iter().map(|field| (field.key.clone(), field.value())).collect()
}

/// Each key, with its value as a person would read it out.
pub fn in_words(stored: &str) -> Vec<(String, String)> {
    let words = |field: Field| match field.value() {
        Value::String(text) => (field.key, text),
        Value::Object(fields) => (field.key, from_object(&fields).trim_end().to_owned()),
        _ => (field.key.clone(), field.items().map_or_else(|| field.text(), |items| items.join(", "))),
    };
    stored_fields(stored).into_iter().map(words).collect()
}

pub fn from_object(object: &Map<String, Value>) -> String {
    object.iter().map(|(key, value)| yaml::entry(key, value)).collect()
}
