use service::{OpenError, Service};
use store::{Db, sql};
use testkit::{TestDatabase, World};

use crate::race;

#[tokio::test]
async fn another_programs_database_is_refused_untouched() {
    let database = TestDatabase::new().await;
    database.execute("CREATE TABLE invoices (id TEXT)").await;
    assert!(matches!(Service::open(&database.url).await, Err(OpenError::Foreign(table)) if table == "invoices"));
    let tables = if database.is_postgres() { "pg_tables WHERE schemaname = current_schema()" } else { "sqlite_master" };
    assert_eq!(database.count(tables).await, 1);
}

#[tokio::test]
async fn a_database_from_a_newer_release_is_refused() {
    let world = World::new().await;
    world.database.execute("UPDATE promptshelf_migrations SET version = 999 WHERE version = 1").await;
    assert!(matches!(Service::open(&world.database.url).await, Err(OpenError::TooNew(999))));
}

#[tokio::test]
async fn starting_several_at_once_migrates_once() {
    let database = TestDatabase::new().await;
    let starts = (0..4).map(|_| database.url.clone()).map(async |url| Service::open(&url).await.map(drop));
    race(starts).await.into_iter().for_each(Result::unwrap);
    assert_eq!(database.count("promptshelf_migrations WHERE version = 1").await, 1);
}

#[tokio::test]
async fn a_sqlite_path_may_hold_any_character() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("zażółć 100% #1.db");
    Service::open(&format!("sqlite://{}", path.display())).await.unwrap();
    assert!(path.exists());
}

#[tokio::test]
async fn only_its_owner_can_read_a_new_sqlite_database() {
    use std::os::unix::fs::MetadataExt;

    let world = World::on(TestDatabase::sqlite()).await;
    world.add_org("acme").await;
    for name in ["test.db", "test.db-wal"] {
        assert_eq!(world.database.folder.path().join(name).metadata().unwrap().mode() & 0o777, 0o600, "{name}");
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL; scripts/test runs it"]
async fn both_engines_have_the_same_schema() {
    let postgres = World::empty().await.database;
    let sqlite = TestDatabase::sqlite();
    assert!(postgres.is_postgres());
    Service::open(&sqlite.url).await.unwrap();
    let shared = |mut lines: Vec<String>| {
        lines.retain(|line| !line.starts_with("promptshelf_migrations"));
        lines.sort();
        lines
    };
    let pairs = [
        (
            "SELECT t.name || '.' || c.name || ' ' || replace(replace(lower(c.type), 'integer', 'bigint'), 'blob', 'bytea') || ' ' || iif(c.\"notnull\", 'NO', 'YES')
             FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table'",
            "SELECT CAST(table_name || '.' || column_name || ' ' || data_type || ' ' || is_nullable AS TEXT)
             FROM information_schema.columns WHERE table_schema = current_schema()",
        ),
        (
            "SELECT name FROM sqlite_master WHERE type = 'index' AND sql IS NOT NULL",
            "SELECT CAST(indexname AS TEXT) FROM pg_indexes WHERE schemaname = current_schema() AND indexname LIKE '%\\_by\\_%'",
        ),
        (
            "SELECT t.name || ' to ' || f.\"table\" || ' ' || lower(f.on_delete)
             FROM sqlite_master t, pragma_foreign_key_list(t.name) f WHERE t.type = 'table' AND f.seq = 0",
            "SELECT conrelid::regclass || ' to ' || confrelid::regclass || ' ' ||
                 CASE confdeltype WHEN 'c' THEN 'cascade' WHEN 'n' THEN 'set null' ELSE 'no action' END
             FROM pg_constraint WHERE contype = 'f' AND connamespace = current_schema()::regnamespace",
        ),
    ];
    for (on_sqlite, on_postgres) in pairs {
        let expected = shared(sqlite.texts(on_sqlite).await);
        assert!(expected.len() > 5);
        assert_eq!(shared(postgres.texts(on_postgres).await), expected);
    }
}

/// The older transaction commits last, so the newest one that has ended stays the same.
#[tokio::test]
async fn every_commit_of_another_node_ends_the_epoch_in_whatever_order_they_began() {
    let database = TestDatabase::new().await;
    let (ours, theirs) = (Db::open(&database.url).await.unwrap(), Db::open(&database.url).await.unwrap());
    let mut open = Vec::new();
    for name in ["older", "newer"].into_iter().take(if database.is_postgres() { 2 } else { 1 }) {
        let mut tx = theirs.write_as_system().await.unwrap();
        sql!("INSERT INTO setup_links (token_hash, created_at) VALUES ($1, 0)", name).execute(&mut tx).await.unwrap();
        open.push(tx);
    }
    let epoch = async || loop {
        if let Some(epoch) = ours.epoch().await {
            break epoch;
        }
    };
    while let Some(tx) = open.pop() {
        let before = epoch().await;
        tx.commit().await.unwrap();
        assert!(epoch().await > before);
    }
}
