//! OAuth for MCP, request by request. The official clients run the whole flow in `end2end/`.

use domain::{Role, link::Params};
use futures_util::future::join_all;
use serde_json::{Value, json};

use crate::harness::{Client, Reply, TestApp};

/// From RFC 7636.
const VERIFIER: &str = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk";
const CHALLENGE: &str = "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM";
const BACK: &str = "http://127.0.0.1:7001/back";

pub async fn register(app: &TestApp) -> String {
    let metadata = json!({ "client_name": "Editor", "redirect_uris": [BACK] });
    app.anonymous().json("POST", "/oauth/register", metadata).await.json()["client_id"].as_str().unwrap().to_owned()
}

fn wish(client: &str) -> Params {
    let query = format!("response_type=code&code_challenge_method=S256&code_challenge={CHALLENGE}&state=a%26b");
    Params::parse(&query).with("client_id", client).with("redirect_uri", BACK)
}

fn answer(reply: &Reply) -> Params {
    Params::parse(reply.header("location").split_once('?').unwrap_or_else(|| panic!("{reply:?}")).1)
}

async fn allow(person: &Client, wish: &Params) -> Reply {
    person.send("POST", "/oauth/consent", Params::parse("allow=true").with("request", &wish.encode()).encode()).await
}

/// The form that exchanges a new code.
async fn exchange_form(person: &Client, client: &str) -> Params {
    let code = answer(&allow(person, &wish(client)).await).get("code").to_owned();
    let form = Params::parse(&format!("grant_type=authorization_code&code_verifier={VERIFIER}&code={code}"));
    form.with("client_id", client).with("redirect_uri", BACK)
}

async fn exchange(app: &TestApp, form: &Params) -> Value {
    app.anonymous().send("POST", "/oauth/token", form.encode()).await.json()
}

/// The client's id, and its tokens.
pub async fn connect(app: &TestApp, person: &Client) -> (String, Value) {
    let client = register(app).await;
    let tokens = exchange(app, &exchange_form(person, &client).await).await;
    (client, tokens)
}

async fn refresh(app: &TestApp, client: &str, token: &Value) -> Value {
    let form = Params::parse("grant_type=refresh_token").with("refresh_token", token.as_str().unwrap());
    exchange(app, &form.with("client_id", client)).await
}

async fn call_mcp(app: &TestApp, token: &Value) -> Reply {
    let client = app.with_token(token.as_str().unwrap()).with("accept", "application/json, text/event-stream");
    let list = json!({ "jsonrpc": "2.0", "id": 1, "method": "prompts/list" });
    client.with("content-type", "application/json").send("POST", "/mcp", list.to_string()).await
}

#[tokio::test]
async fn a_code_works_once_for_its_own_client_and_its_token_only_for_mcp() {
    let app = TestApp::new().await;
    let ala = app.person("ala", Role::Admin).await;
    let form = exchange_form(&ala, &register(&app).await).await;
    for (name, value) in
        [("code_verifier", CHALLENGE), ("code_verifier", ""), ("client_id", "other"), ("redirect_uri", "app:/a")]
    {
        assert_eq!(exchange(&app, &form.clone().with(name, value)).await["error"], "invalid_grant", "{name}");
    }
    assert_eq!(
        exchange(&app, &form.clone().with("resource", "https://other.example/mcp")).await["error"],
        "invalid_target"
    );
    let tokens = exchange(&app, &form.clone().with("resource", &format!("{}/mcp?language=pl", app.url))).await;
    assert_eq!(call_mcp(&app, &tokens["access_token"]).await.status, 200);
    assert_eq!(call_mcp(&app, &tokens["refresh_token"]).await.status, 401);
    assert_eq!(app.with_token(tokens["access_token"].as_str().unwrap()).get("/api/prompts").await.status, 401);
    let stored = app.database.dump("app_tokens").await.concat().concat();
    for secret in
        [form.get("code"), tokens["access_token"].as_str().unwrap(), tokens["refresh_token"].as_str().unwrap()]
    {
        assert!(!stored.contains(secret));
    }

    assert_eq!(exchange(&app, &form).await["error"], "invalid_grant");
    let refused = call_mcp(&app, &tokens["access_token"]).await;
    let challenge = format!("Bearer resource_metadata=\"{}/.well-known/oauth-protected-resource/mcp\"", app.url);
    assert_eq!((refused.status, refused.header("www-authenticate")), (401, challenge.as_str()));
}

