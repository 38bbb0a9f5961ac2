//! An edit's way back into the library.

use std::fs;

use domain::{Word, editors::Editor};
use serde_json::{Value, json};

use super::{Team, exits, says};

const SKILL: &str = "---\nname: forms\ndescription: Fills in forms\n---\nRun it.\n";

impl Team {
    async fn queue(&self) -> Vec<Value> {
        self.admin.get("/api/prompts/admin/suggestions").await.data().as_array().unwrap().clone()
    }

    async fn decide(&self, suggestion: &Value, verb: &str, body: Value) -> crate::harness::Reply {
        self.admin
            .json(
                "POST",
                &format!("/api/prompts/admin/suggestions/{}/{verb}", suggestion["id"].as_str().unwrap()),
                body,
            )
            .await
    }

    /// Gives how many there were. The next pull must be clean.
    async fn accept_all(&self) -> usize {
        let queue = self.queue().await;
        for suggestion in &queue {
            self.decide(suggestion, "accept", json!({ "publish": true })).await.data();
        }
        self.shelf("pull").await;
        self.shelf("status --check").await;
        queue.len()
    }
}

#[tokio::test]
async fn an_edit_for_any_editor_comes_back_without_its_conversion_and_reaches_the_others() {
    let team = Team::new().await;
    let bodies = [
        ("style", "Keep it short.\n\nrule-0\n", json!({ "globs": ["src/**/*.{ts,tsx}"] })),
        ("fix", "Fix $ARGUMENTS where id = $1, command-0", json!({ "kind": "prompt", "description": "Fixes" })),
        ("forms", "Fill in, skill-0\n", json!({ "kind": "skill", "description": "Forms" })),
        ("taste", "Taste, subagent-0\n", json!({ "kind": "subagent", "description": "Tastes", "tools": ["Read"] })),
    ];
    for (slug, body, fields) in &bodies {
        team.publish(slug, body, fields.clone()).await;
    }
    let mut rounds = [0; 4];
    for editor in Editor::ALL {
        team.project(&[editor.word], &["company"], "");
        team.shelf("pull").await;
        let status = team.json("status").await;
        let paths =
            Vec::from_iter(status["files"].as_array().unwrap().iter().map(|file| file["path"].as_str().unwrap()));
        team.project(&[editor.word, "claude"], &["company"], "");
        team.shelf("pull").await;
        let mut edits = 0;
        for (kind, round) in ["rule", "command", "skill", "subagent"].iter().zip(&mut rounds) {
            let word = format!("{kind}-{round}");
            if let Some(path) = paths.iter().find(|path| **path != ".roomodes" && team.read(path).contains(&word)) {
                *round += 1;
                edits += 1;
                team.replace(path, &word, &format!("{kind}-{round}"));
            }
        }
        for _ in 0..2 {
            team.shelf("push -m Better").await;
        }
        assert!(edits >= 3 && team.accept_all().await == edits, "{}", editor.word);
        for ((slug, body, fields), round) in bodies.iter().zip(rounds) {
            let live = team.live(slug).await;
            assert_eq!(live["markdown_body_en"], body.replace("-0", &format!("-{round}")), "{}", editor.word);
            assert_eq!(
                (&live["description_en"], &live["front_matter"]),
                (&fields["description"], &json!({})),
                "{}",
                editor.word
            );
        }
        says(&team.read(".claude/rules/style.md"), &[&format!("rule-{}", rounds[0])]);
    }
}

#[tokio::test]
async fn pushing_again_changes_the_one_suggestion_and_tells_of_a_decision() {
    let team = Team::new().await;
    team.rule("style", "company").await;
    team.project(&["claude", "cursor"], &["company"], "");
    team.shelf("pull").await;
    says(&team.shelf("push").await, &["Nothing is edited"]);
    team.replace(".claude/rules/style.md", "Text", "Words");
    futures_util::future::join_all([(); 3].map(|()| exits(0, team.command("push -m Why")))).await;
    team.replace(".claude/rules/style.md", "Words", "Lines");
    says(&team.shelf("push -m Why").await, &["updated"]);
    team.replace(".cursor/rules/style.mdc", "Text", "Lines");
    team.shelf("push -m Why").await;
    let [suggestion] = &team.queue().await[..] else { panic!("not one") };
    assert_eq!((&suggestion["markdown_body_en"], &suggestion["note"]), (&json!("Lines of style.\n"), &json!("Why")));

    team.decide(suggestion, "decline", json!({ "reason": "Too vague" })).await.data();
    says(&team.shelf("push -m Why").await, &["declined", "Too vague"]);
    assert!(team.queue().await.is_empty() && team.states().await.len() == 2);
    team.shelf("push -m Please").await;
    team.decide(&team.queue().await[0], "accept", json!({ "publish": false })).await.data();
    says(&team.shelf("push -m Please").await, &["accepted"]);
    team.shelf("pull").await;
    assert!(team.queue().await.is_empty() && team.read(".claude/rules/style.md").starts_with("Lines"));
}

