//! Whatever can be saved can be exported and imported.

use domain::{Details, PromptKind, template::Setting};
use proptest::{collection::vec, prelude::*, strategy::ValueTree, test_runner::TestRunner};
use serde_json::{Map, Value, json};
use service::{
    Admin,
    library::{Config, PromptInput},
    transfer::{export::Format, import::Options},
};
use testkit::{World, draft, new_body};

use crate::{everything, export::exported, import::import};

const TEXT: &str =
    r#"(\{\{> p0\}\}|\{\{> gone\}\}|\{\{a\}\}|user:\n|---\n|"|'|=|,|\\|\n|ż|\u{202e}|\u{feff}| |a){0,6}"#;

fn config() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        any::<f64>().prop_map(|number| json!(number)),
        any::<i64>().prop_map(Value::from),
        any::<u64>().prop_map(Value::from),
        TEXT.prop_map(Value::from),
        Just(Value::Null),
    ];
    let depth = prop_oneof![4 => 0..3_usize, 1 => 29..34_usize, 1 => 120..127_usize];
    (vec((TEXT, leaf), 0..4), depth).prop_map(|(fields, depth)| {
        let innermost = Value::Object(fields.into_iter().collect::<Map<String, Value>>());
        (0..depth).fold(innermost, |inner, _| json!({ "z": 1, "a": inner }))
    })
}

fn input() -> impl Strategy<Value = PromptInput> {
    let extremes = [0, 10_i64.pow(15), 9 * 10_i64.pow(15), 1 << 53, i64::MAX];
    let sort_order = (proptest::sample::select(extremes.to_vec()), any::<bool>())
        .prop_map(|(size, is_low)| if is_low { -size } else { size });
    let kind =
        proptest::sample::select(vec![PromptKind::Prompt, PromptKind::Rule, PromptKind::Skill, PromptKind::Chat]);
    (TEXT, TEXT, config(), proptest::option::of(sort_order), kind, any::<bool>()).prop_map(
        |(body, hint, config, sort_order, kind, publish)| {
            let mut input = draft("A", &format!("x{body}"));
            input.en.description = Some(format!("d{hint}"));
            PromptInput {
                config: Some(Config::new(&config)),
                variables: vec![Setting { name: "a".into(), description: hint, ..Setting::default() }],
                details: Details::of_kind(kind).into(),
                sort_order,
                publish,
                ..input
            }
        },
    )
}

/// A table has no column for a config.
async fn contents(admin: &Admin, format: Format) -> Vec<String> {
    let told = |prompt: service::library::Prompt| {
        let config = (format == Format::Json).then(|| prompt.config.value().unwrap().to_string());
        format!("{:?}", (prompt.slug, prompt.texts, prompt.details, prompt.sort_order, prompt.variables, config))
    };
    let mut all: Vec<String> = everything(admin).await.into_iter().map(told).collect();
    all.sort();
    all
}

#[tokio::test]
async fn every_export_of_what_was_saved_imports_whole() {
    let mut runner = TestRunner::deterministic();
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for number in 0..120 {
        let input =
            PromptInput { slug: Some(format!("p{number}")), ..input().new_tree(&mut runner).unwrap().current() };
        match admin.create_prompt(&input).await {
            Ok(made) if number % 3 == 0 => {
                drop(admin.update_prompt(&made.id.into(), &new_body("y", Some(true))).await.unwrap())
            }
            Ok(_) => {}
            Err(refusal) => assert!(refusal.code().http_status() < 500, "{refusal}"),
        }
    }
    assert!(world.database.count("prompts").await >= 40);
    for (format, name) in [(Format::Json, "a.json"), (Format::Csv, "a.csv"), (Format::Markdown, "a.zip")] {
        let org = name.replace('.', "-");
        world.add_org(&org).await;
        let (report, lines) =
            import(&world, &org, &[(name, &exported(&admin, format).await)], &Options::default()).await;
        let refused: Vec<_> = lines.iter().filter(|line| line.outcome == domain::Outcome::Refused).collect();
        assert!(report.is_saved, "{name}: {refused:#?}");
        for (copy, original) in
            contents(&world.admin(&org).await, format).await.iter().zip(contents(&admin, format).await)
        {
            assert_eq!(*copy, original, "{name}");
        }
        assert_eq!(report.count(domain::Outcome::Created), everything(&admin).await.len());
    }
}

#[tokio::test]
async fn so_does_an_export_of_the_extremes_that_an_earlier_release_saved() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    admin.create_prompt(&draft("Deep", "x")).await.unwrap();
    let deep = format!("{}1{}", r#"{"a":"#.repeat(126), "}".repeat(126));
    world.database.execute(&format!("UPDATE prompt_versions SET config = '{deep}'")).await;
    world.database.execute("UPDATE prompts SET sort_order = 1000000000000001").await;
    let file = exported(&admin, Format::Json).await;
    world.add_org("copy").await;
    import(&world, "copy", &[("a.json", &file)], &Options::default()).await;
    assert!(exported(&world.admin("copy").await, Format::Json).await == file);
    admin.update_prompt(&crate::named("deep"), &new_body("It can still be edited", None)).await.unwrap();
}
