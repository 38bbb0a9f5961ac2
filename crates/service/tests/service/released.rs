//! The data of each release, which `World::furnish` made. Every later release must open it whole.

use domain::Language;
use service::{
    library::Pick,
    paging::PageRequest,
    suggestions::News,
    transfer::{backup::Original, import::Options},
};
use testkit::{TestDatabase, World, publish};

use crate::{found, import::import, named};

struct Release {
    database: &'static [u8],
    backup: &'static [u8],
    /// From `pg_dump --inserts --no-owner --no-privileges`, less its comments and psql's commands.
    postgres_dump: &'static str,
    export: &'static str,
    /// Each table's name and count.
    rows: &'static str,
    /// The English text that waits behind the live one.
    draft: &'static str,
}

macro_rules! release {
    ($version:literal, $draft:literal) => {
        Release {
            database: include_bytes!(concat!("../fixtures/", $version, ".db")),
            backup: include_bytes!(concat!("../fixtures/", $version, ".backup")),
            postgres_dump: include_str!(concat!("../fixtures/", $version, ".postgres.sql")),
            export: include_str!(concat!("../fixtures/", $version, ".json")),
            rows: include_str!(concat!("../fixtures/", $version, ".rows")),
            draft: $draft,
        }
    };
}

const FIRST: Release = release!("0.1.0", "Hello {{who}}");
const SECOND: Release = release!("0.2.0", "Hello {{who}} {{> letter}}");
pub const EXPORT: &str = FIRST.export;

impl Release {
    /// Of the engine under test, and not yet migrated.
    async fn database(&self) -> TestDatabase {
        let database = TestDatabase::new().await;
        if database.is_postgres() {
            let schema = database.texts("SELECT CAST(current_schema() AS TEXT)").await.remove(0);
            database.execute(&self.postgres_dump.replace("public.", &format!("{schema}."))).await;
        } else {
            std::fs::write(database.folder.path().join("test.db"), self.database).unwrap();
        }
        database
    }

    async fn restored(&self) -> World {
        let world = World::empty().await;
        world.service.operator().restore(self.backup).await.unwrap();
        world
    }
}

async fn exported(world: &World) -> serde_json::Value {
    let file = crate::export::exported(&world.admin("acme").await, service::transfer::export::Format::Json).await;
    serde_json::from_slice(&file).unwrap()
}

#[tokio::test]
async fn a_released_database_opens_whole() {
    for release in [FIRST, SECOND] {
        assert_whole(&World::on(release.database().await).await, &release).await;
    }
}

#[tokio::test]
async fn a_released_backup_restores_whole() {
    for release in [FIRST, SECOND] {
        assert_whole(&release.restored().await, &release).await;
    }
}

#[tokio::test]
async fn the_second_releases_includes_skills_and_lineage_come_back_from_its_backup_and_its_export() {
    let imported = World::new().await;
    import(&imported, "acme", &[("a.json", SECOND.export.as_bytes())], &Options::default()).await;
    for world in [SECOND.restored().await, imported] {
        assert_eq!(exported(&world).await, serde_json::from_str::<serde_json::Value>(SECOND.export).unwrap());
    }
}

#[tokio::test]
async fn a_released_export_imports_whole() {
    let world = World::new().await;
    import(&world, "acme", &[("a.json", EXPORT.as_bytes())], &Options::default()).await;
    let mut again = exported(&world).await;
    let prompt = again["prompts"][0].as_object_mut().unwrap();
    prompt.remove("lineage");
    prompt["versions"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|version| drop(version.as_object_mut().unwrap().remove("was_live")));
    assert_eq!(again, serde_json::from_str::<serde_json::Value>(EXPORT).unwrap());
}

#[tokio::test]
async fn released_settings_reach_every_version_and_waiting_text_is_told_from_a_rollback() {
    for (last_change, once_live) in [("", 1), (", live_updated_at = updated_at", 2)] {
        let database = FIRST.database().await;
        let settings = r#"[{"name":"who","kind":"multiline","description":"Żółw","choices":[]}]"#;
        database.execute(&format!("UPDATE prompts SET variables = '{settings}'{last_change}")).await;
        let mut backup = Vec::new();
        Original::open(&database.url).await.unwrap().copy_to(&mut backup).await.unwrap();
        let restored = World::empty().await;
        restored.service.operator().restore(backup.as_slice()).await.unwrap();
        for world in [World::on(database).await, restored] {
            for version in [1, 2] {
                let prompt =
                    world.admin("acme").await.pick_prompt(&named("letter"), &Pick::Version(version)).await.unwrap();
                assert_eq!(serde_json::to_string(&prompt.variables).unwrap(), settings);
            }
            assert_eq!(world.database.count("prompt_versions WHERE was_live = 1").await, once_live);
        }
    }
}

#[tokio::test]
async fn in_released_text_langfuses_tags_are_resolved_and_all_else_stays_plain() {
    let database = FIRST.database().await;
    let plain = "{{> letter}} @@@langfusePrompt:name=gone|label=production@@@";
    let body = format!("@@@langfusePrompt:name=letter|version=2@@@ {plain}");
    database.execute(&format!("UPDATE prompt_texts SET body = '{body}' WHERE version = 1 AND language = 'en'")).await;
    let mut backup = Vec::new();
    Original::open(&database.url).await.unwrap().copy_to(&mut backup).await.unwrap();
    let restored = World::empty().await;
    restored.service.operator().restore(backup.as_slice()).await.unwrap();
    let imported = World::new().await;
    import(&imported, "acme", &[("a.json", EXPORT.replace("Dear {{who}}", &body).as_bytes())], &Options::default())
        .await;
    for world in [World::on(database).await, restored, imported] {
        let letter = world.member("reader").await.prompt(&named("letter")).await.unwrap();
        assert_eq!(letter.texts.en.body, format!("Hello {{{{who}}}} {plain}"));
    }
}

