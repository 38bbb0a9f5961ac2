//! A file that is pulled for the editor that it was written for.

use serde_json::json;

use super::{Library, files};

const SKILL: &str = "---\nname: bake\n# Ask the baker first.\ndescription: 'Bakes a loaf'\n---\n\nKnead it.\n";
const SUBAGENT: &str =
    "---\nname: taste\ndescription: Tastes it\ntools: Read, Grep\nmodel: haiku\ncolor: red\n---\n\nTaste.\n";

#[tokio::test]
async fn each_editors_files_come_back_at_their_paths_and_a_pull_leaves_their_repository_as_it_is() {
    let repositories: [(&str, &[(&str, &str)]); 8] = [
        (
            "claude",
            &[
                (".claude/agents/taste.md", SUBAGENT),
                (".claude/commands/taste.md", "Have the subagent taste $1"),
                (".claude/commands/oven/clear.md", "\u{feff}---\r\nargument-hint: [a] [b]\r\n---\r\nEmpty it.\r\n"),
                (
                    ".claude/commands/shelf/clear.md",
                    "<!-- made -->\n---\ntitle: Clear\ntags: [a]\nslug: other\n---\nWipe.\n",
                ),
                (".claude/rules/taste.md", "---\npaths:\n  - 'oven/**'\n---\nHot.\n"),
                (".claude/rules/SECURITY.md", "---\ndescription: All of it is here\n---"),
                (".claude/skills/bake/SKILL.md", SKILL),
                (".claude/skills/bake/notes.txt", "one\r\n"),
                ("AGENTS.md", "Weigh in grams.\n"),
                ("CLAUDE.md", "@AGENTS.md\n"),
                ("oven/AGENTS.md", "Wear gloves.\n"),
                ("oven/CLAUDE.md", "See @AGENTS.md, and shut the door.\n"),
            ],
        ),
        (
            "cursor",
            &[
                (".cursorrules", "Old.\n"),
                (
                    ".cursor/rules/a/b.mdc",
                    "---\ndescription: \nglobs: *.{a,b}\nalwaysApply: false\n---\n---\nname: x\n---\nB\n",
                ),
                ("web/.cursor/rules/c.mdc", "---\nalwaysApply: true\n---\nC\n"),
                (".cursor/commands/Do It.md", "---\n\nA rule above.\n"),
                ("AGENTS.md", "Weigh in grams.\n"),
            ],
        ),
        (
            "copilot",
            &[
                (".github/agents/Plan.agent.md", "---\nname: Plan Mode\ndescription: Plans\ntools: []\n---\nPlan.\n"),
                (".github/chatmodes/ask.chatmode.md", "---\ndescription: Asks\ntools: ['codebase']\n---\nAsk.\n"),
                (".github/copilot-instructions.md", "# Ours\n"),
                (".github/prompts/a.prompt.md", "---\nmode: 'agent'\nmodel: GPT-5 (copilot)\n---\nA\n"),
            ],
        ),
        (
            "gemini",
            &[(".gemini/commands/git/fix.toml", "# Ours\nprompt = \"Fix \\\"{{args}}\\\"\"\n"), ("GEMINI.md", "G")],
        ),
        (
            "codex",
            &[
                (".agents/skills/bake/SKILL.md", SKILL),
                (
                    ".codex/agents/taste.toml",
                    "name = 'taste'\ndescription = 'Tastes'\ndeveloper_instructions = '''\nTaste.\n'''\n",
                ),
                ("AGENTS.md", "Weigh in grams.\n"),
                ("oven/AGENTS.md", "Wear gloves.\n"),
            ],
        ),
        (
            "opencode",
            &[
                (
                    ".opencode/agent/taste.md",
                    "---\ndescription: Tastes\nmode: subagent\ntools:\n  write: false\n---\nTaste.\n",
                ),
                (".opencode/commands/fix.md", "Fix $1\n"),
            ],
        ),
        ("junie", &[(".junie/guidelines.md", "Ours.\n"), (".junie/playbook.md", "Plays.\n")]),
        (
            "windsurf",
            &[(".devin/agents/taste/AGENT.md", SUBAGENT), (".windsurf/rules/a.md", "---\ntrigger: manual\n---\nA")],
        ),
    ];
    let library = Library::new().await;
    for (editor, given) in repositories {
        library.write(editor, given);
        library.import(&format!("{editor} --collection {editor}")).await;
        for folder in [editor.to_owned(), format!("empty-{editor}")] {
            assert_eq!(library.pull(editor, &format!("{folder} --collection {editor}")).await, "", "{folder}");
            assert_eq!(library.files(&folder), files(given), "{folder}");
        }
        let again = library.import(&format!("{editor} --collection {editor}")).await;
        assert!(again.contains("0 created, 0 updated"), "{again}");
    }
    assert!(library.live("slug").await.iter().all(|slug| !slug.ends_with("-2")));
}

