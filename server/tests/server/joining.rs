use domain::Role;
use serde_json::json;
use testkit::PASSWORD;

use crate::harness::TestApp;

const INVITES: &str = "/api/prompts/admin/invites";

#[tokio::test]
async fn an_invite_is_made_checked_redeemed_counted_and_revoked() {
    let app = TestApp::with(&[("PROMPTSHELF_URL", "https://prompts.example.com")]).await;
    let admin = app.person("boss", Role::Admin).await.with("host", "evil.example");
    let anyone = app.anonymous();
    assert_eq!(
        admin.json("POST", INVITES, json!({ "expiresInDays": 0, "role": "member" })).await.refusal(),
        "400 VALIDATION_ERROR expiresInDays"
    );
    let invite =
        admin.json("POST", INVITES, json!({ "expiresInDays": 7, "maxUses": 3, "role": "member" })).await.data();
    let token = invite["token"].as_str().unwrap();
    let one = format!("{INVITES}/{}", invite["id"].as_str().unwrap());
    assert_eq!(
        (token.len(), &invite["inviteUrl"]),
        (43, &json!(format!("https://prompts.example.com/invites/{token}")))
    );
    assert_eq!(anyone.get(&format!("/invites/{token}")).await.header("referrer-policy"), "strict-origin");
    assert_eq!(
        anyone.json("POST", "/api/invites/validate", json!({ "token": token })).await.json()["organization"]["slug"],
        "acme"
    );

    let signed_up = anyone
        .json(
            "POST",
            "/api/auth/signup",
            json!({ "email": "new@example.com", "password": PASSWORD, "inviteToken": token }),
        )
        .await;
    assert_eq!(anyone.with("cookie", signed_up.header("set-cookie")).get("/api/prompts").await.status, 200);
    let old = app.with_session(&app.add_person("old", &[]).await);
    for already_member in [false, true] {
        assert_eq!(
            old.json("POST", "/api/invites/redeem", json!({ "token": token })).await.json()["alreadyMember"],
            already_member
        );
    }
    let stats = admin.get(&format!("{one}/stats")).await.data();
    assert_eq!(
        ["totalRedemptions", "newUsers", "existingUsers", "remainingUses"].map(|name| stats[name].as_i64().unwrap()),
        [2, 1, 1, 1]
    );

    assert_eq!(
        admin.send("DELETE", &format!("{one}/users/{}", stats["users"][0]["id"].as_str().unwrap()), "").await.status,
        204
    );
    let refused = old.json("POST", "/api/invites/redeem", json!({ "token": token })).await;
    assert_eq!((refused.status, &refused.json()["errorCode"]), (400, &json!("INVITE_REVOKED")));
    admin.send("DELETE", &one, "").await;
    let check = anyone.json("POST", "/api/invites/validate", json!({ "token": token })).await;
    assert_eq!(
        (check.status, &check.json()["valid"], &check.json()["errorCode"]),
        (200, &json!(false), &json!("INVITE_REVOKED"))
    );
}

#[tokio::test]
async fn a_mail_server_that_never_answers_holds_up_no_request_and_tells_nothing_of_accounts() {
    let silent = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let smtp_url = format!("smtp://{}", silent.local_addr().unwrap());
    let app = TestApp::with(&[("SMTP_URL", &smtp_url), ("MAIL_FROM", "shelf@example.com")]).await;
    app.add_person("known", &[]).await;
    let ask = async |email: &str| app.anonymous().json("POST", "/api/auth/magic-link", json!({ "email": email })).await;
    let known = ask("known@example.com").await;
    let unknown = ask("unknown@example.com").await;
    assert_eq!((known.status, known.text), (200, unknown.text));
    let again = ask("known@example.com").await;
    assert_eq!(again.refusal(), "429 RATE_LIMITED");
    assert!((1..=60).contains(&again.header("retry-after").parse::<u32>().unwrap()));
}

#[tokio::test]
async fn a_forwarded_address_is_believed_only_from_a_trusted_proxy() {
    for (proxies, second_client_status) in [("", 429), ("127.0.0.0/8, 10.0.0.1", 200)] {
        let app = TestApp::with(&[("PROMPTSHELF_TRUSTED_PROXIES", proxies)]).await;
        let anyone = app.anonymous();
        let guess = async |chain: &str| {
            anyone
                .with("x-forwarded-for", chain)
                .json("POST", "/api/invites/validate", json!({ "token": "x" }))
                .await
                .status
        };
        for forged in 0..20 {
            assert_eq!(guess(&format!("198.51.100.{forged}, 192.0.2.1, 10.0.0.1")).await, 200);
        }
        assert_eq!([guess("192.0.2.1").await, guess("192.0.2.2").await], [429, second_client_status]);
    }
}

#[tokio::test]
async fn invites_that_are_switched_off_are_404_and_the_flags_say_so() {
    let app = TestApp::with(&[("ORG_INVITES_ENABLED", "0")]).await;
    let admin = app.person("boss", Role::Admin).await;
    let token = app.invite(Role::Member, None).await.token;
    for path in [INVITES, "/prompts/admin/invites", &format!("/invites/{token}")] {
        assert_eq!(admin.get(path).await.status, 404, "{path}");
    }
    assert_eq!(admin.json("POST", "/api/invites/redeem", json!({ "token": token })).await.status, 404);
    assert_eq!(admin.call("admin/invites/create", "org=acme").await.status, 404);
    assert!(!admin.get("/prompts/admin").await.text.contains("/prompts/admin/invites"));
    let flags = admin.get("/api/flags").await.data();
    assert_eq!([&flags["org_invites"]["enabled"], &flags["prompt_library"]["enabled"]], [false, true]);
}
