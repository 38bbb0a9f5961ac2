use domain::{ErrorCode, Locale, Role};
use service::{
    Policy, Service,
    people::accounts::{LinkRequest, LinkState},
};
use testkit::{HERE, PASSWORD, World, email};

use crate::{code, faulty_fields, named, race};

pub fn mailing() -> Policy {
    Policy { sends_mail: true, ..Policy::default() }
}

pub fn request(email: &str) -> LinkRequest<'_> {
    LinkRequest { email, language: Locale::default(), next_path: None, invite: None, beta_code: "", from: HERE }
}

pub async fn mailed_token(service: &Service, request: LinkRequest<'_>) -> String {
    service.request_link(request).await.unwrap();
    let mail = service.claim_mail().await.unwrap().unwrap();
    service.finish_mail(&mail).await.unwrap();
    mail.token.expose().to_owned()
}

#[tokio::test]
async fn a_link_works_once_keeps_its_destination_and_is_not_spent_by_looking() {
    let world = World::new().await.with_policy(mailing());
    let invite = world.invite(Role::Member, None).await;
    let wish =
        LinkRequest { next_path: Some("/prompts?prompt=a"), invite: Some(&invite.token), ..request("new@example.com") };
    let token = mailed_token(&world.service, wish).await;
    assert_ne!(world.database.texts("SELECT token_hash FROM sign_in_links").await[0], token);
    assert!(matches!(
        world.service.inspect_link(&token).await.unwrap(),
        LinkState::MakesAccount { needs_beta_code: false, .. }
    ));
    assert_eq!(world.database.count("users").await, 0);

    let clicks = (0..5).map(|_| (world.service.clone(), token.clone()));
    let entered: Vec<_> = race(clicks.map(async |(service, token)| service.follow_link(&token, "", false, HERE).await))
        .await
        .into_iter()
        .flatten()
        .collect();
    let [entered] = entered.as_slice() else { panic!("{entered:?}") };
    assert_eq!((entered.next_path.as_deref(), entered.joined.is_some()), (Some("/prompts?prompt=a"), true));
    assert!(matches!(world.service.inspect_link(&token).await.unwrap(), LinkState::Dead(Some(_))));
    assert_eq!(
        code(world.sign_up("other", None, "").await),
        ErrorCode::Forbidden,
        "with mail there is no password sign-up"
    );
}

#[tokio::test]
async fn a_link_lasts_an_hour_and_what_has_expired_is_deleted() {
    let world = World::new().await.with_policy(mailing());
    let token = mailed_token(&world.service, request("ala@example.com")).await;
    world.add_person("ola", &[]).await;
    world.service.delete_expired().await.unwrap();
    assert_eq!(world.database.count("sign_in_links WHERE (expires_at - created_at) / 60000 = 60").await, 1);
    for table in ["sign_in_links", "sessions", "rate_limits"] {
        world.database.execute(&format!("UPDATE {table} SET expires_at = 1")).await;
    }
    assert_eq!(code(world.service.follow_link(&token, "", false, HERE).await), ErrorCode::Forbidden);
    world.service.delete_expired().await.unwrap();
    for table in ["sign_in_links", "sessions", "rate_limits"] {
        assert_eq!(world.database.count(table).await, 0, "{table}");
    }
}

#[tokio::test]
async fn a_failed_mail_is_retried_later_in_the_accounts_language() {
    let world = World::new().await.with_policy(mailing());
    world.user(&world.add_person("ala", &[]).await).await.set_preferences(None, Locale::parse("pl")).await.unwrap();
    world.service.request_link(request("ala@example.com")).await.unwrap();
    let first = world.service.claim_mail().await.unwrap().unwrap();
    assert!(world.service.claim_mail().await.unwrap().is_none(), "another node does not take it too");
    world.service.retry_mail(&first).await.unwrap();
    world.database.execute("UPDATE jobs SET run_after = run_after - 2000").await;
    let second = world.service.claim_mail().await.unwrap().unwrap();
    assert_eq!((second.attempt, second.language.code()), (2, "pl"));
    world.service.follow_link(second.token.expose(), "", false, HERE).await.unwrap();
}

