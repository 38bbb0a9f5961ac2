use domain::{ErrorCode, Status};
use service::library::{Place, PromptFilter, PromptInput, TextInput};
use testkit::{World, draft, new_body, publish};

use crate::{code, faulty_fields, found, named, race, titles};

#[tokio::test]
async fn members_see_nothing_of_drafts_archived_prompts_or_waiting_versions() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let member = world.member("ala").await;
    let tagged = |title: &str| PromptInput { tags: Some(vec!["secret".into()]), ..draft(title, "secret") };
    admin.create_prompt(&tagged("Draft")).await.unwrap();
    admin.create_prompt(&PromptInput { publish: true, ..tagged("Archived") }).await.unwrap();
    admin.archive_prompt(&named("archived")).await.unwrap();
    publish(&admin, "Live", "public").await;
    let before = member.prompt(&named("live")).await.unwrap();
    let waiting =
        PromptInput { en: TextInput::new("secret", "secret", "secret"), activate: Some(false), ..Default::default() };
    admin.update_prompt(&named("live"), &waiting).await.unwrap();

    assert_eq!(member.prompt(&named("live")).await.unwrap(), before);
    assert_eq!(found(&member, "").await, ["Live"]);
    assert_eq!(found(&member, "public").await, ["Live"]);
    assert!(found(&member, "secret").await.is_empty());
    assert!(titles(&member, PromptFilter { status: Some(Status::Draft), ..Default::default() }).await.is_empty());
    assert!(titles(&member, PromptFilter { tag: "secret".into(), ..Default::default() }).await.is_empty());
    for hidden in ["draft", "archived"] {
        assert_eq!(member.prompt(&named(hidden)).await, member.prompt(&named("never-existed")).await);
    }
    let facets = member.facets().await.unwrap();
    assert_eq!((facets.collections[0].prompts, facets.tags.len()), (1, 0));
}

#[tokio::test]
async fn another_organizations_ids_are_unknown_ids() {
    let world = World::new().await;
    world.add_org("other").await;
    let theirs = publish(&world.admin("other").await, "Theirs", "x").await;
    let admin = world.admin("acme").await;
    let id = theirs.id.into();
    assert_eq!(code(admin.prompt(&id).await), ErrorCode::NotFound);
    assert_eq!(code(admin.update_prompt(&id, &new_body("y", None)).await), ErrorCode::NotFound);
    assert_eq!(code(admin.erase_prompt(&id).await), ErrorCode::NotFound);
    assert_eq!(code(admin.delete_collection(&theirs.collection_id.into()).await), ErrorCode::NotFound);
    let into_theirs = PromptInput { collection: Some(Place::Existing(theirs.collection_id.into())), ..draft("A", "x") };
    assert_eq!(faulty_fields(admin.create_prompt(&into_theirs).await), ["collection_id"]);
    assert!(found(&admin, "theirs").await.is_empty());
}

#[tokio::test]
async fn text_is_kept_as_given_and_a_retitle_keeps_the_slug() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let prompt = publish(&admin, "  Zażółć gęślą ", "\n  <b>'$1'</b>\r\n\tz\u{307} 🚀 \n\n").await;
    assert_eq!([&prompt.slug, &prompt.texts.en.title], ["zazolc-gesla", "Zażółć gęślą"]);
    let retitle =
        PromptInput { en: TextInput { title: Some("New".into()), ..Default::default() }, ..Default::default() };
    let after = admin.update_prompt(&prompt.id.into(), &retitle).await.unwrap();
    assert_eq!((after.slug.as_str(), after.version), ("zazolc-gesla", 2));
    assert_eq!(after.texts.en.body, "\n  <b>'$1'</b>\n\tz\u{307} 🚀 \n\n");
}

#[tokio::test]
async fn bad_input_names_every_field_and_changes_nothing() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let bad = PromptInput {
        pl: TextInput::new("a\0", &"x".repeat(2001), ""),
        slug: Some("admin".into()),
        collection: None,
        ..draft(" ", "\n")
    };
    let expected = ["title_en", "markdown_body_en", "title_pl", "description_pl", "slug", "collection_id"];
    assert_eq!(faulty_fields(admin.create_prompt(&bad).await), expected);
    assert_eq!(code(admin.create_prompt(&draft("A", &"x".repeat((1 << 20) + 1))).await), ErrorCode::TooLarge);
    assert_eq!(world.database.count("prompts").await + world.database.count("collections").await, 0);
}

