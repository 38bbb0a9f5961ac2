//! Our section of an editor's one file of rules. The rest of that file is someone else's, and stays as it is.

use std::{fs, path::Path};

use anyhow::{Context, Result, bail};
use domain::editors::{Editor, Limit};
use editors::files::{Markers, without_sections};
use encoding_rs::UTF_8;

use crate::{
    managed::{self, ManagedFolder},
    tell,
};

/// `section` has its markers.
pub fn put(folder: &mut ManagedFolder, editor: &Editor, Markers { start, end }: Markers, section: &str) -> Result<()> {
    let name = editor.rules_file;
    let path = folder.path(name)?;
    let mut text =
        String::from_utf8(managed::read(&path)?.unwrap_or_default()).with_context(|| format!("{name} is not UTF-8"))?;
    let present = match (text.find(start), text.find(end)) {
        (Some(first), Some(last)) if first < last => Some(first..last + end.len()),
        (None, None) => None,
        _ => bail!("{name} has only one of {start} and {end}. Put the other back, or remove both"),
    };
    let may_write =
        folder.may_replace(name, present.clone().map(|range| text[range].as_bytes()), section.as_bytes())?;
    match present {
        Some(range) => text.replace_range(range, section),
        None if text.is_empty() => text = format!("{section}\n"),
        None => text.extend([if text.ends_with('\n') { "\n" } else { "\n\n" }, section, "\n"]),
    }
    warn(folder, editor, &text);
    if may_write { managed::write(&path, text.as_bytes()) } else { Ok(()) }
}

/// What the editor's file of rules says outside our sections, with its lines ended by LF.
pub fn peoples_text(root: &Path, editor: &Editor) -> Option<String> {
    let content = fs::read(root.join(editor.rules_file)).ok().filter(|_| editor.shares_rules_file())?;
    Some(without_sections(UTF_8.decode(&content).0.replace("\r\n", "\n")))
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