#[tokio::test]
async fn an_edit_changes_only_its_own_lines_and_what_it_takes_out_reaches_no_member() {
    const RULE: &str =
        "---\n# Why\ndescription:   'Ovens'\nglobs: oven/*\nalwaysApply: false\nowner: Ala\n---\n\nHot.\n";
    const COMMAND: &str = "# Ours\ndescription = 'Fixes' # short\nprompt = '''\nFix it.\n'''\n";
    let (rule, skill) = (".cursor/rules/oven.mdc", ".claude/skills/bake/SKILL.md");
    let (subagent, command) = (".claude/agents/taste.md", ".gemini/commands/fix.toml");
    let library = Library::of(&[(rule, RULE), (skill, SKILL), (subagent, SUBAGENT), (command, COMMAND)]).await;
    let mut expected = library.files("shop");
    for (editor, path, slug, changes, old, new) in [
        ("cursor", rule, "oven", json!({ "title": "Another" }), "", ""),
        ("cursor", rule, "oven", json!({ "markdown_body": "Cold." }), "Hot.", "Cold."),
        ("cursor", rule, "oven", json!({ "globs": ["a/*", "b/*"] }), "oven/*", "a/*,b/*"),
        ("cursor", rule, "oven", json!({ "front_matter": { "team": "x" } }), "owner: Ala", "team: x"),
        ("claude", skill, "bake", json!({ "description": "Bakes: rye" }), "'Bakes a loaf'", "\"Bakes: rye\""),
        ("claude", subagent, "taste", json!({ "tools": ["Read"], "model": null }), ", Grep\nmodel: haiku", ""),
        ("gemini", command, "fix", json!({ "description": "Mends" }), "'Fixes'", "\"Mends\""),
        ("gemini", command, "fix", json!({ "markdown_body": "Go.\n" }), "'''\nFix it.\n'''", "\"\"\"\nGo.\n\"\"\""),
    ] {
        library.edit(slug, changes).await;
        library.pull(editor, "shop").await;
        expected.insert(path.to_owned(), expected[path].replace(old, new));
        assert_eq!(library.files("shop"), expected);
    }
    for (slug, gone) in [("oven", "Ala"), ("bake", "loaf"), ("fix", "Fix it")] {
        assert!(!library.prompt(slug).await.to_string().contains(gone), "{slug}");
    }
    assert!(library.import("shop").await.contains("0 created, 0 updated"));

    library.edit("bake", json!({ "name": "roast" })).await;
    library.pull("claude", "shop").await;
    let renamed = expected.remove(skill).unwrap().replace("name: bake", "name: roast");
    expected.insert(".claude/skills/roast/SKILL.md".to_owned(), renamed);
    assert_eq!(library.files("shop"), expected);
}

#[tokio::test]
async fn a_fetched_prompt_that_is_sent_back_makes_no_version_and_its_name_goes_on_following_its_slug() {
    let library = Library::of(&[(".claude/agents/taste.md", SUBAGENT), (".claude/commands/a/b.md", "B")]).await;
    testkit::publish(&library.app.admin("acme").await, "Plain", "Text").await;
    for slug in ["taste", "b", "plain"] {
        library.edit(slug, library.prompt(slug).await).await;
        assert_eq!(library.prompt(slug).await["version"], 1);
    }
    library.edit("plain", json!({ "slug": "simple" })).await;
    assert_eq!(library.live("name").await, ["a/b", "taste", "simple"]);
    let taste = library.prompt("taste").await;
    assert_eq!(
        (&taste["kind"], &taste["tools"], &taste["model"]),
        (&json!("subagent"), &json!(["Read", "Grep"]), &json!("haiku"))
    );
    assert_eq!(taste["origin"], json!({ "editor": "claude", "path": ".claude/agents/taste.md" }));
    assert_eq!(library.prompt("simple").await.get("origin"), Some(&json!(null)));
    library.edit("simple", json!({ "kind": "subagent", "front_matter": { "tools": "Read", "color": "red" } })).await;
    let simple = library.prompt("simple").await;
    assert_eq!((&simple["tools"], &simple["front_matter"]), (&json!(["Read"]), &json!({ "color": "red" })));
    for changes in [json!({ "name": "../x" }), json!({ "name": "a/.git/b" }), json!({ "tools": ["Read"] })] {
        let answer = library.app.with_token(&library.token).json("PUT", "/api/prompts/admin/prompts/b", changes).await;
        assert_eq!(answer.status, 400, "{}", answer.text);
    }
}

