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
use domain::{editors::Editor, skill};
use editors::files::{Markers, OutFile, Plan, PlannedFile, PlannedSkillFile, written::OWN_TEXT};
use sha2::{Digest, Sha256};
use tempfile::TempDir;

use crate::{
    disk,
    managed::{Item, ManagedFolder, Mode},
    tell,
};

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
    let entries = server.entries(&arguments).await?;
    for entry in &entries {
        skill::check_files(&entry.details.files).with_context(|| format!("the skill {} was refused", entry.slug))?;
    }
    let mut folder = ManagedFolder::open(&arguments.dir, editor.word, mode)?;
    let mut plan = Plan::new(&entries, editor, &folder, arguments.convert);
    // A file goes to the item whose own path it is, before any that reaches it through a link.
    plan.files.sort_by_cached_key(|file| folder.is_linked(&file.path));
    let contents = fetch_skill_files(&server, &plan.skill_files, &folder).await?;
    plan.files.iter().try_for_each(|file| folder.path(&file.path).map(drop))?;
    plan.notes.iter().for_each(|note| tell!("warning: {note}"));
    if !plan.unconverted.is_empty() {
        tell!(
            "Left out, so that the files that were imported for {} come back as they were: {}. They were written for other editors. To convert them too, pass --convert",
            editor.name,
            plan.unconverted.join(", ")
        );
    }
    write(plan, &contents, editor, &mut folder)?;
    folder.finish()
}

fn write(plan: Plan, contents: &TempDir, editor: &Editor, folder: &mut ManagedFolder) -> Result<()> {
    let listed_name = |file: &PlannedFile| format!("{}{}", file.path, if file.is_rules_file { OWN_TEXT } else { "" });
    let mut wanted: HashSet<String> = plan.files.iter().map(listed_name).collect();
    wanted.extend(plan.skill_files.iter().map(|planned| planned.file.path.clone()));
    let has_section = editor.rules.is_none() && (!plan.section.is_empty() || folder.wrote_before(editor.rules_file));
    wanted.extend(has_section.then(|| editor.rules_file.to_owned()));
    folder.remove_others(|name| wanted.contains(name))?;
    for PlannedFile { path, text, slug, is_rules_file, imported } in plan.files {
        let item = Item { slug: &slug, imported: &imported };
        match is_rules_file {
            true => folder.put_own_text(&path, &text, item)?,
            false => folder.put(&OutFile::text(path, text), item)?,
        }
    }
    if has_section {
        section::put(folder, editor, Markers::LIBRARY, &plan.section.text())?;
    }
    for PlannedSkillFile { file, slug, imported, .. } in plan.skill_files {
        let content = std::fs::read(contents.path().join(&file.sha256))?;
        folder.put(&OutFile::of_skill(file, content), Item { slug: &slug, imported: &imported })?;
    }
    Ok(())
}

/// Gives a folder that holds their content by hash. A file that is on disk already is not fetched.
async fn fetch_skill_files(server: &Server, files: &[PlannedSkillFile], folder: &ManagedFolder) -> Result<TempDir> {
    let contents = tempfile::tempdir().context("cannot make a temporary folder")?;
    for PlannedSkillFile { file, slug, inner_path, .. } in files {
        let is_it = |content: &Vec<u8>| format!("{:x}", Sha256::digest(content)) == file.sha256;
        let content = match disk::read(&folder.path(&file.path)?)?.filter(is_it) {
            Some(present) => present,
            None => Some(server.file(slug, inner_path).await?)
                .filter(is_it)
                .with_context(|| format!("the skill {slug} changed meanwhile. Pull again"))?,
        };
        disk::write(&contents.path().join(&file.sha256), &content)?;
    }
    Ok(contents)
}
