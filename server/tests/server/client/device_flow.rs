//! The server's half of RFC 8628.

use domain::{Role, client::DEVICE_GRANT_TYPE};
use serde_json::{Value, json};

use crate::harness::{Client, TestApp};

async fn ask(app: &TestApp) -> Value {
    app.anonymous().send("POST", "/oauth/device", "client_id=shelf&device_name=%3Cb%3Elaptop%E2%80%AE").await.json()
}

async fn poll(app: &TestApp, codes: &Value) -> Value {
    let form = format!(
        "client_id=shelf&grant_type={DEVICE_GRANT_TYPE}&device_code={}",
        codes["device_code"].as_str().unwrap()
    );
    app.anonymous().send("POST", "/oauth/token", form).await.json()
}

pub async fn answer(person: &Client, code: &str, rest: &str) -> u16 {
    person.call("device/answer", &format!("code={code}&{rest}")).await.status
}

async fn signed_in(app: &TestApp, person: &Client) -> Client {
    let codes = ask(app).await;
    assert_eq!(answer(person, codes["user_code"].as_str().unwrap(), "org=acme&allow=true").await, 200);
    app.with_token(poll(app, &codes).await["access_token"].as_str().unwrap())
}

#[tokio::test]
async fn a_code_gives_tokens_once_and_only_after_it_is_allowed() {
    let app = TestApp::with(&[("MCP_ENABLED", "false")]).await;
    let ala = app.person("ala", Role::Member).await;
    assert_eq!(app.anonymous().send("POST", "/oauth/register", "{}").await.status, 404);
    let metadata = app.anonymous().get("/.well-known/oauth-authorization-server").await.json();
    assert_eq!(metadata["device_authorization_endpoint"], format!("{}/oauth/device", app.url));
    assert_eq!(
        app.anonymous().send("POST", "/oauth/device", "client_id=other").await.json()["error"],
        "invalid_client"
    );

    let codes = ask(&app).await;
    let code = codes["user_code"].as_str().unwrap();
    for expected in ["authorization_pending", "slow_down"] {
        // As if the poll before had only just come.
        app.database.execute("UPDATE device_codes SET polled_at = expires_at WHERE polled_at > 0").await;
        assert_eq!(poll(&app, &codes).await["error"], expected);
    }
    assert_eq!(app.database.count("device_codes WHERE poll_seconds = 8").await, 1);
    let link = codes["verification_uri_complete"].as_str().unwrap().strip_prefix(&app.url).unwrap();
    assert!(app.anonymous().get(link).await.header("location").starts_with("/auth/login?next=%2Fdevice%3Fuser_code"));
    let page = ala.get(link).await.text;
    assert!(
        [code, "shelf on blaptop<", "ala@example.com", "127.0.0.1"].iter().all(|part| page.contains(part)),
        "{page}"
    );
    assert!(poll(&app, &codes).await["access_token"].is_null());

    assert_eq!(answer(&ala, code, "org=nowhere&allow=true").await, 404);
    for _ in 0..2 {
        assert_eq!(answer(&ala, &code.to_lowercase().replace('-', "+"), "org=acme&allow=true").await, 200);
    }
    assert_eq!(answer(&app.person("eve", Role::Member).await, code, "org=acme&allow=true").await, 400);
    let polls = futures_util::future::join_all([(); 4].map(|()| poll(&app, &codes))).await;
    assert_eq!(polls.iter().filter(|tokens| tokens["refresh_token"].is_string()).count(), 1, "{polls:?}");
    assert_eq!(polls.iter().filter(|tokens| tokens["error"] == "invalid_grant").count(), 3);
}

#[tokio::test]
async fn a_code_that_is_denied_expired_or_guessed_gives_nothing() {
    let app = TestApp::new().await;
    let ala = app.person("ala", Role::Member).await;
    let denied = ask(&app).await;
    assert_eq!(answer(&ala, denied["user_code"].as_str().unwrap(), "org=acme").await, 200);
    assert_eq!(poll(&app, &denied).await["error"], "access_denied");
    let expired = ask(&app).await;
    app.database.execute("UPDATE device_codes SET expires_at = created_at").await;
    assert_eq!(answer(&ala, expired["user_code"].as_str().unwrap(), "org=acme&allow=true").await, 400);
    assert_eq!(poll(&app, &expired).await["error"], "expired_token");

    let waiting = ask(&app).await;
    let code = waiting["user_code"].as_str().unwrap();
    for _ in 0..10 {
        ala.get("/device?user_code=AAAA-AAAA").await;
    }
    assert!(!ala.get(&format!("/device?user_code={code}")).await.text.contains("shelf on"));
    assert_eq!(answer(&ala, code, "org=acme&allow=true").await, 429);
}

#[tokio::test]
async fn a_device_that_a_squatter_allowed_gets_nothing_once_the_address_is_proved() {
    let app = TestApp::new().await;
    let invite = app.invite(Role::Member, None).await;
    let squatter = app.with_session(app.sign_up("ala", Some(&invite.token), "").await.unwrap().sign_in.token.expose());
    let codes = ask(&app).await;
    assert_eq!(answer(&squatter, codes["user_code"].as_str().unwrap(), "org=acme&allow=true").await, 200);
    let link = crate::cli::succeeds(&app.database, "sign-in-link ala@example.com").await;
    assert_eq!(app.anonymous().call("auth/follow-link", link.trim().split_once('?').unwrap().1).await.status, 200);
    assert_eq!(poll(&app, &codes).await["error"], "invalid_grant");
}

#[tokio::test]
async fn even_an_admins_sign_in_only_reads_what_is_published_and_suggests() {
    let app = TestApp::new().await;
    let session = app.add_person("boss", &[("acme", Role::Admin)]).await;
    let boss = app.with_session(&session);
    let admin = app.admin("acme").await;
    let prompt = testkit::publish(&admin, "Greet", "Hello").await;
    admin.update_prompt(&prompt.id.into(), &testkit::new_body("Waiting", Some(false))).await.unwrap();
    let shelf = signed_in(&app, &boss).await;
    assert_eq!(shelf.get("/api/prompts/greet").await.data()["markdown_body_en"], "Hello");
    shelf.json("POST", "/api/suggestions", json!({ "prompt_id": "greet", "markdown_body": "Hi" })).await.data();
    for (method, path) in [
        ("GET", "/api/prompts/greet?version=2"),
        ("GET", "/api/public/v2/prompts/greet?label=latest"),
        ("GET", "/api/tokens"),
        ("PUT", "/api/collections/favourites/prompts/greet"),
    ] {
        assert_eq!(shelf.send(method, path, "").await.status, 403, "{path}");
    }
    let routes = promptshelf::web::routes();
    let for_admins = routes.iter().filter(|route| route.path.starts_with("/api/prompts/admin"));
    for route in for_admins {
        let path = route.path.replace(['{', '}'], "");
        assert_eq!(shelf.send(route.method.as_str(), &path, "{}").await.status, 403, "{path}");
    }
    app.person("second", Role::Admin).await;
    admin.remove_member(app.user(&session).await.id()).await.unwrap();
    assert_eq!(shelf.get("/api/prompts").await.status, 401);
}