#[tokio::test]
async fn line_ends_and_a_formatters_spacing_are_no_change_and_stay_as_they_are_on_disk() {
    let given = [
        (".claude/commands/fix.md", "---\ndescription: 'Fixes'\n---\n# Fix\n* one\n* two"),
        (".claude/skills/bake/SKILL.md", SKILL),
        (".claude/skills/bake/more.md", "# More\nRye.\n"),
        (".claude/skills/bake/weigh.sh", "#!/bin/sh\necho 1\n"),
    ];
    let library = Library::of(&given).await;
    library.pull("claude", "shop").await;
    let list = std::fs::read_to_string(library.path("shop/promptshelf.lock")).unwrap();
    for (path, text) in given.into_iter().chain([("promptshelf.lock", list.as_str())]) {
        let formatted = text.replace("'Fixes'\n---\n# Fix\n* one\n* two", "\"Fixes\"\n---\n\n# Fix\n\n- one\n- two\n");
        library.write("shop", &[(path, &formatted.replace("More\n", "More\n\n").replace('\n', "\r\n"))]);
    }
    let mut expected = library.files("shop");
    library.pull("claude", "shop").await;
    assert_eq!(std::fs::read_to_string(library.path("shop/promptshelf.lock")).unwrap(), list.replace('\n', "\r\n"));
    std::fs::remove_file(library.path("shop/promptshelf.lock")).unwrap();
    assert!(library.import("shop").await.contains("0 created, 0 updated"));

    // A real change from that checkout brings no CRLF to the script, or to a checkout that has none.
    library.pull("claude", "linux").await;
    library.write("shop", &[(given[1].0, &SKILL.replace("Knead", "Fold").replace('\n', "\r\n"))]);
    assert!(library.import("shop").await.contains("0 created, 1 updated"));
    library.pull("claude", "linux").await;
    assert!(
        library.files("linux")[given[1].0].contains("Fold") && !format!("{:?}", library.files("linux")).contains("\\r")
    );
    library.edit("bake", json!({ "markdown_body": "Rest it." })).await;
    library.pull("claude", "shop").await;
    expected.insert(given[1].0.to_owned(), expected[given[1].0].replace("Knead", "Rest"));
    assert_eq!(library.files("shop"), expected);
}

#[cfg(unix)]
#[tokio::test]
async fn a_link_inside_is_followed_and_stays_and_one_to_a_private_file_or_outside_is_not() {
    let library = Library::new().await;
    library.write("shop", &[(".agents/skills/bake/SKILL.md", SKILL), ("AGENTS.md", "Grams.\n"), (".env", "Hush")]);
    library.write(".", &[("outside.md", "Hush"), ("shop/.claude/commands/fix.md", "Fix\n")]);
    library.write("shop", &[(".git/info/exclude", "mine.md\n"), (".claude/commands/mine.md", "Hush")]);
    let link = |path: &str, target: &str| std::os::unix::fs::symlink(target, library.path("shop").join(path)).unwrap();
    link(".claude/skills", "../.agents/skills");
    link("CLAUDE.md", library.path("shop/AGENTS.md").to_str().unwrap());
    link(".claude/commands/mend.md", "fix.md");
    link(".claude/commands/env.md", "../../.env");
    link(".claude/commands/out.md", "../../../outside.md");
    link(".claude/commands/round", "..");
    library.import("shop").await;
    assert_eq!(library.live("slug").await, ["bake", "fix", "mend", "agents"]);

    let mut expected = library.files("shop");
    library.edit("bake", json!({ "markdown_body": "Fold it." })).await;
    library.edit("agents", json!({ "markdown_body": "Ounces." })).await;
    library.edit("mend", json!({ "markdown_body": "Mend" })).await;
    assert!(library.pull("claude", "shop").await.contains("mend.md is left out"));
    expected.extend(files(&[
        (".agents/skills/bake/SKILL.md", &SKILL.replace("Knead", "Fold")),
        ("AGENTS.md", "Ounces.\n"),
    ]));
    assert_eq!(library.files("shop"), expected);

    link(".cursor", "..");
    let outcome = library.try_pull("cursor", "shop --force").await;
    assert!(!outcome.succeeded && outcome.stderr.contains("leads outside") && !library.path("commands").exists());
}

