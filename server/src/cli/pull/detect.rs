//! Finds a repository's manifests, also those of its workspace's members.

use std::{collections::VecDeque, fs, path::Path};

use anyhow::{Context, Result, bail, ensure};
use domain::{clutter::Clutter, manifest::Format};
use encoding_rs::UTF_8;
use service::rules::Manifest;

use crate::cli::tell;

const DEEPEST: usize = 4;
/// A manifest in one of these is not the project's own.
const OTHERS_FOLDERS: [&str; 7] = ["__fixtures__", "build", "dist", "examples", "fixtures", "testdata", "third_party"];

/// The nearest first. One that cannot be read is an error, since without it some rules would be removed.
pub fn manifests(root: &Path) -> Result<Vec<Manifest>> {
    let mut found: Vec<Manifest> = Vec::new();
    let mut folders = VecDeque::from([String::new()]);
    while let Some(prefix) = folders.pop_front() {
        let folder = root.join(&prefix);
        let listed = fs::read_dir(&folder).and_then(|entries| entries.collect::<Result<Vec<fs::DirEntry>, _>>());
        let mut entries = listed.with_context(|| format!("cannot read {}", folder.display()))?;
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries {
            let name = entry.file_name().to_string_lossy().into_owned();
            let path = format!("{prefix}{name}");
            if name.starts_with('.') || Clutter::find(&name, |other| folder.join(other).exists()).is_some() {
                continue;
            }
            if entry.file_type()?.is_dir() {
                let is_wanted = prefix.matches('/').count() < DEEPEST && !OTHERS_FOLDERS.contains(&name.as_str());
                folders.extend(is_wanted.then(|| path + "/"));
            } else if Format::named(&path).is_some() && entry.path().is_file() {
                let content = fs::read(entry.path()).with_context(|| format!("cannot read {path}"))?;
                match Manifest::read(&path, &UTF_8.decode(&content).0) {
                    Ok(manifest) => found.push(manifest),
                    // Such as `business-requirements.txt`.
                    Err(error) if name.ends_with("requirements.txt") && path != "requirements.txt" => {
                        tell!("warning: left out: {}", error.phrase());
                    }
                    Err(error) => bail!("{}", error.phrase()),
                }
            }
        }
    }
    ensure!(!found.is_empty(), "no manifest, such as package.json or Cargo.toml, was found in {}", root.display());
    Ok(found)
}
