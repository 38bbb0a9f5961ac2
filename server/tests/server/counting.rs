//! Every way of taking a prompt away counts as a use.

use serde_json::json;

use crate::{includes::Shelf, programs::pull};

async fn never_used(shelf: &Shelf) -> Vec<String> {
    shelf.app.service.flush_usage().await.unwrap();
    let unused = "SELECT slug FROM prompts WHERE id NOT IN (SELECT prompt_id FROM usage_counts) ORDER BY slug";
    shelf.app.database.texts(unused).await
}

#[tokio::test]
async fn pulls_downloads_and_includes_count_and_listing_and_checking_do_not() {
    let ways = [
        "--format claude --dir out",
        "--format claude --dir out --personal favourites",
        "--format claude --dir out --detect",
        "/prompts/files?format=cursor",
        "/rules/download?rules=RULE",
        "/api/prompts/style",
    ];
    let counts = async |way: &str| {
        let shelf = Shelf::new().await;
        shelf.publish("inner", "Be brief.").await.data();
        shelf.publish("part", "{{> inner}}").await.data();
        let rule = json!({ "kind": "rule", "detect": ["left-pad"], "markdown_body_en": "{{> part}}" });
        shelf.publish_with("style", rule).await.data();
        let way = &way.replace("RULE", shelf.member.get("/api/rules").await.data()[0]["id"].as_str().unwrap());
        shelf.member.json("PUT", "/api/collections/favourites/prompts/style", json!({})).await;
        let manifest = ("out/package.json", r#"{"dependencies": {"left-pad": "1"}}"#);
        crate::pull_kinds::write(shelf.app.database.folder.path(), &[manifest]);
        let token = shelf.app.token("reader", "acme", false).await;
        shelf.member.get("/api/prompts").await.data();
        if way.starts_with("--") {
            pull(&shelf.app, &token, &format!("{way} --check")).await;
        }
        assert_eq!(never_used(&shelf).await, ["inner", "part", "style"], "{way}");

        match way.starts_with("--") {
            true => assert!(pull(&shelf.app, &token, way).await.succeeded, "{way}"),
            false => assert_eq!(shelf.member.get(way).await.status, 200, "{way}"),
        }
        // The server's own flush may hold the counts just now.
        shelf.app.flushed("usage_counts").await;
        assert_eq!(never_used(&shelf).await, [""; 0], "{way}");
    };
    // Together, since each waits for its server to write the counts.
    futures_util::future::join_all(ways.map(counts)).await;
}
