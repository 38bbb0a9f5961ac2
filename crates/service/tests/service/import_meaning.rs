//! An import gives members the text that the file meant, and none that was withdrawn.

use serde_json::json;
use service::{
    Admin,
    library::{Pick, PromptInput},
    transfer::{export::Format, import::Options},
};
use testkit::{World, new_body, publish};

use crate::{export::exported, import::import, import_again::run, named};

fn pinned(version: i64) -> String {
    format!("@@@langfusePrompt:name=tone|version={version}@@@")
}

async fn served(admin: &Admin, slug: &str) -> Option<String> {
    admin.pick_prompt(&named(slug), &Pick::Production).await.ok().map(|prompt| prompt.texts.en.body)
}

fn file_name(format: Format) -> &'static str {
    match format {
        Format::Json => "a.json",
        Format::Csv => "a.csv",
        Format::Markdown => "a.zip",
    }
}

#[tokio::test]
async fn a_pin_in_our_export_follows_its_version_to_the_number_that_it_gets_here() {
    for format in [Format::Json, Format::Csv, Format::Markdown] {
        let world = World::new().await;
        world.add_org("there").await;
        let (here, there) = (world.admin("acme").await, world.admin("there").await);
        publish(&there, "Tone", "First").await;
        import(&world, "acme", &[("a.json", &exported(&there, Format::Json).await)], &Options::default()).await;
        here.update_prompt(&named("tone"), &new_body("Local draft", Some(false))).await.unwrap();
        there.update_prompt(&named("tone"), &new_body("Their second", Some(true))).await.unwrap();
        publish(&there, "Letter", &pinned(2)).await;

        let file = exported(&there, format).await;
        for is_first in [true, false] {
            let options = Options { publish: true, ..Options::default() };
            let (report, lines) = import(&world, "acme", &[(file_name(format), &file)], &options).await;
            assert_eq!(report.has_changes(), is_first, "{lines:#?}");
            assert_eq!(served(&here, "letter").await.as_deref(), Some("Their second"), "{format:?}");
        }
    }
}

#[tokio::test]
async fn a_pin_in_langfuses_export_does_too_whichever_comes_first_in_the_file() {
    let row = |name: &str, version: i64, text: &str| json!({ "name": name, "version": version, "prompt": text, "config": {}, "labels": if text == "First" { json!([]) } else { json!(["production"]) } });
    for is_reversed in [false, true] {
        let world = World::new().await;
        let admin = world.admin("acme").await;
        run(&world, "a.json", &json!([row("tone", 1, "First")]).to_string(), true).await;
        admin.update_prompt(&named("tone"), &new_body("Local draft", Some(false))).await.unwrap();
        let mut rows = vec![row("tone", 1, "First"), row("tone", 2, "Their second"), row("letter", 1, &pinned(2))];
        if is_reversed {
            rows.reverse();
        }
        for _ in 0..2 {
            let lines = run(&world, "a.json", &json!(rows).to_string(), true).await;
            assert_eq!(served(&admin, "letter").await.as_deref(), Some("Their second"), "{lines:#?}");
        }
        assert_eq!(world.database.count("prompt_versions").await, 4);
    }
}

#[tokio::test]
async fn a_pin_to_a_version_that_is_not_in_the_file_never_gives_a_local_draft() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    publish(&admin, "Tone", "First").await;
    admin.update_prompt(&named("tone"), &new_body("Local draft", Some(false))).await.unwrap();
    let file = json!([{ "name": "letter", "version": 1, "prompt": pinned(2), "config": {}, "labels": ["production"] }]);
    let options = Options { publish: true, skip_refused: true, ..Options::default() };
    import(&world, "acme", &[("a.json", file.to_string().as_bytes())], &options).await;
    assert_eq!((served(&admin, "letter").await, world.database.count("prompts").await), (None, 2));
}

#[tokio::test]
async fn an_include_keeps_its_part_in_every_export_after_another_prompt_took_the_old_slug() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    publish(&admin, "Voice", "The meant one").await;
    publish(&admin, "Letter", "{{> voice}}, @@@langfusePrompt:name=voice|label=production@@@").await;
    let renamed = PromptInput { slug: Some("manner".into()), ..PromptInput::default() };
    admin.update_prompt(&named("voice"), &renamed).await.unwrap();
    publish(&admin, "Voice", "The newcomer").await;
    for (format, org) in [(Format::Json, "json"), (Format::Csv, "csv"), (Format::Markdown, "markdown")] {
        world.add_org(org).await;
        let file = exported(&admin, format).await;
        import(&world, org, &[(file_name(format), &file)], &Options::default()).await;
        assert_eq!(
            served(&world.admin(org).await, "letter").await.as_deref(),
            Some("The meant one, The meant one"),
            "{org}"
        );
        assert!(!import(&world, "acme", &[(file_name(format), &file)], &Options::default()).await.0.has_changes());
    }
}

