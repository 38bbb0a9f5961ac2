//! Variable settings belong to a version.

use domain::template::Setting;
use service::{
    Member,
    library::{Pick, PromptInput},
};
use testkit::{World, draft, new_body};

use crate::{import_again::run, named};

fn described(name: &str, description: &str) -> Vec<Setting> {
    vec![Setting { name: name.into(), description: description.into(), ..Setting::default() }]
}

async fn seen(member: &Member, pick: Pick) -> String {
    let prompt = member.pick_prompt(&named("a"), &pick).await.unwrap();
    prompt.variables.iter().fold(prompt.texts.en.body, |all, setting| format!("{all} {}", setting.description))
}

async fn published() -> World {
    let world = World::new().await;
    let input = PromptInput { variables: described("v", "first"), publish: true, ..draft("A", "one") };
    world.admin("acme").await.create_prompt(&input).await.unwrap();
    world
}

#[tokio::test]
async fn a_drafts_settings_wait_with_it_and_a_rollback_brings_the_old_ones_back() {
    let with_text = PromptInput { variables: described("v", "second"), ..new_body("two", Some(false)) };
    let from_the_editor = PromptInput { settings_make_a_version: true, en: Default::default(), ..with_text.clone() };
    for (input, expected) in [(with_text, "two second"), (from_the_editor, "one second")] {
        let world = published().await;
        let admin = world.admin("acme").await;
        let member = world.member("ala").await;
        let id = named("a");
        admin.update_prompt(&id, &input).await.unwrap();
        assert_eq!(seen(&member, Pick::Usual).await, "one first");
        admin.start_trial(&id, 2, 100).await.unwrap();
        assert_eq!(seen(&member, Pick::Usual).await, expected);
        for (version, expected) in [(2, expected), (1, "one first")] {
            admin.activate_version(&id, version).await.unwrap();
            assert_eq!(seen(&member, Pick::Usual).await, expected);
        }
    }
}

#[tokio::test]
async fn settings_alone_reach_members_at_once_and_publish_nothing_of_a_draft() {
    let world = published().await;
    let admin = world.admin("acme").await;
    let member = world.member("ala").await;
    let id = named("a");
    admin
        .update_prompt(&id, &PromptInput { variables: described("w", "waiting"), ..new_body("two", Some(false)) })
        .await
        .unwrap();
    let saved = admin
        .update_prompt(&id, &PromptInput { variables: described("v", "now"), ..PromptInput::default() })
        .await
        .unwrap();
    assert_eq!((saved.version, saved.live_version), (2, Some(1)));
    assert_eq!(seen(&member, Pick::Usual).await, "one now");
    assert_eq!(seen(&admin, Pick::Version(2)).await, "two now waiting");
}

#[tokio::test]
async fn an_import_that_publishes_takes_no_drafts_settings_along() {
    for body in ["two", "three"] {
        let world = published().await;
        let admin = world.admin("acme").await;
        admin
            .update_prompt(
                &named("a"),
                &PromptInput { variables: described("v", "waiting"), ..new_body("two", Some(false)) },
            )
            .await
            .unwrap();
        run(&world, "a.csv", &format!("slug,title,prompt\na,A,{body}\n"), true).await;
        assert_eq!(seen(&admin, Pick::Usual).await, format!("{body} first"));
    }
}

#[tokio::test]
async fn a_draft_that_is_sent_again_changes_nothing_of_the_live_version() {
    let world = published().await;
    let admin = world.admin("acme").await;
    let member = world.member("ala").await;
    let id = named("a");
    for (description, activate, version, expected) in [
        ("second", false, 2, "one first"),
        ("second", false, 2, "one first"),
        ("third", false, 3, "one first"),
        ("third", true, 3, "two third"),
    ] {
        let input = PromptInput { variables: described("v", description), ..new_body("two", Some(activate)) };
        assert_eq!(admin.update_prompt(&id, &input).await.unwrap().version, version);
        assert_eq!(seen(&member, Pick::Usual).await, expected);
    }
    assert_eq!(seen(&admin, Pick::Version(1)).await, "one first");
}