#[tokio::test]
async fn every_window_can_refresh_one_token_for_an_hour_and_a_later_use_ends_the_grant() {
    let app = TestApp::new().await;
    let (client, first) = connect(&app, &app.person("ala", Role::Member).await).await;
    assert_eq!(refresh(&app, "other", &first["refresh_token"]).await["error"], "invalid_grant");
    assert_eq!(refresh(&app, &client, &first["access_token"]).await["error"], "invalid_grant");
    let token = &first["refresh_token"];
    let mut windows = join_all((0..5).map(|_| refresh(&app, &client, token))).await;
    let pass = async |minutes: i64| {
        let earlier = format!("UPDATE app_tokens SET reusable_until = reusable_until - {minutes} * 60000");
        app.database.execute(&earlier).await;
    };
    pass(59).await;
    assert_eq!(refresh(&app, "other", token).await["error"], "invalid_grant");
    windows.push(refresh(&app, &client, token).await);
    for tokens in &mut windows {
        assert_eq!(call_mcp(&app, &tokens["access_token"]).await.status, 200);
        *tokens = refresh(&app, &client, &tokens["refresh_token"]).await;
        assert_eq!(call_mcp(&app, &tokens["access_token"]).await.status, 200);
    }

    // The hour runs from the first use.
    pass(2).await;
    assert_eq!(refresh(&app, &client, token).await["error"], "invalid_grant");
    for tokens in &windows {
        assert_eq!(call_mcp(&app, &tokens["access_token"]).await.status, 401);
        assert_eq!(refresh(&app, &client, &tokens["refresh_token"]).await["error"], "invalid_grant");
    }
}

#[tokio::test]
async fn a_token_that_was_spent_before_the_upgrade_stays_spent() {
    let app = TestApp::new().await;
    let (client, tokens) = connect(&app, &app.person("ala", Role::Member).await).await;
    app.database.execute("UPDATE app_tokens SET is_spent = 1 WHERE kind = 'refresh'").await;
    assert_eq!(refresh(&app, &client, &tokens["refresh_token"]).await["error"], "invalid_grant");
    assert_eq!(app.database.count("app_grants").await, 0);
}

#[tokio::test]
async fn only_the_routes_that_read_no_cookie_are_open_to_other_origins() {
    let app = TestApp::new().await;
    let site =
        app.person("ala", Role::Admin).await.with("origin", "https://a.example").with("sec-fetch-site", "cross-site");
    let asking =
        site.with("access-control-request-method", "POST").with("access-control-request-headers", "authorization");
    let mut open = Vec::new();
    for route in promptshelf::web::routes() {
        let path = route.path.replace(['{', '}', '*'], "");
        let preflight = asking.send("OPTIONS", &path, "").await;
        if preflight.header("access-control-allow-origin").is_empty() {
            continue;
        }
        assert_eq!(preflight.header("access-control-allow-headers"), "authorization");
        let reply = site.send(route.method.as_str(), &path, "{}").await;
        assert_eq!(
            ["origin", "credentials"].map(|name| reply.header(&format!("access-control-allow-{name}"))),
            ["*", ""]
        );
        open.push(format!("{path} {}", reply.status));
    }
    open.sort();
    let expected = [
        "/.well-known/oauth-authorization-server 200",
        "/.well-known/oauth-protected-resource 200",
        "/.well-known/oauth-protected-resource/mcp 200",
        "/mcp 401",
        "/oauth/register 400",
        "/oauth/token 400",
    ];
    assert_eq!(open, expected);
    let expired = site.with("authorization", "Bearer psa_old").send("POST", "/mcp", "{}").await;
    assert!(expired.status == 401 && expired.header("access-control-expose-headers").contains("www-authenticate"));
    assert_eq!(site.get("/api/prompts").await.header("access-control-allow-origin"), "");
}

