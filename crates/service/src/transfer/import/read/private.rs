//! What a person or a tool keeps for itself: the files that are known for it, and all that a `.gitignore` names.

use std::collections::BTreeSet;

use domain::{Error, Phrase, Result, clutter, phrase, skill::MAIN_FILE};
use encoding_rs::UTF_8;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::{
    files::Walk,
    layout, read_failed,
    tree::{GIT_EXCLUDE, Tree},
};

const GITIGNORE_BYTES: u64 = 256 * 1024;

/// One of the folders that lead to the path in hand.
struct Folder {
    /// With its last slash.
    path: String,
    gitignore: Gitignore,
    /// Whether it is a skill of our own export, all of whose files are in a library already.
    is_exported_skill: bool,
}

/// Takes them out of `waiting`. A folder gets one line in the report, however much it holds.
pub fn skip_all(walk: &mut Walk<'_>, tree: &mut Tree, waiting: &mut BTreeSet<String>) -> Result<()> {
    let mut folders: Vec<Folder> = Vec::new();
    let mut told = String::new();
    for path in std::mem::take(waiting) {
        // Clutter is skipped later, and reported as clutter.
        let is_clutter = tree.clutter(&path).is_some_and(|(_, kind)| kind.is_never_in_a_skill());
        folders.retain(|folder| path.starts_with(&folder.path));
        let found = if is_clutter { None } else { private_part(walk, tree, &mut folders, &path)? };
        match found {
            Some((part, _)) if part == told => {}
            Some((part, reason)) => {
                walk.skip(part, reason)?;
                part.clone_into(&mut told);
            }
            None => _ = waiting.insert(path),
        }
    }
    Ok(())
}

/// The first part of `path` that is private, with all that leads to it. `folders` are some of those that lead to `path`.
fn private_part<'a>(
    walk: &mut Walk<'_>,
    tree: &mut Tree,
    folders: &mut Vec<Folder>,
    path: &'a str,
) -> Result<Option<(&'a str, Phrase)>> {
    let mut start = 0;
    for (depth, name) in path.split('/').enumerate() {
        if folders.len() == depth {
            folders.push(Folder::open(walk, tree, &path[..start])?);
        }
        let part = &path[..start + name.len()];
        start = part.len() + 1;
        if folders[depth].is_exported_skill {
            break;
        }
        if clutter::is_private(name) {
            return Ok(Some((part, phrase!(import_report.skipped_private))));
        }
        // As in Git, the nearest file that says anything decides.
        let mut verdicts = folders[..=depth]
            .iter()
            .rev()
            .map(|folder| folder.gitignore.matched(&part[folder.path.len()..], part.len() < path.len()));
        if verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore()) {
            return Ok(Some((part, phrase!(import_report.skipped_ignored))));
        }
    }
    Ok(None)
}

impl Folder {
    fn open(walk: &mut Walk<'_>, tree: &mut Tree, path: &str) -> Result<Self> {
        let mut patterns = GitignoreBuilder::new("");
        for file in [GIT_EXCLUDE, ".gitignore"].map(|name| format!("{path}{name}")) {
            if tree.entry(&file).is_none_or(|entry| entry.is_link()) {
                continue;
            }
            let bytes = walk.bytes(tree, &file, GITIGNORE_BYTES)?;
            if bytes.len() as u64 > GITIGNORE_BYTES {
                return Err(Error::too_large("file", phrase!(import_report.gitignore_too_large, file)));
            }
            // Git too passes over a line that is no pattern.
            UTF_8.decode(&bytes).0.lines().for_each(|line| _ = patterns.add_line(None, line));
        }
        let skill = format!("{path}{MAIN_FILE}");
        let is_exported_skill = tree.entry(&skill).is_some() && layout::is_ours(&tree.start(&skill));
        Ok(Self { path: path.to_owned(), gitignore: patterns.build().map_err(read_failed)?, is_exported_skill })
    }
}
