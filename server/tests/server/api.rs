use domain::Role;
use serde_json::json;
use testkit::{PASSWORD, publish};

use crate::harness::TestApp;

const PROMPTS: &str = "/api/prompts/admin/prompts";
const COLLECTIONS: &str = "/api/prompts/admin/prompt-collections";

#[tokio::test]
async fn a_prompt_goes_from_draft_to_erased() {
    let app = TestApp::new().await;
    app.person("boss", Role::Admin).await;
    let admin = app.with_token(&app.token("boss", "acme", true).await);
    let member = app.person("ala", Role::Member).await;
    let collection = admin.json("POST", COLLECTIONS, json!({ "title": "Kod" })).await.data();
    let new = json!({ "title": "Zażółć", "markdown_body": "a\r\nb", "title_pl": "Ż", "tags": ["X"], "collection_id": collection["id"] });
    let created = admin.json("POST", PROMPTS, new).await;
    let prompt = created.data();
    assert_eq!(created.status, 201);
    let expected = json!({
        "id": prompt["id"], "slug": "zazolc", "organization_id": collection["organization_id"], "collection_id": collection["id"],
        "segment_id": null, "title_en": "Zażółć", "title_pl": "Ż", "description_en": null, "description_pl": null,
        "markdown_body_en": "a\nb", "markdown_body_pl": null, "tags": ["X"], "sort_order": 1, "status": "draft", "version": 1,
        "kind": "prompt", "name": "zazolc", "origin": null, "front_matter": {}, "config": {}, "live_version": null, "created_by": app.database.texts("SELECT id FROM users WHERE email LIKE 'boss%'").await[0],
        "created_at": prompt["created_at"], "updated_at": prompt["created_at"], "warnings": [],
    });
    assert_eq!(prompt, expected);
    assert_eq!(member.get("/api/prompts/zazolc").await.refusal(), "404 NOT_FOUND");

    let one = format!("{PROMPTS}/zazolc");
    assert_eq!(admin.send("PATCH", &format!("{one}/publish"), "").await.data()["status"], "published");
    let changed = admin.json("PUT", &one, json!({ "title_pl": null, "note": "why" })).await.data();
    assert_eq!(
        [&changed["title_pl"], &changed["title_en"], &changed["live_version"]],
        [&json!(null), &json!("Zażółć"), &json!(2)]
    );
    assert_eq!(
        admin.json("PUT", &one, json!({ "title": "B", "base_version": 1 })).await.refusal(),
        "409 CONFLICT base_version"
    );
    assert_eq!(admin.get(&format!("{one}/versions")).await.column("note"), [json!("why"), json!(null)]);
    let summary = member.get("/api/prompts?fields=summary&tag=x&collection_id=KOD").await.data();
    assert_eq!((summary[0].get("markdown_body_en"), &summary[0]["preview_en"]), (None, &json!("a b")));

    assert_eq!(admin.send("DELETE", &one, "").await.status, 204);
    assert_eq!(admin.get(PROMPTS).await.data(), json!([]));
    assert_eq!(admin.get(&format!("{PROMPTS}?status=archived")).await.column("slug"), ["zazolc"]);
    assert_eq!(admin.send("DELETE", &format!("{COLLECTIONS}/kod"), "").await.refusal(), "409 CONFLICT collection");
    assert_eq!(admin.send("DELETE", &format!("{one}?permanent=true"), "").await.status, 204);
    assert_eq!(admin.get(&one).await.refusal(), "404 NOT_FOUND");
}

#[tokio::test]
async fn bad_input_names_its_field_and_changes_nothing() {
    let app = TestApp::new().await;
    let admin = app.person("boss", Role::Admin).await;
    publish(&app.admin("acme").await, "A", "x").await;
    let one = format!("{PROMPTS}/a");
    let before = admin.get(&one).await.data();
    for (body, refusal) in [
        ("{".to_owned(), "400 VALIDATION_ERROR body"),
        ("[]".to_owned(), "400 VALIDATION_ERROR body"),
        (json!({ "title_en": 5 }).to_string(), "400 VALIDATION_ERROR title_en"),
        (json!({ "title_en": null }).to_string(), "400 VALIDATION_ERROR title_en"),
        (json!({ "tags": ["a", 1] }).to_string(), "400 VALIDATION_ERROR tags"),
        (json!({ "title": "B", "markdown_body_pl": "\0" }).to_string(), "400 VALIDATION_ERROR markdown_body_pl"),
        (json!({ "collection_id": "\0" }).to_string(), "400 VALIDATION_ERROR collection_id"),
        (json!({ "sort_order": i64::MAX }).to_string(), "400 VALIDATION_ERROR sort_order"),
        (json!({ "markdown_body": "x".repeat((1 << 20) + 1) }).to_string(), "413 TOO_LARGE markdown_body_en"),
        (" ".repeat((8 << 20) + 1), "413 TOO_LARGE body"),
    ] {
        assert_eq!(admin.send("PUT", &one, body).await.refusal(), refusal);
    }
    assert_eq!(admin.get(&one).await.data(), before);
    for query in
        ["limit=0", "limit=1001", "limit=x", "offset=-1", "cursor=x", "sort=x", "language=de", "fields=x", "tag=%00"]
    {
        let field = query.split('=').next().unwrap();
        assert_eq!(
            admin.get(&format!("/api/prompts?{query}")).await.refusal(),
            format!("400 VALIDATION_ERROR {field}")
        );
    }
    for path in ["/api/nothing", "/api/prompts/%00", "/api/prompts/%ff"] {
        assert_eq!(admin.get(path).await.refusal(), "404 NOT_FOUND");
    }
    assert_eq!(admin.send("DELETE", "/api/prompts", "").await.refusal(), "405 METHOD_NOT_ALLOWED");
    assert_eq!(app.with_token("psk_wrong").get("/api/prompts").await.refusal(), "401 UNAUTHORIZED");
}

