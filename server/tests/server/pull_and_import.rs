//! A repository that is both imported from and pulled into.

use std::{collections::BTreeSet, fs};

use domain::{Reference, Role, Word, editors::Editor};
use service::library::{PromptInput, TextInput};

use crate::{cli::succeeds, harness::TestApp, programs::pull, pull_kinds::write};

const REPOSITORY: [(&str, &str); 4] = [
    (".claude/commands/fix.md", "---\ndescription: Fix one\n---\nFix $ARGUMENTS\n"),
    (".claude/skills/forms/SKILL.md", "---\nname: forms\ndescription: Fills in forms.\n---\nRun it.\n"),
    (".claude/skills/forms/notes.txt", "one\n"),
    (".cursor/rules/style.mdc", "---\ndescription: Handlers\nglobs: api/*\n---\nBe short.\n"),
];

/// Gives a member's token.
async fn import(app: &TestApp, files: &[(&str, &str)]) -> String {
    app.person("ala", Role::Member).await;
    write(&app.database.folder.path().join("repository"), files);
    succeeds(&app.database, "import repository --org acme --publish").await;
    app.token("ala", "acme", false).await
}

#[tokio::test]
async fn what_a_pull_wrote_is_not_imported_again_even_after_the_library_has_moved_on() {
    let app = TestApp::new().await;
    let token = import(&app, &REPOSITORY).await;
    for Editor { word, .. } in Editor::ALL {
        assert!(
            pull(&app, &token, &format!("--format {word} --dir repository --convert --force")).await.succeeded,
            "{word}"
        );
    }
    let en = TextInput { body: Some("Mend $ARGUMENTS\n".into()), ..TextInput::default() };
    let newer = PromptInput { en, ..PromptInput::default() };
    app.admin("acme").await.update_prompt(&Reference::new("fix"), &newer).await.unwrap();
    // As Git checks it out on Windows.
    write(app.database.folder.path(), &[("repository/.cursor/commands/fix.md", "Fix $ARGUMENTS\r\n")]);

    for flags in ["--dry-run", ""] {
        let report = succeeds(&app.database, &format!("import repository --org acme --publish {flags}")).await;
        assert!(report.contains("0 created, 0 updated"), "{report}");
        assert!(report.contains("a pull wrote it, nobody has changed it, and fix is in the library"), "{report}");
    }
    assert_eq!((app.database.count("prompts").await, app.database.count("prompt_versions").await), (3, 4));
}

#[tokio::test]
async fn any_work_on_pulled_files_is_imported() {
    let cases = [
        ("skills/forms/notes.txt", Some("two\n")),
        ("skills/forms/notes.txt", None),
        ("skills/forms/more.txt", Some("one\n")),
        ("skills/forms/SKILL.md", Some("---\nname: forms\ndescription: Fills in forms.\n---\nWalk.\n")),
        ("prompts/fix.md", Some("Mend it\n")),
        ("prompts/fix.pl.md", Some("Napraw to\n")),
    ];
    let app = TestApp::new().await;
    let token = import(&app, &REPOSITORY).await;
    for (n, (path, text)) in cases.into_iter().enumerate() {
        assert!(pull(&app, &token, &format!("--format markdown --dir copy-{n}")).await.succeeded);
        let path = app.database.folder.path().join(format!("copy-{n}/{path}"));
        text.map_or_else(|| fs::remove_file(&path), |text| fs::write(&path, text)).unwrap();
        let report = succeeds(&app.database, &format!("import copy-{n} --org acme --dry-run")).await;
        assert_eq!(report.matches("a pull wrote it").count(), 2, "{path:?}: {report}");
        assert!(!report.contains("0 created, 0 updated"), "{path:?}: {report}");
    }
}

#[tokio::test]
async fn a_damaged_list_hides_no_file_and_a_sound_one_none_that_the_library_lacks() {
    let app = TestApp::new().await;
    let token = import(&app, &REPOSITORY).await;
    assert!(pull(&app, &token, "--format claude --dir copy").await.succeeded);
    app.add_org("other").await;
    let list = app.database.folder.path().join("copy/promptshelf.lock");
    let sound = fs::read_to_string(&list).unwrap();
    let odd = ["../repository", "", ".claude"]
        .map(|path| serde_json::json!({ "path": path, "targets": ["claude"], "hash": "x" }));
    let odd = serde_json::json!({ "format": 1, "files": odd }).to_string();
    for text in [sound.as_str(), &sound[..40], "", "[1]", &odd] {
        fs::write(&list, text).unwrap();
        let report = succeeds(&app.database, "import copy --org other --dry-run").await;
        assert!(report.contains("3 created, 0 updated, 0 skipped, 0 refused"), "{text}: {report}");
        assert!(
            ["as fix", "as the rule style", "as the skill forms"].iter().all(|new| report.contains(new)),
            "{report}"
        );
        let report = succeeds(&app.database, "import copy --org acme --dry-run").await;
        assert_eq!(report.contains("a pull wrote it"), text == sound, "{text}: {report}");
        assert_eq!(report.contains("promptshelf.lock is damaged"), !text.trim().ends_with('}'), "{text}: {report}");
    }
}

