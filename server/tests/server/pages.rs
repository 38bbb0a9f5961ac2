//! What the first HTML response holds.

use domain::{Role, link::Params};
use service::library::{GroupInput, Place, PromptInput, TextInput};
use testkit::{draft, new_body, publish};

use crate::harness::TestApp;

#[tokio::test]
async fn visitors_are_sent_where_they_belong() {
    let app = TestApp::new().await;
    let outsider = app.with_session(&app.add_person("outsider", &[]).await);
    let member = app.person("ala", Role::Member).await;
    for (client, path, location) in [
        (&app.anonymous(), "/prompts?org=a&prompt=b", "/auth/login?next=%2Fprompts%3Forg%3Da%26prompt%3Db"),
        (&outsider, "/prompts", "/prompts/request-access"),
        (&member, "/prompts/request-access", "/prompts"),
        (&member, "/prompts/admin", "/prompts?notice=admins-only"),
        (&member, "/auth/login?next=//evil.example", "/"),
    ] {
        let reply = client.get(path).await;
        assert_eq!((reply.header("location"), reply.text.as_str()), (location, ""));
    }
    assert!(member.get("/prompts?notice=admins-only").await.text.contains("That page is for admins"));
}

#[tokio::test]
async fn a_deep_link_is_rendered_whole_whichever_way_its_parts_are_named() {
    let app = TestApp::new().await;
    app.add_org("other").await;
    let ala = app.with_session(&app.add_person("ala", &[("acme", Role::Member), ("other", Role::Member)]).await);
    let admin = app.admin("other").await;
    let input =
        PromptInput { segment: Some(Some(Place::Titled("Part".into()))), publish: true, ..draft("Wanted", "**bold**") };
    let prompt = admin.create_prompt(&input).await.unwrap();
    publish(&admin, "Elsewhere", "x").await;
    let (org, collection, segment) = (prompt.organization_id, prompt.collection_id, prompt.segment_id.unwrap());
    let by_id = [org.to_string(), collection.to_string(), segment.to_string(), prompt.id.to_string()]
        .map(|id| id.to_uppercase());
    for query in [
        "org=other&collection=general&segment=part&prompt=wanted".to_owned(),
        "organization=OTHER&segment=Part&prompt=WANTED".to_owned(),
        "segment=part&prompt=wanted".to_owned(),
        format!("org={}&collection={}&segment={}&prompt={}", by_id[0], by_id[1], by_id[2], by_id[3]),
    ] {
        let html = ala.get(&format!("/prompts?{query}")).await.text;
        assert!(
            html.contains("<dialog") && html.contains("<strong>bold</strong>") && html.contains("General / Part</h1>"),
            "{query}"
        );
        assert!(!html.contains("Elsewhere") && !html.contains("class=\"notice\""), "{query}");
    }
    for (query, notice, heading) in [
        ("org=nope&prompt=wanted", "names an organization", "All prompts"),
        ("org=other&collection=nope", "The collection in this link", "All prompts"),
        ("org=other&collection=general&segment=nope", "The segment in this link", "General"),
        ("org=other&collection=general&prompt=nope", "The prompt in this link", "General"),
        ("org=other&cursor=nope", "That page of the list", "All prompts"),
    ] {
        let reply = ala.get(&format!("/prompts?{query}")).await;
        assert_eq!(reply.status, 200);
        assert!(
            reply.text.contains(notice)
                && reply.text.contains(&format!("{heading}</h1>"))
                && !reply.text.contains("<dialog"),
            "{query}"
        );
    }
}

#[tokio::test]
async fn unpublished_text_is_in_neither_the_page_nor_its_hydration_data() {
    let app = TestApp::new().await;
    let (admin, member) = (app.admin("acme").await, app.person("ala", Role::Member).await);
    admin.create_prompt(&draft("Hidden", "unreleased")).await.unwrap();
    let live = publish(&admin, "Live", "released").await;
    let variables = vec![domain::template::Setting {
        name: "unreleased".into(),
        description: "unreleased".into(),
        ..Default::default()
    }];
    admin
        .update_prompt(&live.id.into(), &PromptInput { variables, ..new_body("{{unreleased}}", Some(false)) })
        .await
        .unwrap();
    for path in ["/prompts?prompt=live", "/prompts?prompt=hidden", "/prompts/download?prompt=live"] {
        let text = member.get(path).await.text;
        assert!(text.contains("released") && !text.contains("unreleased") && !text.contains("Hidden"), "{path}");
    }
}