#[tokio::test]
async fn saves_append_versions_and_never_surprise() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let id = named("a");
    publish(&admin, "A", "one").await;
    let versions =
        async |input| admin.update_prompt(&id, &input).await.map(|prompt| (prompt.version, prompt.live_version));
    assert_eq!(versions(new_body("one", None)).await, Ok((1, Some(1))));
    assert_eq!(versions(new_body("two", None)).await, Ok((2, Some(2))));
    assert_eq!(versions(new_body("three", Some(false))).await, Ok((3, Some(2))));
    assert_eq!(faulty_fields(versions(new_body("four", None)).await), ["activate"]);
    assert_eq!(
        faulty_fields(versions(PromptInput { base_version: Some(2), ..new_body("four", Some(true)) }).await),
        ["base_version"]
    );
    assert_eq!(versions(PromptInput { tags: Some(vec!["x".into()]), ..Default::default() }).await, Ok((3, Some(2))));
    assert_eq!(versions(new_body("four", Some(true))).await, Ok((4, Some(4))));
    let history = crate::all_of(admin.full_versions(&id, &Default::default()).await).await;
    assert_eq!(
        history.into_iter().map(|version| version.texts.en.body).collect::<Vec<_>>(),
        ["four", "three", "two", "one"]
    );
}

#[tokio::test]
async fn a_second_editor_is_told_of_a_change_that_made_no_version() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let base_updated_at = Some(publish(&admin, "A", "x").await.updated_at);
    let retag = |tag: &str| PromptInput { tags: Some(vec![tag.into()]), base_updated_at, ..Default::default() };
    admin.update_prompt(&named("a"), &retag("first")).await.unwrap();
    assert_eq!(code(admin.update_prompt(&named("a"), &retag("second")).await), ErrorCode::Conflict);
}

#[tokio::test]
async fn publishing_again_returns_to_what_was_live_unless_something_was_saved() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let id = named("a");
    publish(&admin, "A", "one").await;
    admin.update_prompt(&id, &new_body("two", Some(false))).await.unwrap();
    assert_eq!(admin.set_published(&id, None).await.unwrap().status, Status::Draft);
    assert_eq!(admin.set_published(&id, None).await.unwrap().live_version, Some(1));
    admin.set_published(&id, Some(false)).await.unwrap();
    admin.update_prompt(&id, &new_body("three", None)).await.unwrap();
    assert_eq!(admin.set_published(&id, Some(true)).await.unwrap().live_version, Some(3));
    admin.activate_version(&id, 2).await.unwrap();
    assert_eq!(admin.prompt(&id).await.unwrap().texts.en.body, "two");
    assert_eq!(code(admin.activate_version(&id, 4).await), ErrorCode::NotFound);
}

#[tokio::test]
async fn an_archived_prompt_returns_as_a_draft_and_an_erased_one_leaves_no_trace() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let id = named("a");
    admin
        .create_prompt(&PromptInput { tags: Some(vec!["t".into()]), publish: true, ..draft("A", "unique") })
        .await
        .unwrap();
    admin.archive_prompt(&id).await.unwrap();
    assert_eq!(code(admin.set_published(&id, Some(true)).await), ErrorCode::Conflict);
    assert_eq!(admin.restore_prompt(&id).await.unwrap().status, Status::Draft);
    admin.erase_prompt(&id).await.unwrap();
    for table in ["prompts", "prompt_versions", "prompt_texts", "listings", "listing_tags"] {
        assert_eq!(world.database.count(table).await, 0, "{table}");
    }
    publish(&admin, "B", "other").await;
    assert!(found(&admin, "unique").await.is_empty());
}

#[tokio::test]
async fn saves_at_once_get_distinct_slugs_and_version_numbers() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let creates = (0..25).map(|_| admin.clone()).map(async |admin| publish(&admin, "Same", "x").await.slug);
    assert_eq!(race(creates).await.into_iter().collect::<std::collections::HashSet<_>>().len(), 25);

    let saves = (0..20).map(|n| (n, admin.clone())).map(async |(n, admin)| {
        let saved = admin.update_prompt(&named("same"), &new_body(&format!("text {n}"), None)).await.unwrap();
        assert_eq!(saved.texts.en.body, format!("text {n}"));
        saved.version
    });
    let mut numbers = race(saves).await;
    numbers.sort_unstable();
    assert_eq!(numbers, (2..=21).collect::<Vec<_>>());
}

#[tokio::test]
async fn variable_settings_cannot_pile_up_past_their_limit() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    testkit::publish(&admin, "A", "x").await;
    let save_settings_of = async |names: std::ops::Range<u32>| {
        let setting = |n: u32| domain::template::Setting {
            name: format!("v{n}"),
            description: "d".repeat(1000),
            ..Default::default()
        };
        admin
            .update_prompt(
                &named("a"),
                &PromptInput { variables: names.map(setting).collect(), ..PromptInput::default() },
            )
            .await
    };
    save_settings_of(0..40).await.unwrap();
    assert_eq!(crate::faulty_fields(save_settings_of(40..80).await), ["variables"]);
}
