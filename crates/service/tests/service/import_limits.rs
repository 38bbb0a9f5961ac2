//! Files that would cost far more than their length. `scripts/bench --run costs` has their memory and time.

use serde_json::json;
use service::transfer::{
    export::Format,
    import::{Options, Outcome},
};
use testkit::{World, new_body, publish};

use crate::{
    export::exported,
    import::{import, read, try_import, xlsx_with, zip},
    named,
};

const MIB: usize = 1 << 20;

/// Nothing is saved, and the reason has `limit` in it.
async fn assert_refused(world: &World, name: &str, content: impl AsRef<[u8]>, limit: &str) {
    let reasons = match try_import(world, "acme", &[(name, content.as_ref())], &Options::default()).await {
        Ok((_, lines)) => {
            lines.iter().filter(|line| line.outcome == Outcome::Refused).map(|line| line.reason.to_string()).collect()
        }
        Err(error) => error.to_string(),
    };
    assert!(reasons.replace(',', "").contains(limit) && reasons.len() < 1_000, "{name}: {reasons:.1000}");
    assert_eq!(world.database.count("prompts").await, 0);
}

fn many_values() -> String {
    format!("[{}0]", "0,".repeat(200_000))
}

#[tokio::test]
async fn a_table_has_limits_on_its_columns_and_rows() {
    let world = World::new().await;
    let wide = format!("title,prompt{}", ",".repeat(100_000));
    assert_refused(&world, "a.csv", format!("{wide}notes\nA,B"), "Row 1 has over 2000 columns").await;
    assert_refused(&world, "a.csv", format!("title,prompt\nA,\"{}", "w".repeat(9 * MIB)), "Row 2 is over 8 MiB").await;
    let long = "w".repeat(MIB);
    let long_row = xlsx_with(&[&["title", "prompt"], &[long.as_str(); 9]], "");
    assert_refused(&world, "a.xlsx", long_row, "Row 2 is over 8 MiB").await;

    assert_refused(&world, "a.csv", format!("{wide}\nA,B\nC,D{wide}E\nF,G"), "Nothing after that in this file").await;

    let (prompts, _) = read(&world, &[("a.csv", format!("{wide}\nA,B").as_bytes())]).await;
    assert!(prompts.len() == 1 && prompts[0].ends_with("|B"), "{prompts:?}");
}

