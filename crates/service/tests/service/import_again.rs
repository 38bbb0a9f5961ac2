//! Importing over prompts that exist.

use domain::{Language, Status, bulk::BulkAction};
use serde_json::json;
use service::{
    Admin,
    library::{Pick, Place, PromptInput, TextInput},
    transfer::{
        export::Format,
        import::{Column, Line, Options, Outcome},
    },
};
use testkit::{World, new_body, publish};

use crate::{import::import, named};

pub async fn run(world: &World, name: &str, text: &str, publish: bool) -> Vec<Line> {
    import(world, "acme", &[(name, text.as_bytes())], &Options { publish, ..Options::default() }).await.1
}

pub async fn outcomes(world: &World, name: &str, text: &str, publish: bool) -> Vec<Outcome> {
    run(world, name, text, publish).await.iter().map(|line| line.outcome).collect()
}

pub async fn exported(admin: &Admin) -> String {
    String::from_utf8(crate::export::exported(admin, Format::Json).await).unwrap()
}

fn additions() -> [PromptInput; 2] {
    [
        PromptInput { pl: TextInput::new("Szkic", "", "tajne"), ..PromptInput::default() },
        PromptInput {
            en: TextInput { description: Some("Secret".into()), ..TextInput::default() },
            ..PromptInput::default()
        },
    ]
}

#[tokio::test]
async fn a_field_that_the_file_leaves_out_never_takes_a_waiting_draft_live() {
    let cases = [
        ("live", [("published", false), ("", true)]),
        ("new", [("published", false), ("", true)]),
        ("new", [("", false), ("", true)]),
    ];
    for (addition, (body, steps)) in
        additions().into_iter().flat_map(|addition| cases.map(|case| (addition.clone(), case)))
    {
        let world = World::new().await;
        let admin = world.admin("acme").await;
        publish(&admin, "A", "live").await;
        admin.update_prompt(&named("a"), &PromptInput { activate: Some(false), ..addition }).await.unwrap();
        for (status, publish) in steps {
            run(&world, "a.csv", &format!("slug,title,prompt,status\na,A,{body},{status}\n"), publish).await;
        }
        let seen = admin.prompt(&named("a")).await.unwrap();
        let text = seen.text(Language::Pl);
        assert_eq!([&text.title, &text.description, &text.body], ["A", "", body]);
    }
}

#[tokio::test]
async fn an_old_file_undoes_no_edit_whatever_was_added_since() {
    for addition in additions() {
        let world = World::new().await;
        let admin = world.admin("acme").await;
        let file = "slug,title,prompt\na,A,old\n";
        run(&world, "a.csv", file, true).await;
        let en = TextInput { body: Some("new".into()), ..addition.en.clone() };
        admin.update_prompt(&named("a"), &PromptInput { en, ..addition }).await.unwrap();
        assert_eq!(outcomes(&world, "a.csv", file, true).await, [Outcome::Skipped]);
        assert_eq!(admin.prompt(&named("a")).await.unwrap().texts.en.body, "new");
    }
}

#[tokio::test]
async fn an_old_export_undoes_no_release_trial_or_archiving() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let id = named("a");
    publish(&admin, "A", "one").await;
    admin.update_prompt(&id, &new_body("two", Some(false))).await.unwrap();
    admin.start_trial(&id, 2, 50).await.unwrap();
    let old = exported(&admin).await;
    for step in 0..3 {
        let after = match step {
            0 => admin.end_trial(&id).await,
            1 => admin.activate_version(&id, 2).await,
            _ => admin.archive_prompt(&id).await,
        };
        assert_eq!(outcomes(&world, "a.json", &old, false).await, [Outcome::Skipped]);
        assert_eq!(admin.latest_prompt(&id).await, after);
    }
}

