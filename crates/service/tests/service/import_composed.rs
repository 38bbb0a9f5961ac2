//! Chats and includes, on their way in and out.

use domain::{PromptKind, chat};
use serde_json::{Value, json};
use service::transfer::{
    export::Format,
    import::{Options, Outcome},
};
use testkit::{World, new_body, publish};

use crate::{export::exported, import::import, named};

fn langfuse(name: &str, prompt: Value) -> Value {
    json!({ "name": name, "version": 1, "prompt": prompt, "labels": ["production"] })
}

async fn read(world: &World, org: &str, slug: &str) -> String {
    world.admin(org).await.prompt(&named(slug)).await.unwrap().texts.en.body
}

#[tokio::test]
async fn a_whole_may_stand_before_its_part_and_every_export_brings_both_back() {
    let world = World::new().await;
    let system = json!({ "role": "system", "content": "@@@langfusePrompt:name=tone|version=1@@@\nuser:" });
    let file = json!([
        langfuse("answer", json!([system, { "type": "placeholder", "name": "earlier" }])),
        langfuse("letter", json!("Dear all. {{> tone}} {{> footer}}")),
        langfuse("odd", json!([{ "role": "tool", "content": "x" }])),
        langfuse("tone", json!("Be kind.")),
    ]);
    let (report, _) = import(&world, "acme", &[("a.json", file.to_string().as_bytes())], &Options::default()).await;
    assert_eq!([Outcome::Created, Outcome::Skipped].map(|outcome| report.count(outcome)), [3, 1]);
    for (format, name) in [(Format::Json, "a.json"), (Format::Csv, "a.csv"), (Format::Markdown, "a.zip")] {
        let org = format.to_string();
        world.add_org(&org).await;
        import(&world, &org, &[(name, &exported(&world.admin("acme").await, format).await)], &Options::default()).await;
    }
    for org in ["acme", "json", "csv", "markdown"] {
        assert_eq!(read(&world, org, "letter").await, "Dear all. Be kind. {{> footer}}", "{org}");
        let answer = world.admin(org).await.prompt(&named("answer")).await.unwrap();
        let messages = json!([{ "role": "system", "content": "Be kind.\nuser:" }, { "placeholder": "earlier" }]);
        assert_eq!(
            (answer.details.kind, json!(chat::read(&answer.texts.en.body))),
            (PromptKind::Chat, messages),
            "{org}"
        );
    }
}

#[tokio::test]
async fn the_json_export_keeps_what_each_include_was_bound_to() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    publish(&admin, "Part", "Text").await;
    admin.create_prompt(&testkit::draft("Whole", "{{> part}} {{> later}}")).await.unwrap();
    // As release 0.2.0 stored a partial that led nowhere.
    world.database.execute("DELETE FROM prompt_includes WHERE part_id IS NULL").await;
    admin.set_published(&named("whole"), Some(true)).await.unwrap();
    publish(&admin, "Later", "Not meant").await;
    let renamed = service::library::PromptInput { slug: Some("renamed".into()), ..new_body("New text", None) };
    admin.update_prompt(&named("part"), &renamed).await.unwrap();
    world.add_org("copy").await;
    let file = exported(&admin, Format::Json).await;
    import(&world, "copy", &[("a.json", &file)], &Options::default()).await;
    assert_eq!(read(&world, "copy", "whole").await, "New text {{> later}}");
    assert_eq!(exported(&world.admin("copy").await, Format::Json).await, file);
}

#[tokio::test]
async fn an_import_that_would_break_an_include_saves_nothing_and_its_preview_says_so() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    publish(&admin, "Part", "Text").await;
    publish(&admin, "Whole", "{{> part}}").await;
    for (rows, words) in [
        ("part,Part,Text,draft", "included by published prompts: whole"),
        ("part,Part,{{> whole}},published", "circle"),
        ("a,A,{{> b}},published\nb,B,Secret,draft", "b, which is not published"),
        ("a,A,@@@langfusePrompt:name=gone|version=1@@@,published", "gone, which does not exist"),
    ] {
        let file = format!("slug,title,body,status\n{rows}\n");
        for dry_run in [true, false] {
            // Skipping is no help where a prompt that is here would be broken.
            let options = Options { dry_run, skip_refused: rows.starts_with("part"), ..Options::default() };
            let (report, lines) = import(&world, "acme", &[("a.csv", file.as_bytes())], &options).await;
            let last = lines.last().unwrap();
            assert!(
                !report.is_saved
                    && report.is_blocked
                    && last.outcome == Outcome::Refused
                    && last.reason.to_string().contains(words),
                "{lines:#?}"
            );
        }
        assert_eq!(
            (world.database.count("prompt_versions").await, read(&world, "acme", "whole").await),
            (2, "Text".to_owned())
        );
    }
}

#[tokio::test]
async fn when_refusals_are_skipped_a_new_prompt_with_a_broken_include_stays_a_draft() {
    let world = World::new().await;
    let file = "slug,title,body,status\nouter,Outer,{{> a}},published\na,A,{{> b}},published\nb,B,Secret,draft
c,C,@@@langfusePrompt:name=gone|version=1@@@,published\nwhole,Whole,{{> fine}}!,published\nfine,Fine,Text,published";
    for dry_run in [true, false] {
        let options = Options { dry_run, skip_refused: true, ..Options::default() };
        let (report, _) = import(&world, "acme", &[("a.csv", file.as_bytes())], &options).await;
        let notes: Vec<String> = report.notes.iter().map(ToString::to_string).collect();
        let held: Vec<&str> = notes.iter().filter_map(|note| Some(note.split_once(" stays a draft")?.0)).collect();
        assert_eq!((held, report.is_saved), (vec!["outer", "a", "c"], !dry_run));
    }
    let live = "SELECT p.slug FROM prompts p JOIN listings l ON l.prompt_id = p.id WHERE l.is_live = 1 ORDER BY 1";
    assert_eq!(world.database.texts(live).await, ["fine", "whole"]);
    assert_eq!(read(&world, "acme", "whole").await, "Text!");
}

#[tokio::test]
async fn the_messages_and_settings_of_prompty_and_github_models_are_read() {
    let world = World::new().await;
    let prompty = "---\nname: A\nmodel:\n  parameters:\n    temperature: 0.5\n---\nBe brief.\n\n# User[name=\"Ann\"]:\n{{question}}\n";
    let github = "name: B\nmodelParameters:\n  temperature: 0.5\nmessages:\n  - role: system\n    content: Be brief.\n  - role: user\n    content: '{{question}}'\n";
    let files = [("a.prompty", prompty), ("b.prompt.yml", github), ("C.PROMPTY", prompty), ("d.prompt.YML", github)]
        .map(|(name, text)| (name, text.as_bytes()));
    import(&world, "acme", &files, &Options::default()).await;
    for slug in ["a", "b", "c", "d"] {
        let prompt = world.admin("acme").await.latest_prompt(&named(slug)).await.unwrap();
        assert_eq!(
            (prompt.details.kind, prompt.config.value().unwrap()),
            (PromptKind::Chat, json!({ "temperature": 0.5 }))
        );
        assert_eq!(prompt.texts.en.body, "system:\nBe brief.\n\nuser:\n{{question}}");
    }
    assert!(!import(&world, "acme", &files, &Options::default()).await.0.has_changes());
}
