//! Reads the query plans of the paths that must not slow down as a library grows.

use domain::{Language, Reference, Role};
use store::{Engine, Value, paging::PageRequest, sql};
use testkit::{TestDatabase, email};

use crate::{
    Service,
    library::{PromptFilter, Sort},
    transfer::import::{Options, Source},
};

/// The plan of every query that `path` runs, a step to a line, under the scope that `member` has.
async fn plans<T>(member: &crate::Member, path: impl Future<Output = domain::Result<T>>) -> String {
    let (outcome, queries) = store::recording::queries_of(path).await;
    outcome.unwrap();
    assert!(!queries.is_empty());
    let mut conn = member.read().await.unwrap();
    let mut steps = String::new();
    let (explain, column) = if conn.engine == Engine::Sqlite { ("EXPLAIN QUERY PLAN", 3) } else { ("EXPLAIN", 0) };
    if conn.engine == Engine::Postgres {
        // In a library this small a scan can be cheapest. This way one shows only where no index would serve.
        sql!("SET enable_seqscan = off").execute(&mut conn).await.unwrap();
    }
    for query in queries {
        for row in sql!(explain).then(query).rows(&mut conn).await.unwrap() {
            let Value::Text(Some(step)) = row.value(column, &Value::Text(None)).unwrap() else { panic!("no plan") };
            steps.extend([&step, "\n"]);
        }
    }
    let is_scan = |step: &&str| {
        step.contains("Seq Scan")
            || (step.starts_with("SCAN") && !["page", "json_each", "flags"].iter().any(|fine| step.contains(fine)))
    };
    assert_eq!(
        steps.lines().filter(is_scan).filter(|step| !step.contains("on flags")).collect::<Vec<_>>(),
        [""; 0],
        "{steps}"
    );
    steps
}

#[tokio::test]
async fn no_hot_path_scans_a_table() {
    let database = TestDatabase::new().await;
    let service = Service::open(&database.url).await.unwrap();
    let operator = service.operator();
    let org = Reference::new("acme");
    let file = database.folder.path().join("all.csv");
    operator.add_organization("acme", None).await.unwrap();
    operator.add_user(&email("ala"), None, false).await.unwrap();
    operator.add_member(&org, &email("ala"), Some(Role::Member), false).await.unwrap();
    std::fs::write(&file, (0..600).fold("title,prompt\n".to_owned(), |csv, n| format!("{csv}P{n},common w{n}x\n")))
        .unwrap();
    operator
        .admin(&org)
        .await
        .unwrap()
        .import(Source::Path(file), &Options { publish: true, ..Options::default() }, &mut drop)
        .await
        .unwrap();
    let token = operator.add_token(&email("ala"), &org, false).await.unwrap();
    let user = service.user_by_token(token.expose()).await.unwrap().unwrap();
    let member = user.member(None).unwrap();

    plans(&member, service.user_by_token("any")).await;
    plans(&member, service.user_by_session("any")).await;
    plans(&member, member.prompt(&Reference::new("p7"))).await;
    plans(&member, user.personal_items(&[member.prompt(&Reference::new("p7")).await.unwrap().id])).await;
    plans(&member, member.facets()).await;
    plans(&member, member.full_prompts(&PromptFilter::default(), &PageRequest::first(24))).await;
    for (sort, index) in [
        (Sort::Position, "listings_by_position"),
        (Sort::Title, "listings_by_title"),
        (Sort::Title, "listings_by_polish_title"),
        (Sort::Updated, "listings_by_update"),
        (Sort::Popular, "listings_by_uses"),
    ] {
        let reader = if index.contains("polish") { Language::Pl } else { Language::En };
        let filter = PromptFilter { sort: Some(sort), reader, ..PromptFilter::default() };
        let deep = member.prompts(&filter, &PageRequest::first(300)).await.unwrap().next_cursor;
        for cursor in [None, deep] {
            let is_deep = cursor.is_some();
            let request = PageRequest { cursor, ..PageRequest::first(24) };
            let steps = plans(&member, member.prompts(&filter, &request)).await;
            // The cursor must be where the index is entered, and not a filter on all that comes before.
            let seeks = steps.lines().any(|step| {
                (step.contains(index) || step.contains("Index Cond"))
                    && step.contains("prompt_id)")
                    && step.contains(['<', '>'])
            });
            assert!(steps.contains(index) && seeks == is_deep, "{steps}");
        }
    }
    // Filling the index is a task of its own, and is not recorded.
    let search = PromptFilter { search: "w77x".into(), ..PromptFilter::default() };
    let query = PromptFilter { query: "w77x".into(), ..PromptFilter::default() };
    for filter in [PromptFilter { sort: Some(Sort::Title), ..query.clone() }, search, query] {
        let steps = plans(&member, member.prompts(&filter, &PageRequest::first(24))).await;
        let looks_up_hits = |step: &str| {
            step.contains("(prompt_id=?)") || step.contains("Index Cond") && step.contains("prompt_id = ANY")
        };
        assert!(steps.lines().any(looks_up_hits), "{steps}");
    }
}
