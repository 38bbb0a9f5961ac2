//! What a pull changes, and what it never does.

use std::fs;

use editors::files::written::hash;
use serde_json::json;

use super::{Team, exits, proxy::Proxy, says};

#[tokio::test]
async fn each_file_is_current_behind_edited_or_both_and_only_force_drops_an_edit() {
    let team = Team::new().await;
    for slug in ["behind", "both", "current", "deleted", "dropped", "dropped-edited", "edited"] {
        team.rule(slug, "company").await;
    }
    team.project(&["claude"], &["company"], "");
    says(&team.shelf("pull --dry-run").await, &["would be created .claude/rules/both.md"]);
    assert!(!team.path(".claude").exists() && !team.path("promptshelf.lock").exists());
    team.shelf("pull").await;
    let path = |slug: &str| format!(".claude/rules/{slug}.md");
    team.replace(&path("edited"), "Text", "Mine");
    says(&team.shelf("pull").await, &["edited here, and left alone", "shelf push"]);
    team.exits(1, "status --check").await;

    for slug in ["both", "dropped-edited"] {
        team.replace(&path(slug), "Text", "Mine");
    }
    team.replace(&path("current"), ".\n", ".  \r\n\r\n");
    fs::remove_file(team.path(&path("deleted"))).unwrap();
    for slug in ["behind", "both"] {
        team.rewrite(slug, "Newer.\n").await;
    }
    for slug in ["dropped", "dropped-edited"] {
        team.set_published(slug, false).await;
    }
    let expected =
        ["behind behind", "both both", "behind deleted", "both dropped-edited", "behind dropped", "edited edited"];
    assert_eq!(team.states().await, expected.map(|line| line.replace(' ', " .claude/rules/") + ".md"));
    says(
        &team.shelf("diff").await,
        &["-Text of behind.\n+Newer.", "-Text of edited.\n+Mine of edited.", "-Newer.\n+Mine of both."],
    );
    assert!(!team.shelf(&format!("diff {}", path("edited"))).await.contains("Newer"));

    let texts = || {
        ["behind", "both", "deleted", "dropped", "dropped-edited", "edited"]
            .map(|slug| team.read(&path(slug)).split(' ').next().unwrap().to_owned())
    };
    for _ in 0..2 {
        team.exits(1, "pull").await;
        assert_eq!(texts(), ["Newer.\n", "Mine", "Text", "", "Mine", "Mine"]);
    }
    // Undoing the edit must not make the old text pass for the current one.
    team.replace(&path("both"), "Mine", "Text");
    team.replace(&path("edited"), "Mine", "Text");
    team.replace(&path("dropped-edited"), "Mine", "Text");
    assert_eq!(team.states().await.len(), 2);
    team.replace(&path("edited"), "Text", "Mine");
    team.shelf("pull --force").await;
    assert_eq!(texts(), ["Newer.\n", "Newer.\n", "Text", "", "", "Text"]);
    team.shelf("status --check").await;
}

