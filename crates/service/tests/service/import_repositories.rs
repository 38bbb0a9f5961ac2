//! A repository with its editors' folders.

use domain::PromptKind;
use service::transfer::{
    export::Format,
    import::{Options, Outcome},
};
use testkit::{World, draft};

use crate::{
    everything,
    export::exported,
    import::{Files, import, zip},
    named,
};

/// As a zip, whose name stands for the repository's.
async fn import_repository(world: &World, name: &str, files: Files<'_>, dry_run: bool) -> String {
    let options = Options { dry_run, ..Options::default() };
    import(world, "acme", &[(&format!("{name}.zip"), &zip(files))], &options).await.0.to_string()
}

#[tokio::test]
async fn each_editors_rule_keeps_when_it_applies() {
    let world = World::new().await;
    let rules = [
        (".claude/rules/a.md", "---\npaths:\n  - \"src/**\"\n---\n", "a src/** false"),
        (".claude/rules/b.md", "", "b  true"),
        (".clinerules/c.md", "", "c  true"),
        (
            ".cursor/rules/d.mdc",
            "---\ndescription:\nglobs: **/*.{ts,tsx}, a/*\nalwaysApply: false\n---\n",
            "d **/*.{ts,tsx}+a/* false",
        ),
        (".cursor/rules/e.mdc", "", "e  false"),
        (".cursorrules", "", "cursorrules  true"),
        (".github/copilot-instructions.md", "", "copilot-instructions  true"),
        (".github/instructions/f.instructions.md", "---\napplyTo: '**'\n---\n", "f ** true"),
        (".github/instructions/g.instructions.md", "---\napplyTo: \"*.py,*.pyi\"\n---\n", "g *.py+*.pyi false"),
        (".roo/rules-ask/h", "", "h  false"),
        (".windsurf/rules/i.md", "---\ntrigger: glob\nglobs: *.go\n---\n", "i *.go false"),
        (".windsurf/rules/j.md", "---\ntrigger: manual\nglobs: *.go\n---\n", "j  false"),
        ("AGENTS.md", "", "agents  true"),
        ("api/CLAUDE.md", "", "api-claude api/** false"),
        ("notes/k.md", "---\nalwaysApply: true\n---\n", "k  true"),
    ];
    let texts = rules.map(|(path, top, _)| format!("{top}The rule of {path} here."));
    let files: Vec<(&str, &[u8])> = rules.iter().zip(&texts).map(|(rule, text)| (rule.0, text.as_bytes())).collect();
    import(&world, "acme", &files, &Options::default()).await;
    let told = everything(&world.admin("acme").await).await.into_iter().map(|rule| {
        assert!(rule.details.kind == PromptKind::Rule && rule.texts.en.body.starts_with("The rule"), "{rule:?}");
        format!("{} {} {}", rule.slug, rule.details.globs.join("+"), rule.details.always_apply)
    });
    assert_eq!(told.collect::<Vec<_>>(), rules.map(|rule| rule.2));
}

#[tokio::test]
async fn a_repository_gives_its_instructions_and_the_report_says_why_not_the_rest() {
    let world = World::new().await;
    let pulled = "Ours.\n\n<!-- promptshelf:start -->\nPulled.\n<!-- promptshelf:end -->\n";
    let skipped = [
        (".claude/commands/README.md", "docs"),
        (".claude/settings.json", "own data"),
        (".git/HEAD", "version control"),
        (".github/pull_request_template.md", "docs"),
        (".obsidian/app.json", "settings"),
        (".trash/old.md", "bin"),
        ("README.md", "docs"),
        ("__MACOSX/._a.md", "archiver"),
        ("data/posts.csv", "own data"),
        ("docs/commands/init.md", "docs"),
        ("go.mod", "not read"),
        ("node_modules/x/AGENTS.md", "dependencies"),
        ("notes.md", "docs"),
        ("vendor/x/CLAUDE.md", "dependencies"),
    ];
    let mut files: Vec<(&str, &[u8])> =
        skipped.iter().map(|(path, _)| (*path, &b"title,content\nA,\xff\xfe text"[..])).collect();
    files.extend::<[(&str, &[u8]); 6]>([
        (".claude/commands/changelog.md", b"# Write the changelog\nText"),
        (".claude/commands/git/skill.md", b"Not a skill."),
        ("AGENTS.md", pulled.as_bytes()),
        ("CLAUDE.md", b"@AGENTS.md\n"),
        ("prompts/own.md", b"Ours."),
        ("team-prompts.csv", b"title,prompt\nRow,x"),
    ]);
    let (report, lines) = import(&world, "acme", &files, &Options::default()).await;
    assert!(report.is_saved, "{lines:#?}");
    for (path, why) in skipped.into_iter().chain([("CLAUDE.md", "points to")]) {
        let line = lines.iter().find(|line| format!("{path}/").starts_with(&format!("{}/", line.origin))).expect(path);
        assert!(line.outcome == Outcome::Skipped && line.reason.to_string().contains(why), "{line:?}");
    }
    let prompts = everything(&world.admin("acme").await).await;
    assert_eq!(
        prompts.iter().map(|p| p.slug.as_str()).collect::<Vec<_>>(),
        ["changelog", "skill", "agents", "own", "row"]
    );
    assert_eq!(prompts[2].texts.en.body, "Ours.\n");
}

