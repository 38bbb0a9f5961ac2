//! The ranked search through the service: whose words it sees, how fresh it is, and how it is paged.

use domain::{Language, Reference, Sort, Status, Word};
use service::{
    Member,
    library::{Lookalike, Place, PromptFilter, PromptInput, PromptSummary, TextInput},
    paging::{Page, PageRequest},
    transfer::import::{Options, Source},
};
use testkit::{World, draft, new_body, publish};

use crate::{faulty_fields, named, titles};

pub fn asking(query: &str) -> PromptFilter {
    PromptFilter { query: query.to_owned(), ..PromptFilter::default() }
}

pub async fn ranked(member: &Member, query: &str) -> Vec<String> {
    titles(member, asking(query)).await
}

async fn counted(member: &Member, query: &str) -> Page<PromptSummary> {
    member.prompts(&asking(query), &PageRequest::numbered(1, 1)).await.unwrap()
}

#[tokio::test]
async fn drafts_and_other_organizations_change_no_hit_score_count_or_correction() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let member = world.member("ala").await;
    publish(&admin, "Budget", "plan the budget").await;
    publish(&admin, "Trip", "plan a trip").await;
    let searches = ["plan", "merger", "mergre", "budgte plan", "secretplan", "secre", "-budget"];
    let mut before = Vec::new();
    for search in searches {
        before.push(counted(&member, search).await);
    }

    let secret = "merger budgte secret plan plan";
    admin.create_prompt(&draft("Draft", secret)).await.unwrap();
    admin.update_prompt(&named("trip"), &new_body(secret, Some(false))).await.unwrap();
    world.add_org("other").await;
    publish(&world.admin("other").await, "Theirs", secret).await;
    publish(&admin, "Withdrawn", secret).await;
    assert_eq!(ranked(&member, "mergre").await, ["Withdrawn"]);
    admin.set_published(&named("withdrawn"), Some(false)).await.unwrap();

    // A cursor holds the score, so equal pages have equal scores.
    for (search, before) in searches.into_iter().zip(before) {
        assert_eq!(counted(&member, search).await, before, "{search}");
    }
    let latest = admin.latest_prompts(&asking("mergre"), &PageRequest::default()).await.unwrap();
    assert_eq!(latest.corrected.as_deref(), Some("merger"));
    assert_eq!(latest.map(|prompt| prompt.slug).items, ["trip", "draft", "withdrawn"]);
}

#[tokio::test]
async fn every_kind_of_change_is_found_by_the_next_search_on_another_node() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let other_node = service::Service::open(&world.database.url).await.unwrap();
    let session = world.add_person("ala", &[("acme", domain::Role::Member)]).await;
    let sees = async |query: &str| {
        let user = other_node.user_by_session(&session).await.unwrap().unwrap().for_one_request();
        ranked(&user.member(None).unwrap(), query).await.join(" ")
    };
    assert_eq!(sees("apple").await, "");
    publish(&admin, "One", "apple").await;
    publish(&admin, "Two", "apple").await;
    assert_eq!(sees("apple").await, "One Two");
    admin.move_prompt(&named("two"), domain::Direction::Up, false).await.unwrap();
    assert_eq!(sees("apple").await, "Two One");
    admin.update_prompt(&named("one"), &new_body("cherry", Some(true))).await.unwrap();
    assert_eq!([sees("apple").await, sees("cherry").await], ["Two", "One"]);
    admin
        .update_prompt(&named("one"), &PromptInput { tags: Some(vec!["melon".into()]), ..Default::default() })
        .await
        .unwrap();
    assert_eq!(sees("melon").await, "One");
    admin.archive_prompt(&named("one")).await.unwrap();
    admin.erase_prompt(&named("two")).await.unwrap();
    assert_eq!(sees("apple cherry").await, "");
}

#[tokio::test]
async fn filters_and_orders_apply_to_hits() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    publish(&admin, "Zoo", "a long text about one tiger and much else").await;
    let elsewhere = Some(Place::Titled("Cats".into()));
    let tagged =
        PromptInput { collection: elsewhere, tags: Some(vec!["Wild".into()]), publish: true, ..draft("Tiger", "x") };
    admin.create_prompt(&tagged).await.unwrap();
    publish(&admin, "Asia", "tigers").await;
    publish(&admin, "Old tiger", "x").await;
    admin.archive_prompt(&named("old-tiger")).await.unwrap();
    for (filter, expected) in [
        (asking("tiger"), "Tiger Asia Zoo"),
        (PromptFilter { reverse: true, ..asking("tiger") }, "Zoo Asia Tiger"),
        (PromptFilter { sort: Some(Sort::Title), ..asking("tiger") }, "Asia Tiger Zoo"),
        (PromptFilter { collection: Reference::optional("general"), ..asking("tiger") }, "Asia Zoo"),
        (PromptFilter { collection: Reference::optional("gone"), ..asking("tiger") }, ""),
        (PromptFilter { tag: " wild ".into(), ..asking("tiger") }, "Tiger"),
        (PromptFilter { search: "muc".into(), ..asking("tiger") }, "Zoo"),
        (PromptFilter { status: Some(Status::Archived), ..asking("tiger") }, "Old tiger"),
    ] {
        let page = admin.latest_prompts(&filter, &PageRequest::numbered(1, 10)).await.unwrap();
        assert_eq!(page.total, Some(page.items.len() as i64));
        assert_eq!(page.map(|prompt| prompt.texts.en.title).items.join(" "), expected, "{filter:?}");
    }
}

