//! What a program sends to change a prompt, or to fill one in, means what it says or is refused.

use serde_json::{Value, json};

use crate::includes::{PROMPTS, Shelf};

#[tokio::test]
async fn a_prompt_that_was_fetched_before_a_hotfix_does_not_revert_it() {
    let shelf = Shelf::new().await;
    shelf.publish("letter", "Faulty").await.data();
    let fetched = [
        shelf.member.get("/api/prompts/letter").await.data(),
        shelf.admin.get(&format!("{PROMPTS}/letter")).await.data(),
    ];
    shelf.put("letter", json!({ "markdown_body_en": "Hotfix" })).await.data();
    for mut prompt in fetched {
        prompt["title_en"] = json!("Better title");
        assert_eq!(shelf.put("letter", prompt.clone()).await.refusal(), "409 CONFLICT base_version");
        assert_eq!(shelf.reads("letter").await, "Hotfix");

        prompt["prompt_id"] = json!("letter");
        let made = shelf.member.json("POST", "/api/suggestions", prompt).await.data();
        assert_eq!(made["base_version"], 1);
    }
    let meant = json!({ "version": 1, "base_version": 2, "markdown_body_en": "Faulty" });
    assert_eq!(shelf.put("letter", meant).await.data()["version"], 3);
}

#[tokio::test]
async fn an_unknown_field_or_another_status_is_refused_and_changes_nothing() {
    let shelf = Shelf::new().await;
    shelf.publish("letter", "Live").await.data();
    for (field, value, status) in [
        ("activte", json!(false), 400),
        ("published", json!(false), 400),
        ("markdown_body_de", json!("Hallo"), 400),
        ("variables", json!([{ "name": "a", "defualt": "b" }]), 400),
        ("status", json!("gone"), 400),
        ("status", json!("draft"), 400),
        ("status", json!("archived"), 400),
    ] {
        let reply = shelf.put("letter", json!({ "markdown_body_en": "Not for members", field: value })).await;
        assert!(reply.status == status && reply.refusal().ends_with(field), "{reply:?}");
    }
    assert_eq!(shelf.stored("letter").await, "Live");
    let new = shelf.draft_with("other", json!({ "markdown_body_en": "x", "tag": "a" })).await;
    assert_eq!(new.refusal(), "400 VALIDATION_ERROR tag");
}

#[tokio::test]
async fn every_answer_that_holds_a_prompt_can_be_sent_back() {
    let shelf = Shelf::new().await;
    shelf.publish("part", "Part").await.data();
    for kind in ["prompt", "rule", "skill", "chat"] {
        let fields = json!({ "kind": kind, "description_en": "Findable", "markdown_body_en": "{{> part}}", "config": { "a": 1 } });
        shelf.publish_with(kind, fields).await.data();
        let mut answers = vec![shelf.member.get(&format!("/api/prompts/{kind}")).await.data()];
        for list in [
            format!("/api/prompts?kind={kind}&q=findable&fields=summary"),
            format!("{PROMPTS}?kind={kind}&q=findable"),
            format!("{PROMPTS}/{kind}/versions"),
        ] {
            answers.push(shelf.admin.get(&list).await.data()[0].clone());
        }
        for answer in answers {
            assert_eq!(shelf.put(kind, answer).await.data()["version"], 1, "{kind}");
        }
    }
}

#[tokio::test]
async fn rendering_refuses_an_unknown_field_and_if_asked_a_value_outside_the_choices() {
    let shelf = Shelf::new().await;
    let variables = json!([{ "name": "tone", "kind": "choice", "choices": ["dry"] }]);
    shelf.publish_with("letter", json!({ "markdown_body_en": "Be {{tone}}", "variables": variables })).await.data();
    let render = async |body: Value| shelf.admin.json("POST", "/api/prompts/letter/render", body).await;
    for field in ["label", "version", "vars"] {
        assert_eq!(render(json!({ field: "1" })).await.refusal(), format!("400 VALIDATION_ERROR {field}"));
    }
    let wet = render(json!({ "variables": { "tone": "wet" }, "missing": "error" })).await;
    assert!(wet.refusal().ends_with("tone") && wet.text.contains("dry"), "{wet:?}");
    assert_eq!(render(json!({ "variables": { "tone": "dry" }, "missing": "error" })).await.data()["text"], "Be dry");
}

#[tokio::test]
async fn a_config_keeps_every_digit_and_the_order_of_its_keys() {
    let shelf = Shelf::new().await;
    shelf.publish("letter", "x").await.data();
    let path = format!("{PROMPTS}/letter");
    let floats: Vec<String> = (1..200).map(|n| format!("{:?}", f64::from(n).sqrt() / 7.0)).collect();
    let floats = format!(r#"{{"weights":[{}]}}"#, floats.join(","));
    let configs = [
        &floats,
        r#"{"answer":1,"why":{"b":1,"a":2}}"#,
        r#"{"why":{"b":1,"a":2},"answer":1}"#,
        r#"{"why":{"a":2,"b":1},"answer":1}"#,
    ];
    for (config, version) in configs.into_iter().zip(2..) {
        for _ in 0..2 {
            let saved = shelf.admin.send("PUT", &path, format!(r#"{{"config":{config}}}"#)).await;
            assert!(saved.text.contains(config), "{saved:?}");
            assert_eq!(shelf.admin.json("PUT", &path, saved.data()).await.data()["version"], version);
        }
        let new = format!(r#"{{"name":"theirs","prompt":"x","config":{config}}}"#);
        assert!(shelf.admin.send("POST", "/api/public/v2/prompts", new).await.text.contains(config));
    }
    shelf.admin.send("PUT", &path, r#"{"config":{"top_p":[1.0]}}"#).await.data();
    assert_eq!(shelf.put("letter", json!({ "config": { "top_p": [1] } })).await.data()["version"], 6);
}
