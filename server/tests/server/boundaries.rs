//! Rules about the source that the compiler cannot check, since SQL is text and Cargo takes any dependency.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

const PROMPT_TABLES: [&str; 10] = [
    "prompts",
    "prompt_versions",
    "prompt_texts",
    "prompt_labels",
    "prompt_includes",
    "prompt_lineage",
    "sample_sets",
    "file_uses",
    "listings",
    "listing_tags",
];

/// Each Rust file under a folder of `service/src`, with its code.
fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates/service/src");
    let entries = fs::read_dir(root.join(folder)).unwrap().map(|entry| folder.join(entry.unwrap().file_name()));
    let read = |path: PathBuf| match fs::read_to_string(root.join(&path)) {
        Ok(code) => vec![(path, code)],
        Err(_) => sources(&path),
    };
    entries.flat_map(read).collect()
}

fn writes_a_prompt(code: &str) -> bool {
    let words: Vec<&str> =
        code.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty()).collect();
    words.windows(4).any(|words| match *words {
        // A count of uses is no change to a prompt.
        ["UPDATE", _, "SET", "uses"] => false,
        ["UPDATE" | "INTO", table, ..] | ["DELETE", "FROM", table, _] | ["insert" | "upsert", _, table, _] => {
            PROMPT_TABLES.contains(&table)
        }
        _ => false,
    })
}

#[test]
fn only_the_unit_of_work_has_sql_that_changes_a_prompt() {
    let writers = sources(Path::new("")).into_iter().filter(|(_, code)| writes_a_prompt(code)).map(|(path, _)| path);
    let (inside, outside): (Vec<PathBuf>, Vec<PathBuf>) =
        writers.partition(|path| path.starts_with("library/write/changes"));
    assert!(inside.len() >= 4 && outside.is_empty(), "{inside:?} {outside:?}");
}

#[test]
fn the_readers_of_an_import_use_no_database() {
    for (path, code) in sources(Path::new("transfer/import/read")) {
        assert!(!code.contains("store::"), "{path:?}");
    }
}

#[test]
fn the_client_depends_on_no_part_of_the_server() {
    let tree = Command::new(env!("CARGO"))
        .args(["tree", "--offline", "--locked", "--package", "shelf", "--edges", "normal", "--prefix", "none"])
        .output()
        .unwrap();
    let tree = String::from_utf8(tree.stdout).unwrap();
    let crates: Vec<&str> = tree.lines().filter_map(|line| line.split([' ', '-', '_']).next()).collect();
    assert!(crates.contains(&"editors"), "{tree}");
    for server_side in ["service", "store", "search", "sqlx", "leptos", "tantivy", "axum"] {
        assert!(!crates.contains(&server_side), "{server_side}");
    }
}
