use std::net::IpAddr;

use domain::{ErrorCode, Result, Role};
use service::{
    Policy,
    people::accounts::{Delivery, LinkRequest},
};
use testkit::{HERE, PASSWORD, World, publish, sign_up};

use crate::{
    code,
    links::{mailing, request},
    mail_allowance::mailed,
    race,
};

fn limited<T>(outcomes: &[Result<T>]) -> usize {
    outcomes
        .iter()
        .filter(|outcome| outcome.as_ref().is_err_and(|error| error.code() == ErrorCode::RateLimited))
        .count()
}

fn address(text: &str) -> IpAddr {
    text.parse().unwrap()
}

#[tokio::test]
async fn mail_is_limited_by_address_by_network_and_for_the_instance() {
    let world = World::new().await.with_policy(Policy { mails_per_hour: 32, ..mailing() });
    let ask = async |name: &str, from: &str| {
        world.service.request_link(LinkRequest { from: address(from), ..request(&format!("{name}@example.com")) }).await
    };
    for n in 0..30 {
        ask(&format!("p{n}"), &format!("2001:db8::{n}")).await.unwrap();
    }
    assert!((1..=300).contains(&ask("late", "2001:db8::ff").await.unwrap_err().retry_after_seconds().unwrap()));
    assert_eq!(code(ask("P0", "192.0.2.1").await), ErrorCode::RateLimited);
    assert_eq!(limited(&[ask("late", "192.0.2.1").await, ask("b", "192.0.2.2").await]), 0);
    assert_eq!(ask("c", "192.0.2.3").await, Ok(Delivery::ToAccountsOnly));
    let names = mailed(&world).await;
    assert!(names.len() == 32 && !names.contains(&"c".to_owned()), "{names:?}");
    world.database.execute("UPDATE rate_limits SET expires_at = 1").await;
    assert_eq!(ask("p0", "2001:db8::1").await, Ok(Delivery::ToAnyone));
}

#[tokio::test]
async fn a_class_of_250_behind_one_address_with_an_invite_meets_no_limit() {
    let world = World::new().await;
    let token = world.invite(Role::Member, None).await.token;
    let mailer = world.service.clone().with_policy(mailing());
    let class = (0..250).map(|n| (format!("p{n}"), world.service.clone(), mailer.clone(), token.clone()));
    let outcomes = race(class.map(async |(name, service, mailer, token)| {
        service.check_invite(&token, HERE).await?;
        mailer.request_link(LinkRequest { invite: Some(&token), ..request(&format!("{name}@example.com")) }).await?;
        sign_up(&service, &name, Some(&token), "").await.map(drop)
    }));
    outcomes.await.into_iter().for_each(Result::unwrap);
    assert_eq!(world.database.count("memberships").await, 250);
}

#[tokio::test]
async fn sign_ups_with_no_invite_are_limited_by_network() {
    let world = World::new().await;
    let strangers = (0..33).map(|n| (n, world.service.clone()));
    assert_eq!(
        limited(&race(strangers.map(async |(n, service)| sign_up(&service, &format!("p{n}"), None, "").await)).await),
        3
    );
}

#[tokio::test]
async fn guessing_is_limited_by_network_even_at_once_and_locks_no_owner_out() {
    let world = World::new().await;
    world.add_person("ala", &[]).await;
    let guesses = (0..40)
        .map(|_| world.service.clone())
        .map(async |service| service.sign_in("ala@example.com", "a guess", None, HERE).await);
    assert_eq!(limited(&race(guesses).await), 10);
    assert_eq!(code(world.service.sign_in("ala@example.com", PASSWORD, None, HERE).await), ErrorCode::RateLimited);
    world.service.sign_in("ala@example.com", PASSWORD, None, address("192.0.2.1")).await.unwrap();
}

#[tokio::test]
async fn failed_checks_and_new_invites_are_limited() {
    let world = World::new().await;
    let admin = world.user(&world.add_person("boss", &[("acme", Role::Admin)]).await).await.admin(None).unwrap();
    let invites =
        race((0..12).map(|_| admin.clone()).map(async |admin| admin.create_invite(Default::default()).await)).await;
    assert_eq!(limited(&invites), 2);
    for _ in 0..10 {
        assert_eq!(code(world.service.check_invite("guess", HERE).await), ErrorCode::Validation);
        assert_eq!(code(world.service.check_beta_code("guess", HERE).await), ErrorCode::Validation);
    }
    let beta_code = world.service.operator().add_beta_code("", None).await.unwrap().code;
    assert_eq!(code(world.service.check_invite("guess", HERE).await), ErrorCode::RateLimited);
    assert_eq!(code(world.service.check_beta_code(&beta_code, HERE).await), ErrorCode::RateLimited);
    world.service.check_invite(&invites.iter().flatten().next().unwrap().token, HERE).await.unwrap();
}

#[tokio::test]
async fn a_prompt_has_limits_on_the_number_and_size_of_its_sample_sets() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    for (title, fitting, bytes) in [("Many", 100, 1), ("Large", 4, 1_000_000)] {
        let prompt = publish(&admin, title, "{{a}}").await.id.into();
        let keep = async |n: usize| {
            admin.keep_sample_set(&prompt, &n.to_string(), Some([("a".into(), "w".repeat(bytes))].into())).await
        };
        for n in (0..fitting).chain([0]) {
            keep(n).await.unwrap();
        }
        assert!(keep(fitting).await.unwrap_err().to_string().contains("at most 100 sets of sample values, of 4 MiB"));
        assert_eq!(admin.sample_sets(&prompt).await.unwrap().len(), fitting);
    }
}
