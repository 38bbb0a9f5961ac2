//! What an import was given, as a later import is to know it again.

use std::collections::HashMap;

use domain::slug;
use serde_json::json;

use super::{
    digest::{Hash, hash},
    record::{Record, Shape},
    tree::Tree,
};

#[derive(Clone, Default)]
pub struct SourceFacts {
    /// Starts its name and those of its files, where the import names a collection. So two checkouts with the same
    /// folder name stay apart.
    pub collection_key: String,
    /// The name of its folder or its first file.
    pub root: String,
    /// The paths in it start with this. It is empty unless it is only a part of a repository.
    pub part: String,
    is_picked: bool,
    /// For the title of each record with no name, whether it is the only one in its collection.
    titles: HashMap<Hash, bool>,
}

impl SourceFacts {
    pub fn of(tree: &Tree, collection: Option<&str>) -> Self {
        let first_file = tree.is_picked.then(|| tree.paths().pop_first()).flatten();
        let (root, part) = match first_file {
            Some(file) if tree.prefix.is_empty() => (file, String::new()),
            file => (tree.name.clone(), file.unwrap_or_else(|| tree.prefix.clone())),
        };
        let key = collection.map(|title| format!("{}:", slug::from_title(title, "collection")));
        Self { collection_key: key.unwrap_or_default(), root, part, is_picked: tree.is_picked, titles: HashMap::new() }
    }

    /// That of a folder ends with a slash.
    pub fn name(&self) -> String {
        format!("{}{}{}", self.collection_key, self.root, if self.is_loose_files() { "" } else { "/" })
    }

    /// Whether its files were picked, and from no editor's folder.
    pub fn is_loose_files(&self) -> bool {
        self.is_picked && self.part.is_empty()
    }

    pub fn note_title(&mut self, record: &Record) {
        if let Some(key) = title_key(record) {
            self.titles.entry(key).and_modify(|is_alone| *is_alone = false).or_insert(true);
        }
    }

    /// The title of a record that has no name, if no other record in its collection has it.
    pub fn unique_title<'a>(&self, record: &'a Record) -> Option<&'a str> {
        let is_unique = self.titles.get(&title_key(record)?) == Some(&true);
        record.last.en.title.as_deref().map(str::trim).filter(|_| is_unique)
    }
}

fn title_key(record: &Record) -> Option<Hash> {
    let is_nameless = matches!(record.shape, Shape::Flat) && !record.has_name() && record.external_name.is_none();
    let title = record.last.en.title.as_deref().filter(|_| is_nameless)?;
    Some(hash(&json!([record.collection, title.trim()]).to_string()))
}
