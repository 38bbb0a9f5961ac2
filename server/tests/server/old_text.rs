//! Text that members got once, or never, and must not get now.

use serde_json::{Value, json};

use crate::{
    harness::Reply,
    includes::{PROMPTS, Shelf},
};

const SECRET: &str = "the password is hunter2";

/// What anyone can work out: a version's number, and the start of the hash of the body that they send.
async fn receipt_for(shelf: &Shelf, version: i64, body: &str) -> String {
    shelf.publish("hashed-part", body).await.data();
    shelf.publish("hashed", "{{> hashed-part}}").await.data();
    let receipt = shelf.member.get("/api/prompts/hashed").await.data()["resolved_from"].clone();
    format!("{version}.{}", receipt.as_str().unwrap().split_once('.').unwrap().1)
}

async fn suggest(shelf: &Shelf, fields: Value) -> Reply {
    shelf.member.json("POST", "/api/suggestions", fields).await
}

async fn assert_no_suggestion_shows_it(shelf: &Shelf, slug: &str, version: i64) {
    let receipt = receipt_for(shelf, version, "x").await;
    let forged = json!({ "prompt_id": slug, "title_en": "Other", "markdown_body_en": "x", "resolved_from": receipt });
    let mut with_version = forged.clone();
    with_version["base_version"] = json!(version);
    let mut replies = vec![suggest(shelf, forged.clone()).await, suggest(shelf, with_version).await];
    let open = suggest(shelf, json!({ "prompt_id": slug, "base_version": version, "title_en": "Open" })).await;
    if let Some(id) = open.json()["data"]["id"].as_str() {
        replies.push(shelf.member.json("PUT", &format!("/api/suggestions/{id}"), forged).await);
        for page in ["edit", "show"] {
            replies.push(shelf.member.get(&format!("/prompts/suggestions?{page}={id}")).await);
        }
    }
    replies.extend([open, shelf.member.get("/api/suggestions?status=all").await]);
    for reply in replies {
        assert!(reply.status < 500 && !reply.text.contains("hunter2"), "{reply:?}");
    }
}

#[tokio::test]
async fn a_suggestion_never_gives_a_replaced_body() {
    let shelf = Shelf::new().await;
    shelf.publish("letter", SECRET).await.data();
    shelf.put("letter", json!({ "markdown_body_en": "Mended" })).await.data();
    assert_no_suggestion_shows_it(&shelf, "letter", 1).await;
}

#[tokio::test]
async fn a_suggestion_does_not_tell_whether_a_guess_at_a_replaced_body_is_right() {
    let shelf = Shelf::new().await;
    shelf.publish("letter", SECRET).await.data();
    shelf.put("letter", json!({ "markdown_body_en": "Mended" })).await.data();
    for guess in [SECRET, "the password is hunter3"] {
        let made =
            suggest(&shelf, json!({ "prompt_id": "letter", "base_version": 1, "markdown_body_en": guess })).await;
        assert_eq!(made.data()["markdown_body_en"], guess);
    }
}

#[tokio::test]
async fn text_that_an_import_held_back_was_never_live() {
    let shelf = Shelf::new().await;
    shelf.draft("part", "Not yet").await;
    let table = format!("slug,title,prompt\npart-user,Letter,{SECRET} {{{{> part}}}}\n");
    shelf.import(&[("a.csv", &table)], "--publish --skip-refused").await;
    assert_eq!(shelf.admin.get(&format!("{PROMPTS}/part-user")).await.data()["status"], "draft");
    assert_eq!(shelf.app.database.count("prompt_versions WHERE was_live = 1").await, 0);
    shelf.put("part-user", json!({ "markdown_body_en": "Mended" })).await.data();
    shelf.set_published("part-user", true).await.data();
    assert_no_suggestion_shows_it(&shelf, "part-user", 1).await;
}
