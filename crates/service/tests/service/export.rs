use domain::{
    Status,
    template::{Kind, Setting},
};
use proptest::{prelude::*, strategy::ValueTree, test_runner::TestRunner};
use service::{
    Admin,
    library::{GroupInput, Place, PromptInput, TextInput},
    transfer::{
        export::Format,
        import::{Options, Outcome},
    },
};
use testkit::{World, new_body, publish};

use crate::{import::import, named};

/// Pieces that have broken one format or another.
const AWKWARD: &str =
    r#"(=|\+|-|@|'|"|;|\t|\n|\r|---\n|# |: |\\|\[|\]|\{|1|no|~|ż|語|🚀|\u{85}|\u{2028}|\u{feff}|\u{7f}| |a){0,9}"#;

pub async fn exported(admin: &Admin, format: Format) -> Vec<u8> {
    let mut export = admin.export(format).await.unwrap();
    let mut file = Vec::new();
    while let Some(bytes) = export.next_bytes().await.unwrap() {
        file.extend(bytes);
    }
    file
}

async fn fill_at_random(admin: &Admin) {
    let mut runner = TestRunner::deterministic();
    let mut text = || AWKWARD.new_tree(&mut runner).unwrap().current();
    for n in 0..40_usize {
        let collection = admin.create_collection(&GroupInput::titled(&format!("{}c", text()))).await.unwrap();
        let input = PromptInput {
            en: TextInput::new(&format!("{}t", text()), &text(), &format!("{}b{}", text(), text())),
            pl: if n % 3 == 0 { TextInput::default() } else { TextInput::new(&text(), &text(), &text()) },
            tags: Some(vec![text(), text()]),
            collection: Some(Place::Existing(collection.id.into())),
            segment: (n % 2 == 0).then(|| Some(Place::Titled(format!("{}s", text())))),
            variables: vec![Setting {
                name: "v".into(),
                kind: Kind::Multiline,
                description: text(),
                choices: Vec::new(),
                default: text(),
            }],
            sort_order: Some(n as i64 - 5),
            note: text(),
            publish: n % 4 != 0,
            ..PromptInput::default()
        };
        let id = admin.create_prompt(&input).await.unwrap().id.into();
        if n % 5 == 1 {
            admin.update_prompt(&id, &new_body(&format!("{}2", text()), Some(true))).await.unwrap();
            admin.set_label(&id, "old", Some(1)).await.unwrap();
            admin.keep_sample_set(&id, "set", Some([(text(), text())].into())).await.unwrap();
        }
        if n % 7 == 0 {
            admin.archive_prompt(&id).await.unwrap();
        }
    }
}

async fn contents(admin: &Admin) -> Vec<String> {
    let mut all = Vec::new();
    for status in [None, Some(Status::Archived)] {
        let filter = service::library::PromptFilter { status, ..Default::default() };
        let prompts = crate::all_of(admin.full_latest_prompts(&filter, &Default::default()).await).await;
        all.extend(
            prompts
                .into_iter()
                .map(|p| format!("{:?}", (p.slug, p.texts, p.tags, p.status, p.sort_order, p.variables))),
        );
    }
    all
}

#[tokio::test]
async fn every_format_survives_a_round_trip_and_a_second_import_changes_nothing() {
    let world = World::new().await;
    let original =
        world.user(&world.add_person("boss", &[("acme", domain::Role::Admin)]).await).await.admin(None).unwrap();
    fill_at_random(&original).await;
    for (format, name) in [(Format::Json, "all.json"), (Format::Csv, "all.csv"), (Format::Markdown, "all.zip")] {
        let org = format.to_string();
        world.add_org(&org).await;
        let file = exported(&original, format).await;
        let (report, lines) = import(&world, &org, &[(name, &file)], &Options::default()).await;
        assert_eq!(report.count(Outcome::Created), 40, "{format}: {lines:#?}");
        let copy = world.admin(&org).await;
        assert_eq!(contents(&copy).await, contents(&original).await, "{format}");
        assert_eq!(String::from_utf8_lossy(&exported(&copy, format).await), String::from_utf8_lossy(&file), "{format}");
        for org in [org.as_str(), "acme"] {
            let (report, lines) = import(&world, org, &[(name, &file)], &Options::default()).await;
            assert_eq!(report.count(Outcome::Skipped), 40, "{format}: {lines:#?}");
        }
    }
}

#[tokio::test]
async fn json_keeps_what_is_waiting_and_on_trial_and_the_flat_formats_keep_it_from_going_live() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let id = named("a");
    publish(&admin, "A", "=live").await;
    admin.update_prompt(&id, &new_body("waiting", Some(false))).await.unwrap();
    admin.start_trial(&id, 2, 30).await.unwrap();
    let csv = String::from_utf8(exported(&admin, Format::Csv).await).unwrap();
    assert!(csv.starts_with("\u{feff}\"slug\",") && csv.contains("\"'=live\"") && !csv.contains("waiting"), "{csv}");

    world.add_org("copy").await;
    import(&world, "copy", &[("a.json", &exported(&admin, Format::Json).await)], &Options::default()).await;
    let copy = world.admin("copy").await.latest_prompt(&id).await.unwrap();
    assert_eq!((copy.version, copy.live_version, copy.trial.map(|trial| trial.percentage)), (2, Some(1), Some(30)));
}

#[tokio::test]
async fn an_export_is_of_one_moment_whatever_happens_while_it_runs() {
    let world = World::new().await;
    let rows: String = (0..210).map(|n| format!("P{n},x\n")).collect();
    import(&world, "acme", &[("a.csv", format!("title,prompt\n{rows}").as_bytes())], &Options::default()).await;
    let admin = world.admin("acme").await;
    for (round, format) in [Format::Json, Format::Csv, Format::Markdown].into_iter().enumerate() {
        let before = exported(&admin, format).await;
        let mut export = admin.export(format).await.unwrap();
        let mut file = Vec::new();
        for _ in 0..3 {
            file.extend(export.next_bytes().await.unwrap().unwrap());
        }
        let prompt = |n: usize| named(&format!("p{}", n + round));
        let reordered = PromptInput {
            sort_order: Some(-1),
            collection: Some(Place::Titled(format!("New {round}"))),
            ..PromptInput::default()
        };
        admin.update_prompt(&prompt(205), &reordered).await.unwrap();
        admin.update_prompt(&prompt(50), &new_body("later", None)).await.unwrap();
        admin.erase_prompt(&prompt(100)).await.unwrap();
        while let Some(bytes) = export.next_bytes().await.unwrap() {
            file.extend(bytes);
        }
        assert!(file == before, "{format}");
    }
}
