use domain::{
    ErrorCode, Reference, Role,
    bulk::{BulkAction, Undo, Undone},
    limits,
};
use serde_json::json;
use service::{
    Admin,
    library::{GroupInput, Place, PromptFilter, PromptInput},
    transfer::import::Options,
};
use testkit::{World, draft, new_body, publish};

use crate::{code, faulty_fields, found, import::import, named, titles};

const EVERY_KIND: &str = "draft live waiting tried withdrawn";

fn all(slugs: &str) -> Vec<Reference> {
    slugs.split(' ').map(named).collect()
}

fn tag(add: &[&str], remove: &[&str]) -> BulkAction {
    let owned = |tags: &[&str]| tags.iter().map(|tag| (*tag).to_owned()).collect();
    BulkAction::Tag { add: owned(add), remove: owned(remove) }
}

fn move_to(collection: &str, segment: Option<&str>) -> BulkAction {
    BulkAction::Move { collection: named(collection), segment: segment.map(named) }
}

/// One prompt of [`EVERY_KIND`] in General, and the empty collection Other.
async fn library() -> (World, Admin) {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for slug in EVERY_KIND.split(' ') {
        let input = PromptInput {
            publish: slug != "draft",
            tags: Some(vec!["Żółw".into(), slug.into()]),
            segment: Some(Some(Place::Titled("Part".into()))),
            ..draft(slug, "first")
        };
        admin.create_prompt(&input).await.unwrap();
    }
    for prompt in all("waiting tried withdrawn") {
        admin.update_prompt(&prompt, &new_body("second", Some(false))).await.unwrap();
    }
    admin.start_trial(&named("tried"), 2, 30).await.unwrap();
    admin.set_published(&named("withdrawn"), Some(false)).await.unwrap();
    admin.create_collection(&GroupInput::titled("Other")).await.unwrap();
    admin.create_segment(&named("other"), &GroupInput::titled("Inner")).await.unwrap();
    (world, admin)
}

/// All that an undo must put back, and what lists derive from it.
async fn state(world: &World) -> Vec<String> {
    let columns = "p.slug p.status p.live_version p.resume_version p.trial_version p.trial_percentage \
        p.trial_started_at p.collection_id p.segment_id p.tags p.sort_order l.version l.is_live l.status l.segment_id";
    let cells: Vec<String> = columns.split(' ').map(|name| format!("coalesce(CAST({name} AS TEXT), '-')")).collect();
    let from = "FROM prompts p JOIN listings l ON l.prompt_id = p.id ORDER BY p.slug, l.version";
    world.database.texts(&format!("SELECT {} {from}", cells.join(" || ' ' || "))).await
}

#[tokio::test]
async fn every_action_is_marked_logged_and_undone_exactly() {
    let (world, admin) = library().await;
    let before = state(&world).await;
    for (action, changed, aspect) in [
        (BulkAction::Publish, 2, "release"),
        (BulkAction::Unpublish, 3, "release"),
        (BulkAction::Archive, 5, "release"),
        (move_to("other", Some("inner")), 5, "place"),
        (move_to("general", None), 5, "place"),
        (tag(&["new", "LIVE"], &["żółw"]), 5, "tags"),
    ] {
        world.database.execute("DELETE FROM prompt_lineage; DELETE FROM activity").await;
        let outcome = admin.bulk(&all(&format!("{EVERY_KIND} live draft")), &action).await.unwrap();
        assert_eq!(outcome.changed, changed, "{action:?}");
        assert_ne!(state(&world).await, before, "{action:?}");
        assert_eq!(world.database.texts("SELECT aspect FROM prompt_lineage").await, vec![aspect; changed]);
        assert_eq!(world.database.count("activity").await, changed as i64);
        assert_eq!(admin.bulk(&all(EVERY_KIND), &action).await.unwrap().changed, 0, "{action:?}");

        let undo: Undo = serde_json::from_value(json!(outcome.undo)).unwrap();
        assert_eq!(admin.undo_bulk(&undo).await.unwrap(), Undone { restored: changed, changed_since: 0 });
        assert_eq!(state(&world).await, before, "{action:?}");
        assert_eq!(admin.undo_bulk(&undo).await.unwrap(), Undone { restored: 0, changed_since: changed });
    }
}

#[tokio::test]
async fn publishing_releases_no_waiting_text_and_tags_ignore_case() {
    let (_world, admin) = library().await;
    admin.bulk(&all(EVERY_KIND), &BulkAction::Publish).await.unwrap();
    assert_eq!(found(&admin, "first").await.len(), 5);
    assert_eq!(found(&admin, "second").await, [""; 0]);

    admin.bulk(&all("live draft"), &tag(&[" LIVE ", "new"], &["ŻÓŁW"])).await.unwrap();
    assert_eq!(admin.prompt(&named("live")).await.unwrap().tags, ["live", "new"]);
    assert_eq!(titles(&admin, PromptFilter { tag: "live".into(), ..Default::default() }).await, ["draft", "live"]);
}

