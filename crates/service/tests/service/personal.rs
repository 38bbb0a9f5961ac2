use domain::{ErrorCode, Role};
use service::{User, personal::PersonalInput};
use testkit::{World, draft, publish};

use crate::{code, faulty_fields, named};

fn called(name: &str) -> PersonalInput {
    PersonalInput { name: Some(name.into()), description: None }
}

async fn held(user: &User, collection: &str) -> Vec<String> {
    user.personal_prompts(&named(collection), None, &Default::default()).await.unwrap().map(|prompt| prompt.slug).items
}

#[tokio::test]
async fn collections_are_alphabetical_and_private_even_from_admins() {
    let world = World::new().await;
    let ala = world.user(&world.add_person("ala", &[("acme", Role::Member)]).await).await;
    let boss = world.user(&world.add_person("boss", &[("acme", Role::Admin)]).await).await;
    for name in ["zebra", "Favourites", "Łąka"] {
        ala.create_personal(&called(name)).await.unwrap();
    }
    let all = ala.personal_collections(&Default::default()).await.unwrap().items;
    assert_eq!(all.iter().map(|own| own.slug.as_str()).collect::<Vec<_>>(), ["favourites-2", "laka", "zebra"]);
    let too_long = PersonalInput { description: Some("x".repeat(201)), ..called(&"x".repeat(51)) };
    assert_eq!(faulty_fields(ala.create_personal(&too_long).await), ["name", "description"]);

    publish(&world.admin("acme").await, "A", "x").await;
    let theirs = all[0].id.into();
    assert!(boss.personal_collections(&Default::default()).await.unwrap().items.is_empty());
    assert_eq!(code(boss.personal_prompts(&theirs, None, &Default::default()).await), ErrorCode::NotFound);
    assert_eq!(code(boss.set_personal_item(&theirs, None, &named("a"), true).await), ErrorCode::NotFound);
    assert_eq!(code(boss.update_personal(&theirs, &called("x")).await), ErrorCode::NotFound);
    assert_eq!(code(boss.delete_personal(&theirs).await), ErrorCode::NotFound);
}

#[tokio::test]
async fn prompts_come_and_go_harmlessly_and_drop_out_of_view_with_access() {
    let world = World::new().await;
    world.add_org("other").await;
    let session = world.add_person("ala", &[("acme", Role::Member), ("other", Role::Member)]).await;
    let ala = world.user(&session).await;
    let admin = world.admin("acme").await;
    publish(&admin, "A", "x").await;
    publish(&world.admin("other").await, "B", "x").await;
    admin.create_prompt(&draft("Draft", "x")).await.unwrap();
    assert!(held(&ala, "favourites").await.is_empty());
    ala.create_personal(&called("Work")).await.unwrap();
    for (collection, prompt, is_in) in
        [("favourites", "a", true), ("favourites", "b", true), ("work", "a", true), ("work", "b", false)]
    {
        for _twice in 0..2 {
            ala.set_personal_item(&named(collection), None, &named(prompt), is_in).await.unwrap();
        }
    }
    assert_eq!(code(ala.set_personal_item(&named("work"), None, &named("draft"), true).await), ErrorCode::NotFound);
    assert_eq!(held(&ala, "work").await, ["a"]);
    ala.delete_personal(&named("work")).await.unwrap();
    assert_eq!(held(&ala, "favourites").await, ["a", "b"]);

    admin.set_published(&named("a"), Some(false)).await.unwrap();
    ala.leave(&named("other")).await.unwrap();
    assert!(held(&world.user(&session).await, "favourites").await.is_empty());
}

#[tokio::test]
async fn a_slug_means_the_same_prompt_when_starring_as_when_reading() {
    let world = World::new().await;
    world.add_org("later").await;
    let roles = [("later", domain::Role::Member), ("acme", domain::Role::Member)];
    let user = world.user(&world.add_person("ala", &roles).await).await;
    let mut both = Vec::new();
    for org in ["acme", "later"] {
        both.push(testkit::publish(&world.admin(org).await, "Greet", "x").await.id);
    }
    user.set_personal_item(&named("favourites"), None, &named("greet"), true).await.unwrap();
    let read = user.member(None).unwrap().prompt(&named("greet")).await.unwrap().id;
    assert_eq!(user.personal_items(&both).await.unwrap(), [(read, "favourites".to_owned())]);

    user.set_personal_item(&named("favourites"), None, &named("greet"), false).await.unwrap();
    world.admin("later").await.set_published(&named("greet"), Some(false)).await.unwrap();
    for is_in in [true, false] {
        user.set_personal_item(&named("favourites"), None, &named("greet"), is_in).await.unwrap();
        assert_eq!(user.personal_items(&both).await.unwrap().len(), usize::from(is_in));
    }
}

#[tokio::test]
async fn an_unpublished_prompt_can_be_taken_out_and_no_namesake_goes_in_its_place() {
    let world = World::new().await;
    world.add_org("other").await;
    let user = world.user(&world.add_person("ala", &[("acme", Role::Member), ("other", Role::Member)]).await).await;
    let favourites = named("favourites");
    let prompt = named("a");
    for org in ["acme", "other"] {
        publish(&world.admin(org).await, "A", org).await;
        user.set_personal_item(&favourites, Some(&named(org)), &prompt, true).await.unwrap();
    }
    world.admin("acme").await.set_published(&prompt, Some(false)).await.unwrap();
    user.set_personal_item(&favourites, None, &prompt, false).await.unwrap();
    world.admin("acme").await.set_published(&prompt, Some(true)).await.unwrap();
    let kept = user.personal_prompts(&favourites, None, &Default::default()).await.unwrap().items;
    assert_eq!(kept.iter().map(|prompt| &prompt.texts.en.preview).collect::<Vec<_>>(), ["other"]);
}
