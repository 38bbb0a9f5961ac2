//! Markdown and text files, with or without front matter.

use std::collections::BTreeSet;

use domain::{Result, phrase};

use super::{
    document::{self, Given},
    files::Walk,
    filing::Filing,
    layout::Layout,
    other_formats,
    tree::Tree,
};
use crate::{
    editor_files::without_sections,
    front_matter::{Document, Field},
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
        "prompt" => Document::parse(after_licence(text)),
        "prompty" => Document::parse(text).map(other_formats::prompty),
        _ => Document::parse(text),
    };
    let mut english = parse(&text)?;
    if filing.is_whole_rules_file {
        // What a pull wrote there is in a library already.
        english.body = without_sections(english.body);
        if only_names_other_files(&english.body) {
            return walk.skip(path, phrase!(import_report.skipped_pointer));
        }
        // One in a repository's inner folder is for that folder.
        let folder: String = filing.folders.iter().map(|folder| format!("{folder}/")).collect();
        if let Some(inner) = layout.inside_repository(&folder).filter(|inner| !inner.is_empty())
            && english.get("globs").is_none()
        {
            english.fields.push(Field::new("globs", &format!("{inner}**").into()));
        }
    }
    let polish = polish_path.map(|path| parse(&walk.short_text(tree, &path)?)).transpose()?;
    document::send(path, filing, Given { polish, ..english.into() }, walk.feed)
}

/// Dotprompt allows lines of comments above the front matter.
fn after_licence(text: &str) -> &str {
    let comments = text.split_inclusive('\n').take_while(|line| line.starts_with('#') || line.trim().is_empty());
    Some(&text[comments.map(str::len).sum()..]).filter(|rest| rest.starts_with("---\n")).unwrap_or(text)
}

/// As a `CLAUDE.md` that says `@AGENTS.md` does.
fn only_names_other_files(body: &str) -> bool {
    !body.trim().is_empty() && body.split_whitespace().all(|word| word.starts_with('@') || word.ends_with(".md"))
}
