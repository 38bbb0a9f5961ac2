//! Generated repositories come back byte for byte, also from a library that was exported and imported.

use domain::Role;
use proptest::{collection::vec, prelude::*, sample::select, strategy::ValueTree, test_runner::TestRunner};

use super::{Files, Library};
use crate::{cli::succeeds, programs::pull};

/// `N` stands for a name.
const PLACES: [(&str, &[&str]); 4] = [
    (
        "claude",
        &[
            ".claude/commands/N.md",
            ".claude/commands/N/N.md",
            ".claude/rules/N.md",
            ".claude/agents/N.md",
            ".claude/skills/N/SKILL.md",
            "N/CLAUDE.md",
            "CLAUDE.md",
        ],
    ),
    (
        "cursor",
        &[
            ".cursor/rules/N.mdc",
            "N/.cursor/rules/N/N.mdc",
            ".cursor/commands/N.md",
            ".cursor/agents/N.md",
            "N/AGENTS.md",
        ],
    ),
    (
        "copilot",
        &[
            ".github/prompts/N.prompt.md",
            ".github/instructions/N.instructions.md",
            ".github/agents/N.agent.md",
            ".github/skills/N/SKILL.md",
        ],
    ),
    ("opencode", &[".opencode/commands/N.md", ".opencode/agents/N.md", ".opencode/skills/N/SKILL.md", "AGENTS.md"]),
];
const NAMES: [&str; 6] = ["test", "Test_2", "docs", "admin", "żółw i kot", "a.b"];
const FIELDS: [&str; 18] = [
    "description: Plain: with a colon # and more",
    "description: >-\n  Folded\n  text",
    "description:",
    "name: 'Some Name'",
    "name: test",
    "# A comment",
    "",
    "globs: **/*.{ts,tsx}, a/*",
    "paths:\n    - \"a/**\"",
    "alwaysApply:   true",
    "applyTo: '**'",
    "tools: ['read', \"Bash(git:*)\"]",
    "tools: Read,Grep",
    "model: 1.10",
    "tags: [a, b]",
    "category: Other",
    "argument-hint: [a] [b]",
    "metadata: {\"a\": null}",
];
const LINES: [&str; 10] = [
    "",
    "# Title",
    "* item  ",
    "---",
    "```",
    "\t$1 $ARGUMENTS {{x}} {{> y}}",
    "!`ls` @a.md",
    "key: value",
    "=SUM(1)",
    "żółw 🐢",
];

fn text() -> impl Strategy<Value = String> {
    let front = proptest::option::weighted(0.8, vec(select(&FIELDS[..]), 0..5));
    (front, vec(select(&LINES[..]), 0..5), any::<[bool; 2]>(), 0..4_u8).prop_map(
        |(front, lines, [has_gap, has_end], form)| {
            let front = front.map(|fields| {
                format!("---\n{}---\n", fields.iter().map(|field| format!("{field}\n")).collect::<String>())
            });
            let gap = if has_gap { "\n" } else { "" };
            let text = format!(
                "{}{gap}Some words\n{}{}",
                front.unwrap_or_default(),
                lines.join("\n"),
                if has_end { "\n" } else { "" }
            );
            match form {
                0 => text.replace('\n', "\r\n"),
                1 => format!("\u{feff}{text}"),
                _ => text,
            }
        },
    )
}

fn repository(places: &'static [&'static str]) -> impl Strategy<Value = Files> {
    let file = (select(places), select(&NAMES[..]), text()).prop_map(|(place, name, text)| {
        (place.replace("N/", &format!("{name}/")).replace("/N.", &format!("/{name}.")), text)
    });
    vec(file, 30).prop_map(|files| files.into_iter().chain([("package.json".to_owned(), "{}".to_owned())]).collect())
}

#[tokio::test]
async fn generated_repositories_come_back_before_and_after_an_export() {
    let mut runner = TestRunner::deterministic();
    let library = Library::new().await;
    let mut repositories: Vec<(String, &str, Files)> = Vec::new();
    for (number, (editor, places)) in PLACES.into_iter().cycle().take(12).enumerate() {
        let (name, mut files) = (format!("r{number}"), repository(places).new_tree(&mut runner).unwrap().current());
        files.iter().for_each(|(path, text)| library.write(&name, &[(path, text)]));
        library.import(&format!("{name} --collection {name}")).await;
        library.pull(editor, &format!("{name} --collection {name}")).await;
        assert_eq!(library.files(&name), files);
        files.remove("package.json");
        repositories.push((name, editor, files));
    }
    let mut tokens = vec![library.token.clone()];
    for (format, file) in [("json", "all.json"), ("markdown", "all"), ("csv", "all.csv")] {
        library.app.add_org(format).await;
        library.app.add_person(format, &[(format, Role::Member)]).await;
        succeeds(&library.app.database, &format!("export --org acme --format {format} --out {file}")).await;
        succeeds(&library.app.database, &format!("import {file} --org {format}")).await;
        tokens.push(library.app.token(format, format, false).await);
    }
    for (copy, token) in tokens.iter().enumerate() {
        for (name, editor, files) in &repositories {
            let folder = format!("{name}-{copy}");
            assert!(
                pull(&library.app, token, &format!("--format {editor} --collection {name} --dir {folder}"))
                    .await
                    .succeeded
            );
            let pulled = library.files(&folder);
            files.iter().for_each(|(path, text)| assert_eq!(pulled.get(path), Some(text), "{folder}/{path}"));
            assert_eq!(pulled.len(), files.len(), "{folder}");
        }
    }
}
