//! The files that a folder is to have, from all editors, with one content for each place on disk.

use std::{
    collections::{BTreeMap, HashMap},
    path::PathBuf,
};

use anyhow::Result;
use domain::{
    editors::{Editor, Limit},
    text::tag_key,
};
use editors::{
    files::{
        lock::{LockedFile, Part},
        written::Written,
    },
    paths,
};

use super::folder::Folder;

pub type Key = (String, Part);

pub struct Wanted {
    /// What the lock says of it once it is written.
    pub entry: LockedFile,
    pub content: Vec<u8>,
    /// The hashes that it had when it was imported. A file that has one of them is in the library.
    pub imported: Vec<String>,
    pub role: Role,
}

/// What an edit of a file is an edit of.
#[derive(Clone, Default)]
pub enum Role {
    /// An item's own text, or a section. `path` is where a repository has it.
    Text { editor: &'static str, path: String },
    /// With its path from the skill's folder.
    SkillFile(String),
    #[default]
    Other,
}

impl Wanted {
    pub fn new(path: String, part: Part, target: String, content: Vec<u8>) -> Self {
        let entry = LockedFile {
            hash: Written::new(&path, &content),
            path,
            part,
            targets: [target].into(),
            ..LockedFile::default()
        };
        Self { entry, content, imported: Vec::new(), role: Role::Other }
    }

    pub fn key(&self) -> Key {
        (self.entry.path.clone(), self.entry.part)
    }

    /// Where two editors read one file, the one that was imported goes first, and then the one that says more.
    fn rank(&self) -> (bool, bool, usize) {
        (!self.imported.is_empty(), !self.entry.items.is_empty(), self.content.len())
    }
}

pub fn merged(all: Vec<Wanted>, folder: &Folder, notes: &mut Vec<String>) -> Result<BTreeMap<Key, Wanted>> {
    let mut by_key: BTreeMap<Key, Wanted> = BTreeMap::new();
    for mut wanted in all {
        if let Some(mut other) = by_key.remove(&wanted.key()) {
            if other.rank() >= wanted.rank() {
                std::mem::swap(&mut other, &mut wanted);
            }
            wanted.entry.targets.extend(other.entry.targets);
        }
        by_key.insert(wanted.key(), wanted);
    }
    let mut places: Vec<(bool, PathBuf, Key)> = Vec::new();
    for key in by_key.keys() {
        let place = folder.resolve(&key.0)?;
        places.push((place != folder.0.path.join(&key.0), place, key.clone()));
    }
    // A file goes to the item whose own path it is, before any that reaches it through a link.
    places.sort_by_key(|(is_linked, ..)| *is_linked);
    let mut holders: HashMap<Key, (PathBuf, Key)> = HashMap::new();
    for (_, place, key) in places {
        let (held, holder) =
            holders.entry((tag_key(&place.to_string_lossy()), key.1)).or_insert((place.clone(), key.clone()));
        let (path, other) = (&key.0, &holder.0);
        let is_same = *held == place
            && by_key.get(&key).map(|wanted| &wanted.content) == by_key.get(holder).map(|wanted| &wanted.content);
        if !is_same {
            notes.push(match *held == place {
                true => format!("{path} is left out, since a link makes it the file of another item"),
                false => format!(
                    "{path} is left out, since macOS and Windows take it for {other}. Give one of the two another name"
                ),
            });
            by_key.remove(&key);
        } else if !paths::suits_windows(path) {
            notes.push(format!(
                "Windows cannot hold {path}, so it is left out there. Give it another name in the library"
            ));
        }
    }
    Ok(by_key)
}

/// What would keep `editor` from reading all that its file of rules is to hold.
pub fn section_warnings(folder: &Folder, editor: &Editor, wanted: &BTreeMap<Key, Wanted>) -> Vec<String> {
    let Editor { name, rules_file, .. } = editor;
    let Some(path) = folder.place_for(editor, rules_file) else { return Vec::new() };
    let sections = [Part::Section, Part::RulesSection].map(|part| wanted.get(&(path.clone(), part)));
    if sections.iter().all(Option::is_none) {
        return Vec::new();
    }
    let mut text = folder.text(&path).unwrap_or_default();
    for Wanted { entry, content, .. } in sections.into_iter().flatten() {
        if let Some(markers) = entry.part.markers() {
            text = markers.put_in(text, &String::from_utf8_lossy(content));
        }
    }
    let mut warnings: Vec<String> = Vec::new();
    if let Some(Limit::Bytes(most)) = editor.limit.filter(|limit| limit.is_passed_by(&text)) {
        warnings.push(format!(
            "with this pull {rules_file} is {} KiB, and Codex reads only the first {} KiB. \
             Pull fewer collections, or raise Codex's project_doc_max_bytes",
            text.len().div_ceil(1024),
            most / 1024
        ));
    }
    let exists = |file: &&&str| *file == rules_file || (!folder.0.is_home && folder.text(file).is_some());
    if let [first, second, ..] = editor.reads_first_of.iter().filter(exists).collect::<Vec<&&str>>()[..] {
        let hidden = if first == rules_file { second } else { rules_file };
        warnings.push(format!(
            "{name} reads only {first}, and not {hidden}. Keep the rules in one of them, or pull for agents-md"
        ));
    }
    warnings
}
