use domain::{ErrorCode, Role};
use service::setup::Setup;
use testkit::{HERE, PASSWORD, World, email};

use crate::{code, faulty_fields, found, named, race};

fn setup<'a>(token: &'a str, email: &'a str) -> Setup<'a> {
    Setup { token, email, password: PASSWORD, organization_name: "Żółw & Co", starter_library: true }
}

#[tokio::test]
async fn sign_in_ignores_the_case_of_the_address_and_stores_only_hashes() {
    let world = World::new().await;
    world.add_person("ala", &[]).await;
    let session = world.service.sign_in(" ALA@Example.com", PASSWORD, None, HERE).await.unwrap().token;
    assert_eq!(world.user(session.expose()).await.email(), &email("ala"));
    assert!(!world.database.texts("SELECT token_hash FROM sessions").await.iter().any(|hash| hash == session.expose()));
    assert!(world.database.texts("SELECT password_hash FROM users").await[0].starts_with("$argon2id$"));
}

#[tokio::test]
async fn a_wrong_password_and_an_unknown_address_get_the_same_answer() {
    let world = World::new().await;
    world.add_person("ala", &[]).await;
    let wrong = world.service.sign_in("ala@example.com", "wrong password", None, HERE).await.unwrap_err();
    assert_eq!(wrong.code(), ErrorCode::Unauthorized);
    assert_eq!(world.service.sign_in("nobody@example.com", PASSWORD, None, HERE).await.unwrap_err(), wrong);
}

#[tokio::test]
async fn a_session_ends_on_sign_out_and_after_thirty_days() {
    let world = World::new().await;
    let first = world.add_person("ala", &[]).await;
    let second = world.sign_in("ala").await;
    assert_eq!(world.database.count("sessions WHERE expires_at - created_at = 2592000000").await, 2);
    world.service.sign_out(&first).await.unwrap();
    assert!(world.service.user_by_session(&first).await.unwrap().is_none());
    world.user(&second).await;
    world.database.execute("UPDATE sessions SET expires_at = created_at").await;
    assert!(world.service.user_by_session(&second).await.unwrap().is_none());
}

#[tokio::test]
async fn the_setup_link_makes_one_owner_even_in_a_race() {
    let world = World::empty().await;
    let token = world.service.operator().setup_token().await.unwrap().unwrap();
    assert_eq!(code(world.service.complete_setup(setup("guess", "a@example.com")).await), ErrorCode::Forbidden);
    let bad = Setup { password: "short", organization_name: " ", ..setup(token.expose(), "nonsense") };
    assert_eq!(faulty_fields(world.service.complete_setup(bad).await), ["organization_name", "email", "password"]);

    let claims = (0..4).map(|n| {
        let service = world.service.clone();
        let token = token.clone();
        async move { service.complete_setup(setup(token.expose(), &format!("{n}@example.com"))).await }
    });
    let winners: Vec<_> = race(claims).await.into_iter().flatten().collect();
    assert_eq!((winners.len(), world.database.count("users").await), (1, 1));
    let owner = world.user(winners[0].token.expose()).await;
    assert!(owner.owner().is_ok());
    assert_eq!(found(&owner.admin(Some(&named("zolw-co"))).unwrap(), "").await.len(), 11);
    assert!(world.service.operator().setup_token().await.unwrap().is_none());
}

#[tokio::test]
async fn a_second_demo_run_duplicates_nothing() {
    let world = World::empty().await;
    let first = world.service.operator().load_demo().await.unwrap();
    let second = world.service.operator().load_demo().await.unwrap();
    assert!(second.iter().all(|account| account.password.is_none()));
    for (table, rows) in
        [("users", 2), ("prompts", 12), ("prompts WHERE status = 'draft'", 1), ("collections", 2), ("segments", 5)]
    {
        assert_eq!(world.database.count(table).await, rows, "{table}");
    }
    for account in first {
        let session = world
            .service
            .sign_in(account.email.as_str(), account.password.unwrap().expose(), None, HERE)
            .await
            .unwrap();
        assert_eq!(
            world.user(session.token.expose()).await.member(Some(&named("10xdevs"))).unwrap().role(),
            account.role
        );
    }
}

#[tokio::test]
async fn a_token_keeps_to_its_organization_and_follows_the_present_role() {
    let world = World::new().await;
    world.add_org("other").await;
    world.add_person("boss", &[("acme", Role::Admin)]).await;
    world.add_person("owner", &[("other", Role::Admin), ("acme", Role::Admin)]).await;
    let token = world.token("owner", "acme", true).await;
    let user = world.service.user_by_token(&token).await.unwrap().unwrap();
    assert_eq!(user.admin(None).unwrap().organization().slug, "acme");
    assert_eq!(code(user.member(Some(&named("other")))), ErrorCode::NotFound);
    assert_eq!(user.organizations(&Default::default()).await.unwrap().items.len(), 1);
    assert_eq!(code(user.owner()), ErrorCode::Forbidden);

    world.service.operator().add_member(&named("acme"), &email("owner"), Some(Role::Member), false).await.unwrap();
    assert_eq!(code(world.service.user_by_token(&token).await.unwrap().unwrap().admin(None)), ErrorCode::Forbidden);
}

#[tokio::test]
async fn the_owner_creates_and_renames_organizations_and_links_last() {
    let world = World::new().await;
    let session = world.add_person("owner", &[]).await;
    let owner = world.user(&session).await.owner().unwrap();
    assert_eq!(owner.create_organization("Acme").await.unwrap().slug, "acme-2");
    owner.rename_organization(&named("acme-2"), "Apex").await.unwrap();
    assert_eq!(world.user(&session).await.admin(Some(&named("ACME-2"))).unwrap().organization().name, "Apex");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_sign_in_that_another_process_ends_is_refused_at_once_while_others_keep_asking() {
    let world = World::new().await;
    let first = world.add_person("ala", &[]).await;
    let crowd = [0; 4].map(|_| {
        let service = world.service.clone();
        let session = first.clone();
        tokio::spawn(async move { while service.user_by_session(&session).await.unwrap().is_some() {} })
    });
    let elsewhere = service::Service::open(&world.database.url).await.unwrap();
    for _ in 0..8 {
        let session = world.sign_in("ala").await;
        world.user(&session).await;
        elsewhere.sign_out(&session).await.unwrap();
        assert!(world.service.user_by_session(&session).await.unwrap().is_none());
    }
    elsewhere.sign_out(&first).await.unwrap();
    for asker in crowd {
        asker.await.unwrap();
    }
}
