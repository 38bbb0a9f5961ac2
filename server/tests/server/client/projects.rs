//! `init`, and what a project file can say.

use std::fs;

use domain::{Word, editors::Editor};
use serde_json::json;

use super::{Team, exits, says};

#[tokio::test]
async fn init_finds_the_editors_tells_the_standing_text_and_later_adds_to_the_file() {
    let team = Team::new().await;
    team.publish("style", &"x".repeat(1000), json!({})).await;
    team.publish("handlers", &"y".repeat(5000), json!({ "globs": ["api/**"] })).await;
    says(&team.exits(2, "pull").await, &["shelf init"]);
    says(&team.exits(2, "init").await, &["--editor"]);
    team.write(&[
        (".cursorrules", "a"),
        (".claude/settings.json", "{}"),
        (".github/workflows/a.yml", ""),
        ("AGENTS.md", "b"),
        ("src/a.rs", ""),
    ]);
    says(&team.exits(2, "init").await, &["--collection", "company, payments"]);
    says(&team.exits(2, "init --collection compny").await, &["compny", "company, payments"]);
    assert!(!team.path("promptshelf.toml").exists());

    let mut from_inside = team.command("init --collection company");
    from_inside.current_dir(team.path("src"));
    says(
        &exits(0, from_inside).await,
        &["Claude Code will put 1000 bytes", "Cursor will put 1000 bytes", "4 files", "shelf pull"],
    );
    says(&team.read("promptshelf.toml"), &["editors = [\"cursor\", \"claude\"]", "org = \"acme\""]);
    team.replace("promptshelf.toml", "editors", "# Ours.\neditors");
    let told = team.json("init --collection payments --editor codex,claude").await;
    assert!(told["bytes_in_every_request"]["codex"].as_u64().unwrap() > 6000);
    says(
        &team.read("promptshelf.toml"),
        &["# Ours.", "[\"cursor\", \"claude\", \"codex\"]", "[\"company\", \"payments\"]"],
    );
}

#[tokio::test]
async fn each_editors_own_files_show_it_and_no_other() {
    let team = Team::new().await;
    team.rule("style", "company").await;
    team.publish("taste", "Taste it.", json!({ "kind": "subagent", "description": "Tastes" })).await;
    for Editor { word, .. } in Editor::ALL.iter().filter(|editor| !["markdown", "aider"].contains(&editor.word)) {
        team.shelf(&format!("pull --format {word} --dir ../{word}")).await;
        fs::remove_file(team.outside(&format!("{word}/promptshelf.lock"))).unwrap();
        says(
            &team.shelf(&format!("init --collection company --dir ../{word}")).await,
            &[&format!("in use here: {word}\n")],
        );
    }
}

#[tokio::test]
async fn the_later_collection_wins_and_single_items_come_and_go() {
    let team = Team::new().await;
    for (slug, collection) in [("style", "company"), ("old", "company"), ("cards", "payments"), ("refunds", "payments")]
    {
        team.rule(slug, collection).await;
    }
    team.publish("payments-style", "Ours.\n", json!({ "collection_id": "payments", "name": "style" })).await;
    team.publish("style-command", "Run.\n", json!({ "kind": "prompt", "name": "style" })).await;
    let rules = || {
        let mut names = Vec::from_iter(
            fs::read_dir(team.path(".claude/rules"))
                .unwrap()
                .map(|file| file.unwrap().file_name().into_string().unwrap()),
        );
        names.sort();
        names.join(" ").replace(".md", "")
    };
    team.project(&["claude", "cursor"], &["company", "payments"], "exclude = ['old']");
    team.shelf("pull").await;
    assert_eq!((rules().as_str(), team.read(".claude/rules/style.md").as_str()), ("cards refunds style", "Ours.\n"));
    assert!(team.path(".claude/commands/style.md").exists() && team.path(".cursor/rules/cards.mdc").exists());
    says(
        &team.shelf("status --check").await,
        &["The rule style from payments overrides the one from company", "Up to date"],
    );

    team.project(&["claude", "cursor"], &["payments", "company"], "");
    team.shelf("pull").await;
    assert_eq!(
        (rules().as_str(), team.read(".claude/rules/style.md").as_str()),
        ("cards old refunds style", "Text of style.\n")
    );
    team.project(&["claude"], &["company"], "include = ['cards', 'gone']");
    says(&team.shelf("pull").await, &["publishes no “gone”"]);
    assert!(rules() == "cards old style" && !team.path(".cursor").exists());
    for slug in ["style", "old", "style-command"] {
        team.set_published(slug, false).await;
    }
    team.shelf("pull").await;
    assert_eq!(rules(), "cards");
}

