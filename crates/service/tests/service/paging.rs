use domain::{TextSummary, Word};
use service::{
    library::{PromptFilter, Sort},
    paging::PageRequest,
};
use testkit::{World, publish};

use crate::{faulty_fields, titles};

#[tokio::test]
async fn a_cursor_walk_in_any_order_neither_repeats_nor_skips_while_rows_come_and_go() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let mut lasting = Vec::new();
    for n in 0..9 {
        lasting.push(publish(&admin, ["word", "Żaba", "zebra"][n % 3], "word").await.id);
    }
    let sorted = Sort::ALL.iter().map(|sort| PromptFilter { sort: Some(*sort), ..Default::default() });
    for filter in sorted.chain([PromptFilter { search: "word".into(), ..Default::default() }]) {
        let mut seen = Vec::new();
        let mut request = PageRequest::first(2);
        let mut passing = publish(&admin, "word", "word").await.id;
        loop {
            let page = admin.prompts(&filter, &request).await.unwrap();
            seen.extend(page.items.iter().map(|prompt| prompt.id).filter(|id| lasting.contains(id)));
            admin.erase_prompt(&passing.into()).await.unwrap();
            request.cursor = page.next_cursor;
            if request.cursor.is_none() {
                break;
            }
            passing = publish(&admin, "A word", "word").await.id;
        }
        seen.sort();
        assert_eq!(seen, lasting, "{filter:?}");
    }
}

#[tokio::test]
async fn titles_sort_the_same_whatever_their_case_and_accents() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for title in ["zebra", "Łódź", "apple", "Żaba", "Mango"] {
        publish(&admin, title, "x").await;
    }
    let filter = PromptFilter { sort: Some(Sort::Title), ..Default::default() };
    assert_eq!(titles(&admin, filter).await, ["apple", "Łódź", "Mango", "Żaba", "zebra"]);
}

#[tokio::test]
async fn a_cursor_from_elsewhere_is_refused() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    publish(&admin, "A", "x").await;
    publish(&admin, "B", "x").await;
    let by_position = admin.prompts(&Default::default(), &PageRequest::first(1)).await.unwrap().next_cursor;
    let by_date = PromptFilter { sort: Some(Sort::Updated), ..Default::default() };
    for cursor in [by_position, Some("%%%".into()), Some("W10".into())] {
        assert_eq!(
            faulty_fields(admin.prompts(&by_date, &PageRequest { cursor, ..Default::default() }).await),
            ["cursor"]
        );
    }
}

#[tokio::test]
async fn a_list_by_title_follows_the_titles_that_its_reader_sees() {
    use service::library::{PromptInput, TextInput};
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for (en, pl, body) in [("Apple", "Żółw", "x"), ("Melon", "Arbuz", ""), ("Zebra", "Ćma", "x")] {
        let input = PromptInput { pl: TextInput::new(pl, "", body), publish: true, ..testkit::draft(en, "x") };
        admin.create_prompt(&input).await.unwrap();
    }
    let by_title = |reader| PromptFilter { sort: Some(Sort::Title), reader, ..PromptFilter::default() };
    assert_eq!(crate::titles(&admin, by_title(domain::Language::En)).await, ["Apple", "Melon", "Zebra"]);
    assert_eq!(crate::titles(&admin, by_title(domain::Language::Pl)).await, ["Zebra", "Melon", "Apple"]);
}

#[tokio::test]
async fn a_summary_has_exactly_what_the_whole_prompt_has() {
    use service::library::{PromptInput, TextInput};
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for text in ["null", "[1, 2]", "{\"a\": \"\\u0041\"}", "007", "\\ \" $1 \u{1} 🐢 żółw"] {
        let en = TextInput::new(text, text, "x");
        let pl = TextInput::new(text, "", "y");
        let tags = Some(vec!["\"a\"".into()]);
        let sort_order = Some(-domain::limits::SORT_ORDER);
        admin
            .create_prompt(&PromptInput { en, pl, tags, sort_order, publish: true, ..testkit::draft("", "") })
            .await
            .unwrap();
    }
    let filter = PromptFilter::default();
    let request = PageRequest::first(4);
    let short = admin.prompts(&filter, &request).await.unwrap().items;
    let whole = crate::all_of(admin.full_prompts(&filter, &request).await).await;
    assert_eq!(short.len(), 4);
    for (short, whole) in short.into_iter().zip(whole) {
        assert_eq!(whole, admin.prompt(&short.id.into()).await.unwrap());
        let summary = |text: domain::PromptText| TextSummary {
            body_bytes: text.body.len(),
            title: text.title,
            description: text.description,
            preview: text.body,
        };
        assert_eq!(short.texts, whole.texts.map(summary));
    }
}

#[tokio::test]
async fn a_page_of_long_prompts_is_read_a_few_at_a_time_and_loses_none_that_is_published_anew() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let member = world.member("ala").await;
    for n in 0..7 {
        testkit::publish(&admin, &format!("P{n}"), &"x".repeat(1 << 20)).await;
    }
    let mut page = member.full_prompts(&Default::default(), &PageRequest::first(1000)).await.unwrap();
    admin.update_prompt(&crate::named("p5"), &testkit::new_body("newer", None)).await.unwrap();
    admin.erase_prompt(&crate::named("p3")).await.unwrap();
    let mut portions = Vec::new();
    while let Some(portion) = page.next_portion().await.unwrap() {
        assert!(portion.iter().all(|prompt| prompt.texts.en.body.len() == 1 << 20));
        portions.push(portion.into_iter().map(|prompt| prompt.slug).collect::<Vec<_>>().join(" "));
    }
    assert_eq!(portions, ["p0 p1", "p2", "p4 p5", "p6"]);
}
