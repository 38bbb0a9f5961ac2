//! Prompts that include others.

use domain::Role;
use serde_json::{Value, json};
use service::library::GroupInput;

use crate::{
    cli::{Outcome, command, run},
    harness::{Client, Reply, TestApp},
    pull_kinds::write,
};

pub const PROMPTS: &str = "/api/prompts/admin/prompts";

pub struct Shelf {
    pub app: TestApp,
    pub admin: Client,
    pub member: Client,
}

impl Shelf {
    pub async fn new() -> Self {
        Self::on(TestApp::new().await).await
    }

    pub async fn on(app: TestApp) -> Self {
        app.admin("acme").await.create_collection(&GroupInput::titled("All")).await.unwrap();
        Self { admin: app.person("boss", Role::Admin).await, member: app.person("reader", Role::Member).await, app }
    }

    pub async fn draft_with(&self, slug: &str, mut fields: Value) -> Reply {
        fields["title_en"] = json!(slug);
        fields["collection_id"] = json!("all");
        self.admin.json("POST", PROMPTS, fields).await
    }

    pub async fn draft(&self, slug: &str, body: &str) {
        self.draft_with(slug, json!({ "markdown_body_en": body })).await.data();
    }

    pub async fn publish_with(&self, slug: &str, fields: Value) -> Reply {
        self.draft_with(slug, fields).await.data();
        self.set_published(slug, true).await
    }

    pub async fn publish(&self, slug: &str, body: &str) -> Reply {
        self.publish_with(slug, json!({ "markdown_body_en": body })).await
    }

    pub async fn set_published(&self, slug: &str, published: bool) -> Reply {
        self.admin.json("PATCH", &format!("{PROMPTS}/{slug}/publish"), json!({ "published": published })).await
    }

    pub async fn put(&self, slug: &str, fields: Value) -> Reply {
        self.admin.json("PUT", &format!("{PROMPTS}/{slug}"), fields).await
    }

    /// The English body that a member gets.
    pub async fn reads(&self, slug: &str) -> Value {
        self.member.get(&format!("/api/prompts/{slug}")).await.data()["markdown_body_en"].clone()
    }

    pub async fn stored(&self, slug: &str) -> Value {
        self.admin.get(&format!("{PROMPTS}/{slug}")).await.data()["markdown_body_en"].clone()
    }

    /// As `promptshelf import` does with a folder of these files. Gives what it prints, also when it fails.
    pub async fn import(&self, files: &[(&str, &str)], flags: &str) -> String {
        let folder = tempfile::tempdir().unwrap();
        write(folder.path(), files);
        let line = format!("import {} --org acme {flags}", folder.path().display());
        let Outcome { stdout, stderr, .. } = run(command(&self.app.database, &line), "").await;
        stdout + &stderr
    }

    /// Leaves a prompt as release 0.2.0 would have published it, with the partials that lead nowhere as plain text.
    pub async fn publish_with_plain_partials(&self, slug: &str, fields: Value) {
        self.draft_with(slug, fields).await.data();
        self.app.database.execute("DELETE FROM prompt_includes WHERE part_id IS NULL").await;
        self.set_published(slug, true).await.data();
    }

    pub async fn bulk(&self, action: &str, ids: &[&str]) -> Reply {
        self.admin.json("POST", "/api/prompts/admin/bulk", json!({ "action": action, "ids": ids })).await
    }
}

#[track_caller]
fn assert_refused(reply: Reply, words: &[&str]) {
    assert_eq!(reply.refusal(), "409 CONFLICT includes");
    assert!(words.iter().all(|word| reply.text.contains(word)), "{reply:?}");
}

fn tag(name: &str, pin: &str) -> String {
    format!("@@@langfusePrompt:name={name}|{pin}@@@")
}