#[tokio::test]
async fn a_piece_that_a_parser_holds_whole_has_a_limit() {
    let world = World::new().await;
    let endless = "w".repeat(41 * MIB);
    assert_refused(&world, "a.json", format!(r#"[{{"title":"{endless}"}}]"#), "over 40 MiB").await;
    assert_refused(&world, "a.xlsx", zip(&[("xl/sharedStrings.xml", endless.as_bytes())]), "over 40 MiB").await;
    let texts = format!("<sst>{}</sst>", "<si/>".repeat(1_000_001));
    assert_refused(&world, "a.xlsx", zip(&[("xl/sharedStrings.xml", texts.as_bytes())]), "1000000 different texts")
        .await;
}

#[tokio::test]
async fn an_import_makes_many_collections_in_order_up_to_the_limit() {
    let world = World::new().await;
    let table = |rows: usize, collections: usize| {
        let row = |n: usize| {
            format!("P{n},Text {n},{}{},S{}\n", ["C", "c"][n / collections], n % collections, n / collections)
        };
        "title,prompt,collection,segment\n".to_owned() + &(0..rows).map(row).collect::<String>()
    };
    assert_refused(&world, "a.csv", table(5_001, 5_001), "at most 10000 collections and segments").await;

    import(&world, "acme", &[("a.csv", table(1_200, 600).as_bytes())], &Options::default()).await;
    let facets = world.admin("acme").await.all_facets().await.unwrap();
    assert_eq!(facets.collections.len(), 600);
    for (n, node) in facets.collections.iter().enumerate() {
        let segments: Vec<_> =
            node.segments.iter().map(|inner| (inner.segment.title.as_str(), inner.prompts)).collect();
        assert_eq!((&node.collection.title, segments), (&format!("C{n}"), vec![("S0", 1), ("S1", 1)]));
    }
}

#[tokio::test]
async fn json_and_toml_have_a_limit_on_their_values() {
    let world = World::new().await;
    let record = format!(r#"{{"title":"A","prompt":"B","other":{}}}"#, many_values());
    for file in [record.clone(), format!("[{record}]"), format!(r#"{{"prompts":[{record}]}}"#)] {
        assert_refused(&world, "a.json", file, "over 200000 keys and values").await;
    }
    let dotted: String = (0..1_001).map(|n| format!("k{n}{} = 1\n", ".a".repeat(50))).collect();
    assert_refused(&world, "a.toml", format!("prompt = \"B\"\n{dotted}"), "over 50000 tables").await;
    assert_refused(&world, "a.md", format!("+++\n{dotted}+++\nB"), "over 50000 tables").await;
}

#[tokio::test]
async fn what_is_past_the_limit_beside_the_prompts_does_not_stop_them() {
    let world = World::new().await;
    let (list, other) = (r#""prompts":[{"title":"A","prompt":"B"}]"#, format!(r#""chats":{}"#, many_values()));
    for file in [format!("{{{list},{other}}}"), format!("{{{other},{list}}}")] {
        assert_eq!(read(&world, &[("a.json", file.as_bytes())]).await.0.len(), 1);
    }
    let file = format!(r#"[{{"title":"A","prompt":"B"}},{{{other}}},{{"title":"C","prompt":"D"}}]"#);
    let options = Options { skip_refused: true, ..Options::default() };
    let (_, lines) = import(&world, "acme", &[("a.json", file.as_bytes())], &options).await;
    let outcomes: Vec<Outcome> = lines.iter().map(|line| line.outcome).collect();
    assert_eq!(outcomes, [Outcome::Created, Outcome::Refused, Outcome::Created]);
}

#[tokio::test]
async fn a_zip_has_limits_on_its_paths_and_their_list() {
    let world = World::new().await;
    for path in [format!("{}a.md", "a/".repeat(102)), format!("{}.md", "a".repeat(5_000))] {
        assert_refused(&world, "a.zip", zip(&[(&path, b"Text")]), "over 4096 bytes or 100 folders deep").await;
    }
    let paths: Vec<String> = (0..300).map(|n| format!("{n}{}", "a".repeat(60_000))).collect();
    let files: Vec<(&str, &[u8])> = paths.iter().map(|path| (path.as_str(), &b""[..])).collect();
    assert_refused(&world, "a.zip", zip(&files), "list of files is over 16 MiB").await;
}

#[tokio::test]
async fn a_langfuse_export_has_the_limits_of_its_api() {
    let world = World::new().await;
    let row = |version: usize, labels: Vec<String>, config: String| json!({ "name": "p", "version": version, "prompt": "Hi", "labels": labels, "config": { "a": config } });
    let labelled: Vec<_> = (1..=101).map(|n| row(n, vec![format!("l{n}")], String::new())).collect();
    assert_refused(&world, "a.json", json!(labelled).to_string(), "at most 100 labels").await;
    assert_refused(&world, "a.json", json!([row(1, Vec::new(), "w".repeat(MIB))]).to_string(), "256 KiB").await;
}

#[tokio::test]
async fn a_history_that_waits_in_a_file_comes_back_whole() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    publish(&admin, "Long", "First").await;
    for n in 0..6 {
        admin.update_prompt(&named("long"), &new_body(&format!("{n}").repeat(MIB), None)).await.unwrap();
    }
    let export = exported(&admin, Format::Json).await;
    assert_eq!(read(&world, &[("a.json", &export)]).await.0.len(), 1);
    assert!(exported(&world.admin("org-1").await, Format::Json).await == export);
    assert!(!import(&world, "org-1", &[("a.json", &export)], &Options::default()).await.0.has_changes());
}

#[tokio::test]
async fn what_was_stored_past_the_limits_opens_exports_and_imports() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let id = publish(&admin, "Old", "Text").await.id;
    let rows = |row: &dyn Fn(usize) -> String| (0..150).map(row).collect::<Vec<_>>().join(",");
    for statement in [
        format!(
            "INSERT INTO prompt_labels (prompt_id, label, version) VALUES {}",
            rows(&|n| format!("('{id}', 'l{n}', 1)"))
        ),
        format!("INSERT INTO sample_sets VALUES {}", rows(&|n| format!("('{id}', 's{n}', '{{}}')"))),
        format!(r#"UPDATE prompt_versions SET config = '{{"a":{}}}'"#, many_values()),
    ] {
        world.database.execute(&statement).await;
    }
    let saved = admin.update_prompt(&named("old"), &new_body("Newer", None)).await.unwrap();
    assert!(serde_json::to_value(&saved.config).unwrap()["a"].as_array().unwrap().len() == 200_001);
    admin.set_label(&named("old"), "l0", Some(2)).await.unwrap();
    admin.keep_sample_set(&named("old"), "s0", Some([("a".into(), "b".into())].into())).await.unwrap();

    let export = exported(&admin, Format::Json).await;
    read(&world, &[("a.json", &export)]).await;
    assert!(exported(&world.admin("org-1").await, Format::Json).await == export);
    assert_eq!([world.database.count("prompt_labels").await, world.database.count("sample_sets").await], [300, 300]);
}
