use std::io::{Read, Write};

use domain::ErrorCode;
use service::transfer::backup::{Original, TABLES};
use testkit::{TestDatabase, World, publish};

use crate::{code, found};

async fn backup(world: &World) -> Vec<u8> {
    let mut file = Vec::new();
    Original::open(&world.database.url).await.unwrap().copy_to(&mut file).await.unwrap();
    file
}

/// Under `TEST_DATABASE_URL` the way is from PostgreSQL to SQLite and back.
#[tokio::test]
async fn every_table_comes_back_equal_on_the_other_engine_and_back_again() {
    let first = World::new().await;
    first.furnish().await;
    let second = World::on(TestDatabase::sqlite()).await;
    let third = World::empty().await;
    let in_schema = second.database.texts("SELECT name FROM sqlite_master WHERE type = 'table'").await;
    assert_eq!(
        in_schema.iter().filter(|table| !TABLES.contains(&table.as_str())).collect::<Vec<_>>(),
        ["promptshelf_migrations"]
    );

    second.service.operator().restore(backup(&first).await.as_slice()).await.unwrap();
    third.service.operator().restore(backup(&second).await.as_slice()).await.unwrap();
    for table in TABLES {
        let rows = first.database.dump(table).await;
        assert!(
            !rows.is_empty() && rows == second.database.dump(table).await && rows == third.database.dump(table).await,
            "{table}"
        );
    }
    for copy in [second, third] {
        let admin = copy.user(&copy.sign_in("owner").await).await.admin(None).unwrap();
        publish(&admin, "New", "zazolc").await;
        assert_eq!(found(&admin, "zazolc").await, ["Letter", "New"]);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_backup_taken_during_writes_is_of_one_moment() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    publish(&admin, "First", "x").await;
    let writer = tokio::spawn(async move {
        loop {
            publish(&admin, "More", "x").await;
        }
    });
    for _ in 0..3 {
        let copy = World::on(TestDatabase::sqlite()).await;
        copy.service.operator().restore(backup(&world).await.as_slice()).await.unwrap();
        let prompts = copy.database.count("prompts").await;
        for table in ["prompt_texts", "listings", "activity WHERE action = 'created'"] {
            assert_eq!(copy.database.count(table).await, prompts, "{table}");
        }
    }
    writer.abort();
}

#[tokio::test]
async fn a_bad_file_or_a_used_database_is_refused_with_nothing_half_done() {
    let world = World::new().await;
    let empty = World::empty().await;
    world.furnish().await;
    let file = backup(&world).await;
    assert_eq!(code(world.service.operator().restore(file.as_slice()).await), ErrorCode::Conflict);

    let mut text = String::new();
    flate2::read::GzDecoder::new(file.as_slice()).read_to_string(&mut text).unwrap();
    let zipped = |text: &str| {
        let mut file = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        file.write_all(text.as_bytes()).unwrap();
        file.finish().unwrap()
    };
    let row = text.lines().find(|line| line.starts_with("{\"row\"")).unwrap();
    let (_, after_id) = row.split_once(',').unwrap();
    let with_row = |changed: &str| zipped(&text.replacen(row, changed, 1));
    for (bad, reason) in [
        // A key that stands twice, one that other rows then miss, and none.
        (with_row(&format!("{row}\n{row}")), "damaged"),
        (with_row(&format!("{{\"row\":[\"other\",{after_id}")), "damaged"),
        (with_row(&format!("{{\"row\":[null,{after_id}")), "damaged"),
        (with_row("{\"table\":{\"name\":\"users\",\"columns\":[]}}\n{\"row\":[]}"), "damaged"),
        (file[..file.len() / 2].to_vec(), "cut off"),
        (file[..file.len() - 1].to_vec(), "cut off"),
        (zipped(text.trim_end().rsplit_once('\n').unwrap().0), "cut off"),
        (zipped(&text.replace("\"email\"", "\"email) --\"")), "damaged"),
        (zipped(&text.replacen("\"migration\":", "\"migration\":9", 1)), "newer"),
        (with_row(&" ".repeat(41 << 20)), "a line of over 40 MiB"),
        (with_row(&format!("{{\"row\":[{}0]}}", "0,".repeat(200_000))), "damaged"),
        (b"SQLite format 3".to_vec(), "not a Promptshelf backup"),
    ] {
        assert!(
            empty.service.operator().restore(bad.as_slice()).await.unwrap_err().to_string().contains(reason),
            "{reason}"
        );
        assert_eq!(empty.database.count("users").await, 0);
    }
}

#[tokio::test]
async fn taking_a_backup_neither_creates_nor_migrates() {
    let database = TestDatabase::sqlite();
    assert!(Original::open(&database.url).await.is_err());
    assert_eq!(std::fs::read_dir(database.folder.path()).unwrap().count(), 0);
}
