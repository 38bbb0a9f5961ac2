//! Joining by an address's domain.

use domain::{DeadInvite, Error, ErrorCode, Role};
use service::{User, people::invites::NewInvite};
use testkit::{HERE, World};

use crate::{
    code, faulty_fields,
    links::{mailed_token, mailing, request},
    named,
};

async fn prove(world: &World, email: &str) -> User {
    let service = world.service.clone().with_policy(mailing());
    let entered = service.follow_link(&mailed_token(&service, request(email)).await, "", false, HERE).await.unwrap();
    world.user(entered.sign_in.token.expose()).await
}

async fn open_acme(world: &World, domains: &str) -> domain::Result<()> {
    let owner = world.user(&world.sign_in("owner").await).await;
    owner.owner().unwrap().open_to_domains(&named("acme"), domains).await
}

#[tokio::test]
async fn only_a_proven_address_in_the_very_domain_joins_and_as_a_member() {
    let world = World::new().await;
    world.add_person("owner", &[]).await;
    open_acme(&world, "@Example.com; acme.pl").await.unwrap();
    assert_eq!(prove(&world, "ala@ACME.pl").await.member(None).unwrap().role(), Role::Member);
    let unproven = world.user(world.sign_up("olek", None, "").await.unwrap().sign_in.token.expose()).await;
    let mut strangers = vec![unproven];
    for email in ["a@notacme.pl", "a@mail.acme.pl", "a@acme.pl.example", "acme.pl@other.example"] {
        strangers.push(prove(&world, email).await);
    }
    for stranger in strangers {
        assert!(stranger.memberships().is_empty() && stranger.open_organizations().await.unwrap().is_empty());
        assert_eq!(code(stranger.join_by_domain(&named("acme")).await), ErrorCode::NotFound);
    }
    prove(&world, "olek@example.com").await.join_by_domain(&named("acme")).await.unwrap();

    for wrong in ["*.acme.pl", "ala@acme.pl", "https://acme.pl"] {
        assert_eq!(faulty_fields(open_acme(&world, wrong).await), ["domains"], "{wrong}");
    }
    open_acme(&world, "").await.unwrap();
    assert!(prove(&world, "late@acme.pl").await.memberships().is_empty());
}

#[tokio::test]
async fn someone_who_left_may_come_back_and_someone_who_was_removed_may_not() {
    let world = World::new().await;
    world.add_person("owner", &[]).await;
    open_acme(&world, "acme.pl").await.unwrap();
    let ala = prove(&world, "ala@acme.pl").await;
    ala.leave(&named("acme")).await.unwrap();
    ala.join_by_domain(&named("acme")).await.unwrap();

    world.admin("acme").await.remove_member(ala.id()).await.unwrap();
    assert_eq!(code(ala.join_by_domain(&named("acme")).await), ErrorCode::NotFound);
    ala.delete_account().await.unwrap();
    world.database.execute("DELETE FROM rate_limits").await;
    assert!(prove(&world, "ala@acme.pl").await.memberships().is_empty(), "also not with a new account");
}

#[tokio::test]
async fn a_limited_invite_takes_only_proven_addresses_among_its_own() {
    let world = World::new().await;
    let limited =
        |emails: &str| NewInvite { allowed_domains: "acme.pl".into(), emails: emails.into(), ..NewInvite::default() };
    assert_eq!(faulty_fields(world.admin("acme").await.create_invite(limited("a@b.pl")).await.map(drop)), ["emails"]);
    let service = world.service.clone().with_policy(mailing());
    let admin = service.operator().admin(&named("acme")).await.unwrap();
    assert_eq!(faulty_fields(admin.create_invite(limited("a@b.pl, nobody")).await.map(drop)), ["emails"]);
    let invite = admin.create_invite(limited("Ola N <Ola@example.com>;\r\nola@example.com")).await.unwrap();
    let mail = service.claim_mail().await.unwrap().unwrap();
    assert_eq!((mail.email.as_str(), mail.invitation.unwrap().1.expose()), ("ola@example.com", invite.token.as_str()));
    assert!(service.claim_mail().await.unwrap().is_none());

    let unproven = world.sign_up("ola", Some(&invite.token), "").await;
    assert!(matches!(unproven, Err(Error::DeadInvite(DeadInvite::Unproven))), "{unproven:?}");
    let other = prove(&world, "ala@example.com").await.redeem_invite(&invite.token, HERE).await;
    assert!(matches!(other, Err(Error::DeadInvite(DeadInvite::OtherAddress))), "{other:?}");
    for email in ["ola@example.com", "ala@acme.pl"] {
        assert!(!prove(&world, email).await.redeem_invite(&invite.token, HERE).await.unwrap().was_member);
    }
}
