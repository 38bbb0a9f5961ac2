//! Rules and skills beside prompts.

use domain::{Details, ErrorCode, PromptKind, skill::SkillFile, template::Setting};
use service::{
    Admin,
    library::{DetailsInput, Place, PromptFilter, PromptInput, TextInput},
    transfer::{
        export::Format,
        import::{Options, Outcome},
    },
};
use testkit::{World, draft, publish, skill};

use crate::{code, everything, export::exported, faulty_fields, import::import, named, titles};

fn with(details: DetailsInput) -> PromptInput {
    PromptInput { details, activate: Some(false), ..PromptInput::default() }
}

fn rule(title: &str) -> PromptInput {
    let details = Details {
        front_matter: "status: evergreen\nowner:\n  team: web\n".into(),
        globs: vec!["**/*.{ts,tsx}".into(), "[Mm]akefile".into(), "=a #b".into()],
        detect: vec!["@scope/name".into()],
        ..Details::of_kind(PromptKind::Rule)
    };
    let variables = vec![Setting { name: "team".into(), ..Setting::default() }];
    PromptInput { details: details.into(), variables, publish: true, ..draft(title, "{{team}} ${HOME}") }
}

async fn file(admin: &Admin, path: &str, content: &[u8]) -> SkillFile {
    SkillFile { path: path.into(), ..admin.upload_file(content.to_vec()).await.unwrap() }
}

#[tokio::test]
async fn a_change_of_kind_scope_or_files_is_a_version_that_waits_like_any_text() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    admin.create_prompt(&rule("Style")).await.unwrap();
    admin.create_prompt(&skill("Forms", vec![file(&admin, "a.txt", b"live").await])).await.unwrap();
    publish(&admin, "Plain", "x").await;
    let files = Some(vec![file(&admin, "a.txt", b"waiting").await, file(&admin, "b.txt", b"new").await]);
    for (slug, details) in [
        ("style", DetailsInput { globs: Some(vec!["a, b".into()]), ..DetailsInput::default() }),
        ("forms", DetailsInput { files, ..DetailsInput::default() }),
        ("plain", DetailsInput { kind: Some(PromptKind::Rule), ..DetailsInput::default() }),
    ] {
        for _ in 0..2 {
            let saved = admin.update_prompt(&named(slug), &with(details.clone())).await.unwrap();
            assert_eq!((saved.version, saved.live_version), (2, Some(1)), "{slug}");
        }
    }
    let member = world.member("ala").await;
    let live = member.prompt(&named("forms")).await.unwrap();
    assert_eq!(member.skill_file(&live, "a.txt").await.unwrap(), b"live");
    assert_eq!(code(member.skill_file(&live, "b.txt").await), ErrorCode::NotFound);
    for (kind, title) in [(PromptKind::Prompt, "Plain"), (PromptKind::Rule, "Style"), (PromptKind::Skill, "Forms")] {
        for query in ["", title] {
            assert_eq!(
                titles(&member, PromptFilter { kind: Some(kind), query: query.into(), ..Default::default() }).await,
                [title]
            );
        }
    }
    let variables = member.prompt(&named("style")).await.unwrap().variables_in(Default::default());
    assert_eq!(variables.iter().map(|variable| variable.setting.name.as_str()).collect::<Vec<_>>(), ["team"]);
}

#[tokio::test]
async fn a_save_is_held_to_the_specification_and_to_its_own_organizations_uploads() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    world.add_org("other").await;
    let foreign = file(&world.admin("other").await, "a", b"theirs").await;
    let plain = || skill("Forms", Vec::new());
    let described = |text: &str| PromptInput { en: TextInput::new("Forms", text, "x"), ..plain() };
    for (input, field) in [
        (PromptInput { slug: Some("my_skill".into()), ..plain() }, "slug"),
        (skill(&"long ".repeat(14), Vec::new()), "slug"),
        (described(""), "description_en"),
        (described(&"ż".repeat(1_025)), "description_en"),
        (skill("Forms", vec![foreign]), "files"),
        (skill("Forms", vec![file(&admin, "../a", b"x").await]), "files"),
        (
            PromptInput {
                details: DetailsInput { globs: Some(vec!["a".into()]), ..Default::default() },
                ..draft("A", "x")
            },
            "globs",
        ),
    ] {
        assert_eq!(faulty_fields(admin.create_prompt(&input).await), [field]);
    }
    admin.create_prompt(&described(&"ż".repeat(1_024))).await.unwrap();
}

