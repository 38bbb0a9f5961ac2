//! Markdown and text files, with or without front matter.

use std::collections::BTreeSet;

use domain::Result;
use editors::{
    files::without_sections,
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
        text.text = without_sections(text.text);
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
            paths::scope_of(inner).clone_into(&mut given.applies_in);
        }
    } else {
        given.pulled = around.pulled.file(&[path.to_owned()]);
    }
    let polish = polish_path.map(|path| parse(&walk.short_text(tree, &path)?.text)).transpose()?;
    document::send(path, filing, Given { polish: polish.map(|polish| polish.english), ..given }, walk.feed)
}