#[tokio::test]
async fn a_refusal_names_its_prompt_and_changes_nothing() {
    let (world, admin) = library().await;
    world.add_org("globex").await;
    let foreign = publish(&world.admin("globex").await, "Foreign", "x").await.id.to_string();
    let most_tags = (0..limits::TAGS_PER_PROMPT).map(|number| number.to_string()).collect();
    admin.create_prompt(&PromptInput { tags: Some(most_tags), ..draft("Old one", "x") }).await.unwrap();
    admin.archive_prompt(&named("old-one")).await.unwrap();
    let before = state(&world).await;
    for (culprit, action, expected) in [
        ("old-one", BulkAction::Publish, ErrorCode::Conflict),
        ("old-one", tag(&["more"], &[]), ErrorCode::Validation),
        ("nowhere", BulkAction::Archive, ErrorCode::NotFound),
        (&foreign, BulkAction::Archive, ErrorCode::NotFound),
    ] {
        let error = admin.bulk(&all(&format!("draft {culprit}")), &action).await.unwrap_err();
        assert!(error.code() == expected && error.phrase().to_string().contains(culprit), "{error}");
    }
    for (action, field) in [
        (move_to("nowhere", None), "collection"),
        (move_to("other", Some("part")), "segment"),
        (tag(&[" "], &[]), "add"),
        (tag(&["a"], &["b,c"]), "remove"),
    ] {
        assert_eq!(faulty_fields(admin.bulk(&all("draft"), &action).await), [field]);
    }
    for count in [0, limits::BULK_PROMPTS + 1] {
        assert_eq!(faulty_fields(admin.bulk(&vec![named("draft"); count], &BulkAction::Archive).await), ["prompts"]);
    }
    assert_eq!(state(&world).await, before);
}

#[tokio::test]
async fn an_undo_leaves_alone_what_changed_since() {
    let (_world, admin) = library().await;
    let undo = admin.bulk(&all(EVERY_KIND), &BulkAction::Archive).await.unwrap().undo;
    admin.update_prompt(&named("live"), &new_body("edited", None)).await.unwrap();
    admin.erase_prompt(&named("tried")).await.unwrap();
    assert_eq!(admin.undo_bulk(&undo).await.unwrap(), Undone { restored: 3, changed_since: 2 });
    assert_eq!(found(&admin, "").await, ["waiting"]);

    let undo = admin.bulk(&all("waiting"), &move_to("other", None)).await.unwrap().undo;
    admin.delete_segment(&named("general"), &named("part")).await.unwrap();
    assert_eq!(admin.undo_bulk(&undo).await.unwrap(), Undone { restored: 0, changed_since: 1 });
}

#[tokio::test]
async fn an_undo_that_was_altered_breaks_no_rule() {
    let (world, admin) = library().await;
    world.add_org("globex").await;
    let foreign = publish(&world.admin("globex").await, "Foreign", "x").await;
    let undo = admin.bulk(&all("live tried"), &BulkAction::Archive).await.unwrap().undo;
    let before = state(&world).await;
    let trial =
        |version: i64, percentage: i64| json!({ "version": version, "percentage": percentage, "started_at": 1 });
    for former in [
        json!({ "release": { "status": "published" } }),
        json!({ "release": { "status": "draft", "live": 1 } }),
        json!({ "release": { "status": "published", "live": 9 } }),
        json!({ "release": { "status": "draft", "resume": 9 } }),
        json!({ "release": { "status": "draft", "trial": trial(2, 5) } }),
        json!({ "release": { "status": "published", "live": 1, "trial": trial(9, 5) } }),
        json!({ "release": { "status": "published", "live": 1, "trial": trial(2, 101) } }),
        json!({ "tags": ["a\0"] }),
    ] {
        let mut altered = undo.clone();
        altered.0[1].former = serde_json::from_value(former.clone()).unwrap();
        assert_eq!(faulty_fields(admin.undo_bulk(&altered).await), ["undo"], "{former}");
    }
    let too_long = Undo(vec![undo.0[0].clone(); limits::BULK_PROMPTS + 1]);
    assert_eq!(faulty_fields(admin.undo_bulk(&too_long).await), ["undo"]);

    let mut abroad = json!(undo);
    abroad[0]["former"] = json!({ "place": { "collection": foreign.collection_id } });
    abroad[1] = json!({ "prompt": foreign.id, "left_at": foreign.updated_at.0, "former": { "tags": ["ours"] } });
    assert_eq!(admin.undo_bulk(&serde_json::from_value(abroad).unwrap()).await.unwrap().restored, 0);

    world.add_person("boss", &[("acme", Role::Admin)]).await;
    let reader = world.service.user_by_token(&world.token("boss", "acme", false).await).await.unwrap().unwrap();
    assert_eq!(code(reader.admin(None).unwrap().undo_bulk(&undo).await), ErrorCode::Forbidden);
    assert_eq!(state(&world).await, before);
}

#[tokio::test]
async fn a_thousand_imported_drafts_are_published_and_taken_back() {
    let world = World::new().await;
    let csv = (0..limits::BULK_PROMPTS).fold("title,prompt\n".to_owned(), |csv, n| format!("{csv}P{n},text {n}\n"));
    import(&world, "acme", &[("all.csv", csv.as_bytes())], &Options::default()).await;
    let admin = world.user(&world.add_person("boss", &[("acme", Role::Admin)]).await).await.admin(None).unwrap();
    let prompts: Vec<Reference> = (0..limits::BULK_PROMPTS).map(|n| named(&format!("p{n}"))).collect();
    let outcome = admin.bulk(&prompts, &BulkAction::Publish).await.unwrap();
    assert_eq!(found(&admin, "text").await.len(), limits::BULK_PROMPTS);
    assert_eq!(admin.undo_bulk(&outcome.undo).await.unwrap().restored, limits::BULK_PROMPTS);
    assert_eq!(found(&admin, "text").await.len(), 0);
}