#[tokio::test]
async fn a_rule_that_the_editors_own_file_holds_already_is_not_pulled_beside_it() {
    const RULES: &str = "# House rules\r\n\r\nRun the tests.\r\n";
    let app = TestApp::new().await;
    let token = import(&app, &[("AGENTS.md", RULES), REPOSITORY[3]]).await;
    for Editor { word, rules_file, rules, .. } in Editor::ALL.iter().filter(|editor| editor.shares_rules_file()) {
        let folder = app.database.folder.path().join(word);
        let says = |path: String| fs::read_to_string(folder.join(path)).unwrap_or_default().matches("Run the").count();
        let places = BTreeSet::from([rules_file.to_string(), "AGENTS.md".to_owned()]);
        let times = || places.iter().cloned().chain(rules.map(|rules| rules.file("agents"))).map(says).sum::<usize>();
        write(&folder, &[(rules_file, RULES)]);
        for flags in ["", "--check"] {
            let outcome = pull(&app, &token, &format!("--format {word} --dir {word} {flags}")).await;
            assert!(outcome.succeeded && !outcome.stdout.contains(&format!("created {rules_file}")), "{word}");
        }
        assert_eq!(times(), 1, "{word}");

        fs::remove_dir_all(&folder).unwrap();
        write(&folder, &[(rules_file, "Other words.\n")]);
        assert!(pull(&app, &token, &format!("--format {word} --dir {word}")).await.succeeded);
        assert_eq!(times(), 1, "{word}");
    }
}

#[tokio::test]
async fn a_byte_order_mark_neither_doubles_a_rule_nor_damages_the_list() {
    let app = TestApp::new().await;
    let token = import(&app, &[("AGENTS.md", "\u{feff}Run the tests.\n"), REPOSITORY[3]]).await;
    let path = |name: &str| app.database.folder.path().join("repository").join(name);
    for _ in 0..2 {
        let outcome = pull(&app, &token, "--format agents-md --dir repository").await;
        assert!(outcome.succeeded, "{}", outcome.stderr);
        assert_eq!(fs::read_to_string(path("AGENTS.md")).unwrap().matches("Run the tests.").count(), 1);
        let list = path("promptshelf.lock");
        fs::write(&list, format!("\u{feff}{}", fs::read_to_string(&list).unwrap())).unwrap();
    }
}

#[tokio::test]
async fn what_a_pull_from_the_rules_builder_wrote_is_not_imported_unless_it_was_changed() {
    let app = TestApp::new().await;
    write(app.database.folder.path(), &[("shop/Cargo.toml", "[dependencies]\naxum = \"0.8\"\n")]);
    for format in ["cursor", "claude", "agents-md"] {
        assert!(pull(&app, "", &format!("--format {format} --dir shop --detect")).await.succeeded);
    }
    let report = succeeds(&app.database, "import shop --org acme").await;
    assert!(report.contains("0 created") && report.contains("the Rules Builder wrote it"), "{report}");
    write(app.database.folder.path(), &[("shop/.cursor/rules/rust.mdc", "Our own words.\n")]);
    assert!(succeeds(&app.database, "import shop --org acme").await.contains("1 created"));
}

#[cfg(unix)]
#[tokio::test]
async fn no_name_steers_the_terminal() {
    const NAME: &str = "a\u{1b}[2J\u{9b}\u{202E}\rb";
    let app = TestApp::new().await;
    let manifest = r#"{"dependencies": {"react": "19"}}"#;
    for (file, text) in [("package.json", manifest), ("x-requirements.txt", "Many words, here!"), ("Cargo.toml", "[")] {
        write(app.database.folder.path(), &[(&format!("shop/{NAME}/{file}"), text)]);
        let outcome = pull(&app, "", "--format cursor --dir shop --detect").await;
        let printed = outcome.stdout + &outcome.stderr;
        assert!(printed.contains("[2J") && !printed.contains(['\u{1b}', '\u{9b}', '\u{202E}', '\r']), "{printed:?}");
    }
}