#[tokio::test]
async fn a_repository_with_files_for_two_editors_is_converted_only_on_request() {
    let given = [(".claude/commands/fix.md", "Fix\n"), (".cursor/rules/a.mdc", "A\n"), ("prompts/note.md", "Note\n")];
    let library = Library::of(&given).await;
    assert!(library.pull("claude", "shop").await.contains("as they were: a, note. They"));
    assert_eq!(library.files("shop"), files(&given));
    library.pull("claude", "shop --convert").await;
    assert_eq!(library.pull("claude", "shop").await, "");
    assert_eq!(library.files("shop").len(), 5);
    assert!(library.import("shop").await.contains("0 created, 0 updated"));
}

#[tokio::test]
async fn another_repositorys_file_of_rules_is_never_replaced_and_our_section_outlasts_the_text_around_it() {
    let library = Library::of(&[("AGENTS.md", "Grams.\n"), ("CLAUDE.md", "Ounces.\n")]).await;
    library.write("other", &[("CLAUDE.md", "Ours.\n")]);
    library.pull("claude", "other --force").await;
    let other = library.files("other");
    assert_eq!((&*other["CLAUDE.md"], &*other[".claude/rules/claude.md"]), ("Ours.\n", "Ounces.\n"));

    assert!(library.pull("codex", "both").await.contains("as they were: claude. They"));
    assert_eq!(library.files("both"), files(&[("AGENTS.md", "Grams.\n")]));
    library.pull("codex", "both --convert").await;
    library.edit("agents", json!({ "markdown_body": "Kilograms." })).await;
    library.pull("codex", "both").await;
    let text = library.files("both")["AGENTS.md"].clone();
    assert!(text.starts_with("Kilograms.\n\n<!-- promptshelf:start") && text.contains("Ounces."), "{text}");
    library.archive("agents").await;
    library.pull("codex", "both").await;
    assert_eq!(library.files("both")["AGENTS.md"], text.replace("Kilograms.\n\n", ""));
}

#[tokio::test]
async fn a_secret_in_a_comment_holds_a_file_back_and_no_stored_path_makes_a_pull_write_elsewhere() {
    let comment = format!("---\n# ghp_{}\ndescription: Fixes\n---\nFix\n", "aB3dE5gH7jK9mN1pQ3sT5vW7yZ9bC1eF3hJ5");
    let library = Library::of(&[(".claude/commands/fix.md", &comment), (".claude/rules/a.md", "@../../b.yml\n")]).await;
    assert_eq!(library.live("slug").await, ["a"]);
    for path in [".github/workflows/b.yml", "b.yml", "../b.md", ".git/hooks/b"] {
        let origin = json!({ "editor": "claude", "path": path, "pointers": [["CLAUDE.md", "@b.yml"]] });
        let details = json!({ "kind": "rule", "always_apply": true, "origin": origin });
        let update = format!(
            "UPDATE prompt_versions SET details = '{details}'; UPDATE organizations SET revision = revision + 1"
        );
        library.app.database.execute(&update).await;
        library.pull("claude", "out").await;
        assert_eq!(Vec::from_iter(library.files("out").into_keys()), [".claude/rules/a.md"], "{path}");
    }
}

#[tokio::test]
async fn what_was_imported_with_no_origin_gains_one_keeps_its_edits_and_is_not_doubled() {
    let given = [
        (".claude/agents/taste.md", SUBAGENT),
        (".claude/commands/oven/clear.md", "Empty it.\n"),
        (".claude/skills/bake/SKILL.md", SKILL),
    ];
    let library = Library::of(&given).await;
    library.edit("bake", json!({ "markdown_body": "\nFold it.\n" })).await;
    // As release 0.2.0 stored them.
    let older = r#"UPDATE prompts SET last_import = NULL, imported_details = '';
                   UPDATE prompt_versions SET details = CASE WHEN details LIKE '%"skill"%' THEN '{"kind":"skill"}' ELSE '{}' END;
                   UPDATE organizations SET revision = revision + 1"#;
    library.app.database.execute(older).await;
    assert!(library.import("shop --collection shop").await.contains("0 created, 3 updated"));
    assert!(library.import("shop --collection shop").await.contains("0 created, 0 updated"));
    library.pull("claude", "empty --collection shop").await;
    assert_eq!(library.files("empty"), files(&[given[0], given[1], (given[2].0, &SKILL.replace("Knead", "Fold"))]));
}
