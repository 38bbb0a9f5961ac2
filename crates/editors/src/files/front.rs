//! The front matter of a file that we write: the keys of its format, then those that were kept from its source.

use serde_json::Value;

use super::Entry;
use crate::front_matter::{self, Field, yaml};

const DESCRIPTION: &str = "description";

pub struct Front {
    /// Each key with its lines.
    own: Vec<(String, String)>,
    /// The fields kept from the source file, less any whose key has been written already.
    kept: Vec<Field>,
}

impl Front {
    pub fn of(entry: &Entry) -> Self {
        Self::keeping(&entry.details.front_matter)
    }

    pub fn keeping(front_matter: &str) -> Self {
        Self { own: Vec::new(), kept: front_matter::stored_fields(front_matter) }
    }

    pub fn of_skill(entry: &Entry) -> Self {
        Self::of(entry).with("name", entry.plain_name()).with_description(entry.summary())
    }

    pub fn with(self, key: &str, value: impl Into<Value>) -> Self {
        self.with_lines(key, &yaml::entry(key, &value.into()))
    }

    /// `lines` are the whole field, which need not be YAML.
    pub fn with_lines(self, key: &str, lines: &str) -> Self {
        let mut front = self.without(key);
        front.own.push((key.to_owned(), lines.to_owned()));
        front
    }

    pub fn without(mut self, key: &str) -> Self {
        self.kept.retain(|field| field.key != key);
        self
    }

    /// An empty `text` is left out, and a kept field of that key then stays.
    pub fn with_text(self, key: &str, text: &str) -> Self {
        if text.is_empty() { self } else { self.with(key, text) }
    }

    /// An empty one is left out.
    pub fn with_description(self, description: &str) -> Self {
        match self.uncut(description) {
            text if text.is_empty() => self.without(DESCRIPTION),
            text => self.with(DESCRIPTION, text),
        }
    }

    /// The description to write. If an import cut a long one short, this is the uncut text, until someone edits the
    /// short one.
    pub fn uncut(&self, description: &str) -> String {
        let kept = self.kept(DESCRIPTION).map(Field::text);
        let is_uncut = |kept: &String| {
            description.strip_suffix('…').is_some_and(|start| kept.trim().replace('\n', " ").starts_with(start))
        };
        kept.filter(is_uncut).unwrap_or_else(|| description.to_owned())
    }

    pub fn kept(&self, key: &str) -> Option<&Field> {
        self.kept.iter().find(|field| field.key == key)
    }

    /// Each key with its lines.
    pub fn into_fields(self) -> Vec<(String, String)> {
        let kept = self.kept.iter().map(|field| (field.key.clone(), field.written()));
        self.own.into_iter().chain(kept).collect()
    }

    pub fn into_lines(self) -> String {
        self.into_fields().into_iter().map(|(_, lines)| lines).collect()
    }

    /// With no fields there is no block, unless the body would then pass for one.
    pub fn above(self, body: &str) -> String {
        match self.into_lines() {
            lines if lines.is_empty() && !body.trim_start().starts_with("---") => body.to_owned(),
            lines => format!("---\n{lines}---\n{body}"),
        }
    }
}