#[tokio::test]
async fn a_refused_new_account_keeps_its_link_and_uses_no_place_or_code() {
    let policy = Policy { beta_mode: true, privacy_url: Some("https://example.com/privacy".into()), ..mailing() };
    let world = World::new().await.with_policy(policy);
    let code = world.service.operator().add_beta_code("", None).await.unwrap().code;
    let invite = world.invite(Role::Member, None).await;
    let token =
        mailed_token(&world.service, LinkRequest { invite: Some(&invite.token), ..request("new@example.com") }).await;
    assert_eq!(faulty_fields(world.service.follow_link(&token, "", false, HERE).await), ["acceptPrivacy"]);
    assert_eq!(world.database.count("invites WHERE uses = 0").await, 1);

    world.admin("acme").await.revoke_invite(&invite.id.to_string()).await.unwrap();
    assert!(matches!(
        world.service.inspect_link(&token).await.unwrap(),
        LinkState::MakesAccount { needs_beta_code: true, .. }
    ));
    assert_eq!(faulty_fields(world.service.follow_link(&token, "", true, HERE).await), ["betaCode"]);
    assert_eq!(world.service.follow_link(&token, &code, true, HERE).await.unwrap().dead_invite, Some(invite.token));
    assert_eq!(world.database.count("users WHERE privacy_accepted_at > 0 AND confirmed_at > 0").await, 1);
}

#[tokio::test]
async fn nobody_can_lie_in_wait_in_another_persons_address() {
    let world = World::new().await;
    let operator = world.service.operator();
    let session = world.sign_up("boss", None, "").await.unwrap().sign_in.token;
    assert_eq!(code(operator.add_member(&named("acme"), &email("boss"), None, false).await), ErrorCode::Forbidden);
    operator.add_member(&named("acme"), &email("boss"), None, true).await.unwrap();
    let squatter = world.user(session.expose()).await;
    let api_token = world.token("boss", "acme", false).await;

    let link = operator.sign_in_link(&email("boss")).await.unwrap();
    assert!(matches!(world.service.inspect_link(link.expose()).await.unwrap(), LinkState::Reclaims(_)));
    let real = world.service.follow_link(link.expose(), "", false, HERE).await.unwrap().sign_in.token;
    assert!(world.service.user_by_session(session.expose()).await.unwrap().is_none());
    assert!(world.service.user_by_token(&api_token).await.unwrap().is_none());
    assert!(world.service.sign_in("boss@example.com", PASSWORD, None, HERE).await.is_err());
    assert_eq!(
        code(squatter.set_password(PASSWORD, PASSWORD).await),
        ErrorCode::Unauthorized,
        "nor by a request already running"
    );

    world.user(real.expose()).await.set_password(PASSWORD, PASSWORD).await.unwrap();
    world
        .service
        .follow_link(operator.sign_in_link(&email("boss")).await.unwrap().expose(), "", false, HERE)
        .await
        .unwrap();
    world.sign_in("boss").await;
}

#[tokio::test]
async fn signing_out_everywhere_or_a_new_password_ends_the_links_that_were_sent_or_are_waiting() {
    for sets_password in [false, true] {
        let world = World::new().await.with_policy(mailing());
        let user = world.user(&world.add_person("ala", &[]).await).await;
        world.add_person("ola", &[]).await;
        let others = mailed_token(&world.service, request("ola@example.com")).await;
        let sent = mailed_token(&world.service, request("ala@example.com")).await;
        world.database.execute("DELETE FROM rate_limits").await;
        world.service.request_link(request("ala@example.com")).await.unwrap();
        match sets_password {
            true => user.set_password("another horse", "another horse").await.unwrap(),
            false => user.sign_out_everywhere().await.unwrap(),
        }
        assert!(world.service.follow_link(&sent, "", false, HERE).await.is_err());
        assert!(world.service.claim_mail().await.unwrap().is_none());
        world.service.follow_link(&others, "", false, HERE).await.unwrap();
    }
}

#[tokio::test]
async fn the_waiting_mail_of_a_revoked_invite_is_not_sent() {
    let world = World::new().await.with_policy(mailing());
    let admin = world.admin("acme").await;
    let invite = async |emails: &str| {
        admin
            .create_invite(service::people::invites::NewInvite { emails: emails.into(), ..Default::default() })
            .await
            .unwrap()
    };
    let revoked = invite("ala@example.com ela@example.com").await;
    invite("ola@example.com").await;
    admin.revoke_invite(&revoked.id.to_string()).await.unwrap();
    let mail = world.service.claim_mail().await.unwrap().unwrap();
    assert_eq!(mail.email, email("ola"));
    assert!(world.service.claim_mail().await.unwrap().is_none());
}