#[tokio::test]
async fn publishing_on_a_second_run_releases_what_the_first_left_waiting() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let file = "slug,title,prompt,tags\na,A,two,new\n";
    publish(&admin, "A", "one").await;
    run(&world, "a.csv", file, false).await;
    assert_eq!(admin.prompt(&named("a")).await.unwrap().version, 1);
    assert_eq!(run(&world, "a.csv", file, true).await[0].reason.to_string(), "members now get version 2 of a");
    assert_eq!(admin.prompt(&named("a")).await.unwrap().version, 2);
}

#[tokio::test]
async fn a_moved_library_remembers_what_publishing_brings_back() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let id = named("a");
    publish(&admin, "A", "one").await;
    admin.update_prompt(&id, &new_body("two", Some(false))).await.unwrap();
    assert_eq!(admin.set_published(&id, Some(false)).await.unwrap().status, Status::Draft);
    world.add_org("copy").await;
    import(&world, "copy", &[("a.json", exported(&admin).await.as_bytes())], &Options::default()).await;
    assert_eq!(world.admin("copy").await.set_published(&id, Some(true)).await.unwrap().live_version, Some(1));
}

#[tokio::test]
async fn a_langfuse_version_may_differ_by_config_alone_and_takes_no_name_that_is_in_use() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let version = |name: &str, number: i64, labels: &[&str]| json!({ "name": name, "version": number, "prompt": "same", "config": { "model": number }, "labels": labels });
    run(&world, "a.json", &version("lf", 1, &["production"]).to_string(), false).await;
    let both = json!([version("lf", 1, &[]), version("lf", 2, &["production"])]).to_string();
    assert_eq!(outcomes(&world, "a.json", &both, false).await, [Outcome::Updated]);
    assert_eq!(
        admin.langfuse_prompt("lf", &Pick::Production, true).await.unwrap().prompt.config.value().unwrap().to_string(),
        r#"{"model":2}"#
    );

    publish(&admin, "Greet", "ours").await;
    assert_eq!(outcomes(&world, "a.json", &version("greet", 1, &[]).to_string(), false).await, [Outcome::Refused]);
}

#[tokio::test]
async fn two_records_that_come_to_one_slug_are_not_merged() {
    let world = World::new().await;
    let commands = json!([{ "command": "/c++", "title": "A", "content": "x" }, { "command": "/c#", "title": "B", "content": "y" }]);
    assert_eq!(outcomes(&World::new().await, "a.json", &commands.to_string(), false).await, [Outcome::Created; 2]);
    for (name, file) in [("a.csv", "slug,title,prompt\nc,A,x\nc,B,y\n"), ("a.csv", "slug,title,prompt\n,C,x\nc,B,y\n")]
    {
        assert_eq!(outcomes(&world, name, file, false).await, [Outcome::Created, Outcome::Refused]);
    }
    assert_eq!(
        outcomes(&world, "a.csv", "slug,title,prompt\nc,A,x\nc,A,x\n", false).await,
        [Outcome::Created, Outcome::Skipped]
    );
}

#[tokio::test]
async fn a_record_may_have_a_field_that_is_named_like_a_list() {
    let world = World::new().await;
    for (number, value) in
        [json!([]), json!("2026-01-01"), json!(3), json!(-3), json!(0.5), json!(true), json!({})].iter().enumerate()
    {
        let line = json!({ "title": format!("P{number}"), "data": value, "prompt": "x" }).to_string();
        assert_eq!(outcomes(&world, "a.jsonl", &line, false).await, [Outcome::Created], "{line}");
    }
    let wrapper = json!({ "name": "Library", "text": "About", "prompts": [{ "title": "Inner", "prompt": "x" }] });
    assert_eq!(outcomes(&world, "a.json", &wrapper.to_string(), false).await, [Outcome::Created]);
}

