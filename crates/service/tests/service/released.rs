//! The data of the first release, which `World::furnish` made. Every later release must open it whole.

use domain::{Language, PromptText};
use service::paging::PageRequest;
use testkit::{TestDatabase, World, publish};

use crate::{found, named};

const DATABASE: &[u8] = include_bytes!("../fixtures/0.1.0.db");
const BACKUP: &[u8] = include_bytes!("../fixtures/0.1.0.backup");
/// From `pg_dump --inserts --no-owner --no-privileges`, less its comments and psql's commands.
const POSTGRES_DUMP: &str = include_str!("../fixtures/0.1.0.postgres.sql");
const ROWS: &str = include_str!("../fixtures/0.1.0.rows");

/// Of the engine under test, and not yet migrated.
async fn released_database() -> TestDatabase {
    let database = TestDatabase::new().await;
    if database.is_postgres() {
        let schema = database.texts("SELECT CAST(current_schema() AS TEXT)").await.remove(0);
        database.execute(&POSTGRES_DUMP.replace("public.", &format!("{schema}."))).await;
    } else {
        std::fs::write(database.folder.path().join("test.db"), DATABASE).unwrap();
    }
    database
}

#[tokio::test]
async fn a_released_database_opens_whole() {
    assert_whole(&World::on(released_database().await).await).await;
}

#[tokio::test]
async fn a_released_backup_restores_whole() {
    let world = World::empty().await;
    world.service.operator().restore(BACKUP).await.unwrap();
    assert_whole(&world).await;
}

async fn assert_whole(world: &World) {
    for (table, rows) in ROWS.lines().filter_map(|line| line.split_once(' ')) {
        assert_eq!(world.database.count(table).await.to_string(), rows, "{table}");
    }
    let user = world.user(&world.sign_in("owner").await).await;
    let (admin, letter) = (user.admin(None).unwrap(), named("letter"));
    let live = admin.prompt(&letter).await.unwrap();
    assert_eq!([&live.text(Language::En).body, &live.text(Language::Pl).body], ["Dear {{who}}", "Zażółć {{who}}"]);
    assert_eq!(live.tags, ["Żółw"]);
    let versions = admin.versions::<PromptText>(&letter, &PageRequest::default()).await.unwrap().items;
    assert_eq!(
        versions.iter().map(|version| &version.texts.en.body).collect::<Vec<_>>(),
        ["Hello {{who}}", "Dear {{who}}"]
    );
    assert_eq!(world.database.texts("SELECT label FROM prompt_labels WHERE version = 2").await, ["staging"]);
    assert_eq!(world.database.texts("SELECT sample_values FROM sample_sets").await, [r#"{"who":"Ala"}"#]);
    assert_eq!(user.personal_items(&[live.id]).await.unwrap().len(), 1);
    publish(&admin, "New", "zazolc").await;
    assert_eq!(found(&admin, "zazolc").await, ["Letter", "New"]);
}
