//! Tells the files that a pull wrote, by the lock that it left beside them.

use std::collections::BTreeMap;

use domain::{Error, Result, limits, phrase};
use editors::{
    files::lock::{LOCK_FILE, Lock, OldList},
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
        let old_lists: Vec<OldList> = OldList::all().collect();
        let mut pulled = Self::default();
        for path in tree.paths() {
            let (folder, name) = (paths::folder_of(&path), paths::file_name(&path));
            let old_list = old_lists.iter().find(|list| list.file_name == name);
            if (name != LOCK_FILE && old_list.is_none()) || tree.clutter(&path).is_some() {
                continue;
            }
            let json = content(walk, tree, &path)?.unwrap_or_default();
            let Ok(files) = old_list.map_or_else(|| Lock::read(&json).map(|lock| lock.files), |list| list.read(&json))
            else {
                walk.feed.send(Item::Note(phrase!(import_report.damaged_list, path)))?;
                continue;
            };
            // No section is ever imported.
            for file in files.into_iter().filter(|file| file.part.markers().is_none()) {
                let path = format!("{folder}{}", file.path);
                let present = content(walk, tree, &path)?.and_then(|whole| file.part.of(whole));
                let is_untouched = present.is_some_and(|present| file.is_untouched(&present));
                let listed = if file.is_from_library() { &mut pulled.from_library } else { &mut pulled.built_rules };
                // Two editors may share a folder of skills.
                if listed.get(&path).is_none_or(|other| !other.is_untouched) {
                    listed.insert(
                        path,
                        PulledFile { slug: file.slug().to_owned(), loose_hash: file.hash.loose_hash, is_untouched },
                    );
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