#[tokio::test]
async fn a_mapping_touches_only_the_tables_that_have_its_header_and_one_must() {
    let world = World::new().await;
    let files: &[(&str, &[u8])] =
        &[("a.csv", b"title,prompt,description\nA,x,one\n"), ("b.csv", b"act,prompt,opis\nB,y,two\n")];
    let mapped = |header: &str| Options {
        mapping: vec![(header.into(), Some(Column::Title)), ("description".into(), Some(Column::Description))],
        ..Options::default()
    };
    let (report, lines) = import(&world, "acme", files, &mapped("tilte")).await;
    assert!(!report.is_saved && lines.last().unwrap().reason.to_string().contains("tilte"), "{lines:?}");
    import(&world, "acme", files, &mapped("title")).await;
    assert_eq!(world.database.texts("SELECT description FROM prompt_texts ORDER BY title").await, ["one", "two"]);
}

#[tokio::test]
async fn the_same_file_again_leaves_a_rollback_in_place() {
    for (status, publish) in [("", true), ("published", false)] {
        let world = World::new().await;
        let admin = world.admin("acme").await;
        let file = |body| format!("slug,title,prompt,status\na,A,{body},{status}\n");
        run(&world, "a.csv", &file("one"), publish).await;
        run(&world, "a.csv", &file("two"), publish).await;
        admin.activate_version(&named("a"), 1).await.unwrap();
        assert_eq!(outcomes(&world, "a.csv", &file("two"), publish).await, [Outcome::Skipped]);
        assert_eq!(admin.prompt(&named("a")).await.unwrap().version, 1);
    }
}

#[tokio::test]
async fn exports_that_follow_each_other_keep_a_copy_in_step_and_tell_what_they_change() {
    let world = World::new().await;
    world.add_org("source").await;
    let source = world.admin("source").await;
    let copy = world.admin("acme").await;
    let id = named("a");
    publish(&source, "A", "one").await;
    let mut exports = vec![exported(&source).await];
    for body in ["two", "one"] {
        let version = source.update_prompt(&id, &new_body(body, Some(false))).await.unwrap().version;
        exports.push(exported(&source).await);
        source.activate_version(&id, version).await.unwrap();
        exports.push(exported(&source).await);
    }
    source.set_label(&id, "staging", Some(2)).await.unwrap();
    exports.push(exported(&source).await);
    for export in exports {
        assert_ne!(outcomes(&world, "a.json", &export, false).await, [Outcome::Skipped]);
        assert_eq!(exported(&copy).await, export);
        assert_eq!(outcomes(&world, "a.json", &export, false).await, [Outcome::Skipped]);
    }
}

#[tokio::test]
async fn waiting_text_is_published_on_a_second_run_whatever_else_changed_between() {
    let between = [
        PromptInput { tags: Some(vec!["later".into()]), ..PromptInput::default() },
        PromptInput { collection: Some(service::library::Place::Titled("Elsewhere".into())), ..PromptInput::default() },
        PromptInput { sort_order: Some(9), ..PromptInput::default() },
    ];
    for (change, is_published) in between.iter().flat_map(|change| [(change, true), (change, false)]) {
        let world = World::new().await;
        let admin = world.admin("acme").await;
        let file = "slug,title,prompt\na,A,two\n";
        run(&world, "a.csv", "slug,title,prompt\na,A,one\n", is_published).await;
        run(&world, "a.csv", file, false).await;
        admin.update_prompt(&named("a"), change).await.unwrap();
        assert_eq!(run(&world, "a.csv", file, true).await[0].reason.to_string(), "members now get version 2 of a");
        assert_eq!(admin.prompt(&named("a")).await.unwrap().texts.en.body, "two");
    }
}

#[tokio::test]
async fn text_that_was_rolled_back_or_unpublished_is_not_waiting_whatever_was_saved_since() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let id = named("a");
    let file = "slug,title,prompt\na,A,two\n";
    publish(&admin, "A", "one").await;
    run(&world, "a.csv", file, true).await;
    admin.set_published(&id, Some(false)).await.unwrap();
    assert_eq!(outcomes(&world, "a.csv", file, true).await, [Outcome::Skipped]);
    admin.activate_version(&id, 1).await.unwrap();
    admin.update_prompt(&id, &new_body("three", Some(false))).await.unwrap();
    assert_eq!(outcomes(&world, "a.csv", file, true).await, [Outcome::Skipped]);
    assert_eq!(admin.prompt(&id).await.unwrap().version, 1);
}

