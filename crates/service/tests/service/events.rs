//! Every way to change a prompt ends in one unit of work, and so in the same events and the same checks.

use domain::{Error, bulk::BulkAction};
use service::{
    library::{Config, LangfuseText, NewLangfuseVersion},
    paging::PageRequest,
    suggestions::Acceptance,
    transfer::import::Options,
};
use testkit::{World, draft, new_body, publish, suggestion};

use crate::{import::import, named};

const WAYS: [&str; 6] = ["save", "activate", "bulk", "langfuse", "import", "suggestion"];

/// Oldest first, each with its version.
async fn events(world: &World, slug: &str) -> String {
    let select = format!(
        "SELECT a.event || coalesce(' ' || CAST(a.version AS TEXT), '') FROM activity a JOIN prompts p ON p.id = a.prompt_id
         WHERE p.slug = '{slug}' ORDER BY a.revision, a.id"
    );
    world.database.texts(&select).await.join(", ")
}

/// Gives members `body` as the next version of the published prompt `slug`.
async fn release(world: &World, way: &str, slug: &str, body: &str) -> Result<(), Error> {
    let (admin, prompt) = (world.admin("acme").await, named(slug));
    match way {
        "save" => admin.update_prompt(&prompt, &new_body(body, Some(true))).await.map(drop),
        "activate" => {
            let version = admin.update_prompt(&prompt, &new_body(body, Some(false))).await?.version;
            admin.activate_version(&prompt, version).await.map(drop)
        }
        "bulk" => {
            admin.set_published(&prompt, Some(false)).await?;
            admin.update_prompt(&prompt, &new_body(body, None)).await?;
            admin.bulk(&[prompt], &BulkAction::Publish).await.map(drop)
        }
        "langfuse" => {
            let new = NewLangfuseVersion {
                name: slug.to_owned(),
                text: LangfuseText::Text(body.to_owned()),
                config: Config::default(),
                labels: vec!["production".to_owned()],
                tags: None,
                note: String::new(),
            };
            admin.create_langfuse_version(&new).await.map(drop)
        }
        "import" => {
            let file = format!("slug,title,body\n{slug},{slug},{body}\n");
            import(world, "acme", &[("a.csv", file.as_bytes())], &Options { publish: true, ..Options::default() })
                .await;
            Ok(())
        }
        _ => {
            let made = world.member(slug).await.suggest(&suggestion(prompt, body)).await?;
            admin
                .accept_suggestion(&made.id.into(), &Acceptance { publish: true, ..Acceptance::default() })
                .await
                .map(drop)
        }
    }
}

#[tokio::test]
async fn each_way_to_publish_appends_the_same_events() {
    let world = World::new().await;
    for way in WAYS {
        publish(&world.admin("acme").await, way, "First").await;
        release(&world, way, way, "Second").await.unwrap();
        let withdrawn = if way == "bulk" { " unpublished," } else { "" };
        assert_eq!(events(&world, way).await, format!("created, published 1,{withdrawn} version_added 2, published 2"));
    }
}

#[tokio::test]
async fn each_way_to_publish_refreshes_the_includers_and_keeps_a_circle_from_members() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    // A part cannot be unpublished first, as the bulk action needs.
    for way in WAYS.into_iter().filter(|way| *way != "bulk") {
        for (part, body, served) in [
            (format!("{way}-a"), "Second".to_owned(), "Second"),
            (format!("{way}-b"), format!("{{{{> {way}-b-user}}}}"), "First"),
        ] {
            publish(&admin, &part, "First").await;
            let includer = publish(&admin, &format!("{part}-user"), &format!("Use {{{{> {part}}}}}")).await.id;
            let outcome = release(&world, way, &part, &body).await;
            assert_eq!(outcome.is_ok(), served == "Second" || way == "import", "{part}");
            let preview = format!("SELECT preview FROM prompt_texts WHERE prompt_id = '{includer}'");
            assert_eq!(world.database.texts(&preview).await, [format!("Use {served}")], "{part}");
            assert_eq!(events(&world, &part).await.contains("published 2"), served == "Second", "{part}");
        }
    }
}

#[tokio::test]
async fn trials_labels_and_an_erase_are_events_too() {
    let world = World::new().await;
    let (admin, prompt) = (world.admin("acme").await, named("a"));
    let id = publish(&admin, "A", "First").await.id;
    admin.update_prompt(&prompt, &new_body("Second", Some(false))).await.unwrap();
    for percentage in [10, 10, 20] {
        admin.start_trial(&prompt, 2, percentage).await.unwrap();
    }
    admin.end_trial(&prompt).await.unwrap();
    for version in [Some(2), None] {
        admin.set_label(&prompt, "staging", version).await.unwrap();
    }
    let tag = BulkAction::Tag { add: vec!["x".to_owned()], remove: Vec::new() };
    admin.bulk(&[named("a"), named("a")], &tag).await.unwrap();
    admin.archive_prompt(&prompt).await.unwrap();
    admin.restore_prompt(&prompt).await.unwrap();
    assert_eq!(
        events(&world, "a").await,
        "created, published 1, version_added 2, trial_started 2, trial_share_changed 2, trial_ended, label_moved 2, \
         label_removed, details_changed, archived, restored"
    );
    admin.erase_prompt(&prompt).await.unwrap();
    assert_eq!(world.database.count(&format!("activity WHERE event = 'erased' AND prompt_id = '{id}'")).await, 1);
}

#[tokio::test]
async fn activity_is_in_the_order_of_the_changes_even_if_a_nodes_clock_is_behind() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for title in ["First", "Second", "Third"] {
        admin.create_prompt(&draft(title, "x")).await.unwrap();
    }
    world.database.execute("UPDATE activity SET id = '0', created_at = 1 WHERE subject = 'Second'").await;
    let mut request = PageRequest::first(1);
    for title in ["Third", "Second", "First"] {
        let page = admin.activity(None, "", &request).await.unwrap();
        assert_eq!(page.items[0].subject, title);
        request.cursor = page.next_cursor;
    }
}

#[tokio::test]
async fn a_release_that_an_import_takes_back_leaves_no_event_and_keeps_the_exports_time() {
    let world = World::new().await;
    publish(&world.admin("acme").await, "Part", "Text").await;
    publish(&world.admin("acme").await, "User", "Use {{> part}}").await;
    let export = crate::export::exported(&world.admin("acme").await, service::transfer::export::Format::Json).await;
    let mut export: serde_json::Value = serde_json::from_slice(&export).unwrap();
    export["prompts"].as_array_mut().unwrap().remove(0);

    let copy = World::new().await;
    let (report, _) = import(&copy, "acme", &[("a.json", export.to_string().as_bytes())], &Options::default()).await;
    assert_eq!((report.held_back, events(&copy, "user").await.as_str()), (1, "created"));
    let time = async |world: &World| world.admin("acme").await.latest_prompt(&named("user")).await.unwrap().updated_at;
    assert_eq!(time(&copy).await, time(&world).await);
    assert_eq!(copy.database.count("listings WHERE is_live = 1").await, 0);
}

#[tokio::test]
async fn langfuses_own_check_of_includes_comes_before_its_labels_move() {
    let world = World::new().await;
    publish(&world.admin("acme").await, "Part", "Text").await;
    publish(&world.admin("acme").await, "User", "Use {{> part}}").await;
    for (body, field) in [("{{> user}}", "includes"), ("@@@langfusePrompt:name=gone|label=production@@@", "prompt")] {
        let refusal = release(&world, "langfuse", "part", body).await.unwrap_err();
        assert!(refusal.to_string().starts_with(field), "{refusal}");
    }
}