async fn assert_whole(world: &World, release: &Release) {
    for (table, rows) in release.rows.lines().filter_map(|line| line.split_once(' ')) {
        let table = if table == "notices" { "jobs WHERE kind <> 'link_mail'" } else { table };
        assert_eq!(world.database.count(table).await.to_string(), rows, "{table}");
    }
    let user = world.user(&world.sign_in("owner").await).await;
    let admin = user.admin(None).unwrap();
    let letter = named("letter");
    let live = admin.prompt(&letter).await.unwrap();
    assert_eq!([&live.text(Language::En).body, &live.text(Language::Pl).body], ["Dear {{who}}", "Zażółć {{who}}"]);
    assert_eq!(live.tags, ["Żółw"]);
    let versions = crate::all_of(admin.full_versions(&letter, &PageRequest::default()).await).await;
    assert_eq!(
        versions.iter().map(|version| &version.texts.en.body).collect::<Vec<_>>(),
        [release.draft, "Dear {{who}}"]
    );
    assert_eq!(world.database.texts("SELECT label FROM prompt_labels WHERE version = 2").await, ["staging"]);
    assert_eq!(world.database.texts("SELECT sample_values FROM sample_sets").await, [r#"{"who":"Ala"}"#]);
    assert_eq!(user.personal_items(&[live.id]).await.unwrap().len(), 1);
    publish(&admin, "New", "zazolc").await;
    assert_eq!(found(&admin, "zazolc").await, ["Letter", "New"]);
}

#[tokio::test]
async fn what_the_second_release_erased_leaves_the_previews_in_its_database_and_its_backup() {
    let database = SECOND.database().await;
    let waiting = "(prompt_id, version) IN (SELECT i.prompt_id, i.version FROM prompt_includes i JOIN prompts p
                   ON p.id = i.prompt_id WHERE i.version <> coalesce(p.live_version, 0) AND i.version <> coalesce(p.trial_version, 0))";
    let add_erased =
        "INSERT INTO prompt_includes (prompt_id, version, target) SELECT id, latest_version, 'erased' FROM prompts";
    database.execute(add_erased).await;
    database.execute(&format!("UPDATE prompt_texts SET preview = 'hunter2' WHERE {waiting}")).await;
    assert!(database.count("prompt_texts WHERE preview = 'hunter2'").await > 0);
    let mut backup = Vec::new();
    Original::open(&database.url).await.unwrap().copy_to(&mut backup).await.unwrap();
    let restored = World::empty().await;
    restored.service.operator().restore(backup.as_slice()).await.unwrap();
    for world in [World::on(database).await, restored] {
        assert_eq!(world.database.count("prompt_texts WHERE preview = 'hunter2'").await, 0);
    }
}

#[tokio::test]
async fn mail_that_waited_in_the_second_release_is_sent_from_its_database_and_its_backup() {
    let database = SECOND.database().await;
    for change in [
        "UPDATE sign_in_links SET expires_at = 9000000000000",
        "UPDATE invites SET expires_at = 9000000000000",
        "INSERT INTO sign_in_links (id, email, language, invite_token, invited_to, send_after, attempts, expires_at, created_at)
         SELECT 'waiting', 'waiting@example.com', 'en', token, 'Acme', 1, 3, 9000000000000, 1 FROM invites",
        "INSERT INTO sign_in_links (id, email, language, invite_token, invited_to, attempts, expires_at, created_at)
         SELECT 'sent', 'sent@example.com', 'en', token, 'Acme', 1, 9000000000000, 1 FROM invites",
        "INSERT INTO suggestions (id, organization_id, user_id, title, note, kind, tags, status, revision, reason, created_at, updated_at, texts)
         SELECT m.organization_id, m.organization_id, m.user_id, 'Mine', '', 'prompt', '[]', 'declined', 1, 'No', 1, 1, '{}'
         FROM memberships m JOIN users u ON u.id = m.user_id WHERE u.is_owner = 1",
        "INSERT INTO notices SELECT id, user_id, id, 1, 1, 0 FROM suggestions WHERE status = 'declined'",
        "UPDATE suggestions SET status = 'open' WHERE status <> 'declined'",
    ] {
        database.execute(change).await;
    }
    let mut backup = Vec::new();
    Original::open(&database.url).await.unwrap().copy_to(&mut backup).await.unwrap();
    let restored = World::empty().await;
    restored.service.operator().restore(backup.as_slice()).await.unwrap();
    for world in [World::on(database).await, restored] {
        let invitation = world.service.claim_mail().await.unwrap().unwrap();
        assert_eq!((invitation.email.as_str(), invitation.attempt), ("waiting@example.com", 4));
        let link = world.service.claim_mail().await.unwrap().unwrap();
        assert!(world.service.claim_mail().await.unwrap().is_none());
        world.service.finish_mail(&link).await.unwrap();
        world.service.follow_link(link.token.expose(), "", false, testkit::HERE).await.unwrap();
        assert_eq!(
            world.database.texts("SELECT id FROM sign_in_links WHERE invited_to IS NOT NULL").await,
            ["waiting"]
        );

        let decision = world.service.claim_notice().await.unwrap().unwrap();
        assert!(matches!(&decision.news, News::Decision { suggestion, .. } if suggestion.title == "Mine"));
        let digest = world.service.claim_notice().await.unwrap().unwrap();
        assert!(matches!(&digest.news, News::Digest(waiting) if waiting.len() == 1));
        assert_eq!([decision.email.as_str(), digest.email.as_str()], ["owner@example.com"; 2]);
    }
}