#[tokio::test]
async fn lists_page_by_offset_cursor_and_range() {
    let app = TestApp::new().await;
    let member = app.person("ala", Role::Member).await;
    for title in ["A", "B", "C", "D", "E"] {
        publish(&app.admin("acme").await, title, "x").await;
    }
    let first = member.get("/api/prompts?limit=3&offset=1").await;
    assert_eq!(
        (first.column("slug"), &first.json()["page"]["total"]),
        (vec![json!("b"), json!("c"), json!("d")], &json!(null))
    );
    let counted = member.with("prefer", "count=exact");
    let last =
        counted.get(&format!("/api/prompts?cursor={}", first.json()["page"]["next_cursor"].as_str().unwrap())).await;
    assert_eq!(
        (last.column("slug"), &last.json()["page"]),
        (vec![json!("e")], &json!({ "next_cursor": null, "total": 5 }))
    );

    for bad in ["limit=1001", "offset=-1"] {
        assert_eq!(member.with("range", "0-1").get(&format!("/api/prompts?{bad}")).await.status, 400);
    }
    for (client, range, status, content_range) in [
        (&member, "1-2", 206, "items 1-2/*"),
        (&counted, "items=3-99", 206, "items 3-4/5"),
        (&counted, "5-9", 416, "items */5"),
        (&member, "2-1", 400, ""),
    ] {
        let reply = client.with("range", range).get("/api/prompts").await;
        assert_eq!((reply.status, reply.header("content-range")), (status, content_range));
    }
}

#[tokio::test]
async fn an_etag_holds_until_the_live_text_changes() {
    let app = TestApp::new().await;
    let member = app.person("ala", Role::Member).await;
    let admin = app.admin("acme").await;
    let id = publish(&admin, "A", "one").await.id.into();
    let cached = member.with("if-none-match", member.get("/api/prompts/a").await.header("etag"));
    admin.update_prompt(&id, &testkit::new_body("two", Some(false))).await.unwrap();
    assert_eq!(cached.get("/api/prompts/a").await.status, 304);
    admin.activate_version(&id, 2).await.unwrap();
    assert_eq!(cached.get("/api/prompts/a").await.data()["markdown_body_en"], "two");
}

#[tokio::test]
async fn the_cookie_is_locked_down_and_picks_an_organization_by_any_alias() {
    let app = TestApp::with(&[("PROMPTSHELF_URL", "https://prompts.example.com/")]).await;
    app.add_org("other").await;
    app.add_person("ala", &[("acme", Role::Member), ("other", Role::Admin)]).await;
    let theirs = publish(&app.admin("other").await, "Theirs", "x").await;
    let login = app
        .anonymous()
        .json("POST", "/api/auth/login", json!({ "email": "ALA@example.com", "password": PASSWORD }))
        .await;
    let (cookie, attributes) = login.header("set-cookie").split_once("; ").unwrap();
    assert_eq!(attributes, "HttpOnly; SameSite=Lax; Secure; Path=/; Max-Age=2592000");

    let ala = app.anonymous().with("cookie", cookie);
    assert_eq!(ala.get("/api/prompt-library/organizations").await.column("role"), ["member", "admin"]);
    assert_eq!(ala.get("/api/prompts").await.data(), json!([]));
    for query in
        ["org=OTHER".to_owned(), "organization=other".to_owned(), format!("organizationId={}", theirs.organization_id)]
    {
        assert_eq!(ala.get(&format!("/api/prompts?{query}")).await.column("slug"), ["theirs"]);
    }
    ala.send("POST", "/api/auth/logout", "").await;
    assert_eq!(ala.get("/api/prompts").await.refusal(), "401 UNAUTHORIZED");
}

#[tokio::test]
async fn only_readiness_needs_the_database() {
    let app = TestApp::new().await;
    assert_eq!(app.anonymous().get("/readyz").await.status, 200);
    app.service.close().await;
    assert_eq!(app.with_session("any").get("/healthz").await.status, 200);
    let unready = app.anonymous().get("/readyz").await;
    assert_eq!((unready.refusal().as_str(), unready.header("retry-after")), ("503 UNAVAILABLE", "2"));
}

