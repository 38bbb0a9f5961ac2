//! Markdown and text files, with or without front matter.

use std::collections::BTreeSet;

use domain::{Result, phrase};
use editors::{
    files::without_sections,
    front_matter::{Document, Field},
};

use super::{
    document::{self, Given},
    dotprompt,
    files::Walk,
    filing::Filing,
    layout::Layout,
    other_formats,
    tree::Tree,
};

/// Takes its Polish text out of `waiting`.
pub fn read(
    walk: &mut Walk<'_>,
    tree: &mut Tree,
    layout: &Layout,
    path: &str,
    filing: &Filing,
    waiting: &mut BTreeSet<String>,
) -> Result<()> {
    let (stem, extension) = path.rsplit_once('.').unwrap_or((path, ""));
    // `name.pl.txt` sorts before `name.txt`, which will ask for it.
    if stem.strip_suffix(".pl").is_some_and(|english| waiting.contains(&format!("{english}.{extension}"))) {
        return Ok(());
    }
    let polish_path =
        Some(format!("{stem}.pl.{extension}")).filter(|path| tree.entry(path).is_some_and(|entry| !entry.is_link()));
    if let Some(path) = &polish_path {
        waiting.remove(path);
    }
    let text = walk.short_text(tree, path)?;
    let parse = |text: &str| match extension.to_ascii_lowercase().as_str() {
        "prompt" => dotprompt::read(text),
        "prompty" => Document::parse(text).map(other_formats::prompty),
        _ => Document::parse(text).map(Given::from),
    };
    let mut given = parse(&text)?;
    let english = &mut given.english;
    if filing.is_whole_rules_file {
        // What a pull wrote there is in a library already.
        english.body = without_sections(std::mem::take(&mut english.body));
        if only_names_other_files(&english.body) {
            return walk.skip(path, phrase!(import_report.skipped_pointer));
        }
        // A rules file in a repository's inner folder applies to that folder.
        let folder: String = filing.folders.iter().map(|folder| format!("{folder}/")).collect();
        if let Some(inner) = layout.inside_repository(&folder).filter(|inner| !inner.is_empty())
            && english.get("globs").is_none()
        {
            english.fields.push(Field::new("globs", &format!("{inner}**").into()));
        }
    }
    let polish = polish_path.map(|path| parse(&walk.short_text(tree, &path)?)).transpose()?;
    document::send(path, filing, Given { polish: polish.map(|polish| polish.english), ..given }, walk.feed)
}

/// As a `CLAUDE.md` that says `@AGENTS.md` does.
fn only_names_other_files(body: &str) -> bool {
    !body.trim().is_empty() && body.split_whitespace().all(|word| word.starts_with('@') || word.ends_with(".md"))
}