#[tokio::test]
async fn content_goes_when_its_last_holder_is_erased_or_nobody_saved_it_for_a_month() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let shared = file(&admin, "a", b"shared").await;
    for title in ["One", "Two"] {
        admin
            .create_prompt(&skill(title, vec![shared.clone(), file(&admin, "b", title.as_bytes()).await]))
            .await
            .unwrap();
    }
    file(&admin, "c", b"abandoned").await;
    admin.erase_prompt(&named("one")).await.unwrap();
    assert_eq!(world.database.count("file_parts").await, 3);
    world.database.execute("UPDATE file_parts SET stored_at = 0").await;
    file(&admin, "d", b"fresh").await;
    assert_eq!(world.database.count("file_parts").await, 3);
    let two = admin.latest_prompt(&named("two")).await.unwrap();
    assert_eq!(admin.skill_file(&two, "a").await.unwrap(), b"shared");
}

#[tokio::test]
async fn every_export_keeps_kinds_and_all_but_csv_keep_files() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    admin.create_prompt(&rule("Style")).await.unwrap();
    let files =
        vec![file(&admin, "SKILL.pl.md", b"\0\xff\r\n").await, file(&admin, "node_modules/run", b"#!/bin/sh").await];
    let polish = TextInput::new("Formularze", "Opis", "Tekst");
    admin.create_prompt(&PromptInput { pl: polish, ..skill("Forms", files) }).await.unwrap();
    let hinted = DetailsInput { front_matter: Some("z: 1\nargument-hint: [a] [b]".into()), ..Default::default() };
    let beside =
        PromptInput { segment: Some(Some(Place::Titled("Forms".into()))), details: hinted, ..draft("Ask", "$1") };
    admin.create_prompt(&beside).await.unwrap();

    for (format, name) in [(Format::Json, "a.json"), (Format::Markdown, "a.zip"), (Format::Csv, "a.csv")] {
        let org = format.to_string();
        world.add_org(&org).await;
        let export = exported(&admin, format).await;
        let (report, lines) = import(&world, &org, &[(name, &export)], &Options::default()).await;
        assert_eq!(report.to_string(), "3 created, 0 updated, 0 skipped, 0 refused", "{lines:#?}");
        let copy = world.admin(&org).await;
        for (ours, mut theirs) in everything(&admin).await.into_iter().zip(everything(&copy).await) {
            if format == Format::Csv {
                theirs.details.files.clone_from(&ours.details.files);
            } else if ours.details.kind == PromptKind::Skill {
                assert_eq!(copy.skill_file(&theirs, "SKILL.pl.md").await.unwrap(), b"\0\xff\r\n");
            }
            assert_eq!(
                (ours.slug, ours.texts, ours.details, ours.variables),
                (theirs.slug, theirs.texts, theirs.details, theirs.variables)
            );
        }
        assert_eq!(
            import(&world, "acme", &[(name, &export)], &Options::default()).await.0.count(Outcome::Skipped),
            3,
            "{format}"
        );
    }
}

#[tokio::test]
async fn uploading_a_file_again_renews_its_thirty_days() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for content in ["again", "once"] {
        admin.upload_file(content.into()).await.unwrap();
    }
    let twenty_days_pass = format!("UPDATE file_parts SET stored_at = stored_at - {}", 20 * 24 * 3_600_000_i64);
    world.database.execute(&twenty_days_pass).await;
    let again = admin.upload_file("again".into()).await.unwrap();
    world.database.execute(&twenty_days_pass).await;
    let next = admin.upload_file("next".into()).await.unwrap();
    assert_eq!(
        world.database.texts("SELECT sha256 FROM file_parts ORDER BY stored_at").await,
        [again.sha256, next.sha256]
    );
}
