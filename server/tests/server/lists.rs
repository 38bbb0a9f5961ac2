//! Filters, numbered pages, and pages of long prompts.

use domain::Role;
use serde_json::json;
use service::library::{Place, PromptInput};
use testkit::{draft, new_body, publish};

use crate::harness::TestApp;

const LISTS: [&str; 2] = ["/api/prompts", "/api/prompts/admin/prompts"];

#[tokio::test]
async fn collection_and_segment_narrow_a_list_by_slug_or_by_id() {
    let app = TestApp::new().await;
    let admin = app.admin("acme").await;
    let boss = app.person("boss", Role::Admin).await;
    publish(&admin, "A", "x").await;
    let place = |title: &str| Some(Place::Titled(title.into()));
    let other = |title, segment| PromptInput {
        collection: place("Other"),
        segment: Some(segment),
        publish: true,
        ..draft(title, "x")
    };
    let b = admin.create_prompt(&other("B", place("Part"))).await.unwrap();
    admin.create_prompt(&other("C", None)).await.unwrap();
    for list in LISTS {
        for (query, slugs) in [
            ("collection=other".to_owned(), vec!["b", "c"]),
            (format!("collection={}", b.collection_id), vec!["b", "c"]),
            ("collection=other&segment=part".to_owned(), vec!["b"]),
            (format!("segment={}", b.segment_id.unwrap()), vec!["b"]),
            ("collection=unknown".to_owned(), vec![]),
        ] {
            assert_eq!(boss.get(&format!("{list}?{query}")).await.column("slug"), slugs, "{list}?{query}");
        }
        let both = boss.get(&format!("{list}?collection=other&collection_id=general")).await;
        assert_eq!(both.refusal(), "400 VALIDATION_ERROR collection");
    }
}

#[tokio::test]
async fn page_and_size_number_a_list_and_count_it() {
    let app = TestApp::new().await;
    let boss = app.person("boss", Role::Admin).await;
    for title in ["A", "B", "C"] {
        publish(&app.admin("acme").await, title, "x").await;
    }
    for list in LISTS {
        for (query, slugs) in [
            ("page=1&size=2", vec!["a", "b"]),
            ("page=2&size=2", vec!["c"]),
            ("page=2&limit=1", vec!["b"]),
            ("page=9", vec![]),
        ] {
            let reply = boss.get(&format!("{list}?{query}")).await;
            assert_eq!(reply.column("slug"), slugs);
            assert_eq!(reply.json()["page"]["total"], 3);
        }
        for (query, field) in
            [("page=0", "page"), ("page=2&offset=1", "page"), ("size=0", "size"), ("size=1&limit=2", "size")]
        {
            assert_eq!(boss.get(&format!("{list}?{query}")).await.refusal(), format!("400 VALIDATION_ERROR {field}"));
        }
    }
}

#[tokio::test]
async fn org_id_and_organization_id_choose_among_a_callers_organizations() {
    let app = TestApp::new().await;
    app.add_org("second").await;
    app.add_org("foreign").await;
    let boss = app.with_session(&app.add_person("boss", &[("acme", Role::Member), ("second", Role::Admin)]).await);
    let second = publish(&app.admin("second").await, "A", "x").await.organization_id.to_string();
    let found = boss.get(&format!("/api/prompts/collections/by-slug?slug=general&org_id={second}")).await;
    assert_eq!(found.data()["organization_id"], second);

    let invite = async |query: &str, org: &str| {
        boss.json("POST", &format!("/api/prompts/admin/invites{query}"), json!({ "organizationId": org, "maxUses": 1 }))
            .await
    };
    let made = invite("", &second).await.data();
    assert_eq!(
        [&made["organizationId"], &made["currentUses"], &made["isActive"]],
        [&json!(second), &json!(0), &json!(true)]
    );
    assert_eq!(
        [
            invite("", "acme").await.status,
            invite("", "foreign").await.status,
            invite("?org=acme", &second).await.status
        ],
        [403, 404, 400]
    );
    app.sign_up("new", made["token"].as_str(), "").await.unwrap();
    let used = boss.get("/api/prompts/admin/invites?org=second").await.data();
    assert_eq!([&used[0]["currentUses"], &used[0]["isActive"]], [&json!(1), &json!(false)]);
}

#[tokio::test]
async fn a_beta_code_tells_who_made_it() {
    let app = TestApp::new().await;
    let owner = app.person("owner", Role::Admin).await;
    app.service.operator().add_beta_code("", None).await.unwrap();
    assert_eq!(
        owner.json("POST", "/api/admin/invite-codes", json!({})).await.data()["createdByEmail"],
        "owner@example.com"
    );
    assert_eq!(
        owner.get("/api/admin/invite-codes").await.column("createdByEmail"),
        [json!("owner@example.com"), json!(null)]
    );
}

#[tokio::test]
async fn every_list_of_long_texts_is_sent_in_parts_and_whole() {
    let app = TestApp::new().await;
    let admin = app.admin("acme").await;
    let boss = app.person("boss", Role::Admin).await;
    let body = |n: usize| format!("{n} \"{}", "ż".repeat(500_000));
    for n in 0..5 {
        publish(&admin, &format!("P{n}"), &body(n)).await;
        boss.send("PUT", &format!("/api/collections/favourites/prompts/p{n}"), "").await;
    }
    for n in (0..4).rev() {
        admin.update_prompt(&domain::Reference::new("p4"), &new_body(&body(n), Some(false))).await.unwrap();
    }
    for list in
        LISTS.into_iter().chain(["/api/collections/favourites/prompts", "/api/prompts/admin/prompts/p4/versions"])
    {
        let reply = boss.with("range", "0-3").with("prefer", "count=exact").get(list).await;
        assert_eq!(
            [reply.header("content-range"), reply.header("transfer-encoding")],
            ["items 0-3/5", "chunked"],
            "{list}"
        );
        assert!(reply.column("markdown_body_en") == (0..4).map(body).collect::<Vec<_>>(), "{list}");
        assert!(reply.json()["page"]["next_cursor"].is_string());
    }
}
