//! Our section of an editor's one file of rules. The rest of that file is someone else's, and stays as it is.

use anyhow::{Context, Result, bail};
use domain::editors::{Editor, Limit};
use editors::files::{Markers, with_section};

use crate::{
    disk,
    managed::{Item, ManagedFolder},
    tell,
};

/// `section` has its markers.
pub fn put(folder: &mut ManagedFolder, editor: &Editor, Markers { start, end }: Markers, section: &str) -> Result<()> {
    let name = editor.rules_file;
    let path = folder.path(name)?;
    let mut text =
        String::from_utf8(disk::read(&path)?.unwrap_or_default()).with_context(|| format!("{name} is not UTF-8"))?;
    let present = match (text.find(start), text.find(end)) {
        (Some(first), Some(last)) if first < last => Some(first..last + end.len()),
        (None, None) => None,
        _ => bail!("{name} has only one of {start} and {end}. Put the other back, or remove both"),
    };
    let replacement = folder.replacement(
        name,
        present.clone().map(|range| text[range].as_bytes()),
        section.as_bytes(),
        Item::default(),
    )?;
    let new = replacement.as_deref().map_or(section.into(), String::from_utf8_lossy);
    match present {
        Some(range) => text.replace_range(range, &new),
        None => text = with_section(text, &new),
    }
    warn(folder, editor, &text);
    if replacement.is_some() { disk::write(&path, text.as_bytes()) } else { Ok(()) }
}

/// Warns of anything that would keep the editor from reading all that was written.
fn warn(folder: &ManagedFolder, editor: &Editor, text: &str) {
    let Editor { name, rules_file, .. } = editor;
    if let Some(Limit::Bytes(most)) = editor.limit.filter(|limit| limit.is_passed_by(text)) {
        tell!(
            "warning: with this pull {rules_file} is {} KiB, and Codex reads only the first {} KiB. \
             Pull fewer with --collection or --personal, or raise Codex's project_doc_max_bytes",
            text.len().div_ceil(1024),
            most / 1024
        );
    }
    let exists = |file: &&&str| *file == rules_file || folder.path(file).is_ok_and(|path| path.is_file());
    if let [first, second, ..] = editor.reads_first_of.iter().filter(exists).collect::<Vec<&&str>>()[..] {
        let hidden = if first == rules_file { second } else { rules_file };
        tell!(
            "warning: {name} reads only {first}, and not {hidden}. Keep the rules in one of them, or pull with --format agents-md"
        );
    }
}