#[tokio::test]
async fn a_slip_in_the_project_file_or_the_lock_is_named_and_removes_nothing() {
    let team = Team::new().await;
    team.rule("style", "company").await;
    team.project(&["claude"], &["company"], "");
    team.shelf("pull").await;
    for (file, from, to, told) in [
        ("promptshelf.toml", "collections", "colections", "line 3"),
        ("promptshelf.toml", "collections", "# collections", "names nothing"),
        ("promptshelf.toml", "company", "compnay", "no collection"),
        ("promptshelf.toml", "company", "", "no collection"),
        ("promptshelf.toml", "claude", "../claude", "cursor"),
        ("promptshelf.toml", "[\"company\"]", "\"company\"", "line 3"),
        ("promptshelf.toml", "url", "org = 'other'\nurl", "not for other"),
        ("promptshelf.lock", "\"format\": 1", "\"format\": 2", "newer shelf"),
        ("promptshelf.lock", "  \"files\"", "<<<<<<< HEAD\n\"files\"", "git checkout --theirs"),
        ("promptshelf.lock", ".claude/rules/style.md", "../home/a.md", "outside the folder"),
        ("promptshelf.lock", ".claude/rules/style.md", ".git/HEAD", "outside the folder"),
    ] {
        let sound = team.read(file);
        team.replace(file, from, to);
        says(&team.exits(2, "pull --force").await, &[told]);
        assert!(team.path(".claude/rules/style.md").exists(), "{to}");
        team.write(&[(
            file,
            &format!("\u{feff}{}", sound.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\n', "\r\n")),
        )]);
        team.shelf("status --check").await;
    }
}

#[tokio::test]
async fn no_link_leads_a_write_out_of_the_repository() {
    let team = Team::new().await;
    team.rule("style", "company").await;
    team.project(&["claude", "codex"], &["company"], "");
    crate::pull_kinds::write(&team.outside("home"), &[("kept", "")]);
    for (link, target) in [
        (".claude", "../home"),
        ("AGENTS.md", "../home/kept"),
        ("promptshelf.lock", "../home/new"),
        (".promptshelf.tmp", "../home/kept"),
    ] {
        std::os::unix::fs::symlink(target, team.path(link)).unwrap();
        team.exits(if link.ends_with("tmp") { 0 } else { 2 }, "pull --force").await;
        assert_eq!(
            (fs::read_dir(team.outside("home")).unwrap().count(), team.read("../home/kept").as_str()),
            (1, ""),
            "{link}"
        );
        let _ = fs::remove_file(team.path(link));
    }
}

#[tokio::test]
async fn the_home_folder_gets_each_editors_own_places_and_no_repositorys_file() {
    let team = Team::new().await;
    team.rule("style", "company").await;
    team.import(&[("CLAUDE.md", "Of a repository.\n"), (".claude/commands/fix.md", "Fix it.\n")]).await;
    team.write(&[
        ("../home/.claude/CLAUDE.md", "Mine.\n"),
        ("../home/.codex/AGENTS.md", "Mine.\n"),
        ("../home/.cursor/mcp.json", "{}"),
    ]);
    says(&team.shelf("init --user --collection company").await, &["cursor, claude, codex", "shelf pull --user"]);
    says(&team.shelf("pull --user").await, &["Cursor reads no such files from a home folder", "style"]);
    let home = |path: &str| team.read(&format!("../home/{path}"));
    assert_eq!(
        [".claude/CLAUDE.md", ".claude/commands/fix.md", ".cursor/commands/fix.md", ".claude/rules/claude.md"]
            .map(home),
        ["Mine.\n", "Fix it.\n", "Fix it.\n", "Of a repository.\n"]
    );
    says(&home(".codex/AGENTS.md"), &["Mine.\n", "Text of style.", "Of a repository."]);
    assert!(team.git("status --porcelain").is_empty() && home("CLAUDE.md").is_empty() && home("AGENTS.md").is_empty());

    team.replace("../home/.claude/rules/style.md", "Text", "Words");
    team.write(&[("../home/.claude/commands/new.md", "New.\n")]);
    says(&team.exits(1, "status --user --check").await, &["edited  .claude/rules/style.md"]);
    says(&team.shelf("diff --user").await, &["+Words of style."]);
    team.shelf("push --user ../home/.claude/rules/style.md ../home/.claude/commands/new.md").await;
    assert_eq!((team.app.database.count("suggestions").await, team.app.database.count("repositories").await), (2, 0));
}
