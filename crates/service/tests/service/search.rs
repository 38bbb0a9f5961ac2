use domain::Language;
use service::library::{PromptFilter, PromptInput, TextInput};
use testkit::{World, draft, publish};

use crate::{faulty_fields, found, titles};

#[tokio::test]
async fn covers_every_field_in_both_languages_and_any_script() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let input = PromptInput {
        en: TextInput::new("Target", "summary", "Привет 代码审查 cafe\u{301} Straße"),
        pl: TextInput::new("Żółć", "streszczenie", "treść"),
        tags: Some(vec!["Łódź".into()]),
        publish: true,
        ..draft("", "")
    };
    admin.create_prompt(&input).await.unwrap();
    publish(&admin, "Other", "nothing").await;
    for search in
        ["targ", "SUMM", "zolc", "streszcz", "tresc", "lodz", "прИв", "审查", "查", "café", "strasse", "zolc target"]
    {
        assert_eq!(found(&admin, search).await, ["Target"], "{search}");
    }
    for search in ["arget", "target nothing"] {
        assert!(found(&admin, search).await.is_empty(), "{search}");
    }
    assert_eq!(titles(&admin, PromptFilter { tag: "łÓDŹ".into(), ..Default::default() }).await, ["Target"]);
}

#[tokio::test]
async fn title_hits_come_first() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for title in ["Neither", "Review", "Code review"] {
        publish(&admin, title, "code review code review").await;
    }
    assert_eq!(found(&admin, "review code").await, ["Code review", "Review", "Neither"]);
}

#[tokio::test]
async fn query_syntax_is_ordinary_text() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    publish(&admin, "Pets", "cats AND dogs, 100% \"well-known\"").await;
    publish(&admin, "Cats", "cats only").await;
    for search in ["AND", "cats AND", "%", "\"", "-", "-dogs", "\"well-known", "dogs*", "dogs:*", "(dogs"] {
        assert_eq!(found(&admin, search).await, ["Pets"], "{search}");
    }
    for search in ["*", "'", "\\", "_", "cats OR birds", "NEAR(cats)", "title:cats", "& | !", "§", &"x".repeat(500)] {
        assert!(found(&admin, search).await.is_empty(), "{search}");
    }
    for search in ["x".repeat(501), "a\0".to_owned()] {
        let filter = PromptFilter { search, ..Default::default() };
        assert_eq!(faulty_fields(admin.prompts(&filter, &Default::default()).await), ["search"]);
    }
}

#[tokio::test]
async fn the_largest_bodies_are_searched_to_their_ends() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let words: String = (0..125_000).map(|n| format!("w{n:06} ")).collect();
    let input =
        PromptInput { pl: TextInput::new("", "", &"ż".repeat(500_000)), publish: true, ..draft("Huge", &words) };
    admin.create_prompt(&input).await.unwrap();
    for search in ["w000000 w124999", &"z".repeat(300)] {
        assert_eq!(found(&admin, search).await, ["Huge"]);
    }
}

#[tokio::test]
async fn a_translation_counts_once_it_has_a_title_and_a_body() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for (title, pl) in [("Whole", ("Tytuł", "treść")), ("Half", ("Tytuł", "")), ("None", ("", ""))] {
        admin
            .create_prompt(&PromptInput { pl: TextInput::new(pl.0, "", pl.1), publish: true, ..draft(title, "x") })
            .await
            .unwrap();
    }
    assert_eq!(titles(&admin, PromptFilter { language: Some(Language::Pl), ..Default::default() }).await, ["Whole"]);
    assert_eq!(
        titles(&admin, PromptFilter { missing_language: Some(Language::Pl), ..Default::default() }).await,
        ["Half", "None"]
    );
}
