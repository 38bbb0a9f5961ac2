//! The files that may leave this computer: none that Git ignores, and none that is private by its name.

use std::{
    fs::{self, File},
    io::{Seek, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use domain::{
    clutter::{self, Clutter},
    limits,
    manifest::Format,
    skill::MAIN_FILE,
};
use editors::{files::lock::LOCK_FILE, paths};
use ignore::{DirEntry, WalkBuilder};
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{
    disk::{self, is_within},
    git,
    terminal::Progress,
};

/// The endings of all that an import reads. The rest of a repository, such as its code, is not sent.
const READ_ENDINGS: [&str; 20] = [
    "csv",
    "cursorrules",
    "json",
    "jsonl",
    "markdown",
    "md",
    "mdc",
    "ndjson",
    "prompt",
    "prompty",
    "skill",
    "tab",
    "text",
    "toml",
    "tsv",
    "txt",
    "xlsm",
    "xlsx",
    "zip",
    "yaml",
];

/// Those under `folder`, from there on. What ignores the folder itself does not count.
pub fn shareable_files(folder: &Path) -> Result<Vec<String>> {
    walk(folder, folder)
}

/// The same, but nothing if `path` or a folder above it is ignored. For a file it gives one empty name.
pub fn unignored(path: &Path) -> Result<Vec<String>> {
    let start = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
    walk(git::root(start).unwrap_or(start), path)
}

fn walk(start: &Path, wanted: &Path) -> Result<Vec<String>> {
    let inside: PathBuf = wanted.to_owned();
    let is_wanted = move |entry: &DirEntry| {
        inside.starts_with(entry.path()) || (entry.path().starts_with(&inside) && is_for_others(entry))
    };
    let mut walk = WalkBuilder::new(start);
    walk.hidden(false)
        .ignore(false)
        .require_git(git::root(start).is_some())
        .current_dir(git::root(start).unwrap_or(start));
    let mut names: Vec<String> = Vec::new();
    for entry in walk.filter_entry(is_wanted).sort_by_file_name(Ord::cmp).build() {
        let entry = entry.with_context(|| format!("cannot read all of {}. Check its permissions", wanted.display()))?;
        if entry.file_type().is_some_and(|kind| kind.is_file() || kind.is_symlink()) {
            names.extend(disk::name_under(wanted, entry.path()));
        }
    }
    Ok(names)
}

fn is_for_others(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    let clutter = Clutter::find(&name, |other| entry.path().with_file_name(other).exists());
    !clutter::is_private(&name) && clutter.is_none_or(|(_, clutter)| !clutter.is_never_in_a_skill())
}

/// A zip of those of `names` that an import may read, inside a folder called `wrapper`.
pub fn zipped(folder: &Path, wrapper: &str, names: &[String], progress: &Progress) -> Result<File> {
    let link_at = |name: &str| link_target(folder, name);
    let skills = names.iter().filter(|name| paths::file_name(name).eq_ignore_ascii_case(MAIN_FILE));
    let mut whole: Vec<String> = skills.map(|main| paths::folder_of(main).trim_end_matches('/').to_owned()).collect();
    let in_skills = |name: &str, whole: &[String]| whole.iter().any(|folder| is_within(name, folder));
    let links = names.iter().filter(|name| (may_be_read(name) || in_skills(name, &whole)) && link_at(name).is_some());
    let linked: Vec<String> = links.filter_map(|name| paths::resolve(name, link_at)).collect();
    whole.extend(linked.into_iter().filter(|target| !target.is_empty()));

    let mut zip = ZipWriter::new(
        tempfile::tempfile().context("cannot make a temporary file. Set TMPDIR to a folder that you can write")?,
    );
    let mut bytes = 0;
    for name in names {
        let (entry, options) = (format!("{wrapper}/{name}"), SimpleFileOptions::default());
        if let Some(target) = link_at(name) {
            zip.add_symlink(entry, target, options)?;
        } else if may_be_read(name) || in_skills(name, &whole) {
            progress.now(&format!("Packing {name}"));
            let path = folder.join(name);
            bytes += path.metadata().map_or(0, |metadata| metadata.len());
            ensure!(
                bytes <= limits::IMPORT_BYTES,
                "with {name} the files take over {} MiB. Import a smaller folder",
                limits::IMPORT_BYTES >> 20
            );
            let content = disk::read(&path)?.unwrap_or_default();
            let may_run = if cfg!(unix) { disk::may_run(&path) } else { content.starts_with(b"#!") };
            zip.start_file(entry, options.unix_permissions(if may_run { 0o755 } else { 0o644 }))?;
            zip.write_all(&content)?;
        }
    }
    let mut file = zip.finish()?;
    file.rewind()?;
    Ok(file)
}

fn may_be_read(name: &str) -> bool {
    let lower = paths::file_name(name).to_ascii_lowercase();
    let has_ending = |ending: &str| lower.strip_suffix(ending).is_some_and(|stem| stem.ends_with('.'));
    let is_in_hidden_folder = name.split('/').any(|part| part.starts_with('.'));
    READ_ENDINGS.into_iter().any(has_ending)
        || lower.ends_with("prompt.yml")
        || (is_in_hidden_folder && (!lower.contains('.') || has_ending("yml")))
        || paths::is_any_rules_file(paths::file_name(name))
        || lower == LOCK_FILE
        // They show the folder to be a repository.
        || Format::named(name).is_some()
}

/// From the link's own folder. One that leads outside tells nothing of where.
fn link_target(folder: &Path, name: &str) -> Option<String> {
    let target = fs::read_link(folder.join(name)).ok()?;
    let inside = match target.is_relative() {
        true => paths::beside(name, &target.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")),
        false => disk::name_under(folder, &target),
    };
    Some(inside.map_or("/".to_owned(), |inside| paths::way(name, &inside)))
}
