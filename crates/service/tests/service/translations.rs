use domain::{Language, Locale, Role};
use service::{
    library::{GroupInput, PromptInput, TextInput},
    transfer::{export::Format, import::Options},
};
use testkit::{World, draft, publish};

use crate::{export::exported, faulty_fields, import::import, named};

fn in_polish(title: &str, description: &str) -> GroupInput {
    GroupInput { title_pl: Some(title.into()), description_pl: Some(description.into()), ..GroupInput::default() }
}

#[tokio::test]
async fn a_groups_polish_texts_are_optional_and_fall_back_to_english() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let input = GroupInput { title: Some("Code".into()), description: Some("All".into()), ..in_polish(" Kod ", "") };
    let collection = admin.create_collection(&input).await.unwrap();
    assert_eq!([collection.title_in(Language::Pl), collection.description_in(Language::Pl)], ["Kod", "All"]);
    assert_eq!(collection.title_in(Language::En), "Code");
    let code = named("code");
    assert_eq!(admin.update_collection(&code, &GroupInput::titled("Coding")).await.unwrap().title_pl, "Kod");

    admin.create_segment(&code, &input).await.unwrap();
    let segment = admin.update_segment(&code, &code, &in_polish("", "Całość")).await.unwrap();
    assert_eq!([segment.title_in(Language::Pl), segment.description_in(Language::Pl)], ["Code", "Całość"]);
    let wrong = in_polish(&"ż".repeat(301), "\0");
    assert_eq!(faulty_fields(admin.update_collection(&code, &wrong).await), ["title_pl", "description_pl"]);
}

#[tokio::test]
async fn an_export_carries_polish_titles_and_never_clears_or_replaces_them() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let general = named("general");
    publish(&admin, "A", "x").await;
    admin.create_segment(&general, &GroupInput::titled("Part")).await.unwrap();
    let without = exported(&admin, Format::Json).await;
    admin.update_collection(&general, &in_polish("Ogólne", "Opis")).await.unwrap();
    admin.update_segment(&general, &named("part"), &in_polish("Część", "")).await.unwrap();
    let with = exported(&admin, Format::Json).await;

    for (org, files) in [("new", [&with, &without]), ("behind", [&without, &with])] {
        world.add_org(org).await;
        for file in files {
            import(&world, org, &[("a.json", file)], &Options::default()).await;
        }
        assert_eq!(exported(&world.admin(org).await, Format::Json).await, with, "{org}");
    }
    admin.update_collection(&general, &in_polish("Nasze", "")).await.unwrap();
    import(&world, "acme", &[("a.json", &with)], &Options::default()).await;
    assert_eq!(admin.collection(&general).await.unwrap().title_pl, "Nasze");
}

#[tokio::test]
async fn the_demos_groups_have_polish_titles_and_it_has_one_admin() {
    let world = World::empty().await;
    world.service.operator().load_demo().await.unwrap();
    assert_eq!(world.database.count("collections WHERE title_pl <> ''").await, 2);
    assert_eq!(world.database.count("segments WHERE title_pl <> ''").await, 5);
    world.add_org("acme").await;
    world.add_person("boss", &[("acme", Role::Admin)]).await;
    assert_eq!(world.admin("10xdevs").await.admin_count().await.unwrap(), 1);
}

#[tokio::test]
async fn only_complete_polish_texts_that_the_audience_gets_are_counted() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for (body, publish) in [("treść", true), ("treść", false), ("", true)] {
        let input = PromptInput { pl: TextInput::new("Tytuł", "", body), publish, ..draft("A", "x") };
        admin.create_prompt(&input).await.unwrap();
    }
    assert_eq!(world.member("ala").await.facets().await.unwrap().translated, 1);
    assert_eq!(admin.all_facets().await.unwrap().translated, 2);
}

#[tokio::test]
async fn an_imports_report_is_put_into_words_by_its_reader() {
    let world = World::new().await;
    let polish = Locale::parse("pl").unwrap();
    let (report, lines) = import(&world, "acme", &[("a.csv", b"title,prompt\nA,x\nB,\n")], &Options::default()).await;
    let told = |locale| -> Vec<String> {
        lines.iter().map(|line| format!("{}: {}", line.origin.get(locale), line.reason.get(locale))).collect()
    };
    assert_eq!(told(Locale::default()), ["a.csv, row 2: draft, as a", "a.csv, row 3: Prompt: Fill in this field."]);
    assert_eq!(told(polish), ["a.csv, wiersz 2: szkic, jako a", "a.csv, wiersz 3: Prompt: Wypełnij to pole."]);
    assert_eq!(report.notes[0].get(polish), "Odczytano jako UTF-8");
    assert_eq!(report.summary().get(polish), "utworzone: 1, zmienione: 0, pominięte: 0, odrzucone: 1");
}
