//! Tells the files that a pull wrote, by the list that it left beside them.

use std::collections::BTreeMap;

use domain::{Error, Result, Word, editors::Editor, limits, phrase};
use editors::{
    files::{without_sections, written},
    paths,
};

use super::{Item, files::Walk, record::PulledFile, tree::Tree};

#[derive(Default)]
pub struct Pulled {
    /// What the pulls of the library listed, by each file's path.
    from_library: BTreeMap<String, PulledFile>,
    /// The same for the pulls from the Rules Builder.
    built_rules: BTreeMap<String, PulledFile>,
}

impl Pulled {
    pub fn among(walk: &mut Walk<'_>, tree: &mut Tree) -> Result<Self> {
        let of_library: Vec<String> = Editor::ALL.iter().map(|editor| written::list_name(editor.word)).collect();
        let of_rules: Vec<String> =
            Editor::ALL.iter().map(|editor| written::list_name(&written::rules_purpose(editor))).collect();
        let mut pulled = Self::default();
        for path in tree.paths() {
            let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
            let listed = match name {
                _ if !name.starts_with(written::LIST_PREFIX) || tree.clutter(&path).is_some() => continue,
                _ if of_library.iter().any(|list| list == name) => &mut pulled.from_library,
                _ if of_rules.iter().any(|list| list == name) => &mut pulled.built_rules,
                _ => continue,
            };
            let Ok(hashes) = written::read_list(&content(walk, tree, &path)?.unwrap_or_default()) else {
                walk.feed.send(Item::Note(phrase!(import_report.damaged_list, path)))?;
                continue;
            };
            for (inner, known) in hashes {
                let own_text = inner.strip_suffix(written::OWN_TEXT);
                let path = format!("{folder}{}", own_text.unwrap_or(&inner));
                let present = content(walk, tree, &path)?.map(|bytes| match own_text {
                    Some(_) => without_sections(String::from_utf8_lossy(&bytes).into_owned()).into_bytes(),
                    None => bytes,
                });
                let is_untouched = present.is_some_and(|bytes| known.is_untouched(&path, &bytes));
                // Two editors may share a folder of skills.
                if listed.get(&path).is_none_or(|other| !other.is_untouched) {
                    listed.insert(path, PulledFile { slug: known.slug, loose_hash: known.loose_hash, is_untouched });
                }
            }
        }
        Ok(pulled)
    }

    /// Whether the Rules Builder wrote it, and nobody has changed it.
    pub fn is_built_rule(&self, path: &str) -> bool {
        self.built_rules.get(path).is_some_and(|file| file.is_untouched)
    }

    /// Of the first of `paths` that a pull listed.
    pub fn file(&self, paths: &[String]) -> Option<PulledFile> {
        paths.iter().find_map(|path| self.from_library.get(path)).cloned()
    }

    /// A skill is untouched if no file of its folder was changed, added or removed. `main_paths` are those of its
    /// `SKILL.md` and of the copies, and `inner` those of all its files from its folder.
    pub fn skill(&self, main_paths: &[String], inner: &[&str]) -> Option<PulledFile> {
        let (main, pulled) = main_paths.iter().find_map(|path| self.from_library.get_key_value(path))?;
        let folder = paths::folder_of(main);
        let mut listed = self.from_library.range(folder.to_owned()..).take_while(|(path, _)| path.starts_with(folder));
        let is_listed = |inner: &&str| self.from_library.contains_key(&format!("{folder}{inner}"));
        let is_untouched = inner.iter().all(is_listed) && listed.all(|(_, file)| file.is_untouched);
        Some(PulledFile { is_untouched, ..pulled.clone() })
    }
}

/// None for a file that is gone or cannot be read, of which its own reader will tell.
fn content(walk: &mut Walk<'_>, tree: &mut Tree, path: &str) -> Result<Option<Vec<u8>>> {
    match walk.bytes(tree, path, limits::SKILL_FILE_BYTES) {
        Err(Error::Validation(_)) => Ok(None),
        bytes => bytes.map(Some),
    }
}
