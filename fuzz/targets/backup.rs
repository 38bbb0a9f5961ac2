//! A backup's lines, which are compressed here, since no change to a compressed file would get past its checksum.
#![no_main]

use std::{
    io::Write,
    sync::{LazyLock, Mutex},
};

use flate2::{Compression, write::GzEncoder};
use service::transfer::backup::{self, Original, TABLES};
use testkit::{TestDatabase, World};
use tokio::runtime::Runtime;

static RUNTIME: LazyLock<Runtime> =
    LazyLock::new(|| tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap());
/// It is used until a restore succeeds, with what it held at first.
static EMPTY: Mutex<Option<(World, Vec<String>)>> = Mutex::new(None);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let empty = EMPTY.lock().unwrap().take();
    *EMPTY.lock().unwrap() = RUNTIME.block_on(restore(bytes, empty));
});

async fn restore(bytes: &[u8], empty: Option<(World, Vec<String>)>) -> Option<(World, Vec<String>)> {
    let (world, before) = match empty {
        Some(empty) => empty,
        None => {
            let world = World::on(TestDatabase::sqlite()).await;
            let before = contents(&world).await;
            (world, before)
        }
    };
    let mut file = GzEncoder::new(Vec::new(), Compression::none());
    file.write_all(bytes).unwrap();
    let file = file.finish().unwrap();
    backup::is_backup(bytes);
    match world.service.operator().restore(file.as_slice()).await {
        Err(error) => {
            assert!(error.to_string().ends_with("Nothing was restored."), "{error}");
            // Without a header it never reaches the database.
            if backup::is_backup(file.as_slice()) {
                assert_eq!(contents(&world).await, before, "a refused restore must leave nothing");
            }
            Some((world, before))
        }
        Ok(rows) => {
            assert!(contents(&world).await.starts_with(&before), "a restore must leave the schema as it was");
            let copied = Original::open(&world.database.url).await.unwrap().copy_to(std::io::sink()).await.unwrap();
            // An old backup's rows may be migrated into more.
            assert!(copied >= rows, "what was restored must be in the next backup");
            world.service.close().await;
            None
        }
    }
}

/// Each table's definition, and then the names of those that have rows.
async fn contents(world: &World) -> Vec<String> {
    let used: String = TABLES
        .iter()
        .map(|table| format!(" UNION ALL SELECT '{table}' WHERE EXISTS (SELECT 1 FROM {table})"))
        .collect();
    world.database.texts(&format!("SELECT sql FROM sqlite_master WHERE type = 'table'{used}")).await
}
