//! What a repository tells the server, and what admins see of it.

use serde_json::{Value, json};

use super::{Team, exits, proxy::Proxy, says};

const LIST: &str = "/api/prompts/admin/repositories";

impl Team {
    async fn counts(&self) -> Value {
        let listed = &self.admin.get(LIST).await.data()[0];
        json!([listed["behind"], listed["edited"]])
    }
}

#[tokio::test]
async fn a_repository_falls_behind_with_each_kind_of_publish_before_it_reports_again() {
    let team = Team::new().await;
    team.publish("inner", "Inner", json!({ "kind": "prompt", "collection_id": "payments" })).await;
    team.publish("part", "{{> inner}}", json!({ "kind": "prompt", "collection_id": "payments" })).await;
    team.publish("whole", "{{> part}}\n", json!({})).await;
    for slug in ["style", "tone", "gone", "excluded"] {
        team.rule(slug, "company").await;
    }
    team.project(&["claude", "codex"], &["company"], "exclude = ['excluded']");
    team.shelf("pull").await;
    assert_eq!(team.counts().await, json!([0, 0]));
    says(&team.admin.get("/prompts/admin?edit=style").await.text, &["in 1 repository"]);

    team.change("tone", json!({ "markdown_body": "A draft", "activate": false })).await;
    team.rewrite("excluded", "Newer").await;
    assert_eq!(team.counts().await, json!([0, 0]));
    team.rewrite("style", "Newer\n").await;
    team.rewrite("inner", "Newer").await;
    team.rule("new", "company").await;
    team.admin.send("DELETE", "/api/prompts/admin/prompts/gone?permanent=true", "").await;
    assert_eq!(team.counts().await, json!([4, 0]));
    team.replace("AGENTS.md", "Text of tone", "Mine");
    team.shelf("status").await;
    assert_eq!(team.counts().await, json!([4, 1]));
    let id = team.admin.get(LIST).await.data()[0]["id"].as_str().unwrap().to_owned();
    let items = team.admin.get(&format!("{LIST}/{id}")).await.data();
    let shown =
        |item: &Value| json!([item["slug"], item["version"], item["live_version"], item["behind"], item["edited"]]);
    let expected = json!([
        [null, 1, null, true, false],
        ["new", null, 1, true, false],
        ["style", 1, 2, true, false],
        ["tone", 1, 1, false, true],
        ["whole", 1, 1, true, false]
    ]);
    assert_eq!(Value::from_iter(items.as_array().unwrap().iter().map(shown)), expected);
    let first = team.admin.get(&format!("{LIST}/{id}?limit=2")).await.json();
    let rest = team.admin.get(&format!("{LIST}/{id}?cursor={}", first["page"]["next_cursor"].as_str().unwrap())).await;
    assert_eq!(rest.column("slug"), ["style", "tone", "whole"]);

    team.shelf("pull --force").await;
    assert_eq!(team.counts().await, json!([0, 0]));
    assert_eq!(team.admin.send("DELETE", &format!("{LIST}/{id}"), "").await.status, 204);
    assert_eq!(team.app.database.count("repository_items").await, 0);
}

#[tokio::test]
async fn only_the_default_branch_reports() {
    let team = Team::new().await;
    team.rule("style", "company").await;
    team.project(&["claude"], &["company"], "");
    team.git("commit --quiet --allow-empty -m First");
    let reported = async |line: &str, variables: &[(&str, &str)]| {
        team.app.database.execute("DELETE FROM repositories").await;
        let mut command = team.command(line);
        command.envs(variables.iter().copied());
        exits(0, command).await;
        team.admin.get(LIST).await.column("branch")
    };
    assert_eq!(reported("pull", &[]).await, ["main"]);
    assert!(reported("pull --dry-run", &[]).await.is_empty() && reported("pull --format claude", &[]).await.is_empty());
    for checkout in ["-b master", "-b trunk", "--detach"] {
        team.git(&format!("checkout --quiet {checkout}"));
        assert!(reported("status", &[]).await.is_empty(), "{checkout}");
    }
    assert_eq!(reported("status", &[("CI_COMMIT_BRANCH", "trunk"), ("CI_DEFAULT_BRANCH", "trunk")]).await, ["trunk"]);
    team.git("checkout --quiet trunk");
    team.write(&[("event.json", r#"{"repository": {"default_branch": "trunk"}}"#)]);
    assert_eq!(reported("status", &[("GITHUB_EVENT_PATH", "event.json")]).await, ["trunk"]);
    team.git("update-ref refs/remotes/origin/trunk HEAD");
    team.git("symbolic-ref refs/remotes/origin/HEAD refs/remotes/origin/trunk");
    assert_eq!(reported("status", &[]).await, ["trunk"]);
    team.project(&["claude"], &["company"], "report = false");
    assert!(reported("pull", &[]).await.is_empty());
    team.project(&["claude"], &["company"], "");
    team.git("checkout --quiet main");
    assert!(reported("status", &[]).await.is_empty());
}

#[tokio::test]
async fn a_report_holds_no_text_path_or_password() {
    let team = Team::new().await;
    team.rule("style", "company").await;
    team.project(&["claude"], &["company"], "");
    team.shelf("pull").await;
    team.replace(".claude/rules/style.md", "Text", "secret");
    let proxy = Proxy::to(&team.app.url).await;
    for (remote, name) in [
        ("https://secret:secret@git.example.com/Acme/shop.git", "git.example.com/Acme/shop"),
        ("https://a:se/cret@secret@git.example.com:8443/acme/shop/?token=secret", "git.example.com/acme/shop"),
        ("secret@git.example.com:acme/shop.git", "git.example.com/acme/shop"),
        ("ssh://secret@git.example.com:22/acme/shop", "git.example.com/acme/shop"),
        ("/home/secret/code/shop/.git", "shop"),
        ("file:///home/secret/shop.git", "shop"),
        (r"C:\secret\shop", "shop"),
        ("../secret/..", "shop"),
    ] {
        team.git(&format!("config remote.origin.url {remote}"));
        team.shelf(&format!("status --url {}", proxy.url)).await;
        let sent = String::from_utf8(proxy.exchanges().pop().unwrap().sent).unwrap();
        assert!(
            sent.contains(&format!("\"name\":\"{name}\""))
                && ["cret", "style", "claude", "tmp"].iter().all(|word| !sent.contains(word)),
            "{sent}"
        );
    }
    assert_eq!(team.admin.get(LIST).await.column("name"), ["git.example.com/acme/shop", "shop"]);
}

#[tokio::test]
async fn a_report_shows_nothing_of_another_organization_and_has_limits() {
    let team = Team::new().await;
    team.app.add_org("other").await;
    let foreign = testkit::publish(&team.app.admin("other").await, "Foreign", "x").await;
    let report = async |body: Value| team.admin.json("POST", "/api/repositories/report", body).await;
    assert_eq!(report(json!(testkit::report("shop", &foreign))).await.status, 204);
    let id = team.admin.get(LIST).await.data()[0]["id"].as_str().unwrap().to_owned();
    assert_eq!(team.admin.get(&format!("{LIST}/{id}")).await.column("slug"), [Value::Null]);
    assert_eq!(team.app.admin("other").await.repositories_with(foreign.id).await.unwrap(), 0);
    let items = vec![json!({ "id": foreign.id, "version": 1 }); 10_001];
    assert_eq!(
        report(json!({ "name": "a", "branch": "main", "items": items })).await.refusal(),
        "400 VALIDATION_ERROR items"
    );
    assert_eq!(report(json!({ "name": " ", "branch": "main" })).await.refusal(), "400 VALIDATION_ERROR name");
}
