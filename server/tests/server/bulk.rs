use domain::Role;
use serde_json::json;
use testkit::draft;

use crate::harness::TestApp;

const BULK: &str = "/api/prompts/admin/bulk";

#[tokio::test]
async fn many_prompts_change_at_once_or_not_at_all() {
    let app = TestApp::new().await;
    let boss = app.person("boss", Role::Admin).await;
    let admin = app.admin("acme").await;
    let first = admin.create_prompt(&draft("A", "x")).await.unwrap();
    admin.create_prompt(&draft("B", "x")).await.unwrap();
    let group = json!({ "title": "Code", "title_pl": "Kod" });
    let code = boss.json("POST", "/api/prompts/admin/prompt-collections", group).await.data();
    assert_eq!([&code["title_pl"], &code["description_pl"]], ["Kod", ""]);

    for (request, changed, listed) in [
        (json!({ "ids": [first.id, "B"], "action": "publish" }), 2, ("", "ab")),
        (json!({ "ids": ["b"], "action": "move", "collection_id": code["id"] }), 1, ("collection=code", "b")),
        (json!({ "ids": ["a"], "action": "tag", "add": ["x", "y"] }), 1, ("tag=x", "a")),
        (json!({ "ids": ["a", "b"], "action": "tag", "remove": ["X"] }), 1, ("tag=x", "")),
        (json!({ "ids": ["a"], "action": "unpublish" }), 1, ("", "b")),
        (json!({ "ids": ["b"], "action": "archive" }), 1, ("", "")),
    ] {
        assert_eq!(boss.json("POST", BULK, request.clone()).await.data(), json!({ "changed": changed }), "{request}");
        let (filter, expected) = listed;
        let slugs = boss.get(&format!("/api/prompts?{filter}")).await.column("slug");
        assert_eq!(slugs.iter().filter_map(|slug| slug.as_str()).collect::<String>(), expected, "{request}");
    }

    for (request, refusal) in [
        (json!({ "ids": ["a", "b"], "action": "publish" }), "409 CONFLICT status"),
        (json!({ "ids": ["a", "c"], "action": "publish" }), "404 NOT_FOUND"),
        (json!({ "ids": [], "action": "publish" }), "400 VALIDATION_ERROR ids"),
        (json!({ "ids": vec!["a"; 1_001], "action": "publish" }), "400 VALIDATION_ERROR ids"),
        (json!({ "ids": ["a"], "action": "erase" }), "400 VALIDATION_ERROR action"),
        (json!({ "ids": ["a"], "action": "publish", "add": ["x"] }), "400 VALIDATION_ERROR add"),
        (json!({ "ids": ["a"], "action": "publish", "dry_run": true }), "400 VALIDATION_ERROR dry_run"),
        (json!({ "ids": ["a"], "action": "move" }), "400 VALIDATION_ERROR collection_id"),
        (
            json!({ "ids": ["a"], "action": "move", "collection_id": "code", "segment_id": "x" }),
            "400 VALIDATION_ERROR segment_id",
        ),
    ] {
        assert_eq!(boss.json("POST", BULK, request).await.refusal(), refusal);
    }
    assert_eq!(boss.get("/api/prompts").await.data(), json!([]));
}