#[tokio::test]
async fn an_edit_that_was_merged_or_reworded_is_clean_for_anyone_and_a_later_one_is_kept() {
    let team = Team::new().await;
    team.publish("part", "Shared.", json!({ "kind": "prompt", "collection_id": "payments" })).await;
    team.publish("style", "One\n\n{{> part}}\n\nTwo\n\nThree\n", json!({})).await;
    team.rule("tone", "company").await;
    team.project(&["cursor", "codex"], &["company"], "");
    team.shelf("pull").await;
    team.rewrite("style", "First\n\n{{> part}}\n\nTwo\n\nThree\n").await;
    let path = ".cursor/rules/style.mdc";
    team.replace(path, "Three", "Third");
    team.replace("AGENTS.md", "Text of tone", "Sound of tone");
    team.shelf("push").await;
    let (queue, edited) = (team.queue().await, team.read(path));
    team.decide(&queue[0], "accept", json!({ "publish": true })).await.data();
    assert_eq!(team.states().await, ["behind .cursor/rules/style.mdc", "both AGENTS.md"]);
    team.decide(&queue[1], "accept", json!({ "publish": true, "markdown_body": "The admin's words.\n" })).await.data();
    let stored = team.admin.get("/api/prompts/admin/prompts/style").await.data();
    assert_eq!(stored["markdown_body_en"], "First\n\n{{> part}}\n\nTwo\n\nThird\n");

    team.replace(path, "Two", "Second");
    assert_eq!(team.states().await[0], format!("both {path}"));
    team.write(&[(path, &edited)]);
    team.app.add_person("colleague", &[("acme", domain::Role::Member)]).await;
    let mut by_colleague = team.command("pull");
    by_colleague.env("PROMPTSHELF_TOKEN", team.app.token("colleague", "acme", false).await);
    exits(0, by_colleague).await;
    says(&team.read("AGENTS.md"), &["First", "Third", "The admin's words."]);
    team.write(&[(path, &edited)]);
    assert_eq!(team.states().await, [format!("edited {path}")]);
}

#[tokio::test]
async fn settings_and_a_skills_files_go_back_too() {
    let team = Team::new().await;
    let rule = "---\n# Ours\nglobs: api/*\nalwaysApply: false\n---\nBe short.\n";
    let files =
        [("SKILL.md", SKILL), ("run.sh", "#!/bin/sh\necho one\n"), ("old.txt", "Old\n"), ("kept.txt", "Kept\n")];
    let files = files.map(|(name, text)| (format!(".claude/skills/forms/{name}"), text));
    team.import(&files.each_ref().map(|(path, text)| (path.as_str(), *text))).await;
    team.import(&[
        (".cursor/rules/api.mdc", rule),
        (".claude/agents/taste.md", "---\nname: taste\ndescription: Tastes\ntools: Read\n---\nTaste.\n"),
    ])
    .await;
    team.project(&["claude", "cursor", "gemini"], &["company"], "");
    team.shelf("pull").await;
    team.replace(".claude/rules/api.md", "api/*", "web/*");
    team.replace(".claude/agents/taste.md", "tools: Read", "tools: Read, Grep\ncolor: red");
    team.write(&[
        (".gemini/skills/forms/run.sh", "#!/bin/sh\r\necho two\r\n"),
        (".gemini/skills/forms/new.txt", "New\n"),
        (".gemini/skills/forms/.env", "A=1"),
    ]);
    fs::remove_file(team.path(".gemini/skills/forms/old.txt")).unwrap();
    team.shelf("push").await;
    team.shelf("push .gemini/skills/forms").await;
    let queue = team.queue().await;
    assert_eq!(
        queue[0]["details"],
        json!({ "file:new.txt": "New\n", "file:old.txt": null, "file:run.sh": "#!/bin/sh\necho two\n" })
    );
    let page =
        team.admin.get(&format!("/prompts/admin/suggestions?open={}", queue[0]["id"].as_str().unwrap())).await.text;
    says(&page, &["old.txt (removed)", "new.txt", "two"]);
    assert_eq!(team.accept_all().await, 3);
    assert_eq!(team.read(".cursor/rules/api.mdc"), rule.replace("api/*", "web/*"));
    let held = ["run.sh", "new.txt", "old.txt", "kept.txt", ".env"]
        .map(|name| team.read(&format!(".claude/skills/forms/{name}")));
    assert_eq!(held, ["#!/bin/sh\necho two\n", "New\n", "", "Kept\n", ""]);
    let taste = team.live("taste").await;
    assert_eq!((&taste["tools"], &taste["front_matter"]), (&json!(["Read", "Grep"]), &json!({ "color": "red" })));

    team.replace(".cursor/rules/api.mdc", "web/*", "mine/*");
    team.shelf("push").await;
    team.change("api", json!({ "globs": ["theirs/*"] })).await;
    assert_eq!(
        team.decide(&team.queue().await[0], "accept", json!({ "publish": true })).await.refusal(),
        "409 CONFLICT globs"
    );
}

