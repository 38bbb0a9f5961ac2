//! A folder with a `SKILL.md`, which is one skill whatever else it holds.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use domain::{
    Result,
    clutter::Clutter,
    limits, phrase,
    skill::{self, MAIN_FILE, SkillFile},
};
use editors::{files::written, front_matter::Document};

use super::{
    Item,
    document::{self, Given},
    files::{self, Around, Walk},
    filing::{Filing, Purpose},
    layout,
    tree::Tree,
};

/// The `SKILL.md` files that are inside no other skill, the nearest first: a deeper one of the same name is more likely
/// a copy or a translation.
pub fn main_files(tree: &mut Tree, paths: &BTreeSet<String>) -> Vec<String> {
    let mut found: Vec<String> = paths.iter().filter(|path| is_main_file(tree, path)).cloned().collect();
    found.sort_by_key(|path| path.matches('/').count());
    let mut folders: HashSet<String> = HashSet::new();
    found.retain(|path| {
        let mut outer = [0].into_iter().chain(path.match_indices('/').map(|(slash, _)| slash + 1));
        !outer.any(|end| folders.contains(&path[..end])) && folders.insert(folder_of(path).to_owned())
    });
    found
}

/// In small letters it may as well be a command that is called so.
fn is_main_file(tree: &mut Tree, path: &str) -> bool {
    let file = path.rsplit('/').next().unwrap_or(path);
    let is_written_as_one = |start: String| {
        let has_its_keys = |text: Document| text.get("name").and(text.get("description")).is_some();
        let is_in_skills = path.rsplit('/').nth(2) == Some("skills");
        let is_loose = Filing::of(path, "", true).purpose == Purpose::Note;
        !layout::is_ours(&start) && (is_in_skills || (is_loose && Document::parse(&start).is_ok_and(has_its_keys)))
    };
    let is_named_so =
        file == MAIN_FILE || (file.eq_ignore_ascii_case(MAIN_FILE) && is_written_as_one(tree.start(path)));
    is_named_so && tree.clutter(path).is_none_or(|(folder, _)| files::is_exported(tree, path, folder))
}

fn folder_of(path: &str) -> &str {
    &path[..path.len() - MAIN_FILE.len()]
}

/// Takes all of the skill out of `waiting`, also if it is refused.
pub fn read(
    walk: &mut Walk<'_>,
    tree: &mut Tree,
    around: &Around,
    path: &str,
    waiting: &mut BTreeSet<String>,
) -> Result<()> {
    let folder = folder_of(path);
    let is_ours = layout::is_ours(&tree.start(path));
    let is_left_out = |other: &str| {
        let clutter =
            Clutter::find(&other[folder.len()..], |marker| tree.entry(&format!("{folder}{marker}")).is_some());
        clutter.is_some_and(|(_, clutter)| clutter == Clutter::Leftovers || (clutter.is_bulky() && !is_ours))
    };
    let inside = waiting.range(folder.to_owned()..).take_while(|other| other.starts_with(folder));
    let inside: Vec<String> = inside.filter(|other| !is_left_out(other)).cloned().collect();
    inside.iter().for_each(|other| _ = waiting.remove(other));
    let polish_path = is_ours.then(|| waiting.take(&format!("{}.pl.md", folder.trim_end_matches('/')))).flatten();

    let text = walk.short_text(tree, path)?;
    let mut given = Given::from(Document::parse(&text.text)?).with_file(around, path, &text, true);
    let polish = polish_path.map(|path| Document::parse(&walk.short_text(tree, &path)?.text)).transpose()?;
    let others: Vec<&String> = inside.iter().filter(|other| *other != path).collect();
    let files = if tree.is_picked && others.is_empty() {
        walk.feed.send(Item::Note(phrase!(import_report.skill_alone, path)))?;
        None
    } else {
        Some(read_files(walk, tree, path, &others, is_ours, &mut given.loose_hashes)?)
    };
    let inner: Vec<&str> = inside.iter().map(|path| &path[folder.len()..]).collect();
    let pulled = around.pulled.skill(&given.whereabouts.paths, &inner);
    let filing = Filing { purpose: Purpose::Skill, ..Filing::of(path, &tree.name, true) };
    document::send(path, &filing, Given { polish, files, pulled, ..given }, walk.feed)
}

fn read_files(
    walk: &mut Walk<'_>,
    tree: &mut Tree,
    main: &str,
    paths: &[&String],
    is_ours: bool,
    loose_hashes: &mut BTreeMap<String, String>,
) -> Result<Vec<SkillFile>> {
    // An archive's own names count, since a `..` in one has been dropped from its path here.
    let written =
        |path: &str| tree.entry(path).and_then(|entry| entry.written_path.clone()).unwrap_or_else(|| path.to_owned());
    let written_main = written(main);
    let unread = |path: &&String| {
        let path = written(path);
        let inner =
            written_main.get(..written_main.len() - MAIN_FILE.len()).and_then(|folder| path.strip_prefix(folder));
        SkillFile { path: inner.unwrap_or(&path).to_owned(), ..SkillFile::default() }
    };
    let mut files: Vec<SkillFile> = paths.iter().map(unread).collect();
    skill::check_files(&files)?;
    for (file, path) in files.iter_mut().zip(paths) {
        let mut content = walk.bytes(tree, path, limits::SKILL_FILE_BYTES)?;
        // Git gives a script CRLF in a checkout on Windows, and no shell can start that.
        if !is_ours && written::is_script(path, &content) {
            content = String::from_utf8_lossy(&content).replace("\r\n", "\n").into_bytes();
        }
        let read = walk.feed.file(&content)?;
        loose_hashes.insert(read.sha256.clone(), written::loose_hash(path, &content));
        let executable = tree.entry(path).and_then(|entry| entry.executable).unwrap_or(read.executable);
        *file = SkillFile { path: std::mem::take(&mut file.path), executable, ..read };
    }
    skill::check_files(&files).map(|()| files)
}