#[tokio::test]
async fn a_file_that_says_the_same_again_undoes_no_move_and_one_that_says_something_new_is_taken() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let id = named("a");
    let import = async |body: &str, place: &str, tag: &str| {
        let file = format!("slug,title,prompt,collection,tags\na,A,{body},{place},{tag}\n");
        let reason = run(&world, "a.csv", &file, true).await[0].reason.to_string();
        let (prompt, facets) = (admin.prompt(&id).await.unwrap(), admin.facets().await.unwrap());
        let place = &facets.place(prompt.collection_id, None).unwrap().0.title;
        (format!("{} {place} {}", prompt.texts.en.body, prompt.tags.join("+")), reason.contains("ours stays"))
    };
    assert_eq!(import("one", "Filed", "x").await, ("one Filed x".into(), false));
    let by_hand = PromptInput {
        collection: Some(Place::Titled("Moved".into())),
        tags: Some(vec!["y".into()]),
        ..PromptInput::default()
    };
    admin.update_prompt(&id, &by_hand).await.unwrap();
    assert_eq!(import("one", "Filed", "x").await, ("one Moved y".into(), true));
    assert_eq!(import("two", "Filed", "z").await, ("two Moved z".into(), true));
    assert_eq!(import("two", "Other", "z").await, ("two Other z".into(), false));

    // As for a prompt that an earlier release imported.
    admin.update_prompt(&id, &by_hand).await.unwrap();
    world.database.execute("UPDATE prompts SET imported_details = ''").await;
    assert_eq!(import("two", "Other", "y").await, ("two Moved y".into(), true));
}

#[tokio::test]
async fn a_publish_that_was_undone_leaves_text_waiting_unless_it_had_been_withdrawn_before() {
    for was_withdrawn in [false, true] {
        let world = World::new().await;
        let admin = world.admin("acme").await;
        let (file, all) = ("slug,title,prompt\na,A,one\n", [named("a")]);
        run(&world, "a.csv", file, was_withdrawn).await;
        admin.bulk(&all, &BulkAction::Unpublish).await.unwrap();
        let undo = admin.bulk(&all, &BulkAction::Publish).await.unwrap().undo;
        assert_eq!(admin.undo_bulk(&undo).await.unwrap().restored, 1);
        run(&world, "a.csv", file, true).await;
        assert_eq!(admin.prompt(&all[0]).await.is_ok(), !was_withdrawn);
    }
}

#[tokio::test]
async fn the_log_has_what_an_import_made_changed_and_published_and_no_release_that_it_took_back() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let logged = async |file: &str| {
        world.database.execute("DELETE FROM activity").await;
        let options = Options { publish: true, skip_refused: true, ..Options::default() };
        import(&world, "acme", &[("a.csv", file.as_bytes())], &options).await;
        let entries = admin.activity(None, "", &Default::default()).await.unwrap().items.into_iter();
        let mut told: Vec<String> = entries
            .filter(|entry| entry.subject != "Import")
            .map(|entry| format!("{} {} {}", entry.action, entry.subject, entry.detail).trim().to_owned())
            .collect();
        told.sort();
        told
    };
    let file = "slug,title,prompt,collection,status\na,A,one,Sales,\nb,B,{{> a}},Sales,\nc,C,{{> d}},Sales,\nd,D,x,Sales,draft\n";
    let created = ["created A", "created B", "created C", "created D", "created Sales collection"];
    assert_eq!(logged(file).await, [&created[..], &["published A version 1", "published B version 1"]].concat());
    assert_eq!(logged("slug,title,prompt\na,A,two\n").await, ["changed A version 2", "published A version 2"]);
    assert_eq!(logged("slug,title,prompt\na,A,two\n").await, [""; 0]);
}