#[tokio::test]
async fn a_new_file_is_sent_only_when_named_and_comes_back_byte_for_byte() {
    let team = Team::new().await;
    team.project(&["claude", "cursor"], &["company", "payments"], "");
    let new = [
        (".claude/commands/orders/fill.md", "---\r\nargument-hint: [id]\r\n---\r\nFill $1.\r\n"),
        (".cursor/rules/api.mdc", "---\nglobs: api/*\n---\n# Handlers\n"),
        (".claude/skills/forms/SKILL.md", SKILL),
        (".claude/skills/forms/a/b.txt", concat!("ghp_", "a1B2c3D4e5F6g7H8i9J0k1L2m3N4o5P6q7R8")),
    ];
    team.write(&new);
    team.shelf("push").await;
    assert!(team.queue().await.is_empty());
    for _ in 0..2 {
        team.shelf(&format!("push {} {} .claude/skills/forms", new[0].0, new[1].0)).await;
    }
    assert_eq!(team.queue().await[2]["warnings"][0]["code"], "secret");
    assert_eq!(team.accept_all().await, 3);
    assert_eq!(new.map(|(path, _)| team.read(path)), new.map(|(_, text)| text));
    let listed = team.admin.get("/api/prompts?collection=payments").await;
    assert_eq!(listed.column("name"), ["orders/fill", "api", "forms"]);
    assert_eq!(listed.data()[1]["globs"], json!(["api/*"]));
}

#[tokio::test]
async fn what_cannot_go_back_is_named_and_the_rest_is_sent() {
    let team = Team::new().await;
    team.rule("style", "company").await;
    team.publish("taste", "Taste.\n", json!({ "kind": "subagent", "description": "Tastes" })).await;
    team.project(&["cursor", "codex", "roo"], &["company"], "");
    team.shelf("pull").await;
    team.replace(".cursor/rules/style.mdc", "Text", "Words");
    team.replace(".cursor/agents/taste.md", "---\nTaste.", "is_background: true\n---\nTaste more.");
    team.replace("AGENTS.md", "### style", "### Style of ours");
    team.replace(".roomodes", "Taste.", "Bite.");
    says(
        &team.exits(2, "push").await,
        &["is_background", "Put the headings back", ".roomodes was not sent", "suggested .cursor/rules/style.mdc"],
    );
    team.write(&[
        ("notes.md", "A"),
        (".claude/commands/a.md", "---\ncollection_slug: a\n---\nA"),
        (".claude/commands/a.local.md", "A"),
    ]);
    fs::write(team.path(".claude/commands/b.md"), b"\xff\xfd").unwrap();
    for (path, told) in [
        ("notes.md", "no editor reads"),
        ("nothing.md", "no such file"),
        ("../home", "is not in"),
        (".claude/commands/a.md", "was not sent"),
        (".claude/commands/a.local.md", "was not sent"),
        (".claude/commands/b.md", "UTF-8"),
    ] {
        says(&team.exits(2, &format!("push {path}")).await, &[told]);
    }
    assert_eq!(team.queue().await.len(), 1);
}

#[tokio::test]
async fn a_polish_file_changes_the_polish_text() {
    let team = Team::new().await;
    team.publish("style", "Be short.\n", json!({ "title_pl": "Styl", "markdown_body_pl": "Pisz krótko.\n" })).await;
    team.project(&["claude"], &["company"], "language = 'pl'");
    team.shelf("pull").await;
    team.replace(".claude/rules/style.md", "krótko", "zwięźle");
    team.shelf("push").await;
    team.accept_all().await;
    let live = team.live("style").await;
    assert_eq!(
        (&live["markdown_body_en"], &live["markdown_body_pl"]),
        (&json!("Be short.\n"), &json!("Pisz zwięźle.\n"))
    );
}

