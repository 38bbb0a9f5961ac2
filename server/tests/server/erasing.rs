//! After an erase, the text is in no row, backup or file.

use std::{
    fs,
    path::{Path, PathBuf},
    time::Duration,
};

use serde_json::json;
use service::transfer::backup::TABLES;

use crate::includes::{PROMPTS, Shelf};

const SECRET: &str = "zqxsecretwordzqx";

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

fn holds_it(file: &Path) -> bool {
    fs::read(file).is_ok_and(|bytes| bytes.windows(SECRET.len()).any(|window| window == SECRET.as_bytes()))
}

#[tokio::test]
async fn an_erased_text_leaves_the_prompts_that_included_it_and_every_file() {
    let shelf = Shelf::new().await;
    let database = &shelf.app.database;
    // An index that is large enough to be kept on disk.
    shelf.publish("long", &(0..20_000).map(|n| format!("w{n} ")).collect::<String>()).await.data();
    shelf.publish("part", SECRET).await.data();
    shelf.publish("middle", "{{> part}}").await.data();
    shelf.publish("outer", "{{> middle}}").await.data();
    shelf.draft("waiting", "{{> outer}}").await;
    shelf
        .member
        .json("POST", "/api/suggestions", json!({ "prompt_id": "part", "markdown_body_en": format!("{SECRET}!") }))
        .await
        .data();
    assert_eq!(shelf.member.get(&format!("/api/prompts?q={SECRET}")).await.column("slug").len(), 3);
    shelf.admin.get(&format!("{PROMPTS}?q={SECRET}")).await.data();
    // An index packs its words, so they cannot be found by their bytes. Both of these were written with the secret in them.
    let mut dictionaries = files_in(&database.cache_folder());
    dictionaries.retain(|file| file.extension().is_some_and(|extension| extension == "term"));
    assert_eq!(dictionaries.len(), 2);
    let holders = || {
        let mut files = files_in(database.folder.path());
        files.retain(|file| holds_it(file) || dictionaries.contains(file));
        files
    };

    shelf.put("middle", json!({ "markdown_body_en": "Mended" })).await.data();
    assert_eq!(shelf.admin.send("DELETE", &format!("{PROMPTS}/part?permanent=true"), "").await.status, 204);
    for table in TABLES {
        assert!(!format!("{:?}", database.dump(table).await).contains(SECRET), "{table}");
    }
    for _ in 0..600 {
        if holders().is_empty() {
            break;
        }
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
    assert_eq!(holders(), Vec::<PathBuf>::new());
    assert_eq!(shelf.member.get("/api/prompts?q=w19999").await.column("slug"), ["long"]);
    assert_eq!(shelf.reads("outer").await, "Mended");
}