#[tokio::test]
async fn rendering_fills_values_of_any_type_and_counts_as_reading() {
    let app = TestApp::new().await;
    let admin = app.person("boss", Role::Admin).await;
    publish(&app.admin("acme").await, "A", "{{text}} {{data}} ${n:1} ${HOME} {{gone}}").await;
    admin
        .json("PUT", &format!("{PROMPTS}/a"), json!({ "variables": [{ "name": "HOME", "kind": "ignored" }] }))
        .await
        .data();
    let reader = app.with_token(&app.token("boss", "acme", false).await);
    let render = async |missing: &str| {
        let variables = json!({ "text": "<{{data}}>", "data": { "z": [1], "a": true }, "gone": null, "HOME": "x" });
        reader
            .json(
                "POST",
                "/api/prompts/a/render",
                json!({ "variables": variables, "language": "pl", "missing": missing }),
            )
            .await
    };
    assert_eq!(
        render("keep").await.data(),
        json!({ "text": r#"<{{data}}> {"z":[1],"a":true} 1 ${HOME} {{gone}}"#, "missing": ["gone"], "invalid": [] })
    );
    assert_eq!(render("error").await.refusal(), "400 VALIDATION_ERROR variables");
    assert_eq!(render("other").await.refusal(), "400 VALIDATION_ERROR missing");
    assert_eq!(reader.get("/api/prompts/a?label=latest&version=1").await.refusal(), "400 VALIDATION_ERROR label");
    assert_eq!(
        app.person("ala", Role::Member).await.get("/api/prompts/a?label=latest").await.refusal(),
        "403 FORBIDDEN"
    );
}

#[tokio::test]
async fn nothing_that_was_served_outlives_a_change_made_elsewhere() {
    let app = TestApp::new().await;
    let member = app.person("ala", Role::Member).await;
    // Another process's service, which shares no memory with the server's.
    let elsewhere = service::Service::open(&app.database.url)
        .await
        .unwrap()
        .operator()
        .admin(&domain::Reference::new("acme"))
        .await
        .unwrap();
    let id = publish(&elsewhere, "A", "first words").await.id.into();
    let shows = async |words: &str| {
        let mut places = 0;
        for path in [
            "/api/prompts/a",
            "/api/prompts",
            "/api/prompts?fields=summary&search=words",
            "/prompts",
            "/prompts/download?prompt=a",
        ] {
            places += usize::from(member.get(path).await.text.contains(words));
        }
        places
    };
    assert_eq!([shows("first words").await, shows("first words").await], [5, 5]);
    elsewhere.update_prompt(&id, &testkit::new_body("second words", None)).await.unwrap();
    assert_eq!([shows("first words").await, shows("second words").await], [0, 5]);
    elsewhere.set_published(&id, Some(false)).await.unwrap();
    assert_eq!(shows("second words").await, 0);
    assert!(!member.get("/prompts").await.text.contains("General"));
}

#[tokio::test]
async fn a_wrong_value_is_told_what_to_send_and_a_limit_in_another_spelling_is_refused() {
    let app = TestApp::new().await;
    let admin = app.person("boss", Role::Admin).await;
    publish(&app.admin("acme").await, "A", "x").await;
    let refused = admin.json("POST", "/api/prompts/a/render", json!({ "missing": "x" })).await.text;
    assert!(["keep", "empty", "error"].iter().all(|choice| refused.contains(&format!("`{choice}`"))), "{refused}");
    for wish in [
        json!({ "maxUses": 0 }),
        json!({ "max_uses": 1 }),
        json!({ "expiresInDays": 0 }),
        json!({ "expires_in_days": 1 }),
    ] {
        assert_eq!(admin.json("POST", "/api/prompts/admin/invites", wish).await.status, 400);
    }
    let token = async |days: &str| admin.json("POST", "/api/tokens", json!({ "name": "T", days: 1 })).await;
    assert!(token("expires_in_days").await.data()["expires_at"].is_string());
    assert_eq!(token("expiresInDays").await.status, 400);
}

#[tokio::test]
async fn a_mistyped_field_is_refused_where_leaving_it_out_would_publish_or_open_something() {
    let app = TestApp::new().await;
    let owner = app.person("owner", Role::Admin).await;
    app.admin("acme").await.create_prompt(&testkit::draft("A", "x")).await.unwrap();
    let code = owner.json("POST", "/api/admin/invite-codes", json!({})).await.data();
    for (method, path, body) in [
        ("PATCH", "/api/prompts/admin/prompts/a/publish", json!({ "publish": false })),
        ("POST", "/api/prompts/admin/invites", json!({ "maxUse": 1 })),
        ("POST", "/api/tokens", json!({ "name": "T", "expiresInDay": 1 })),
        ("POST", "/api/admin/invite-codes", json!({ "uses": 5 })),
        ("PATCH", &format!("/api/admin/invite-codes/{}", code["id"].as_str().unwrap()), json!({ "active": true })),
    ] {
        let reply = owner.json(method, path, body).await;
        assert!(reply.status == 400 && reply.text.contains("no such field. Use"), "{path}: {}", reply.text);
    }
    assert_eq!(owner.get("/api/prompts/a").await.status, 404);
}