#[tokio::test]
async fn a_pull_with_nothing_to_do_downloads_no_text_even_in_a_fresh_clone_and_misses_no_change() {
    let team = Team::new().await;
    team.publish("part", "MARK part", json!({ "kind": "prompt", "collection_id": "payments" })).await;
    team.publish("style", "MARK {{> part}}\n", json!({})).await;
    team.publish("own", "MARK own\n", json!({})).await;
    team.publish("stack", "MARK stack\n", json!({ "collection_id": "payments", "detect": ["react"] })).await;
    team.import(&[
        (".claude/skills/forms/SKILL.md", "---\nname: forms\ndescription: Forms\n---\nMARK\n"),
        (".claude/skills/forms/a.txt", "MARK"),
    ])
    .await;
    team.write(&[("CLAUDE.md", "MARK own\n"), ("package.json", r#"{"dependencies": {"react": "19"}}"#)]);
    team.project(&["claude", "cursor", "codex"], &["company"], "detect = true");
    team.shelf("pull").await;
    team.git("add --all");
    team.git("commit --quiet -m Pull");
    team.git("clone --quiet --config core.autocrlf=true . ../clone");
    let proxy = Proxy::to(&team.app.url).await;
    for line in ["pull", "status --check", "pull --dir ../clone"] {
        says(&team.shelf(&format!("{line} --url {}", proxy.url)).await, &["Up to date"]);
        let seen = proxy.exchanges();
        assert!(
            seen.len() > 2
                && seen
                    .iter()
                    .all(|exchange| !exchange.answer.contains("MARK") && !exchange.answer.contains("forwardRef")),
            "{line}"
        );
    }
    assert_eq!(team.git("status --porcelain") + &team.git("-C ../clone status --porcelain"), "");

    team.rewrite("part", "Another part").await;
    assert_eq!(
        team.states().await,
        ["behind .claude/rules/style.md", "behind .cursor/rules/style.mdc", "behind AGENTS.md"]
    );
    team.shelf("pull").await;
    team.write(&[("CLAUDE.md", "Other words.\n")]);
    assert_eq!(team.states().await, ["behind .claude/rules/own.md"]);
}

#[tokio::test]
async fn a_pull_with_flags_removes_only_what_the_library_dropped() {
    let team = Team::new().await;
    for (slug, collection) in [("style", "company"), ("tone", "company"), ("cards", "payments")] {
        team.rule(slug, collection).await;
    }
    let held = || {
        ["style", "tone", "cards"].map(|slug| {
            (team.path(&format!(".cursor/rules/{slug}.mdc")).exists(), team.read("AGENTS.md").contains(slug))
        })
    };
    let pull = async |collection: &str| {
        for format in ["cursor", "codex"] {
            team.shelf(&format!("pull --format {format} --collection {collection}")).await;
        }
    };
    pull("company").await;
    pull("payments --force").await;
    assert_eq!(held(), [(true, true); 3]);
    pull("company --check").await;
    team.change("tone", json!({ "collection_id": "payments" })).await;
    team.set_published("cards", false).await;
    pull("company").await;
    assert_eq!(held(), [(true, true), (false, false), (false, false)]);

    team.app.add_org("other").await;
    team.app.add_person("stranger", &[("other", domain::Role::Member)]).await;
    let mut from_elsewhere = team.command("pull --format cursor");
    from_elsewhere.env("PROMPTSHELF_TOKEN", team.app.token("stranger", "other", false).await);
    says(&exits(2, from_elsewhere).await, &["another organization"]);
    assert_eq!(held()[0], (true, true));
}

#[tokio::test]
async fn detecting_with_no_sign_in_never_drops_the_teams_rules() {
    let team = Team::new().await;
    team.publish("house", "House rule.\n", json!({ "detect": ["react"] })).await;
    team.write(&[("package.json", r#"{"dependencies": {"react": "19"}}"#)]);
    let as_visitor = |flags: &str| team.bare_command(&format!("pull --url {} --detect {flags}", team.app.url));
    for (flags, file) in [
        ("--format cursor", ".cursor/rules/house.mdc"),
        ("--format codex", "AGENTS.md"),
        ("--format copilot --single-file", ".github/copilot-instructions.md"),
    ] {
        team.shelf(&format!("pull --detect {flags}")).await;
        says(&exits(2, as_visitor(flags)).await, &[file, "shelf login"]);
        says(&team.read(file), &["House rule."]);
    }
    exits(0, as_visitor("--format claude")).await;
    team.write(&[("package.json", "{}")]);
    says(&exits(0, as_visitor("--format claude")).await, &["removed .claude/rules/react.md"]);
}

#[tokio::test]
async fn the_lists_of_0_2_0_are_taken_over_with_nothing_lost() {
    let team = Team::new().await;
    for (slug, collection) in [("style", "company"), ("tone", "company"), ("cards", "payments")] {
        team.rule(slug, collection).await;
    }
    let section =
        "<!-- promptshelf:start -->\n## Team rules\n\n### style\n\nOld.\n\n### cards\n\nOld.\n<!-- promptshelf:end -->";
    let list = |paths: &[&str], text: &str| {
        json!(serde_json::Map::from_iter(paths.iter().map(|path| (path.to_string(), hash(text.as_bytes()).into()))))
            .to_string()
    };
    let rules = ["style", "tone", "cards", "gone"].map(|slug| format!(".claude/rules/{slug}.md"));
    let rules = rules.each_ref().map(String::as_str);
    team.write(&rules.map(|path| (path, "Old.\n")));
    team.write(&[
        (rules[1], "Mine.\n"),
        (".promptshelf-claude.json", &list(&rules, "Old.\n")),
        ("AGENTS.md", &format!("Ours.\n\n{section}\n")),
        (".promptshelf-agents-md.json", &list(&["AGENTS.md"], section)),
        (".claude/rules/rust.md", "Built.\n"),
        (".promptshelf-claude-rules.json", &list(&[".claude/rules/rust.md"], "Built.\n")),
        (".cursor/rules/style.mdc", "Old.\n"),
        (".promptshelf-cursor.json", &list(&[".cursor/rules/style.mdc"], "Old.\n")),
    ]);
    team.project(&["claude", "agents-md"], &["company"], "");
    says(&team.exits(1, "pull").await, &["does not name them: cards"]);
    assert_eq!(rules.map(|path| team.read(path)), ["Text of style.\n", "Mine.\n", "Text of cards.\n", ""]);
    says(&team.read("AGENTS.md"), &["Ours.\n", "Text of style.", "Text of cards."]);
    assert_eq!(
        [".claude/rules/rust.md", ".cursor/rules/style.mdc"].map(|path| team.read(path)),
        ["Built.\n", "Old.\n"]
    );
    assert!(!team.git("status --porcelain").contains(".promptshelf"));
    says(&team.shelf("pull --format cursor --collection company").await, &["updated .cursor/rules/style.mdc"]);
    says(&team.shelf("pull --force").await, &["removed .claude/rules/cards.md"]);
}

#[tokio::test]
async fn editors_that_share_a_file_or_a_linked_folder_leave_it_to_each_other() {
    let team = Team::new().await;
    team.rule("style", "company").await;
    team.publish("greet", "Hello.\n", json!({ "kind": "prompt" })).await;
    team.publish("forms", "Fill.\n", json!({ "kind": "skill", "description": "Forms" })).await;
    team.write(&[(".claude/skills/.keep", ""), (".cursor/.keep", "")]);
    std::os::unix::fs::symlink("../.claude/skills", team.path(".cursor/skills")).unwrap();
    team.project(&["claude", "cursor", "codex", "zed", "agents-md"], &["company"], "");
    team.shelf("pull").await;
    says(&team.shelf("pull --force").await, &["Up to date"]);
    team.project(&["claude", "opencode"], &["company"], "");
    team.shelf("pull").await;
    says(&(team.read(".claude/skills/forms/SKILL.md") + &team.read("AGENTS.md")), &["Fill.", "Text of style."]);
    team.project(&["claude"], &["company"], "");
    team.shelf("pull").await;
    assert!(["AGENTS.md", ".rules", ".agents"].iter().all(|path| !team.path(path).exists()));
}

#[tokio::test]
async fn names_that_another_system_cannot_hold_are_told_of() {
    let team = Team::new().await;
    team.rule("aux", "company").await;
    for (slug, name) in [("one", "Fix"), ("two", "fix")] {
        team.publish(slug, slug, json!({ "kind": "prompt", "name": name })).await;
    }
    team.project(&["cursor"], &["company"], "");
    says(
        &team.shelf("pull").await,
        &["Windows cannot hold .cursor/rules/aux.mdc", "take it for .cursor/commands/Fix.md"],
    );
    assert_eq!(fs::read_dir(team.path(".cursor/commands")).unwrap().count(), 1);
    team.set_published("two", false).await;
    team.change("one", json!({ "name": "FIX" })).await;
    team.shelf("pull").await;
    assert_eq!([".cursor/commands/Fix.md", ".cursor/commands/FIX.md"].map(|path| team.read(path)), ["", "one"]);
}

#[tokio::test]
async fn a_kind_that_it_does_not_know_is_named_and_its_files_stay() {
    let team = Team::new().await;
    team.rule("style", "company").await;
    team.project(&["claude"], &["company"], "");
    team.shelf("pull").await;
    team.publish("greet", "Hello", json!({ "kind": "prompt" })).await;
    let newer = Proxy::changing(&team.app.url, |exchange| {
        exchange.answer = exchange.answer.replace("\"kind\":\"rule\"", "\"kind\":\"hook\"")
    })
    .await;
    says(
        &team.shelf(&format!("pull --url {}", newer.url)).await,
        &["style is skipped", "“hook”", "created .claude/commands/greet.md"],
    );
    assert!(team.path(".claude/rules/style.md").exists());
    team.shelf("status --check").await;
}

#[tokio::test]
async fn no_text_from_the_server_steers_the_terminal() {
    const ODD: &str = r"\u001b[2J\u009b\u202e\r\u0007";
    let team = Team::new().await;
    team.publish("style", "ODD\n", json!({ "title": "ODD" })).await;
    team.project(&["claude"], &["company"], "");
    let odd = Proxy::changing(&team.app.url, |exchange| exchange.answer = exchange.answer.replace("ODD", ODD)).await;
    let refusing = Proxy::changing(&team.app.url, |exchange| {
        (exchange.status, exchange.answer) = (400, format!(r#"{{"error": {{"message": "{ODD}"}}}}"#))
    })
    .await;
    team.write(&[(".claude/rules/style.md", "Mine.\n")]);
    for (proxy, line) in [
        (&odd, "diff"),
        (&odd, "diff --json"),
        (&odd, "push .claude"),
        (&refusing, "pull"),
        (&refusing, "status --json"),
    ] {
        let outcome = crate::cli::run(team.command(&format!("{line} --url {}", proxy.url)), "").await;
        let printed = outcome.stdout + &outcome.stderr;
        assert!(
            printed.contains("[2J") && !printed.contains(['\u{1b}', '\u{9b}', '\u{202e}', '\r', '\u{7}']),
            "{line}: {printed:?}"
        );
    }
}
