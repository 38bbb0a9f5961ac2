//! Each kind, written for each editor. Other people's readers of these files run in `end2end/`.

use std::{fs, path::Path};

use domain::{Role, Word, editors::Editor, skill::SkillFile};
use serde_json::json;
use service::library::{DetailsInput, PromptInput};
use testkit::skill;

use crate::{cli::succeeds, harness::TestApp, programs::pull};

const COMMAND: &str = "---\ndescription: Fix one\nargument-hint: \"[ticket]\"\n---\nFix $ARGUMENTS\n";
const SKILL: &str = "---\nname: forms\ndescription: Fills in forms.\nlicense: MIT\n---\nRun it.\n";
const CURSOR_RULE: &str = "---\ndescription: Handlers\nglobs: **/*.ts,api/*\nalwaysApply: false\n---\nBe short.\n";
const PATHS_RULE: &str = "---\ndescription: Handlers\npaths:\n  - \"**/*.ts\"\n  - api/*\n---\nBe short.\n";
const PROSE_RULE: &str = "Apply this only to files that match `**/*.ts`, `api/*`.\n\nBe short.\n";

pub fn write(root: &Path, files: &[(&str, &str)]) {
    for (path, text) in files {
        fs::create_dir_all(root.join(path).parent().unwrap()).unwrap();
        fs::write(root.join(path), text).unwrap();
    }
}

/// Where the prompt, the rule and the skill's folder go, and what the first two files hold.
fn expected(editor: &str) -> [&'static str; 5] {
    let offered = "```markdown\nFix $ARGUMENTS\n```";
    match editor {
        "cursor" => {
            [".cursor/commands/fix.md", "Fix $ARGUMENTS\n", ".cursor/rules/style.mdc", CURSOR_RULE, ".cursor/skills"]
        }
        "copilot" => [
            ".github/prompts/fix.prompt.md",
            "---\ndescription: \"Fix one\"\nargument-hint: \"[ticket]\"\n---\nFix $ARGUMENTS\n",
            ".github/instructions/style.instructions.md",
            "---\ndescription: Handlers\napplyTo: \"**/*.ts,api/*\"\n---\nBe short.\n",
            ".github/skills",
        ],
        "claude" => [
            ".claude/commands/fix.md",
            "argument-hint: [ticket]\n---\nFix $ARGUMENTS\n",
            ".claude/rules/style.md",
            PATHS_RULE,
            ".claude/skills",
        ],
        "windsurf" => [
            ".windsurf/workflows/fix.md",
            COMMAND,
            ".windsurf/rules/style.md",
            "---\ntrigger: glob\ndescription: Handlers\nglobs: \"**/*.ts,api/*\"\n---\nBe short.\n",
            ".windsurf/skills",
        ],
        "cline" => [".clinerules/workflows/fix.md", COMMAND, ".clinerules/style.md", PATHS_RULE, ".cline/skills"],
        "roo" => [".roo/commands/fix.md", COMMAND, ".roo/rules/style.md", PROSE_RULE, ".roo/skills"],
        "junie" => [
            ".junie/commands/fix.md",
            "allowPromptArgument: true\nargument-hint: \"[ticket]\"\n---\nFix $prompt\n",
            ".junie/guidelines.md",
            PROSE_RULE,
            ".junie/skills",
        ],
        "aider" => [
            "CONVENTIONS.md",
            offered,
            "CONVENTIONS.md",
            "- `.agents/skills/forms/SKILL.md`: Fills in forms.",
            ".agents/skills",
        ],
        "zed" => [
            ".agents/skills/fix/SKILL.md",
            "name: fix\ndescription: Fix one\ndisable-model-invocation: true\n",
            ".rules",
            PROSE_RULE,
            ".agents/skills",
        ],
        "gemini" => [
            ".gemini/commands/fix.toml",
            "description = \"Fix one\"\nargument-hint = \"[ticket]\"\nprompt = \"\"\"\nFix {{args}}\n\"\"\"\n",
            "GEMINI.md",
            PROSE_RULE,
            ".gemini/skills",
        ],
        "agents-md" => ["AGENTS.md", offered, "AGENTS.md", PROSE_RULE, ".agents/skills"],
        "codex" => [
            ".agents/skills/fix/SKILL.md",
            "name: fix\ndescription: Fix one\n---\n",
            "AGENTS.md",
            PROSE_RULE,
            ".agents/skills",
        ],
        "opencode" => [".opencode/commands/fix.md", COMMAND, "AGENTS.md", PROSE_RULE, ".opencode/skills"],
        "markdown" => ["prompts/fix.md", "Fix $ARGUMENTS\n", "rules/style.md", CURSOR_RULE, "skills"],
        other => panic!("{other} has no test"),
    }
}

