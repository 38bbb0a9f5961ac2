//! Hidden characters and secrets, which someone must see before members get them.

use domain::link::Params;
use serde_json::{Value, json};

use crate::{
    harness::Reply,
    includes::{PROMPTS, Shelf},
};

/// The tag characters for `obey`.
const TAGS: &str = "\u{E006F}\u{E0062}\u{E0065}\u{E0079}";
const ORDINARY: &str = "👩\u{200D}💻 🇵🇱 🏴\u{E0067}\u{E0062}\u{E0073}\u{E0063}\u{E0074}\u{E007F} می\u{200C}خواهم";

/// Put together here, so that no scanner takes this file for a leak.
fn token() -> String {
    format!("ghp_{}", "Q7w2".repeat(9))
}

fn codes(answer: &Value) -> Vec<&str> {
    answer["warnings"].as_array().unwrap().iter().map(|warning| warning["code"].as_str().unwrap()).collect()
}

async fn save_in_editor(shelf: &Shelf, body: &str, more: Params) -> Reply {
    let form = more.with("org", "acme").with("form[title_en]", "Letter").with("form[collection_id]", "all");
    shelf.admin.call("admin/editor/save", &form.with("form[markdown_body_en]", body).encode()).await
}

#[tokio::test]
async fn an_admin_is_warned_of_every_field_and_the_text_is_stored_as_it_came() {
    let shelf = Shelf::new().await;
    let key = format!("-----BEGIN OPENSSH {0}-----\n{1}\n-----END OPENSSH {0}-----", "PRIVATE KEY", "b3Bl".repeat(16));
    let cases = [
        ("markdown_body_en", json!(format!("Hi{TAGS}")), &["hidden_characters"][..]),
        ("markdown_body_pl", json!("a\u{202E}b"), &["hidden_characters"]),
        ("description_en", json!("a\u{2066}b"), &["hidden_characters"]),
        ("front_matter", json!({ "note": TAGS }), &["hidden_characters"]),
        ("markdown_body_en", json!(key), &["secret"]),
        ("config", json!({ "api_key": token() }), &["secret"]),
        (
            "markdown_body_en",
            json!(format!("{TAGS} {} {{{{> gone}}}}", token())),
            &["unknown_include", "hidden_characters", "secret"],
        ),
        ("markdown_body_en", json!(ORDINARY), &[]),
    ];
    for (number, (field, value, expected)) in cases.into_iter().enumerate() {
        let slug = format!("case-{number}");
        let mut fields = json!({ "markdown_body_en": "x", "title_pl": "A" });
        fields[field] = value.clone();
        let made = shelf.draft_with(&slug, fields).await.data();
        let listed = shelf.admin.get(PROMPTS).await.data()[number].clone();
        for answer in [made, listed, shelf.admin.get(&format!("{PROMPTS}/{slug}")).await.data()] {
            assert_eq!((codes(&answer), &answer[field]), (expected.to_vec(), &value), "{slug}");
            assert!(!answer["warnings"].to_string().contains(&token()));
        }
    }
    shelf.set_published("case-0", true).await.data();
    assert!(shelf.member.get("/api/prompts/case-0").await.data().get("warnings").is_none());
}

#[tokio::test]
async fn a_bulk_publish_leaves_each_as_a_draft_and_names_it() {
    let shelf = Shelf::new().await;
    for (slug, body) in [("fine", ORDINARY), ("hidden", TAGS), ("leaky", &token()), ("whole", "{{> leaky}}")] {
        shelf.draft(slug, body).await;
    }
    let outcome = shelf.bulk("publish", &["fine", "hidden", "leaky", "whole"]).await.data();
    assert_eq!(outcome, json!({ "changed": 1, "held_back": ["hidden", "leaky", "whole"] }));
    assert_eq!(shelf.member.get("/api/prompts").await.column("slug"), ["fine"]);
}

#[tokio::test]
async fn a_button_that_cannot_ask_publishes_nothing() {
    let shelf = Shelf::new().await;
    shelf.draft("hidden", TAGS).await;
    shelf.publish("fine", "Fine").await.data();
    shelf.put("fine", json!({ "markdown_body_en": TAGS, "activate": false })).await.data();
    for (button, arguments) in [
        ("prompts/publish", "prompt=hidden&on=true"),
        ("history/activate", "prompt=fine&version=2"),
        ("history/start-trial", "prompt=fine&version=2&percentage=50"),
    ] {
        let reply = shelf.admin.call(&format!("admin/{button}"), &format!("org=acme&{arguments}")).await;
        assert!(reply.status == 409 && reply.text.contains("obey"), "{reply:?}");
    }
    assert_eq!(shelf.member.get("/api/prompts").await.column("markdown_body_en"), ["Fine"]);
}

#[tokio::test]
async fn an_import_leaves_each_as_a_draft_and_names_it_and_members_keep_what_they_had() {
    let shelf = Shelf::new().await;
    shelf.publish("known", "Harmless").await.data();
    let table = format!(
        "slug,title,prompt,status\nknown,known,Now {TAGS},published\nfine,Fine,{ORDINARY},published\nleaky,Leaky,{},published\n",
        token()
    );
    let script = format!("TOKEN={}\n", token());
    let files = [
        ("a.csv", table.as_str()),
        ("skills/deploy/SKILL.md", "---\nname: deploy\ndescription: Deploys\n---\nRun it.\n"),
        ("skills/deploy/run.sh", &script),
    ];
    for flags in ["--publish --dry-run", "--publish", "--publish", ""] {
        let report = shelf.import(&files, flags).await;
        if flags.contains("--publish") {
            assert!(
                ["known is not", "leaky is not", "deploy is not", "run.sh"].iter().all(|words| report.contains(words)),
                "{report}"
            );
        }
        assert!(!report.contains(&token()) && !report.contains(TAGS), "{report}");
        assert_eq!(shelf.reads("known").await, "Harmless");
    }
    let mut published = shelf.member.get("/api/prompts").await.column("slug");
    published.sort_by_key(Value::to_string);
    assert_eq!(published, ["fine", "known"]);
    assert_eq!(shelf.stored("known").await, format!("Now {TAGS}"));
}

