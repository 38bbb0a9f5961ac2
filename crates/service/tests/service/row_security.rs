//! Deliberately unfiltered queries, as the ordinary role that owns the tables.

use domain::Role;
use service::transfer::backup::TABLES;
use sqlx::{AssertSqlSafe, Executor, Row};
use testkit::{World, draft, new_body, publish};

use crate::{found, named, race};

/// Each table in which a scope sees anything, with the number of rows.
async fn visible(world: &World, user: &str, reads: &str, manages: &str) -> Vec<String> {
    let mut connection = world.database.connect().await;
    let scope = format!(
        "RESET promptshelf.system; SET promptshelf.\"user\" = '{user}'; SET promptshelf.reads = '{reads}'; SET promptshelf.manages = '{manages}'"
    );
    connection.execute(AssertSqlSafe(scope)).await.unwrap();
    let mut seen = Vec::new();
    for table in TABLES {
        let rows: i64 =
            connection.fetch_one(AssertSqlSafe(format!("SELECT count(*) FROM {table}"))).await.unwrap().get(0);
        seen.extend((rows > 0).then(|| format!("{table} {rows}")));
    }
    if manages.is_empty() {
        assert_eq!(connection.execute("UPDATE prompts SET slug = id").await.unwrap().rows_affected(), 0);
        assert!(
            connection
                .execute(AssertSqlSafe(format!(
                    "INSERT INTO memberships VALUES ('{reads}', '{user}', 'admin', 0) ON CONFLICT DO NOTHING"
                )))
                .await
                .is_err()
        );
    }
    seen
}

#[tokio::test]
#[ignore = "needs PostgreSQL; scripts/test runs it"]
async fn each_scope_reaches_its_own_rows_and_no_others() {
    let world = World::new().await;
    world.furnish().await;
    assert!(!world.service.bypasses_row_security().await.unwrap());
    let unforced = "SELECT CAST(relname AS TEXT) FROM pg_class WHERE relnamespace = current_schema()::regnamespace AND relkind = 'r' AND NOT relforcerowsecurity ORDER BY 1";
    assert_eq!(world.database.texts(unforced).await, ["promptshelf_migrations"]);
    let admin = world.admin("acme").await;
    admin.create_prompt(&draft("Draft", "x")).await.unwrap();
    admin.update_prompt(&named("letter"), &new_body("third", Some(false))).await.unwrap();
    world.add_org("other").await;
    let member = world.user(&world.add_person("ala", &[("acme", Role::Member)]).await).await.id().to_string();
    let foreigner = world.user(&world.add_person("foreign", &[("other", Role::Admin)]).await).await.id().to_string();
    let acme = admin.organization().id.to_string();
    let other = world.admin("other").await.organization().id.to_string();

    assert_eq!(visible(&world, "", "", "").await, [""; 0]);
    assert_eq!(
        visible(&world, &foreigner, &other, &other).await,
        ["users 1", "sessions 1", "organizations 1", "memberships 1", "activity 1"]
    );
    let published = "users 1, sessions 1, organizations 1, memberships 1, collections 1, segments 1, prompts 1, prompt_versions 1, prompt_texts 2, listings 1, listing_tags 1";
    assert_eq!(visible(&world, &member, &acme, "").await.join(", "), published);
    admin.start_trial(&named("letter"), 2, 10).await.unwrap();
    assert!(visible(&world, &member, &acme, "").await.contains(&"prompt_versions 2".to_owned()));
    let as_admin = visible(&world, &member, &acme, &acme).await.join(", ");
    assert!(
        as_admin.contains("prompts 3") && !as_admin.contains("personal") && !as_admin.contains("api_tokens"),
        "{as_admin}"
    );
    let author = world.user(&world.sign_in("ala").await).await.member(None).unwrap();
    author.suggest(&testkit::suggestion(named("letter"), "Hi")).await.unwrap();
    assert!(visible(&world, &member, &acme, "").await.contains(&"suggestions 1".to_owned()));
    assert!(visible(&world, &member, &acme, &acme).await.contains(&"suggestions 2".to_owned()));
    assert!(!visible(&world, &member, &other, "").await.join(", ").contains("suggestions"));
    admin.upload_file(b"not saved yet".to_vec()).await.unwrap();
    admin.set_published(&named("forms"), Some(true)).await.unwrap();
    assert!(visible(&world, &member, &acme, "").await.join(", ").contains("file_parts 1, file_uses 1"));
    assert!(!visible(&world, &foreigner, &other, &other).await.join(", ").contains("file_"));
}

#[tokio::test]
async fn a_pooled_connection_keeps_nothing_of_its_last_users_scope() {
    let world = World::new().await;
    world.add_org("other").await;
    let mut readers = Vec::new();
    for org in ["acme", "other"] {
        publish(&world.admin(org).await, org, "x").await;
        readers.push((org, world.add_person(org, &[(org, Role::Member)]).await));
    }
    let turns = readers.into_iter().cycle().take(60).map(|(org, session)| (org, session, world.service.clone()));
    race(turns.map(async |(org, session, service)| {
        let member = service.user_by_session(&session).await.unwrap().unwrap().member(None).unwrap();
        assert_eq!(found(&member, "").await, [org]);
    }))
    .await;
}