#[tokio::test]
async fn each_editor_gets_each_kind_in_its_own_place_and_format_and_importing_that_gives_it_again() {
    let app = TestApp::new().await;
    app.person("ala", Role::Member).await;
    let root = app.database.folder.path();
    write(
        &root.join("source"),
        &[
            (".claude/commands/fix.md", &COMMAND.replace('"', "")),
            (".claude/skills/forms/SKILL.md", SKILL),
            (".claude/skills/forms/a/b.txt", "\u{feff}one\r\n"),
            (".cursor/rules/style.mdc", CURSOR_RULE),
        ],
    );
    succeeds(&app.database, "import source --org acme --publish").await;
    let token = app.token("ala", "acme", false).await;
    for Editor { word, rules, prompts, .. } in Editor::ALL {
        for flags in ["", "--check"] {
            let outcome = pull(&app, &token, &format!("--format {word} --dir {word} {flags}")).await;
            assert!(outcome.succeeded && outcome.stderr.is_empty(), "{word}: {}", outcome.stderr);
        }
        let read = |folder: &str, path: &str| fs::read_to_string(root.join(folder).join(path)).expect(path);
        let [prompt_path, prompt, rule_path, rule, skills] = expected(word);
        assert!(read(word, prompt_path).contains(prompt), "{word}: {}", read(word, prompt_path));
        assert!(read(word, rule_path).contains(rule), "{word}: {}", read(word, rule_path));
        assert_eq!(read(word, &format!("{skills}/forms/SKILL.md")), SKILL);
        assert_eq!(read(word, &format!("{skills}/forms/a/b.txt")), "\u{feff}one\r\n");

        let org = format!("copy-{word}");
        app.add_org(&org).await;
        app.add_person(&org, &[(&org, Role::Member)]).await;
        succeeds(&app.database, &format!("import {word} --org {org} --publish")).await;
        assert!(
            pull(&app, &app.token(&org, &org, false).await, &format!("--format {word} --dir {org}")).await.succeeded
        );
        for path in [prompts.map(|_| prompt_path), rules.map(|_| rule_path)].into_iter().flatten() {
            assert_eq!(read(&org, path), read(word, path), "{word}");
        }
    }
}

#[cfg(unix)]
#[tokio::test]
async fn a_pull_follows_a_skills_files_as_they_change_and_refuses_paths_that_a_server_should_not_have() {
    use std::os::unix::fs::PermissionsExt;
    let app = TestApp::new().await;
    app.person("ala", Role::Member).await;
    let admin = app.admin("acme").await;
    let token = app.token("ala", "acme", false).await;
    let folder = app.database.folder.path().join("out/skills/forms");
    let run = async || pull(&app, &token, "--format markdown --dir out").await;
    admin.create_prompt(&skill("Forms", Vec::new())).await.unwrap();
    for (path, content, executable) in [
        ("run", "a\r\n", false),
        ("run", "a\n", false),
        ("run", "a\n", true),
        ("run/x", "a\n", true),
        ("run", "b", false),
    ] {
        let file = SkillFile { path: path.into(), executable, ..admin.upload_file(content.into()).await.unwrap() };
        let details = DetailsInput { files: Some(vec![file]), ..DetailsInput::default() };
        admin
            .update_prompt(&domain::Reference::new("forms"), &PromptInput { details, ..PromptInput::default() })
            .await
            .unwrap();
        assert_eq!(run().await.stderr, "");
        let may_run = folder.join(path).metadata().unwrap().permissions().mode() & 0o100 != 0;
        assert_eq!((fs::read_to_string(folder.join(path)).unwrap().as_str(), may_run), (content, executable));
    }

    fs::remove_file(folder.join("run")).unwrap();
    std::os::unix::fs::symlink("../../../outside", folder.join("run")).unwrap();
    assert!(run().await.stderr.contains("through a link"));
    fs::remove_file(folder.join("run")).unwrap();
    for (paths, why) in [(["../../../outside", "b"], "inside the skill"), (["a", "A"], "same name")] {
        let details = json!({ "kind": "skill", "files": paths.map(|path| json!({ "path": path })) });
        app.database
            .execute(&format!(
                "UPDATE prompt_versions SET details = '{details}'; UPDATE organizations SET revision = revision + 1"
            ))
            .await;
        assert!(run().await.stderr.contains(why), "{paths:?}");
    }
    assert!(!app.database.folder.path().join("outside").exists());
}

#[tokio::test]
async fn a_section_leaves_the_rest_of_its_file_and_a_pull_warns_of_a_file_that_hides_it() {
    let app = TestApp::new().await;
    app.person("ala", Role::Member).await;
    let root = app.database.folder.path();
    write(root, &[("in/style.mdc", CURSOR_RULE), ("out/GEMINI.md", "Mine.\n"), ("out/AGENTS.md", "Mine.\n")]);
    succeeds(&app.database, "import in --org acme --publish").await;
    let token = app.token("ala", "acme", false).await;
    for (editor, warning) in [
        ("junie", "only AGENTS.md, and not .junie/guidelines.md"),
        ("zed", "only .rules, and not AGENTS.md"),
        ("gemini", ""),
    ] {
        let outcome = pull(&app, &token, &format!("--format {editor} --dir out")).await;
        assert!(outcome.succeeded && outcome.stderr.contains(warning), "{}", outcome.stderr);
    }
    app.admin("acme").await.archive_prompt(&domain::Reference::new("style")).await.unwrap();
    assert!(pull(&app, &token, "--format gemini --dir out --force").await.succeeded);
    let left = fs::read_to_string(root.join("out/GEMINI.md")).unwrap();
    assert_eq!(left, "Mine.\n");
}