#[tokio::test]
async fn a_plain_folder_keeps_its_readme_and_a_collection_called_vendor() {
    let world = World::new().await;
    let files: Files = &[("README.md", b"a"), ("docs/b.md", b"b"), ("rules/c.md", b"c"), ("vendor/d.md", b"d")];
    assert_eq!(import(&world, "acme", files, &Options::default()).await.0.count(Outcome::Created), 4);
    assert!(everything(&world.admin("acme").await).await.iter().all(|p| p.details.kind == PromptKind::Prompt));
}

#[tokio::test]
async fn a_changed_file_is_a_new_version_and_its_namesake_from_elsewhere_is_another_prompt() {
    let world = World::new().await;
    let rule = ".cursor/rules/style.mdc";
    let first: Files = &[
        (".claude/commands/api/review.md", b"One"),
        (".claude/commands/web/review.md", b"Two"),
        (".claude/commands/web/look.md", b"# Review\nTwo"),
        (".cursor/commands/review.md", b"One"),
        (rule, b"---\nglobs: a\n---\nText"),
    ];
    for (name, files, expected) in [
        ("shop", first, "5 created, 0 updated, 0 skipped"),
        ("shop", first, "0 created, 0 updated, 5 skipped"),
        ("shop-main", first, "0 created, 0 updated, 5 skipped"),
        ("shop", &[(rule, b"---\nglobs: b\n---\nText")], "0 created, 1 updated, 0 skipped"),
        ("shop", first, "0 created, 1 updated, 4 skipped"),
        ("blog", &[(rule, b"---\nglobs: c\n---\nText")], "1 created, 0 updated, 0 skipped"),
    ] {
        for dry_run in [true, false] {
            assert_eq!(
                import_repository(&world, name, files, dry_run).await,
                format!("{expected}, 0 refused"),
                "{name} {dry_run}"
            );
        }
    }
    let told = everything(&world.admin("acme").await).await.into_iter().map(|p| format!("{} {}", p.slug, p.version));
    assert_eq!(
        told.collect::<Vec<_>>(),
        ["review 1", "look 1", "web-review 1", "review-2 1", "style 3", "style-rule 1"]
    );
}

#[tokio::test]
async fn a_rule_that_was_once_imported_as_a_prompt_becomes_a_rule() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    admin.create_prompt(&draft("Style", "Text")).await.unwrap();
    for text in ["Text", "More text"] {
        let file = format!("---\nglobs: a\n---\n{text}");
        let told = import_repository(&world, "shop", &[("style.mdc", file.as_bytes())], false).await;
        assert_eq!(told, "0 created, 1 updated, 0 skipped, 0 refused");
    }
    assert_eq!(admin.latest_prompt(&named("style")).await.unwrap().details.globs, ["a"]);
}

#[tokio::test]
async fn our_own_export_is_read_whatever_its_prompts_are_called_and_wherever_it_lies() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for collection in ["node_modules", "docs", "commands", "skills"] {
        for slug in ["readme", "skill", "system"] {
            let place = service::library::Place::Slugged { slug: collection.into(), title: collection.into() };
            let slug = if collection == "skills" { slug.to_owned() } else { format!("{slug}-{collection}") };
            let input = service::library::PromptInput {
                collection: Some(place),
                segment: Some(Some(service::library::Place::Titled("Rules".into()))),
                pl: service::library::TextInput::new("T", "", "Tekst"),
                slug: Some(slug),
                ..draft("T", "---\nglobs: a\n---\nText")
            };
            admin.create_prompt(&input).await.unwrap();
        }
    }
    for (format, name) in [(Format::Markdown, "all.zip"), (Format::Json, "all.json"), (Format::Csv, "all.csv")] {
        let org = format.to_string();
        world.add_org(&org).await;
        let file = exported(&admin, format).await;
        import(&world, &org, &[(".claude/commands/x.md", b""), (name, &file)], &Options::default()).await;
        let told = async |org: &str| {
            everything(&world.admin(org).await)
                .await
                .into_iter()
                .map(|p| (p.slug, p.texts, p.details))
                .collect::<Vec<_>>()
        };
        assert_eq!(told(&org).await, told("acme").await, "{format}");
    }
}

