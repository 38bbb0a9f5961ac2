//! Tells that the library's files are current without downloading a text: all that they were made from is the same.

use std::collections::BTreeSet;

use anyhow::Result;
use editors::files::{
    lock::{Lock, LockedFile},
    without_sections, written,
};
use serde_json::json;

use super::{
    folder::Folder,
    request::Request,
    selection::{Chosen, Selection},
    wanted::{Role, Wanted},
};

/// It is empty where the server gives no hashes.
pub fn hash(
    request: &Request,
    selection: &Selection,
    files: &[LockedFile],
    watched: &BTreeSet<String>,
    folder: &Folder,
) -> String {
    let item = |Chosen { listed, from, kept_for }: &Chosen| {
        Some(json!([
            listed.id,
            listed.slug,
            listed.collection_id,
            listed.version,
            listed.hash.as_ref()?,
            from,
            kept_for
        ]))
    };
    let Some(mut items) = selection.items.iter().map(item).collect::<Option<Vec<_>>>() else { return String::new() };
    // Their order is then the lock's own, and no input.
    if selection.items.iter().any(|item| item.kept_for.is_some()) {
        items.sort_by_cached_key(ToString::to_string);
    }
    let targets = request.library_targets();
    let files = of_targets(files, &targets)
        .map(|file| json!([file.path, file.part, file.hash, Vec::from_iter(file.targets.intersection(&targets))]));
    let watched = watched.iter().map(|path| {
        let text = folder.text(path).map(|text| written::loose_hash(path, without_sections(text).as_bytes()));
        json!([path, folder.has(path), text])
    });
    let editors = Vec::from_iter(request.editors.iter().map(|editor| editor.word));
    let language = request.library.as_ref().map(|library| library.language);
    written::hash(
        json!([editors, language, items, Vec::from_iter(files), Vec::from_iter(watched)]).to_string().as_bytes(),
    )
}

/// The library's files as they are on disk, if that is what a pull would write.
pub fn unchanged_files(
    request: &Request,
    selection: &Selection,
    lock: &Lock,
    folder: &Folder,
) -> Result<Option<Vec<Wanted>>> {
    let last = lock.pulls.get(&request.name).filter(|last| !last.inputs.is_empty());
    if last.is_none_or(|last| last.inputs != hash(request, selection, &lock.files, &last.watched, folder)) {
        return Ok(None);
    }
    let targets = request.library_targets();
    let mut unchanged: Vec<Wanted> = Vec::new();
    for file in of_targets(&lock.files, &targets) {
        let is_current =
            |present: &Vec<u8>| file.next.is_none() && file.is_untouched(present) && !folder.lacks_run_bit(file);
        let Some(content) = folder.read(&file.path, file.part)?.filter(is_current) else { return Ok(None) };
        let entry = LockedFile { targets: &file.targets & &targets, ..file.clone() };
        unchanged.push(Wanted { entry, content, imported: Vec::new(), role: Role::Other });
    }
    Ok(Some(unchanged))
}

pub fn of_targets<'a>(files: &'a [LockedFile], targets: &'a BTreeSet<String>) -> impl Iterator<Item = &'a LockedFile> {
    files.iter().filter(|file| !file.targets.is_disjoint(targets))
}
