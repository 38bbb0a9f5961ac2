//! Markdown and text files, with or without front matter.

use std::collections::BTreeSet;

use domain::{Result, phrase};
use editors::{
    files::{sections_in, without_sections},
    front_matter::Document,
    paths::{self, NO_EDITOR},
};

use super::{
    document::{self, Given},
    dotprompt,
    files::{Around, Walk},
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
    around: &Around,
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
    let mut text = walk.short_text(tree, path)?;
    if filing.is_whole_rules_file {
        // What a pull wrote there is in a library already.
        let has_section = sections_in(&text.text).next().is_some();
        text.text = without_sections(text.text);
        if has_section && text.text.trim().is_empty() {
            return walk.skip(path, phrase!(import_report.skipped_section));
        }
    }
    let parse = |text: &str| match extension.to_ascii_lowercase().as_str() {
        "prompt" => dotprompt::read(text),
        "prompty" => Document::parse(text).map(other_formats::prompty),
        _ => Document::parse(text).map(Given::from),
    };
    let mut given = parse(&text.text)?;
    if layout.has_instructions {
        given = given.with_file(around, path, &text, false);
        let inner = around.origins.inner(path);
        if paths::editor_of(inner) != NO_EDITOR || (filing.is_whole_rules_file && layout.is_in_repository(path)) {
            given.applies_in = paths::as_glob(paths::scope_of(inner));
        }
    } else {
        given.pulled = around.pulled.file(&[path.to_owned()]);
    }
    let polish = polish_path.map(|path| parse(&walk.short_text(tree, &path)?.text)).transpose()?;
    document::send(path, filing, Given { polish: polish.map(|polish| polish.english), ..given }, walk.feed)
}
