use domain::ErrorCode;
use service::library::{Direction, GroupInput, Place, PromptFilter, PromptInput};
use testkit::{World, draft, publish};

use crate::{code, faulty_fields, found, named, titles};

#[tokio::test]
async fn slugs_are_unique_in_their_scope_and_survive_a_rename() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let input = GroupInput::titled("Zażółć gęślą");
    let first = admin.create_collection(&input).await.unwrap();
    let second = admin.create_collection(&input).await.unwrap();
    assert_eq!([&first.slug, &second.slug], ["zazolc-gesla", "zazolc-gesla-2"]);
    for collection in [&first, &second] {
        assert_eq!(
            admin.create_segment(&collection.id.into(), &GroupInput::titled("Tests")).await.unwrap().slug,
            "tests"
        );
    }
    let renamed = admin.update_collection(&first.id.into(), &GroupInput::titled(" New ")).await.unwrap();
    assert_eq!([renamed.title, renamed.slug], ["New", "zazolc-gesla"]);
    let taken = GroupInput { slug: Some(second.slug), ..GroupInput::default() };
    assert_eq!(code(admin.update_collection(&first.id.into(), &taken).await), ErrorCode::Conflict);
    assert_eq!(faulty_fields(admin.create_collection(&taken).await), ["title"]);
}

#[tokio::test]
async fn a_collection_is_deleted_only_once_its_prompts_are_moved() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    publish(&admin, "Kept", "x").await;
    admin.archive_prompt(&named("kept")).await.unwrap();
    assert_eq!(code(admin.delete_collection(&named("general")).await), ErrorCode::Conflict);
    let other = admin.create_collection(&GroupInput::titled("Other")).await.unwrap();
    admin.move_all_prompts(&named("general"), &named("other")).await.unwrap();
    admin.delete_collection(&named("general")).await.unwrap();
    assert_eq!(admin.latest_prompt(&named("kept")).await.unwrap().collection_id, other.id);
}

#[tokio::test]
async fn deleting_a_segment_keeps_its_prompts() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let input = PromptInput { segment: Some(Some(Place::Titled("Part".into()))), publish: true, ..draft("Kept", "x") };
    admin.create_prompt(&input).await.unwrap();
    assert_eq!(titles(&admin, PromptFilter { segment: Some(named("part")), ..Default::default() }).await, ["Kept"]);
    admin.delete_segment(&named("general"), &named("part")).await.unwrap();
    assert_eq!(admin.prompt(&named("kept")).await.unwrap().segment_id, None);
    assert_eq!(admin.facets().await.unwrap().collections[0].prompts, 1);
}

#[tokio::test]
async fn a_segment_must_belong_to_the_prompts_collection() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let other = admin.create_collection(&GroupInput::titled("Other")).await.unwrap();
    let segment = admin.create_segment(&other.id.into(), &GroupInput::titled("Part")).await.unwrap();
    let input = PromptInput { segment: Some(Some(Place::Existing(segment.id.into()))), ..draft("A", "x") };
    assert_eq!(faulty_fields(admin.create_prompt(&input).await), ["segment_id"]);
    assert_eq!(world.database.count("collections").await, 1, "the refused save made no collection");

    admin.create_prompt(&PromptInput { collection: Some(Place::Existing(named("other"))), ..input }).await.unwrap();
    let moved = PromptInput { collection: Some(Place::Titled("General".into())), ..Default::default() };
    assert_eq!(admin.update_prompt(&named("a"), &moved).await.unwrap().segment_id, None);
}

#[tokio::test]
async fn things_move_past_their_neighbours_even_among_ties() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for title in ["A", "B", "C"] {
        admin.create_prompt(&PromptInput { sort_order: Some(5), publish: true, ..draft(title, "x") }).await.unwrap();
    }
    admin.move_prompt(&named("c"), Direction::Up, false).await.unwrap();
    admin.move_prompt(&named("a"), Direction::Up, false).await.unwrap();
    assert_eq!(found(&admin, "").await, ["A", "C", "B"]);

    admin.create_collection(&GroupInput::titled("Second")).await.unwrap();
    admin.move_collection(&named("general"), Direction::Down).await.unwrap();
    assert_eq!(admin.collections(&Default::default()).await.unwrap().map(|c| c.title).items, ["Second", "General"]);
}

#[tokio::test]
async fn an_open_editor_notices_that_its_prompt_was_moved_with_its_whole_group() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let at = |collection: &str, title: &str| service::library::PromptInput {
        collection: Some(service::library::Place::Titled(collection.into())),
        segment: Some(Some(service::library::Place::Titled("Part".into()))),
        ..testkit::draft(title, "x")
    };
    for (collection, title) in [("One", "A"), ("Two", "B")] {
        admin.create_prompt(&at(collection, title)).await.unwrap();
    }
    world.database.execute("UPDATE prompts SET updated_at = 5").await;
    admin.move_all_prompts(&named("one"), &named("two")).await.unwrap();
    admin.delete_segment(&named("two"), &named("part")).await.unwrap();
    for slug in ["a", "b"] {
        let save = |base| service::library::PromptInput { base_updated_at: Some(base), ..testkit::new_body("y", None) };
        assert_eq!(code(admin.update_prompt(&named(slug), &save(domain::Timestamp(5))).await), ErrorCode::Conflict);
        let seen = admin.latest_prompt(&named(slug)).await.unwrap().updated_at;
        admin.update_prompt(&named(slug), &save(seen)).await.unwrap();
    }
}