#[tokio::test]
async fn every_way_to_a_members_text_resolves_it_and_follows_the_part_at_once() {
    let shelf = Shelf::new().await;
    let choice = json!([{ "name": "tone", "kind": "choice", "choices": ["dry"] }]);
    let voice = json!({ "markdown_body_en": "Be {{tone}}.", "title_pl": "Głos", "markdown_body_pl": "Bądź {{tone}}.", "variables": choice });
    shelf.publish_with("voice", voice).await.data();
    shelf.publish("end", "Bye.").await.data();
    let notice = json!({ "markdown_body_en": "{{> voice}} {{> header}}", "title_pl": "A", "markdown_body_pl": "{{>voice}} {{> end}}" });
    shelf.publish_with_plain_partials("notice", notice).await;
    shelf.member.json("PUT", "/api/collections/favourites/prompts/notice", json!({})).await;

    let before = shelf.member.get("/api/prompts/notice").await;
    assert_eq!(before.data()["markdown_body_pl"], "Bądź {{tone}}. Bye.");
    let values = json!({ "variables": { "tone": "{{> end}}" } });
    let filled = shelf.member.json("POST", "/api/prompts/notice/render", values).await.data();
    assert_eq!(
        [&filled["text"], &filled["invalid"][0]["choices"]],
        [&json!("Be {{> end}}. {{> header}}"), &json!(["dry"])]
    );

    // Made after the whole was saved, so it is not what that meant.
    shelf.publish("header", "Secret").await.data();
    shelf.put("voice", json!({ "markdown_body_en": "Whisper.", "slug": "manner" })).await.data();
    shelf.put("notice", json!({ "title_en": "Notice" })).await.data();
    assert!(shelf.admin.get("/prompts/admin?edit=notice").await.text.contains("whose slug is now manner"));
    for path in [
        "/api/prompts/notice",
        "/api/prompts",
        "/api/prompts?fields=summary",
        "/api/prompts?q=whisper&fields=summary",
        "/api/collections/favourites/prompts",
        "/api/public/v2/prompts/notice",
        "/prompts/download?prompt=notice",
    ] {
        assert!(shelf.member.get(path).await.text.contains("Whisper. {{> header}}"), "{path}");
    }
    assert_eq!(shelf.member.with("if-none-match", before.header("etag")).get("/api/prompts/notice").await.status, 200);
    for path in ["", "/notice", "/notice?version=1", "/notice/versions"] {
        assert!(shelf.admin.get(&format!("{PROMPTS}{path}")).await.text.contains("{{> voice}} {{> header}}"), "{path}");
    }
}

#[tokio::test]
async fn a_resolved_prompt_that_is_sent_back_keeps_its_includes() {
    let shelf = Shelf::new().await;
    shelf.publish("voice", "One\nuser:\n").await.data();
    shelf.publish("text", "{{> voice}}!").await.data();
    shelf
        .publish_with("chat", json!({ "messages_en": [{ "role": "system", "content": "{{> voice}}!" }] }))
        .await
        .data();
    let mut fetched = Vec::new();
    for slug in ["text", "chat"] {
        let (stored, prompt) =
            (shelf.stored(slug).await, shelf.member.get(&format!("/api/prompts/{slug}")).await.data());
        assert_eq!(shelf.put(slug, prompt.clone()).await.data()["version"], 1);
        let saved = shelf.put(slug, json!({ "title_en": "New", "markdown_body_en": prompt["markdown_body_en"] })).await;
        assert_eq!(saved.data()["markdown_body_en"], stored);
        fetched.push((slug, stored, prompt));
    }
    assert_eq!(fetched[1].2["messages_en"], json!([{ "role": "system", "content": "One\nuser:\n!" }]));
    shelf.put("voice", json!({ "markdown_body_en": "Two" })).await.data();
    for (slug, stored, mut prompt) in fetched {
        prompt["base_version"] = json!(2);
        assert_eq!(
            shelf.put(slug, prompt).await.data()["markdown_body_en"],
            stored,
            "though the part has changed since"
        );
    }
    assert_eq!(shelf.put("text", json!({ "markdown_body_en": "Two!!" })).await.data()["markdown_body_en"], "Two!!");
}

#[tokio::test]
async fn no_way_of_publishing_lets_an_unpublished_part_through() {
    let shelf = Shelf::new().await;
    shelf.draft("secret", "Not yet").await;
    shelf.publish("live", "Fine").await.data();
    for (number, include) in
        ["{{> secret}}".to_owned(), tag("secret", "label=production"), tag("secret", "label=latest")].iter().enumerate()
    {
        let slug = format!("whole-{number}");
        assert_refused(shelf.publish(&slug, include).await, &[&slug, "secret"]);
        assert_refused(shelf.bulk("publish", &[&slug]).await, &["secret"]);
        assert_refused(shelf.put("live", json!({ "markdown_body_en": include, "activate": true })).await, &["secret"]);
    }
    shelf.put("live", json!({ "markdown_body_en": "{{> secret}}", "activate": false })).await.data();
    assert_refused(
        shelf.admin.json("POST", &format!("{PROMPTS}/live/versions/2/activate"), json!({})).await,
        &["secret"],
    );
    let trial = json!({ "version": 2, "percentage": 100 });
    assert_refused(shelf.admin.json("PUT", &format!("{PROMPTS}/live/trial"), trial).await, &["secret"]);
    assert_refused(shelf.publish("lost", &tag("later", "label=production")).await, &["later"]);

    shelf.publish("later", "Here now").await.data();
    shelf.bulk("publish", &["lost", "whole-2", "secret"]).await.data();
    shelf.put("secret", json!({ "markdown_body_en": "A draft", "activate": false })).await.data();
    assert_eq!([shelf.reads("lost").await, shelf.reads("whole-2").await], ["Here now", "Not yet"]);
    shelf.publish("pinned", &tag("secret", "version=2")).await.data();
    assert_eq!(shelf.reads("pinned").await, "A draft");
}