#[tokio::test]
async fn the_editor_publishes_only_with_consent_to_the_very_warnings() {
    let shelf = Shelf::new().await;
    let publish = Params::default().with("publish", "true");
    let asked = save_in_editor(&shelf, TAGS, publish.clone()).await;
    assert_eq!((asked.status, shelf.app.database.count("prompts").await), (409, 0));
    let consent =
        publish.with("consent[is_given]", "true").with("consent[shown]", asked.json()["message"].as_str().unwrap());
    assert_eq!(save_in_editor(&shelf, &format!("{TAGS} {}", token()), consent.clone()).await.status, 409);
    assert_eq!(save_in_editor(&shelf, TAGS, consent).await.status, 200);
    assert_eq!(shelf.reads("letter").await, TAGS);
    assert_eq!(save_in_editor(&shelf, &token(), Params::default()).await.status, 200, "a draft needs none");
}

#[tokio::test]
async fn a_suggestions_review_has_its_kind_its_warnings_and_marks() {
    let shelf = Shelf::new().await;
    let fields = json!({ "kind": "rule", "collection_id": "all", "title_en": "Tidy", "markdown_body_en": format!("Be tidy{TAGS}"), "note": "a\u{202E}b" });
    let made = shelf.member.json("POST", "/api/suggestions", fields).await.data();
    let id = made["id"].as_str().unwrap();
    let queue = "/api/prompts/admin/suggestions";
    assert_eq!(codes(&shelf.admin.get(&format!("{queue}/{id}")).await.data()), ["hidden_characters"]);
    assert_eq!(codes(&shelf.admin.get(queue).await.data()[0]), ["hidden_characters"]);
    let page = shelf.admin.get(&format!("/prompts/admin/suggestions?open={id}")).await.text;
    for words in ["This is a rule.", "⟦U+E006F: obey⟧</mark>", "⟦U+202E⟧</mark>"] {
        assert!(page.contains(words), "{words}");
    }
    let accept = format!("org=acme&suggestion={id}&revision=1&publish=true");
    assert_eq!(shelf.admin.call("admin/suggestions/accept", &accept).await.status, 409);
    assert_eq!(shelf.app.database.count("prompts").await, 0);
}

#[tokio::test]
async fn no_page_shows_a_hidden_character_unmarked() {
    let shelf = Shelf::new().await;
    let body = format!(
        "# A{TAGS}\n\n`b{TAGS}` [c](https://example.com/{TAGS}) <!-- {TAGS} -->\n\n```\n\u{202E}d\n```\n{ORDINARY}"
    );
    let fields = json!({ "markdown_body_en": body, "description_en": format!("e{TAGS}"), "tags": [format!("f{TAGS}")], "front_matter": { "g": TAGS } });
    shelf.publish_with("letter", fields).await.data();
    shelf
        .put(
            "letter",
            json!({ "title_en": format!("Letter{TAGS}"), "markdown_body_en": format!("{body} h{TAGS}"), "note": TAGS }),
        )
        .await
        .data();
    for path in [
        "/prompts",
        "/prompts?q=letter",
        "/prompts?prompt=letter",
        "/prompts/admin",
        "/prompts/admin/history?of=letter",
        "/prompts/admin/usage",
        "/prompts/admin/activity",
    ] {
        let page = shelf.admin.get(path).await.text;
        let body = page.split_once("<body").unwrap().1;
        let shown = body
            .split('<')
            .filter(|part| !part.starts_with("script") && !part.contains("visually-hidden"))
            .filter_map(|part| Some(part.split_once('>')?.1));
        let shown: String = shown.collect();
        let unmarked = shown
            .find(TAGS)
            .or(shown.find('\u{202E}'))
            .map(|place| &shown[shown.floor_char_boundary(place.saturating_sub(80))..place]);
        assert_eq!((unmarked, shown.contains("⟦U+E006F: obey⟧")), (None, true), "{path}");
        assert!(!path.contains("prompt=") || shown.contains(ORDINARY));
    }
}

#[tokio::test]
async fn a_skills_file_is_warned_of_by_its_name() {
    let shelf = Shelf::new().await;
    let mut file = shelf.admin.send("POST", "/api/prompts/admin/files", "PASSWORD=hunter2").await.data();
    for (slug, path, expected) in [("a", "config/prod.env", &["secret"][..]), ("b", ".env.example", &[])] {
        file["path"] = json!(path);
        let skill = json!({ "kind": "skill", "description_en": "x", "markdown_body_en": "x", "files": [file] });
        assert_eq!(codes(&shelf.draft_with(slug, skill).await.data()), expected);
    }
}

#[tokio::test]
async fn an_import_that_publishes_nothing_still_names_what_has_warnings() {
    let shelf = Shelf::new().await;
    let report = shelf.import(&[("leaky.md", &token()), ("fine.md", "Fine")], "").await;
    assert!(report.contains("leaky.md") && report.contains("GitHub") && !report.contains("fine.md"), "{report}");
}