#[tokio::test]
async fn instructions_are_told_from_what_lies_around_them() {
    let world = World::new().await;
    let read = [
        (".claude/commands/readme.md", "", "readme prompt Readme"),
        (".cursor/rules/naming/RULE.md", "---\ndescription: Names\n---\n", "naming rule Naming"),
        ("My Prompts/Email.md", "", "email prompt Email"),
        ("commands/docs/api.md", "", "api prompt Api"),
        ("commands/system.md", "# System check\n", "system prompt System check"),
        ("commands/test/unit.md", "---\nslug: {phase}\ntitle: null\n---\n", "unit prompt Unit"),
        ("forms/Skill.md", "---\nname: forms\ndescription: Forms\n---\n", "forms skill forms"),
    ];
    let skipped = [
        ".claude/hooks/notes.txt",
        ".claude/plans/plan.md",
        ".kiro/specs/login/tasks.md",
        "My Prompts/sketch.excalidraw.md",
        "docs/commands/init.md",
        "prompts/requirements.txt",
    ];
    let texts: Vec<(&str, String)> = (read.iter().map(|(path, top, _)| (*path, format!("{top}Text of {path} here."))))
        .chain(skipped.map(|path| (path, "Not for an assistant.".to_owned())))
        .collect();
    let files: Vec<(&str, &[u8])> = texts.iter().map(|(path, text)| (*path, text.as_bytes())).collect();
    import(&world, "acme", &files, &Options::default()).await;
    let all = everything(&world.admin("acme").await).await;
    assert!(all.iter().all(|one| !one.details.always_apply));
    let mut told: Vec<String> =
        all.iter().map(|one| format!("{} {} {}", one.slug, one.details.kind, one.texts.en.title)).collect();
    let mut wanted = read.map(|one| one.2);
    told.sort();
    wanted.sort();
    assert_eq!(told, wanted);
}

#[tokio::test]
async fn a_packages_data_is_no_prompt_even_with_no_editors_folder() {
    let world = World::new().await;
    let files: Files<'_> = &[
        ("skills/forms/SKILL.md", b"---\nname: forms\ndescription: Forms\n---\nFill it in."),
        ("tokenizer/config.json", br#"{"tokens": {"1": {"content": "<|end|>"}}}"#),
        ("tokenizer/merges.txt", b"a b"),
    ];
    import(&world, "acme", files, &Options::default()).await;
    assert_eq!(everything(&world.admin("acme").await).await.len(), 1);
}

#[tokio::test]
async fn front_matter_in_odd_hands_is_read_as_meant() {
    let world = World::new().await;
    let notion = format!("Brief {}.md", "a".repeat(32));
    let files: Files<'_> = &[
        ("a.mdc", b"---\nglobs:\n  - \"*.a\"\n  #- \"*.b\"\n  - \"*.c\"\n---\nA."),
        ("b.mdc", b"---\nGlobs: *.ts *.tsx\nAlwaysApply: true\ntitle: \"A\" and \"B\"\n---\nB."),
        ("c.mdc", b"---\ndescription: first\nsecond line\nversion: 1\n---\nC."),
        ("d.prompt.md", b"---\nprompt: Write a poem\n---\n"),
        (&notion, b"# Brief\n\nInstructions: be brief\n\nThen summarise."),
    ];
    import(&world, "acme", files, &Options::default()).await;
    let all = everything(&world.admin("acme").await).await;
    let one = |slug: &str| all.iter().find(|one| one.slug.as_str() == slug).unwrap();
    assert_eq!(one("a").details.globs, ["*.a", "*.c"]);
    assert_eq!((one("b").details.globs.len(), one("b").details.always_apply), (2, true));
    assert_eq!(one("b").texts.en.title, "\"A\" and \"B\"");
    assert_eq!(
        (&*one("c").texts.en.description, &*one("c").details.front_matter),
        ("first second line", "version: 1\n")
    );
    assert_eq!(one("d").texts.en.body, "Write a poem");
    assert_eq!(one("brief").texts.en.body, "Instructions: be brief\n\nThen summarise.");
}
