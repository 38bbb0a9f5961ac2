//! `shelf import`, and the route that it calls.

use std::{fs, io::Read};

use serde_json::json;

use super::{Team, exits, proxy::Proxy, says};
use crate::cli::succeeds;

const REPOSITORY: [(&str, &str); 7] = [
    ("CLAUDE.md", "Run the tests.\n"),
    ("README.md", "# Shop\n"),
    ("shop/AGENTS.md", "Of an inner folder.\n"),
    (".claude/commands/orders/fill.md", "Fill $ARGUMENTS\r\n"),
    (".claude/skills/forms/SKILL.md", "---\nname: forms\ndescription: Forms\n---\nRun it.\n"),
    (".claude/skills/forms/run.py", "print(1)\n"),
    ("tools/shared.py", "print(2)\n"),
];

async fn with_admins_token() -> Team {
    let team = Team::new().await;
    Team { token: team.app.token("boss", "acme", true).await, ..team }
}

#[tokio::test]
async fn it_does_just_what_the_servers_own_command_does() {
    let team = with_admins_token().await;
    team.write(&REPOSITORY);
    team.write(&[("../sheet.csv", "Question,Answer\nGreet,Hello\n")]);
    fs::set_permissions(team.path(REPOSITORY[5].0), std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
    std::os::unix::fs::symlink("../../../tools/shared.py", team.path(".claude/skills/forms/shared.py")).unwrap();
    std::os::unix::fs::symlink(team.path("CLAUDE.md"), team.path("AGENTS.md")).unwrap();
    says(&team.shelf("import . --collection company --dry-run").await, &["created  CLAUDE.md", "4 created", "dry run"]);
    assert_eq!(team.app.database.count("prompts").await, 0);
    for (path, flags) in [
        ("", "--collection company --publish"),
        (".claude/commands", "--collection company"),
        (".claude/commands/orders/fill.md", "--collection company"),
        ("../sheet.csv", "--map Question=title_en --map Answer=markdown_body_en"),
    ] {
        team.shelf(&format!("import ./{path} {flags}")).await;
        says(
            &succeeds(&team.app.database, &format!("import shop/{path} --org acme {flags}")).await,
            &["0 created, 0 updated"],
        );
    }
    assert_eq!((team.app.database.count("prompts").await, team.app.database.count("prompt_versions").await), (5, 5));
    let files = team.live("forms").await["files"].clone();
    assert_eq!((&files[0]["executable"], &files[1]["path"]), (&json!(true), &json!("shared.py")));

    fs::remove_file(team.path(REPOSITORY[3].0)).unwrap();
    team.replace("CLAUDE.md", "tests", "lints");
    assert_eq!(team.json("import . --collection company --publish --prune").await["updated"], 2);
    assert_eq!(team.admin.get("/api/prompts/fill").await.status, 404);
}

#[tokio::test]
async fn nothing_that_git_ignores_or_that_is_private_or_code_leaves_the_machine() {
    let team = with_admins_token().await;
    team.write(&REPOSITORY);
    let secrets = [
        "notes/a.md",
        ".claude/commands/mine.md",
        ".claude/commands/excluded.md",
        ".claude/commands/global.md",
        ".claude/skills/forms/out/a.txt",
        ".claude/skills/forms/.env",
        "CLAUDE.local.md",
        "node_modules/a/AGENTS.md",
        "src/main.rs",
    ];
    team.write(&secrets.map(|path| (path, "SECRET")));
    team.write(&[
        (".gitignore", "\u{feff}notes/\r\n/.claude/commands/mine.md\r\n"),
        (".claude/skills/forms/.gitignore", "out\n"),
        (".git/info/exclude", "excluded.md\n"),
        ("../home/.config/git/ignore", "global.md\n"),
        ("../home/outside.md", "SECRET"),
    ]);
    for (link, target) in [("a.md", team.path("notes/a.md")), ("b.md", team.outside("home/outside.md"))] {
        std::os::unix::fs::symlink(target, team.path(&format!(".claude/commands/{link}"))).unwrap();
    }
    let proxy = Proxy::to(&team.app.url).await;
    for path in [".", ".claude", ".claude/commands"] {
        team.shelf(&format!("import {path} --dry-run --url {}", proxy.url)).await;
        let sent = proxy.exchanges().pop().unwrap();
        let mut zip = zip::ZipArchive::new(std::io::Cursor::new(sent.sent)).unwrap();
        let mut all = sent.target;
        for index in 0..zip.len() {
            zip.by_index(index).unwrap().read_to_string(&mut all).unwrap();
        }
        assert!(
            all.contains("Fill $ARG") && !all.contains("SECRET") && !all.contains("home") && !all.contains("tmp"),
            "{path}: {all}"
        );
    }
    for path in ["notes", "notes/a.md", ".claude/commands/global.md", ".claude/commands/a.md"] {
        says(&team.exits(2, &format!("import {path} --url {}", proxy.url)).await, &["Git ignores it"]);
        assert!(proxy.exchanges().iter().all(|exchange| exchange.sent.is_empty()));
    }
}

#[tokio::test]
async fn a_refusal_names_its_cause_and_imports_nothing() {
    let team = with_admins_token().await;
    team.write(&[("a.csv", "title,prompt\nA,a\nB,\n")]);
    says(&team.exits(2, "import a.csv").await, &["nothing was imported", "a.csv, row 3", "--skip-refused"]);
    says(&team.exits(2, "import a.csv --map title").await, &["HEADER=FIELD"]);
    says(&team.exits(2, "import b.csv").await, &["cannot read b.csv"]);
    says(&team.exits(2, "import a.csv --org other").await, &["not for other"]);
    says(&exits(2, team.bare_command("import a.csv")).await, &["PROMPTSHELF_TOKEN"]);
    for (person, can_write) in [("ala", true), ("boss", false)] {
        let mut import = team.command("import a.csv --skip-refused");
        import.env("PROMPTSHELF_TOKEN", team.app.token(person, "acme", can_write).await);
        says(&exits(2, import).await.to_lowercase(), &["token"]);
    }
    assert_eq!(team.app.database.count("prompts").await, 0);
    let table = team.admin.with("content-type", "text/csv; charset=utf-8");
    let report =
        table.send("POST", "/api/prompts/admin/import?skip_refused=true&publish=true", team.read("a.csv")).await.data();
    assert_eq!((&report["created"], &report["refused"], &report["saved"]), (&json!(1), &json!(1), &json!(true)));
    for name in ["", "a/", "/", "../../a.zip"] {
        assert_eq!(
            team.admin.send("POST", &format!("/api/prompts/admin/import?name={name}"), "no zip").await.status,
            400,
            "{name}"
        );
    }
}

#[tokio::test]
async fn an_edit_of_another_collections_item_is_not_published_as_a_new_one() {
    let team = with_admins_token().await;
    team.rule("style", "company").await;
    team.publish("forms", "Text to fill in.\n", json!({ "kind": "skill", "description": "Forms" })).await;
    team.project(&["claude"], &["company"], "");
    team.shelf("pull").await;
    team.replace(".claude/rules/style.md", "Text", "Words");
    team.replace(".claude/skills/forms/SKILL.md", "Text", "Words");
    team.write(&[(".claude/rules/ours.md", "Of this repository.\n")]);
    let report = team.shelf("import . --collection payments --publish --prune").await;
    says(&report, &["1 created, 0 updated", "edited copy of style", "edited copy of forms", "shelf push"]);
}
