//! Tells the files that a pull wrote, by the list that it left beside them.

use std::collections::BTreeMap;

use domain::{Error, Result, Word, editors::Editor, limits, phrase};
use editors::files::written;

use super::{Item, files::Walk, tree::Tree};

#[derive(Default)]
pub struct Pulled {
    /// For each path that a pull of the library listed, whether the file is still as it was pulled.
    from_library: BTreeMap<String, bool>,
    /// The files that a pull from the Rules Builder wrote.
    built_rules: BTreeMap<String, bool>,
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
            for (inner, hash) in hashes {
                let path = format!("{folder}{inner}");
                let present = content(walk, tree, &path)?;
                // Two editors may share a folder of skills.
                *listed.entry(path).or_default() |= present.is_some_and(|bytes| written::may_have_been(&bytes, &hash));
            }
        }
        Ok(pulled)
    }

    /// Whether the Rules Builder wrote it, and nobody has changed it.
    pub fn is_built_rule(&self, path: &str) -> bool {
        self.built_rules.get(path) == Some(&true)
    }

    pub fn is_untouched(&self, path: &str) -> bool {
        self.from_library.get(path) == Some(&true)
    }

    /// Whether no file of `folder` was changed, added or removed. It holds `paths` now.
    pub fn is_untouched_folder(&self, folder: &str, paths: &[String]) -> bool {
        let mut listed = self.from_library.range(folder.to_owned()..).take_while(|(path, _)| path.starts_with(folder));
        paths.iter().all(|path| self.is_untouched(path)) && listed.all(|(_, is_untouched)| *is_untouched)
    }
}

/// None for a file that is gone or cannot be read, of which its own reader will tell.
fn content(walk: &mut Walk<'_>, tree: &mut Tree, path: &str) -> Result<Option<Vec<u8>>> {
    match walk.bytes(tree, path, limits::SKILL_FILE_BYTES) {
        Err(Error::Validation(_)) => Ok(None),
        bytes => bytes.map(Some),
    }
}
