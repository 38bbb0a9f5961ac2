//! Finds a repository's manifests, also those of its workspace's members.

use std::{fs, path::Path};

use anyhow::{Context, Result, bail, ensure};
use domain::{clutter::Clutter, manifest::Format};
use encoding_rs::UTF_8;
use ignore::{DirEntry, WalkBuilder};
use manifests::Manifest;

const DEEPEST_FOLDER: usize = 4;
/// A manifest in one of these is not the project's own.
const OTHERS_FOLDERS: [&str; 7] = ["__fixtures__", "build", "dist", "examples", "fixtures", "testdata", "third_party"];

/// The nearest first. A manifest that cannot be read is an error, since without it some rules would be removed.
pub fn manifests(root: &Path, notes: &mut Vec<String>) -> Result<Vec<Manifest>> {
    let mut found: Vec<Manifest> = Vec::new();
    for path in paths_under(root)?.iter().filter(|path| Format::named(path).is_some()) {
        let content = fs::read(root.join(path)).with_context(|| format!("cannot read {path}"))?;
        match Manifest::read(path, &UTF_8.decode(&content).0) {
            Ok(manifest) => found.push(manifest),
            // Such as `business-requirements.txt`.
            Err(error) if path.ends_with("requirements.txt") && path != "requirements.txt" => {
                notes.push(format!("left out: {}", error.phrase()));
            }
            Err(error) => bail!("{}", error.phrase()),
        }
    }
    ensure!(
        !found.is_empty(),
        "no manifest, such as package.json or Cargo.toml, was found in {}. Run this in the project's folder, or do without detecting",
        root.display()
    );
    Ok(found)
}

/// The project's own files, the nearest first. Only `.gitignore` files under `root` count, so every clone gives the same.
fn paths_under(root: &Path) -> Result<Vec<String>> {
    fs::read_dir(root).with_context(|| format!("cannot read {}", root.display()))?;
    let mut walk = WalkBuilder::new(root);
    walk.standard_filters(false).hidden(true).git_ignore(true).require_git(false);
    walk.max_depth(Some(DEEPEST_FOLDER + 1)).sort_by_file_name(Ord::cmp).filter_entry(is_own);
    let mut paths: Vec<String> = Vec::new();
    for entry in walk.build() {
        let entry = entry.context("cannot look for manifests")?;
        if entry.path().is_file() {
            let names: Vec<_> = entry.path().strip_prefix(root)?.iter().map(|name| name.to_string_lossy()).collect();
            paths.push(names.join("/"));
        }
    }
    paths.sort_by_key(|path| path.matches('/').count());
    Ok(paths)
}

fn is_own(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    let has_sibling = |other: &str| entry.path().with_file_name(other).exists();
    Clutter::find(&name, has_sibling).is_none() && !OTHERS_FOLDERS.contains(&&*name)
}