#[tokio::test]
async fn a_grant_ends_with_its_membership_and_with_time() {
    let app = TestApp::new().await;
    let session = app.add_person("ala", &[("acme", Role::Member)]).await;
    let (client, tokens) = connect(&app, &app.with_session(&session)).await;
    assert_eq!(call_mcp(&app, &tokens["access_token"]).await.status, 200);
    app.admin("acme").await.remove_member(app.user(&session).await.id()).await.unwrap();
    assert_eq!(call_mcp(&app, &tokens["access_token"]).await.status, 401);
    assert_eq!(refresh(&app, &client, &tokens["refresh_token"]).await["error"], "invalid_grant");

    let (client, tokens) = connect(&app, &app.person("olek", Role::Member).await).await;
    app.database.execute("UPDATE app_tokens SET expires_at = 1").await;
    app.database.execute("UPDATE app_clients SET expires_at = 1").await;
    assert_eq!(call_mcp(&app, &tokens["access_token"]).await.status, 401);
    assert_eq!(refresh(&app, &client, &tokens["refresh_token"]).await["error"], "invalid_grant");
    app.service.delete_expired().await.unwrap();
    assert_eq!([app.database.count("app_grants").await, app.database.count("app_clients").await], [0, 0]);
}

#[tokio::test]
async fn nobody_is_sent_to_an_address_that_the_client_did_not_register() {
    let app = TestApp::new().await;
    let ala = app.person("ala", Role::Member).await;
    let wish = wish(&register(&app).await);
    let foreign = [
        "http://127.0.0.1:7001/other",
        "http://127.0.0.1:7001/back?a",
        "http://localhost:7001/back",
        "https://other.example/back",
        "http://127.0.0.1:7001@other.example/back",
    ];
    for wrong in foreign
        .map(|uri| wish.clone().with("redirect_uri", uri))
        .into_iter()
        .chain([wish.clone().with("client_id", "a")])
    {
        for reply in [ala.get(&wrong.url("/oauth/authorize")).await, allow(&ala, &wrong).await] {
            assert_eq!((reply.status, reply.header("location")), (400, ""), "{wrong:?}");
        }
    }
    let wrong = [
        ("code_challenge_method", "plain", "invalid_request"),
        ("code_challenge", "", "invalid_request"),
        ("response_type", "token", "unsupported_response_type"),
        ("resource", "https://other.example/mcp", "invalid_target"),
    ];
    for (name, value, error) in wrong {
        let told = answer(&allow(&ala, &wish.clone().with(name, value)).await);
        assert_eq!(["error", "state", "iss", "code"].map(|name| told.get(name)), [error, "a&b", &app.url, ""]);
    }
    let site =
        app.anonymous().json("POST", "/oauth/register", json!({ "redirect_uris": ["https://a.example/"] })).await;
    let unasked = ala.get(&format!("/oauth/authorize?client_id={}", site.json()["client_id"].as_str().unwrap())).await;
    assert_eq!((unasked.status, unasked.header("location")), (400, ""));
    let page = ala.get(&wish.url("/oauth/authorize")).await;
    assert!(page.header("content-security-policy").contains("frame-ancestors 'none'"));
    assert_eq!(allow(&ala.with("sec-fetch-site", "cross-site"), &wish).await.status, 403);
    let other_port = allow(&ala, &wish.with("redirect_uri", "http://127.0.0.1:7002/back")).await;
    assert!(
        other_port.header("location").starts_with("http://127.0.0.1:7002/back?") && answer(&other_port).has("code")
    );
}

#[tokio::test]
async fn registering_takes_only_safe_addresses_and_has_a_limit() {
    let app = TestApp::new().await;
    let register =
        async |uri: &str| app.anonymous().json("POST", "/oauth/register", json!({ "redirect_uris": [uri] })).await;
    for uri in [
        "JavaScript:alert(1)",
        "data:text/html,a",
        "http://other.example/a",
        "https://a.example/#b",
        "/a",
        "app:/a\r\nb: c",
    ] {
        assert_eq!(register(uri).await.json()["error"], "invalid_redirect_uri", "{uri}");
    }
    for uri in ["cursor://app.example/back", "http://[::1]/back", "https://a.example/b?c"].iter().cycle().take(60) {
        assert_eq!(register(uri).await.status, 201, "{uri}");
    }
    let refused = register(BACK).await;
    assert!(refused.status == 429 && refused.json()["error"].is_string() && !refused.header("retry-after").is_empty());
}
