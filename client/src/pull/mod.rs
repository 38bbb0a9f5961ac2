//! Writes a server's library into a repository. It is a client of the API, and opens no database.

mod args;
mod client;
mod detect;
mod rules;
mod section;

use std::collections::HashSet;

use anyhow::{Context, Result};
pub use args::{PullArgs, word};
use client::Server;
use domain::{
    editors::Editor,
    skill::{self, SkillFile},
};
use editors::files::{Entry, Markers, OutFile, Section};
use sha2::{Digest, Sha256};
use tempfile::TempDir;

use crate::managed::{self, ManagedFolder, Mode};

pub fn run(arguments: PullArgs) -> Result<()> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(pull(arguments))
}

async fn pull(arguments: PullArgs) -> Result<()> {
    let may_be_visitor = arguments.detect || !arguments.rule_ids.is_empty();
    let server = Server::new(&arguments.url, !may_be_visitor || arguments.rule_collection.is_some())?;
    let editor = &arguments.format;
    let mode = match (arguments.check, arguments.force) {
        (true, _) => Mode::Check,
        (_, true) => Mode::Force,
        _ => Mode::Careful,
    };
    if may_be_visitor || arguments.rule_collection.is_some() {
        return rules::pull(&server, &arguments, mode).await;
    }
    // All of it is fetched first, so that a failure half-way changes nothing.
    let mut entries = server.entries(&arguments).await?;
    let mut folder = ManagedFolder::open(&arguments.dir, editor.word, mode)?;
    if let Some(own) = section::peoples_text(&arguments.dir, editor) {
        // It was imported from that file, so the editor reads it already.
        entries.retain(|entry| !entry.details.kind.has_scope() || entry.body.trim() != own.trim());
    }
    let texts: Vec<OutFile> = entries.iter().filter_map(|entry| entry.file(editor)).collect();
    let (files, contents) = fetch_skill_files(&server, &entries, editor, &folder).await?;

    let wanted: HashSet<&str> =
        texts.iter().map(|text| &text.path).chain(files.iter().map(|file| &file.path)).map(String::as_str).collect();
    wanted.iter().try_for_each(|name| folder.path(name).map(drop))?;
    let mut section = Section::default();
    entries.iter().for_each(|entry| section.add(entry, editor));
    let has_section = editor.rules.is_none() && (section.is_needed(editor) || folder.wrote_before(editor.rules_file));
    folder.remove_others(|name| wanted.contains(name) || (has_section && name == editor.rules_file))?;
    if has_section {
        section::put(&mut folder, editor, Markers::LIBRARY, &section.text())?;
    }
    texts.iter().try_for_each(|text| folder.put(text))?;
    for file in files {
        let content = std::fs::read(contents.path().join(&file.sha256))?;
        folder.put(&OutFile::of_skill(file, content))?;
    }
    folder.finish()
}

/// Gives the skills' files with their paths in the repository, and a folder that holds their content by hash. A file
/// that is on disk already is not fetched.
async fn fetch_skill_files(
    server: &Server,
    entries: &[Entry],
    editor: &Editor,
    folder: &ManagedFolder,
) -> Result<(Vec<SkillFile>, TempDir)> {
    let contents = tempfile::tempdir().context("cannot make a temporary folder")?;
    let mut files: Vec<SkillFile> = Vec::new();
    for entry in entries {
        skill::check_files(&entry.details.files).with_context(|| format!("the skill {} was refused", entry.slug))?;
        for (own, placed) in entry.details.files.iter().zip(entry.skill_files(entry.skill_folder(editor))) {
            let is_it = |content: &Vec<u8>| format!("{:x}", Sha256::digest(content)) == own.sha256;
            let content = match managed::read(&folder.path(&placed.path)?)?.filter(is_it) {
                Some(present) => present,
                None => Some(server.file(&entry.slug, &own.path).await?)
                    .filter(is_it)
                    .with_context(|| format!("the skill {} changed meanwhile. Pull again", entry.slug))?,
            };
            managed::write(&contents.path().join(&own.sha256), &content)?;
            files.push(placed);
        }
    }
    Ok((files, contents))
}
