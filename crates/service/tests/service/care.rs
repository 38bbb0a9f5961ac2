//! What is new to a member, and what an admin should look at.

use domain::{Role, Timestamp};
use service::{
    library::{PromptInput, TextInput},
    paging::{Page, PageRequest},
    usage::{Neglected, Use},
};
use testkit::{World, draft, new_body, publish};

use crate::named;

const DAY: i64 = 24 * 60 * 60 * 1000;

fn slugs(page: domain::Result<Page<Neglected>>) -> Vec<String> {
    let mut slugs = page.unwrap().map(|prompt| prompt.slug).items;
    slugs.sort();
    slugs
}

#[tokio::test]
async fn a_prompt_is_uncopied_once_ninety_days_have_passed_without_a_copy() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for (title, used, days_ago) in [("Lately", Use::Copy, 89), ("Long ago", Use::Copy, 91), ("Viewed", Use::View, 0)] {
        let prompt = publish(&admin, title, "x").await;
        admin.count(&prompt, used);
        world.service.flush_usage().await.unwrap();
        world
            .database
            .execute(&format!("UPDATE usage_counts SET day = day - {days_ago} WHERE prompt_id = '{}'", prompt.id))
            .await;
    }
    admin.create_prompt(&draft("Draft", "x")).await.unwrap();
    world.database.execute(&format!("UPDATE prompts SET created_at = created_at - {}", 100 * DAY)).await;
    publish(&admin, "Young", "x").await;
    assert_eq!(slugs(admin.uncopied(&PageRequest::default()).await), ["long-ago", "viewed"]);
}

#[tokio::test]
async fn a_translation_is_outdated_while_the_live_english_is_not_the_one_it_was_written_for() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let polish = |body: &str| TextInput::new("Tytuł", "", body);
    admin.create_prompt(&PromptInput { pl: polish("a"), publish: true, ..draft("Letter", "a") }).await.unwrap();
    let retitled =
        PromptInput { en: TextInput { title: Some("Other".into()), ..TextInput::default() }, ..PromptInput::default() };
    for (change, is_outdated) in [
        (retitled, false),
        (new_body("b", Some(false)), false),
        (new_body("b", Some(true)), true),
        (new_body("a", None), false),
        (new_body("c", None), true),
        (PromptInput { pl: polish("c"), ..PromptInput::default() }, false),
        (PromptInput { pl: polish("d"), ..new_body("d", None) }, false),
    ] {
        admin.update_prompt(&named("letter"), &change).await.unwrap();
        let outdated = slugs(admin.outdated_translations(&PageRequest::default()).await);
        assert_eq!(outdated.len(), usize::from(is_outdated), "{change:?}");
    }
}

#[tokio::test]
async fn the_last_visit_stays_the_same_throughout_a_visit_and_moves_on_after_a_pause() {
    let world = World::new().await;
    let session = world.add_person("ala", &[("acme", Role::Member)]).await;
    let open_library = async || {
        let user = world.user(&session).await;
        let last_visit = user.note_visit(&user.member(None).unwrap());
        world.service.flush_usage().await.unwrap();
        last_visit
    };
    let pause = async |minutes: i64| {
        world.database.execute(&format!("UPDATE memberships SET visited_at = visited_at - {}", minutes * 60_000)).await;
        Timestamp(world.database.texts("SELECT CAST(visited_at AS TEXT) FROM memberships").await[0].parse().unwrap())
    };
    let first = open_library().await;
    pause(29).await;
    assert_eq!(open_library().await, first);
    let left_at = pause(31).await;
    assert_eq!([open_library().await, open_library().await], [left_at; 2]);
}