#[tokio::test]
async fn a_later_push_keeps_the_note_and_the_files_that_were_named_before() {
    let team = Team::new().await;
    team.import(&[(".claude/skills/forms/SKILL.md", SKILL), (".claude/skills/forms/old.txt", "Old\n")]).await;
    team.project(&["claude"], &["company"], "");
    team.shelf("pull").await;
    team.write(&[(".claude/skills/forms/new.txt", "New\n"), (".claude/skills/forms/SKILL.md.orig", SKILL)]);
    fs::remove_file(team.path(".claude/skills/forms/old.txt")).unwrap();
    says(&team.shelf("push .claude/skills/forms -m Why").await, &["with new.txt", "without old.txt"]);
    team.replace(".claude/skills/forms/SKILL.md", "Run it", "Start it");
    team.write(&[(".claude/skills/forms/scratch.txt", "Mine\n")]);
    says(&team.shelf("push").await, &["updated", "scratch.txt is new or gone"]);
    let suggestion = &team.queue().await[0];
    assert_eq!(suggestion["details"], json!({ "file:new.txt": "New\n", "file:old.txt": null }));
    assert_eq!((&suggestion["note"], &suggestion["markdown_body_en"]), (&json!("Why"), &json!("Start it.\n")));

    fs::remove_file(team.path(".claude/skills/forms/new.txt")).unwrap();
    team.shelf("push .claude/skills/forms").await;
    assert!(team.queue().await[0]["details"].get("file:new.txt").is_none());
}

#[tokio::test]
async fn what_is_no_edit_of_an_item_is_not_sent_and_can_be_dropped_alone() {
    let team = Team::new().await;
    team.publish("style", "Be short.\n", json!({ "globs": ["src/**"] })).await;
    team.rule("tone", "company").await;
    team.write(&[(".claude/rules/tone.md", "My own.\n")]);
    team.project(&["claude", "codex"], &["company"], "exclude = ['slip']");
    says(&team.exits(1, "pull").await, &["“slip”"]);
    team.replace("AGENTS.md", "src/**", "web/**");
    team.replace(".claude/rules/style.md", "Be short.", "<<<<<<< HEAD\nA\n=======\nB\n>>>>>>> b");
    says(&team.exits(2, "push").await, &["A line that the pull added", "merge conflict", "only if you name it"]);
    assert!(team.queue().await.is_empty());
    team.exits(1, "pull --force AGENTS.md .claude/rules/style.md").await;
    assert_eq!(team.states().await, ["both .claude/rules/tone.md"]);
    team.shelf("push .claude/rules/tone.md").await;
    assert_eq!(team.queue().await[0]["markdown_body_en"], "My own.\n");
}

#[tokio::test]
async fn an_edit_goes_on_from_ones_own_accepted_one_but_does_not_undo_an_admins_words() {
    let team = Team::new().await;
    team.rule("style", "company").await;
    team.project(&["claude"], &["company"], "");
    for (acceptance, status) in
        [(json!({ "publish": true }), 200), (json!({ "publish": true, "markdown_body": "Ours.\n" }), 409)]
    {
        team.shelf("pull --force").await;
        team.replace(".claude/rules/style.md", "style", "fast style");
        team.shelf("push").await;
        team.replace(".claude/rules/style.md", "fast style", "faster style");
        team.decide(&team.queue().await[0], "accept", acceptance).await.data();
        team.shelf("push").await;
        assert_eq!(team.decide(&team.queue().await[0], "accept", json!({ "publish": true })).await.status, status);
    }
}

#[tokio::test]
async fn a_new_file_reaches_the_other_editors_beside_imported_ones() {
    let team = Team::new().await;
    team.import(&[(".claude/rules/style.md", "Be short.\n")]).await;
    team.project(&["claude", "cursor"], &["company"], "");
    team.shelf("pull").await;
    team.write(&[(".cursor/rules/db.mdc", "---\nalwaysApply: true\n---\nUse indexes.\n")]);
    team.shelf("push .cursor/rules/db.mdc").await;
    team.accept_all().await;
    says(&team.read(".claude/rules/db.md"), &["Use indexes."]);
}
