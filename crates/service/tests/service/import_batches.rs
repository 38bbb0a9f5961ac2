//! An import reads its files before it takes the lock, and then works through them in batches.

use std::io::Write;

use domain::Locale;
use service::transfer::import::{Options, Outcome, Source};
use testkit::{World, publish};

use crate::import::import;

#[tokio::test(flavor = "multi_thread")]
async fn people_sign_in_and_admins_save_while_the_files_are_read() {
    let world = World::new().await;
    world.add_person("ala", &[]).await;
    let path = world.database.folder.path().join("slow.csv");
    assert!(std::process::Command::new("mkfifo").arg(&path).status().unwrap().success());
    let (admin, source) = (world.admin("acme").await, Source::Path(path.clone()));
    let importing = tokio::spawn(async move { admin.import(source, &Options::default(), &mut drop).await });
    // This returns once the import has opened the other end.
    let mut pipe = tokio::task::block_in_place(|| std::fs::File::create(path)).unwrap();
    pipe.write_all(b"title,prompt\nFirst,x\n").unwrap();
    world.sign_in("ala").await;
    publish(&world.admin("acme").await, "Meanwhile", "y").await;
    pipe.write_all(b"Meanwhile,y\n").unwrap();
    drop(pipe);
    assert_eq!(importing.await.unwrap().unwrap().to_string(), "1 created, 0 updated, 1 skipped, 0 refused");
}

#[tokio::test]
async fn each_of_many_prompts_keeps_its_own_text_place_tags_and_position() {
    let world = World::new().await;
    publish(&world.admin("acme").await, "P700", "old").await;
    let row = |n: usize| match n {
        600 => "p700,P700,old,,,,5000\n".to_owned(),
        // Of a prompt that is stored by now, and of one that still waits.
        1_101 => ",P3,text 3,C0,S1,t3,\n".to_owned(),
        1_102 => ",P1100,text 1100,C2,S0,t1100,\n".to_owned(),
        _ => format!(",P{n},text {n},C{},S{},t{n},\n", n % 3, n % 2),
    };
    let table: String = (0..1_200).map(row).collect();
    let table = format!("slug,title,prompt,collection,segment,tags,sort_order\n{table}");
    let files: &[(&str, &[u8])] = &[("a.csv", table.as_bytes())];
    let preview = import(&world, "acme", files, &Options { dry_run: true, ..Options::default() }).await.1;
    let (report, lines) = import(&world, "acme", files, &Options::default()).await;
    assert_eq!(preview, lines);
    assert_eq!(report.to_string(), "1197 created, 1 updated, 2 skipped, 0 refused");

    let select = "SELECT x.body || ' ' || c.title || s.title || ' ' || t.tag || ' ' || l.sort_order FROM listings l
                  JOIN prompt_texts x ON x.prompt_id = l.prompt_id JOIN listing_tags t ON t.listing_id = l.id
                  JOIN collections c ON c.id = l.collection_id JOIN segments s ON s.id = l.segment_id ORDER BY l.sort_order";
    let numbers = (0..1_200).filter(|n| ![600, 1_101, 1_102].contains(n));
    let wanted = numbers.zip((2..602).chain(5_001..));
    let wanted = wanted.map(|(n, position)| format!("text {n} C{}S{} t{n} {position}", n % 3, n % 2));
    assert_eq!(world.database.texts(select).await, Vec::from_iter(wanted));
    assert_eq!(world.database.count("prompts WHERE slug = 'p700-2'").await, 1);
    assert_eq!(import(&world, "acme", files, &Options::default()).await.0.count(Outcome::Created), 0);
}

#[tokio::test]
async fn what_a_reader_reports_can_still_be_told_in_each_language() {
    let world = World::new().await;
    let lines = import(&world, "acme", &[("a.csv", b"title,prompt\nA,x\n")], &Options::default()).await.1;
    let origins = ["en", "pl"].map(|code| lines[0].origin.get(Locale::parse(code).unwrap()));
    assert_eq!(origins, ["a.csv, row 2", "a.csv, wiersz 2"]);
}
