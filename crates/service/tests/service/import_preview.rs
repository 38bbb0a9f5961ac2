//! A preview writes nothing and locks nothing.

use service::transfer::import::{Options, Outcome, Source};
use testkit::{World, publish};

use crate::import::import;

#[tokio::test(flavor = "multi_thread")]
async fn people_sign_in_and_admins_save_while_a_preview_is_half_done() {
    let world = World::new().await;
    world.add_org("other").await;
    world.add_person("ala", &[]).await;
    let file = world.database.folder.path().join("all.csv");
    std::fs::write(&file, (0..300).fold("title,prompt\n".to_owned(), |csv, n| format!("{csv}P{n},x\n"))).unwrap();
    let (half_done, is_half_done) = tokio::sync::oneshot::channel();
    let (go_on, may_go_on) = std::sync::mpsc::channel::<()>();
    let admin = world.admin("acme").await;
    let preview = tokio::spawn(async move {
        let mut half_done = Some(half_done);
        let mut on_line = move |line: service::transfer::import::Line| {
            if let Some(half_done) = half_done.take_if(|_| line.title == "P150") {
                half_done.send(()).unwrap();
                tokio::task::block_in_place(|| may_go_on.recv().ok());
            }
        };
        admin.import(Source::Path(file), &Options { dry_run: true, ..Options::default() }, &mut on_line).await
    });
    is_half_done.await.unwrap();
    world.sign_in("ala").await;
    for org in ["acme", "other"] {
        publish(&world.admin(org).await, "Meanwhile", "x").await;
    }
    drop(go_on);
    assert_eq!(preview.await.unwrap().unwrap().count(Outcome::Created), 300);
    assert_eq!(world.database.count("prompts").await, 2);
}

#[tokio::test]
async fn a_preview_knows_what_its_earlier_records_would_have_done() {
    let world = World::new().await;
    publish(&world.admin("acme").await, "Old", "one").await;
    let namesakes: String = (0..25).map(|n| format!(",Same,{n}\n")).collect();
    let table = format!(
        "slug,title,prompt\n{namesakes},Same,3\nsame-2,B,x\nold,Old,two\nold,Old,two\nold,Old,three\n,Old,two\n,Old,one\n"
    );
    let langfuse =
        r#"[{"name": "same", "prompt": "x", "labels": []}, {"name": "a/Same", "prompt": "x", "labels": []}]"#;
    let files: &[(&str, &[u8])] = &[("a.csv", table.as_bytes()), ("b.json", langfuse.as_bytes())];
    let options = Options { skip_refused: true, publish: true, ..Options::default() };
    let preview = import(&world, "acme", files, &Options { dry_run: true, ..options.clone() }).await.1;
    let (report, lines) = import(&world, "acme", files, &options).await;
    assert_eq!(preview, lines);
    assert_eq!(report.to_string(), "26 created, 1 updated, 4 skipped, 3 refused");
}
