use std::{fs, path::Path};

use search::{Among, Document, Index, Query};

use crate::{english, fill};

/// Large enough for some of its files to be read from the disk at each search.
fn filled(folder: &Path) -> Index {
    let body: String = (0..40_000).map(|n| format!("w{n} ")).collect();
    let index = Index::in_folder(folder).unwrap();
    fill(&index, &[], &[Document { key: 7, ..english("Gone", "x") }, Document { key: 8, ..english("Kept", &body) }]);
    index
}

#[test]
fn an_index_is_opened_again_as_it_was_left_by_one_process_at_a_time() {
    let folder = tempfile::tempdir().unwrap();
    let index = filled(folder.path());
    fill(&index, &[7], &[]);
    assert!(Index::in_folder(folder.path()).is_err());
    drop(index);
    assert_eq!(Vec::from_iter(Index::in_folder(folder.path()).unwrap().keys().unwrap()), [8]);
}

#[test]
fn one_with_any_file_damaged_is_never_taken_for_sound() {
    let original = tempfile::tempdir().unwrap();
    drop(filled(original.path()));
    let names: Vec<_> = fs::read_dir(original.path()).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    let damages: [fn(&Path); 4] = [
        |path| fs::write(path, "garbage").unwrap(),
        |path| fs::write(path, &fs::read(path).unwrap()[..3]).unwrap(),
        |path| {
            let mut bytes = fs::read(path).unwrap();
            bytes[0] ^= 1;
            fs::write(path, bytes).unwrap();
        },
        |path| fs::remove_file(path).unwrap(),
    ];
    for damaged in names.iter().filter(|name| *name != "lock" && *name != ".managed.json") {
        for damage in damages {
            let copy = tempfile::tempdir().unwrap();
            names.iter().for_each(|name| _ = fs::copy(original.path().join(name), copy.path().join(name)).unwrap());
            damage(&copy.path().join(damaged));
            let index = Index::in_folder(copy.path()).unwrap();
            assert!(index.keys().unwrap().is_empty(), "{damaged:?}");
        }
    }
}

#[test]
fn one_from_another_release_is_emptied() {
    let folder = tempfile::tempdir().unwrap();
    drop(filled(folder.path()));
    let meta = folder.path().join("meta.json");
    fs::write(&meta, fs::read_to_string(&meta).unwrap().replace(r#""payload": ""#, r#""payload": "9"#)).unwrap();
    assert!(Index::in_folder(folder.path()).unwrap().keys().unwrap().is_empty());
}

#[test]
fn a_file_that_is_cut_short_while_it_is_open_gives_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let snapshot = filled(folder.path()).snapshot(&[7, 8]).unwrap();
    let find = || Query::parse("w39999").unwrap().find(&snapshot, Among::All).map(|ranking| ranking.hits.len());
    assert_eq!(find().unwrap(), 1);
    fs::read_dir(folder.path()).unwrap().for_each(|entry| fs::write(entry.unwrap().path(), "").unwrap());
    assert!(find().is_err());
}

#[test]
fn a_folder_that_was_deleted_and_claimed_by_another_is_left_to_it() {
    let folder = tempfile::tempdir().unwrap();
    let first = filled(folder.path());
    fs::remove_dir_all(folder.path()).unwrap();
    let second = filled(folder.path());
    assert!(first.keys().is_err() && first.emptied().is_err());
    assert_eq!(second.keys().unwrap().len(), 2);
}