#[tokio::test]
async fn users_text_stays_text_on_every_page() {
    const HOSTILE: &str = "</title></textarea></script><i id=\"x\">";
    let app = TestApp::new().await;
    app.service.operator().add_organization("evil", Some(HOSTILE)).await.unwrap();
    let owner = app.with_session(&app.add_person("owner", &[("evil", Role::Admin)]).await);
    let admin = app.admin("evil").await;
    let group = GroupInput { slug: Some("c".into()), description: Some(HOSTILE.into()), ..GroupInput::titled(HOSTILE) };
    admin.create_collection(&group).await.unwrap();
    let text = TextInput::new(HOSTILE, HOSTILE, HOSTILE);
    let (collection, tags) = (Some(Place::Titled(HOSTILE.into())), Some(vec![HOSTILE.into()]));
    let input = PromptInput {
        en: text.clone(),
        pl: text,
        tags,
        collection,
        slug: Some("p".into()),
        note: HOSTILE.into(),
        publish: true,
        ..Default::default()
    };
    admin.create_prompt(&input).await.unwrap();

    let echoed = ["search", "tag", "next", "email", "token"]
        .iter()
        .fold(Params::default(), |all, name| all.with(name, HOSTILE))
        .encode();
    for page in app::page_paths() {
        for query in ["collection=c&prompt=p&edit=p&of=p&dialog=edit&rename=evil", &echoed] {
            for client in [&owner, &app.anonymous()] {
                let reply = client.get(&format!("{page}?{query}")).await;
                assert!(!reply.text.contains("<i id"), "{page}?{query}");
                let is_strict = reply.header("content-security-policy").starts_with("default-src 'none'");
                assert!(is_strict && !reply.header("content-security-policy").contains("unsafe-inline"));
            }
        }
    }
    assert!(owner.get("/prompts?collection=c").await.text.contains("<title>&lt;/title>"));
}

#[tokio::test]
async fn a_download_is_the_exact_source_under_a_safe_name() {
    let app = TestApp::new().await;
    let input =
        PromptInput { pl: TextInput::new("Żółć/\"x\"", "", "\n<b>ż</b> \n"), publish: true, ..draft("A", "x") };
    app.admin("acme").await.create_prompt(&input).await.unwrap();
    let file = app.person("ala", Role::Member).await.get("/prompts/download?prompt=a&language=pl").await;
    assert_eq!(file.text, "\n<b>ż</b> \n");
    assert_eq!(
        file.header("content-disposition"),
        "attachment; filename=\"zolc-x.md\"; filename*=UTF-8''%C5%BC%C3%B3%C5%82%C4%87-x.md"
    );
}

#[tokio::test]
async fn a_refused_form_comes_back_filled_in_less_its_password() {
    let app = TestApp::new().await;
    let polish = app.anonymous().with("accept-language", "pl-PL,en;q=0.5");
    let reply = polish.submit("/auth/login", "auth/sign-in", "email=ala@example.com&password=hunter2hunter2").await;
    assert_eq!(reply.status, 401);
    assert!(reply.text.contains("<html lang=\"pl\"") && reply.text.contains("Nieprawidłowy adres"));
    assert!(reply.text.contains("value=\"ala@example.com\"") && !reply.text.contains("hunter2"));
}

#[tokio::test]
async fn an_asset_comes_compressed_or_else_whole_with_its_media_type() {
    let app = TestApp::new().await;
    let page = app.anonymous().get("/auth/login").await.text;
    let root = &page[page.find("/assets/").unwrap()..][.."/assets/".len() + 16];
    let icon = app.anonymous().get(&format!("{root}/icon.svg")).await;
    assert_eq!(
        (icon.header("content-type"), icon.text.as_str()),
        ("image/svg+xml", include_str!("../../../public/icon.svg"))
    );
    for (accepted, encoding) in [("gzip, br", "br"), ("gzip, br;q=0", "gzip"), ("identity", "")] {
        let style = app.anonymous().with("accept-encoding", accepted).get(&format!("{root}/style.css")).await;
        assert_eq!(
            [style.header("content-type"), style.header("content-encoding")],
            ["text/css; charset=utf-8", encoding]
        );
    }
}