#[tokio::test]
async fn a_walk_neither_repeats_nor_skips_while_scores_move() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for n in 0..9 {
        publish(&admin, &format!("P{n}"), &"word ".repeat(1 + n % 3)).await;
    }
    for sort in [None, Some(Sort::ALL[1])] {
        let filter = PromptFilter { sort, ..asking("word") };
        let all = titles(&admin, filter.clone()).await;
        let (mut by_cursor, mut by_number) = (Vec::new(), Vec::new());
        let mut request = PageRequest::first(2);
        for number in 1..=5 {
            let page = admin.prompts(&filter, &request).await.unwrap().map(|prompt| prompt.texts.en.title);
            assert_eq!(page.next_cursor.is_some(), number < 5);
            by_cursor.extend(page.items);
            request.cursor = page.next_cursor;
            publish(&admin, "Other", "thing").await;
            let page = admin.prompts(&filter, &PageRequest::numbered(number, 2)).await.unwrap();
            by_number.extend(page.map(|prompt| prompt.texts.en.title).items);
        }
        assert_eq!((all.len(), &by_cursor, &by_number), (9, &all, &all));
    }
    let cursor = admin.prompts(&Default::default(), &PageRequest::first(1)).await.unwrap().next_cursor;
    assert_eq!(
        faulty_fields(admin.prompts(&asking("word"), &PageRequest { cursor, ..Default::default() }).await),
        ["cursor"]
    );
    assert_eq!(admin.prompts(&asking("word"), &PageRequest::numbered(i64::MAX, 9)).await.unwrap().items, []);
}

#[tokio::test]
async fn a_snippet_is_of_the_readers_text_where_that_matches() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let en = TextInput::new("Letter", "For SQL people", "Dear reader");
    let pl = TextInput::new("List", "", "Drogi czytelniku SQL");
    admin
        .create_prompt(&PromptInput { en, pl, tags: Some(vec!["mail".into()]), publish: true, ..draft("", "") })
        .await
        .unwrap();
    for (query, reader, text, marks) in [
        ("sql", Language::En, "For SQL people", vec![[4, 7]]),
        ("sql", Language::Pl, "Drogi czytelniku SQL", vec![[17, 20]]),
        ("czytelnik", Language::En, "Drogi czytelniku SQL", vec![[6, 16]]),
        ("letter", Language::En, "Letter", vec![[0, 6]]),
        ("mail", Language::En, "mail", vec![[0, 4]]),
        ("-nothing", Language::En, "For SQL people", vec![]),
    ] {
        let mut hits = admin.prompts(&PromptFilter { reader, ..asking(query) }, &PageRequest::default()).await.unwrap();
        let snippet = hits.items.remove(0).excerpt.unwrap().snippet;
        assert_eq!((snippet.text.as_str(), snippet.marks), (text, marks), "{query}");
    }
}

#[tokio::test]
async fn a_new_text_that_nearly_repeats_a_prompt_is_told_of_in_a_preview() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let text =
        "Read the draft below, list each claim that has no source, and say which reader would doubt it most of all";
    admin.create_prompt(&draft("Editor", text)).await.unwrap();
    world.add_org("other").await;
    let near = text.replace("draft", "essay");
    let editor = Some(Lookalike { slug: "editor".into(), title: "Editor".into() });
    assert_eq!(admin.lookalike(&near).await.unwrap(), editor);
    assert_eq!(world.admin("other").await.lookalike(&near).await.unwrap(), None);

    let file = world.database.folder.path().join("new.csv");
    std::fs::write(&file, format!("title,prompt\nNear,\"{near}\"\nFar,Read the draft\nEditor,\"{text}\"")).unwrap();
    let mut told = Vec::new();
    let options = Options { dry_run: true, ..Options::default() };
    let report = admin.import(Source::Path(file), &options, &mut |line| told.push(line.lookalike)).await.unwrap();
    assert_eq!((told, report.lookalikes), (vec![editor, None, None], 1));
}
