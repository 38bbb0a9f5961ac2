//! Whatever becomes of an index on disk, the next search is right.

use std::{
    fs,
    path::{Path, PathBuf},
};

use service::{Admin, Service};
use testkit::{TestDatabase, World, new_body, publish};

use crate::{named, ranked::ranked};

async fn node(database: &TestDatabase, cache: &Path) -> Admin {
    let service = Service::open(&database.url).await.unwrap().with_cache_folder(Some(cache.to_owned()));
    service.operator().admin(&named("acme")).await.unwrap()
}

fn index_folders(cache: &Path) -> Vec<PathBuf> {
    fs::read_dir(cache.join("search")).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn change_files(cache: &Path, change: fn(Vec<u8>) -> Vec<u8>) {
    for file in fs::read_dir(&index_folders(cache)[0]).unwrap().map(|entry| entry.unwrap().path()) {
        fs::write(&file, change(fs::read(&file).unwrap())).unwrap();
    }
}

#[tokio::test]
async fn an_index_that_is_deleted_or_damaged_is_made_again_while_running_and_at_a_start() {
    let damages: [fn(&Path); 4] = [
        |cache| fs::remove_dir_all(cache).unwrap(),
        |cache| change_files(cache, |_| Vec::new()),
        |cache| change_files(cache, |bytes| bytes.iter().map(|byte| !byte).collect()),
        |cache| change_files(cache, |bytes| bytes[..bytes.len() / 2].to_vec()),
    ];
    let world = World::new().await;
    let cache = world.database.cache_folder();
    let mut admin = node(&world.database, &cache).await;
    publish(&admin, "Long", &(0..20_000).map(|n| format!("w{n} ")).collect::<String>()).await;
    for (round, damage) in damages.into_iter().enumerate() {
        assert_eq!(ranked(&admin, "w19999").await, ["Long"]);
        damage(&cache);
        assert_eq!(ranked(&admin, "w19999").await, ["Long"]);
        publish(&admin, "New", &format!("round{round}")).await;
        assert_eq!(ranked(&admin, &format!("round{round}")).await, ["New"]);
        assert!(index_folders(&cache)[0].join("meta.json").exists(), "it is on disk again");
        drop(admin);
        damage(&cache);
        admin = node(&world.database, &cache).await;
    }
    assert_eq!(ranked(&admin, "w19999").await, ["Long"]);
}

#[tokio::test]
async fn a_sound_index_is_not_written_again_and_two_nodes_share_a_cache_folder() {
    let world = World::new().await;
    let cache = world.database.cache_folder();
    publish(&world.admin("acme").await, "First", "apple").await;
    assert_eq!(ranked(&*node(&world.database, &cache).await, "apple").await, ["First"]);
    let meta = index_folders(&cache)[0].join("meta.json");
    let written = fs::read(&meta).unwrap();
    let nodes = [node(&world.database, &cache).await, node(&world.database, &cache).await];
    for node in &nodes {
        assert_eq!(ranked(node, "apple").await, ["First"]);
    }
    assert_eq!((fs::read(meta).unwrap(), index_folders(&cache).len()), (written, 2));
}

#[tokio::test]
async fn with_no_folder_to_write_to_it_lives_in_memory() {
    let world = World::new().await;
    let cache = world.database.cache_folder();
    fs::write(&cache, "a file in the folder's place").unwrap();
    let admin = node(&world.database, &cache).await;
    for (title, found) in [("One", 1), ("Two", 2)] {
        publish(&admin, title, "apple").await;
        assert_eq!(ranked(&admin, "apple").await.len(), found);
    }
}

#[tokio::test]
async fn after_a_restore_it_has_nothing_of_what_came_later() {
    let world = World::new().await;
    let cache = world.database.cache_folder();
    let admin = node(&world.database, &cache).await;
    publish(&admin, "Note", "apple").await;
    let mut backup = Vec::new();
    service::transfer::backup::Original::open(&world.database.url).await.unwrap().copy_to(&mut backup).await.unwrap();
    admin.update_prompt(&named("note"), &new_body("cherry", Some(true))).await.unwrap();
    publish(&admin, "Later", "cherry").await;
    assert_eq!(ranked(&admin, "cherry").await.len(), 2);
    drop(admin);

    let restored = World::empty().await;
    restored.service.operator().restore(backup.as_slice()).await.unwrap();
    // The same prompt and the same version number, with another text.
    restored.admin("acme").await.update_prompt(&named("note"), &new_body("melon", Some(true))).await.unwrap();
    let admin = node(&restored.database, &cache).await;
    assert_eq!([ranked(&admin, "cherry").await.len(), ranked(&admin, "melon").await.len()], [0, 1]);
}