#[tokio::test]
async fn a_part_stays_for_as_long_as_a_published_prompt_includes_it() {
    let shelf = Shelf::new().await;
    shelf.publish("part", "Text").await.data();
    let label = format!("{PROMPTS}/part/labels/staging");
    shelf.admin.json("PUT", &label, json!({ "version": 1 })).await.data();
    shelf.publish("middle", "{{> part}}").await.data();
    shelf.publish("top", "{{> middle}}").await.data();
    shelf.publish("staged", &tag("part", "label=staging")).await.data();
    let delete = async |path: &str| shelf.admin.send("DELETE", path, "").await;
    let names = ["middle, staged, top"];
    assert_refused(shelf.set_published("part", false).await, &names);
    assert_refused(delete(&format!("{PROMPTS}/part")).await, &names);
    assert_refused(delete(&format!("{PROMPTS}/part?permanent=true")).await, &names);
    assert_refused(shelf.bulk("archive", &["part", "top"]).await, &["middle, staged"]);
    assert_refused(delete(&label).await, &["staged", "label=staging"]);
    assert_refused(shelf.put("part", json!({ "kind": "chat" })).await, &["middle", "chat"]);

    shelf.bulk("unpublish", &["part", "middle", "top", "staged"]).await.data();
    assert_eq!(delete(&format!("{PROMPTS}/part?permanent=true")).await.status, 204);
    assert_refused(shelf.set_published("middle", true).await, &["part, which does not exist"]);
}

#[tokio::test]
async fn a_change_to_any_part_is_held_to_the_limits_of_every_whole() {
    let shelf = Shelf::new().await;
    shelf.publish("leaf", "x").await.data();
    shelf.publish("p0", "x").await.data();
    for level in 1..=5 {
        let below = format!("{{{{> p{}}}}}", level - 1);
        shelf.publish(&format!("p{level}"), &below.repeat(2)).await.data();
    }
    assert_eq!(shelf.reads("p5").await, "x".repeat(32));
    assert_refused(shelf.publish("p6", "{{> p0}} {{> p5}}").await, &["p6", "5 deep"]);
    for (body, words) in [
        ("{{> leaf}}".to_owned(), ["p5", "5 deep"]),
        ("{{> p2}}".to_owned(), ["circle", "p0 → p2 → p1 → p0"]),
        ("{{> p0}}".to_owned(), ["circle", "p0 → p0"]),
        ("x".repeat(600_000), ["p5", "16 MiB"]),
    ] {
        assert_refused(shelf.put("p0", json!({ "markdown_body_en": body })).await, &words);
    }
    assert_eq!(shelf.reads("p5").await, "x".repeat(32));
}

#[tokio::test]
async fn of_two_saves_at_once_that_would_close_a_circle_one_is_refused() {
    let shelf = Shelf::new().await;
    for round in 0..5 {
        let [a, b] = ["a", "b"].map(|name| format!("{name}{round}"));
        shelf.publish(&a, "x").await.data();
        shelf.publish(&b, "x").await.data();
        let including = |slug: &str| json!({ "markdown_body_en": format!("{{{{> {slug}}}}}") });
        let (one, other) = tokio::join!(shelf.put(&a, including(&b)), shelf.put(&b, including(&a)));
        assert_eq!([one.status.min(other.status), one.status.max(other.status)], [200, 409]);
    }
}

