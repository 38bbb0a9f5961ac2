use service::library::{GroupInput, Place, PromptInput};
use testkit::{World, draft};

use crate::{faulty_fields, found, named};

#[tokio::test]
async fn a_dragged_prompt_takes_its_targets_place_even_among_ties() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for title in ["A", "B", "C", "D"] {
        let segment = Some(["A", "C"].contains(&title).then(|| Place::Titled("Part".into())));
        let input = PromptInput { sort_order: Some(5), publish: true, segment, ..draft(title, "x") };
        admin.create_prompt(&input).await.unwrap();
    }
    for (prompt, target, within_segment, expected) in [
        ("a", "c", false, "BCAD"),
        ("d", "b", false, "DBCA"),
        ("b", "b", false, "DBCA"),
        ("a", "c", true, "DBAC"),
        ("d", "b", true, "BDAC"),
    ] {
        admin.place_prompt(&named(prompt), &named(target), within_segment).await.unwrap();
        assert_eq!(found(&admin, "").await.concat(), expected, "{prompt} to {target}");
    }

    let elsewhere = PromptInput { collection: Some(Place::Titled("Other".into())), ..draft("E", "x") };
    admin.create_prompt(&elsewhere).await.unwrap();
    admin.archive_prompt(&named("d")).await.unwrap();
    for (prompt, target, within_segment) in
        [("a", "e", false), ("a", "b", true), ("a", "d", false), ("d", "a", false), ("a", "nowhere", false)]
    {
        assert_eq!(faulty_fields(admin.place_prompt(&named(prompt), &named(target), within_segment).await), ["target"]);
    }
}

#[tokio::test]
async fn dragged_collections_and_segments_take_their_targets_place() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for title in ["A", "B", "C"] {
        admin.create_collection(&GroupInput::titled(title)).await.unwrap();
        admin.create_segment(&named("a"), &GroupInput::titled(title)).await.unwrap();
    }
    admin.place_collection(&named("c"), &named("a")).await.unwrap();
    assert_eq!(admin.collections(&Default::default()).await.unwrap().map(|c| c.title).items, ["C", "A", "B"]);
    admin.place_segment(&named("a"), &named("a"), &named("c")).await.unwrap();
    assert_eq!(admin.segments(&named("a"), &Default::default()).await.unwrap().map(|s| s.title).items, ["B", "C", "A"]);

    let cousin = admin.create_segment(&named("b"), &GroupInput::titled("D")).await.unwrap().id.into();
    assert_eq!(faulty_fields(admin.place_segment(&named("a"), &named("a"), &cousin).await), ["target"]);
    assert_eq!(faulty_fields(admin.place_collection(&named("a"), &cousin).await), ["target"]);
}
