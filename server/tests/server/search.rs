//! The ranked search as programs and pages get it.

use domain::Role;
use promptshelf::settings::Settings;
use serde_json::json;
use testkit::publish;

use crate::{
    cli::{command, run},
    harness::TestApp,
};

#[tokio::test]
async fn q_gives_snippets_and_corrections_and_search_gives_neither() {
    let app = TestApp::new().await;
    let client = app.person("ala", Role::Admin).await;
    publish(&app.admin("acme").await, "Turtles", "🐢 <b>Review</b> the code").await;
    for list in ["/api/prompts?", "/api/prompts?fields=summary&", "/api/prompts/admin/prompts?"] {
        let answer = client.get(&format!("{list}q=reveiw+code&page=1")).await.json();
        assert_eq!(answer["page"], json!({ "next_cursor": null, "total": 1, "corrected": "review code" }));
        let snippet = json!({ "text": "🐢 <b>Review</b> the code", "marks": [[5, 11], [20, 24]] });
        assert_eq!(answer["data"][0]["snippet"], snippet);

        let released = client.get(&format!("{list}search=rev")).await.json();
        assert_eq!(released["page"], json!({ "next_cursor": null, "total": null }));
        assert_eq!((&released["data"][0]["slug"], released["data"][0].get("snippet")), (&json!("turtles"), None));
        for typed in ["%00", "%22", "-", "%FF", "a+AND+(", &"x".repeat(5000)] {
            assert_eq!(client.get(&format!("{list}q={typed}")).await.status, 200, "{typed}");
        }
    }
    for page in ["/prompts", "/prompts/admin"] {
        let html = client.get(&format!("{page}?search=reveiw")).await.text;
        assert!(html.contains("&lt;b&gt;<mark>Review</mark>&lt;/b&gt;"), "{page}");
        assert!(html.contains("Showing results for “review”") && !html.contains("<b>Review"), "{page}");
    }
}

#[tokio::test]
async fn what_the_command_line_imports_is_found_at_once_and_a_dry_run_tells_of_a_near_copy() {
    let app = TestApp::new().await;
    let client = app.person("ala", Role::Member).await;
    assert_eq!(client.get("/api/prompts?q=walruses").await.data(), json!([]));
    let body = "Describe a walrus to a child who has never seen the sea, in five short sentences";
    let file = app.database.folder.path().join("one.csv");
    std::fs::write(&file, format!("title,prompt\nWalrus,\"{body}\"")).unwrap();
    run(command(&app.database, "import one.csv --org acme --publish"), "").await;
    assert_eq!(client.get("/api/prompts?q=walruses").await.column("slug"), ["walrus"]);

    std::fs::write(&file, format!("title,prompt\nCopy,\"{body} please\"")).unwrap();
    let preview = run(command(&app.database, "import one.csv --org acme --dry-run"), "").await;
    assert!(preview.stdout.contains("Nearly the same as “Walrus” (walrus)"), "{}", preview.stdout);
}

#[test]
fn the_cache_is_where_it_is_set_or_beside_a_sqlite_file_or_the_users() {
    let postgres = ("DATABASE_URL", "postgres://db/shelf");
    for (variables, folder) in [
        (&[("PROMPTSHELF_CACHE_DIR", "/fast"), ("HOME", "/home/a")][..], Some("/fast")),
        (&[("DATABASE_URL", "sqlite:///data/shelf.db?mode=rwc"), ("HOME", "/home/a")], Some("/data/shelf.db.cache")),
        (&[postgres, ("HOME", "/home/a"), ("XDG_CACHE_HOME", "/xdg")], Some("/xdg/promptshelf")),
        (&[postgres, ("HOME", "/home/a")], Some("/home/a/.cache/promptshelf")),
        (&[postgres], None),
    ] {
        let variable =
            |name: &str| variables.iter().find(|(known, _)| *known == name).map(|(_, value)| value.to_string());
        assert_eq!(Settings::read(&variable).unwrap().cache_folder, folder.map(Into::into));
    }
}