#[tokio::test]
async fn an_old_export_publishes_nothing_that_was_withdrawn_unless_it_is_told_to() {
    for format in [Format::Json, Format::Csv, Format::Markdown] {
        let world = World::new().await;
        let admin = world.admin("acme").await;
        for title in ["Unpublished", "Archived", "Mended"] {
            publish(&admin, title, "Faulty").await;
        }
        let file = exported(&admin, format).await;
        admin.set_published(&named("unpublished"), Some(false)).await.unwrap();
        admin.archive_prompt(&named("archived")).await.unwrap();
        admin.update_prompt(&named("mended"), &new_body("Right", Some(true))).await.unwrap();
        import(&world, "acme", &[(file_name(format), &file)], &Options::default()).await;
        let got =
            [served(&admin, "unpublished").await, served(&admin, "archived").await, served(&admin, "mended").await];
        assert_eq!(got, [None, None, Some("Right".to_owned())], "{format:?}");
        if format == Format::Csv {
            import(&world, "acme", &[("a.csv", &file)], &Options { publish: true, ..Options::default() }).await;
            assert_eq!(served(&admin, "unpublished").await.as_deref(), Some("Faulty"));
        }
    }
}

#[tokio::test]
async fn text_that_was_held_back_for_a_missing_part_is_published_once_the_part_is_there() {
    let tag = "@@@langfusePrompt:name=tone|label=production@@@";
    let langfuse = json!([{ "name": "letter", "version": 1, "prompt": tag, "config": {}, "labels": ["production"] }]);
    let table = format!("slug,title,prompt,status\nletter,Letter,{tag},published\n");
    let markdown = format!("---\nslug: letter\n---\n{tag}");
    for (name, file, is_told) in
        [("a.json", langfuse.to_string(), false), ("a.csv", table, false), ("a.md", markdown, true)]
    {
        let world = World::new().await;
        let admin = world.admin("acme").await;
        let options = Options { publish: is_told, skip_refused: true, ..Options::default() };
        import(&world, "acme", &[(name, file.as_bytes())], &options).await;
        assert_eq!((served(&admin, "letter").await, world.database.count("prompts").await), (None, 1));
        publish(&admin, "Tone", "Kind").await;
        import(&world, "acme", &[(name, file.as_bytes())], &options).await;
        assert_eq!(served(&admin, "letter").await.as_deref(), Some("Kind"), "{name}");
    }
}

#[tokio::test]
async fn a_pin_does_not_follow_a_part_that_was_edited_in_the_export() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    publish(&admin, "Tone", "First").await;
    admin.update_prompt(&named("tone"), &new_body("Second", Some(true))).await.unwrap();
    publish(&admin, "Letter", &pinned(2)).await;
    let table = String::from_utf8(exported(&admin, Format::Csv).await).unwrap().replace("Second", "Third");
    for _ in 0..2 {
        run(&world, "a.csv", &table, true).await;
        let got = [served(&admin, "tone").await, served(&admin, "letter").await];
        assert_eq!(got.map(Option::unwrap), ["Third", "Second"]);
    }
}

#[tokio::test]
async fn our_export_does_not_publish_a_whole_whose_part_was_unpublished_here() {
    for format in [Format::Json, Format::Csv, Format::Markdown] {
        let world = World::new().await;
        world.add_org("there").await;
        let (here, there) = (world.admin("acme").await, world.admin("there").await);
        publish(&there, "Part", "Withdrawn").await;
        import(&world, "acme", &[("a.json", &exported(&there, Format::Json).await)], &Options::default()).await;
        here.set_published(&named("part"), Some(false)).await.unwrap();
        publish(&there, "Whole", "{{> part}}").await;
        let file = exported(&there, format).await;
        for skip_refused in [false, true] {
            let options = Options { skip_refused, ..Options::default() };
            let told = format!("{:?}", import(&world, "acme", &[(file_name(format), &file)], &options).await);
            assert_eq!([served(&here, "whole").await, served(&here, "part").await], [None, None], "{format:?}");
            assert!(told.contains("which is not published"), "{told}");
        }
        here.set_published(&named("part"), Some(true)).await.unwrap();
        import(&world, "acme", &[(file_name(format), &file)], &Options::default()).await;
        assert_eq!(served(&here, "whole").await.as_deref(), Some("Withdrawn"), "{format:?}");
    }
}
