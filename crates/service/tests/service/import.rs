use service::import::{Options, Report, read_csv};
use testkit::World;

use crate::{faulty_fields, found, named};

const CSV: &str = "act,prompt\nA,\"one,\n\"\"two\"\"\"\nA,\"one,\n\"\"two\"\"\"\nA,other\n";

#[tokio::test]
async fn repeats_are_skipped_and_namesakes_kept() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let options = Options { publish: true, ..Options::default() };
    let import = async || admin.import(read_csv(CSV.as_bytes()).unwrap(), &options).await.unwrap();
    assert_eq!(import().await, Report { created: 2, skipped: 1 });
    assert_eq!(import().await, Report { created: 0, skipped: 3 });
    assert_eq!(found(&admin, "").await, ["A", "A"]);
    assert_eq!(admin.prompt(&named("a")).await.unwrap().texts.en.body, "one,\n\"two\"");
    assert_eq!(admin.collection(&named("imported")).await.unwrap().title, "Imported");
}

#[tokio::test]
async fn one_bad_row_stops_the_whole_import() {
    let world = World::new().await;
    let records = read_csv(format!("{CSV}No body,\n").as_bytes()).unwrap();
    assert_eq!(faulty_fields(world.admin("acme").await.import(records, &Options::default()).await), ["row 5"]);
    assert_eq!(world.database.count("prompts").await, 0);
}