#[tokio::test]
async fn a_variable_of_a_part_stays_what_it_is_there() {
    let shelf = Shelf::new().await;
    shelf.publish_with("rule", json!({ "kind": "rule", "markdown_body_en": "{{code}} {{shared}}" })).await.data();
    shelf.publish("asks", "{{who}}").await.data();
    shelf.publish("prompt", "{{shared}} {{> rule}}").await.data();
    shelf.publish_with("outer-rule", json!({ "kind": "rule", "markdown_body_en": "{{own}} {{> asks}}" })).await.data();
    for (slug, missing) in [("prompt", "shared"), ("outer-rule", "who")] {
        let filled = shelf.member.json("POST", &format!("/api/prompts/{slug}/render"), json!({})).await;
        assert_eq!(filled.data()["missing"], json!([missing]));
    }
}

#[tokio::test]
async fn a_translation_leaves_the_other_languages_plain_partial_plain() {
    let shelf = Shelf::new().await;
    shelf.publish_with_plain_partials("page", json!({ "markdown_body_en": "Use {{> header}}" })).await;
    shelf.publish("header", "HEADER").await.data();
    for body in ["Użyj", "Użyj {{> header}}", ""] {
        let title = if body.is_empty() { "" } else { "Strona" };
        shelf.put("page", json!({ "title_pl": title, "markdown_body_pl": body, "activate": true })).await.data();
        assert_eq!(shelf.reads("page").await, "Use {{> header}}");
    }
}

#[tokio::test]
async fn an_include_that_leads_nowhere_is_not_published_and_the_refusal_says_what_to_do() {
    let shelf = Shelf::new().await;
    shelf.publish("voice", "Be kind.").await.data();
    shelf.publish("live", "Fine").await.data();
    let advice = ["Did you mean voice?", r"\\{{> vioce}}"];
    assert_refused(shelf.publish("letter", "{{> vioce}}").await, &advice);
    assert_refused(shelf.bulk("publish", &["letter"]).await, &advice);
    assert_refused(shelf.put("live", json!({ "markdown_body_en": "{{> vioce}}" })).await, &advice);
    assert_refused(shelf.put("live", json!({ "title_pl": "A", "markdown_body_pl": "{{> vioce}}" })).await, &advice);
    let waiting = shelf.put("live", json!({ "markdown_body_en": "{{> vioce}}", "activate": false })).await.data();
    assert_eq!(waiting["warnings"][0]["code"], "unknown_include");
    assert_refused(shelf.admin.json("POST", &format!("{PROMPTS}/live/versions/2/activate"), json!({})).await, &advice);
    let trial = json!({ "version": 2, "percentage": 50 });
    assert_refused(shelf.admin.json("PUT", &format!("{PROMPTS}/live/trial"), trial).await, &advice);
    assert_eq!(shelf.reads("live").await, "Fine");

    shelf.publish("escaped", r"\{{> vioce}}").await.data();
    assert_eq!(shelf.reads("escaped").await, r"\{{> vioce}}");
    shelf.publish("vioce", "Made later.").await.data();
    shelf.set_published("letter", true).await.data();
    assert_eq!(shelf.reads("letter").await, "Made later.");
}

#[tokio::test]
async fn an_imported_include_of_an_unpublished_part_is_not_published() {
    let shelf = Shelf::new().await;
    shelf.draft("part", "Not yet").await;
    for file in [("a.csv", "title,prompt\nWhole,{{> part}}\n"), ("whole.md", "{{> part}}")] {
        let report = shelf.import(&[file], "--publish").await;
        assert!(report.contains("part, which is not published"), "{report}");
        assert_eq!(shelf.member.get("/api/prompts").await.column("slug"), [""; 0]);
    }
}

#[tokio::test]
async fn a_partial_in_another_tools_file_is_imported_edited_and_pulled_as_text() {
    let shelf = Shelf::new().await;
    shelf.publish("header", "OURS").await.data();
    let text = "Templates start with {{> header}} and end with {{> footer}}.\n";
    let skill = format!("---\nname: views\ndescription: Views\n---\n{text}");
    let files = [(".cursor/rules/hbs.mdc", text), (".claude/skills/views/SKILL.md", &skill), ("mail.prompt", text)];
    shelf.import(&files, "--publish").await;
    for slug in ["hbs", "views", "mail"] {
        assert_eq!(shelf.reads(slug).await, text);
        shelf.put(slug, json!({ "markdown_body_en": format!("{text}More.\n") })).await.data();
    }
    let token = shelf.app.token("reader", "acme", false).await;
    assert!(crate::programs::pull(&shelf.app, &token, "--format cursor --dir out").await.succeeded);
    let pulled = std::fs::read_to_string(shelf.app.database.folder.path().join("out/.cursor/rules/hbs.mdc")).unwrap();
    assert!(pulled.ends_with(&format!("{text}More.\n")), "{pulled}");
}
