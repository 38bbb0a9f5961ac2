//! Langfuse's write routes, beyond what the browser tests ask of its own clients.

use base64::{Engine, prelude::BASE64_STANDARD};
use futures_util::future::join_all;
use serde_json::{Value, json};

use crate::includes::Shelf;

const ROUTE: &str = "/api/public/v2/prompts";

#[tokio::test]
async fn creates_at_once_under_one_name_each_get_a_version() {
    let shelf = Shelf::new().await;
    let create = |_| shelf.admin.json("POST", ROUTE, json!({ "name": "team/Same Text", "prompt": "x" }));
    let mut versions: Vec<i64> =
        join_all((0..8).map(create)).await.iter().map(|reply| reply.json()["version"].as_i64().unwrap()).collect();
    versions.sort_unstable();
    assert_eq!(versions, Vec::from_iter(1..=8));
    assert_eq!(shelf.member.get(&format!("{ROUTE}/team/Same Text")).await.status, 404);
}

#[tokio::test]
async fn a_production_version_takes_nothing_of_a_waiting_draft_with_it() {
    for first_label in ["production", "staging"] {
        let shelf = Shelf::new().await;
        shelf.publish("greet", "Hi").await.data();
        let draft =
            json!({ "title_en": "Secret", "title_pl": "Sekret", "markdown_body_pl": "Sekret", "activate": false });
        shelf.put("greet", draft).await.data();
        let created = shelf
            .admin
            .json("POST", ROUTE, json!({ "name": "greet", "prompt": "Hello", "labels": [first_label] }))
            .await;
        assert_eq!((created.status, &created.json()["version"]), (201, &json!(3)));
        let version = format!("{ROUTE}/greet/versions/3");
        shelf.admin.json("PATCH", &version, json!({ "newLabels": ["production"] })).await;
        let live = shelf.member.get("/api/prompts/greet").await.data();
        assert_eq!(
            [&live["title_en"], &live["markdown_body_en"], &live["title_pl"]],
            [&json!("greet"), &json!("Hello"), &Value::Null]
        );

        shelf.admin.json("PATCH", &version, json!({ "removeLabels": ["production"] })).await;
        assert_eq!(shelf.member.get("/api/prompts/greet").await.status, 404);
    }
}

#[tokio::test]
async fn a_name_that_is_another_prompts_slug_gets_a_prompt_of_its_own() {
    let shelf = Shelf::new().await;
    for name in ["a/voice", "voice"] {
        shelf.admin.json("POST", ROUTE, json!({ "name": name, "prompt": name, "labels": ["production"] })).await;
    }
    for name in ["a/voice", "voice"] {
        let fetched = shelf.member.get(&format!("{ROUTE}/{name}")).await.json();
        assert_eq!([&fetched["prompt"], &fetched["version"]], [&json!(name), &json!(1)]);
    }
}

#[tokio::test]
async fn a_refusal_has_langfuses_shape_and_saves_nothing() {
    let shelf = Shelf::new().await;
    shelf.publish("text", "Hi").await.data();
    let said = json!([{ "role": "user", "content": "x" }]);
    let creates = [
        json!({ "name": "text", "type": "chat", "prompt": said }),
        json!({ "name": "new", "type": "chat", "prompt": "x" }),
        json!({ "name": "new", "prompt": said }),
        json!({ "name": "new", "prompt": "" }),
        json!({ "name": "a|b", "prompt": "x" }),
        json!({ "name": "/", "prompt": "x" }),
        json!({ "prompt": "x" }),
        json!({ "name": "new", "prompt": "x", "labels": ["two words"] }),
        json!({ "name": "new", "prompt": "@@@langfusePrompt:name=nobody|version=1@@@" }),
        json!({ "name": "text", "prompt": "@@@langfusePrompt:name=text|version=9@@@" }),
    ];
    let patches = [
        ("text/versions/1", "latest", 400),
        ("text/versions/2", "a", 404),
        ("none/versions/1", "a", 404),
        ("text", "a", 404),
    ];
    let requests = creates.into_iter().map(|body| ("POST", ROUTE.to_owned(), body, 400));
    let patches = patches
        .map(|(path, label, status)| ("PATCH", format!("{ROUTE}/{path}"), json!({ "newLabels": [label] }), status));
    for (method, path, body, status) in requests.chain(patches) {
        let reply = shelf.admin.json(method, &path, body.clone()).await;
        assert!(reply.status == status && reply.json()["message"].is_string(), "{body} {reply:?}");
    }
    assert_eq!(shelf.app.database.count("prompt_versions").await, 1);
}

#[tokio::test]
async fn the_public_key_can_be_anything_and_basic_counts_only_on_langfuses_routes() {
    let shelf = Shelf::new().await;
    let token = shelf.app.token("reader", "acme", false).await;
    for public_key in ["", "pk-lf-1", "a:b", "żółw :"] {
        let basic = format!("basic {}", BASE64_STANDARD.encode(format!("{public_key}:{token}")));
        let client = shelf.app.anonymous().with("authorization", &basic);
        assert_eq!(
            [client.get(ROUTE).await.status, client.get("/api/prompts").await.status],
            [200, 401],
            "{public_key}"
        );
    }
}
