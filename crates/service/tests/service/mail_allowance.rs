//! Sign-in mails once the instance's hourly cap is used up.

use service::{Policy, people::accounts::LinkRequest};
use testkit::World;

use crate::{
    links::{mailing, request},
    race,
};

async fn capped_at(mails_per_hour: i64) -> World {
    let world = World::new().await.with_policy(Policy { mails_per_hour, ..mailing() });
    world.add_person("ala", &[]).await;
    world
}

/// Gives all that the asker learns. A minute then passes for that address.
async fn ask(world: &World, name: &str) -> String {
    let outcome = world.service.request_link(request(&format!("{name}@example.com"))).await;
    world.database.execute("DELETE FROM rate_limits WHERE counter LIKE 'mails-to:%'").await;
    format!("{:?}", outcome.map_err(|error| error.code()))
}

/// Empties the queue, and gives the names that it had mail for.
pub async fn mailed(world: &World) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    while let Some(mail) = world.service.claim_mail().await.unwrap() {
        world.service.finish_mail(&mail).await.unwrap();
        names.push(mail.email.as_str().replace("@example.com", ""));
    }
    names.sort();
    names
}

#[tokio::test]
async fn each_account_has_an_allowance_that_strangers_and_other_accounts_cannot_use_up() {
    let world = capped_at(2).await;
    world.add_person("ola", &[]).await;
    for name in ["a", "b", "c", "d"] {
        ask(&world, name).await;
    }
    assert_eq!(mailed(&world).await, ["a", "b"]);
    for _ in 0..7 {
        ask(&world, "ola").await;
    }
    assert_eq!(mailed(&world).await, ["ola"; 5]);

    ask(&world, "ala").await;
    let mail = world.service.claim_mail().await.unwrap().unwrap();
    world.service.follow_link(mail.token.expose(), "", false, testkit::HERE).await.unwrap();
    assert_eq!(world.database.count("users").await, 2);
}

#[tokio::test]
async fn no_answer_and_no_mail_to_a_stranger_depends_on_who_has_an_account() {
    // Asking about the address may leave room under the cap, take its last place, or come past it.
    for cap in [1, 2, 3, 9, 10] {
        let mut views: Vec<(Vec<String>, usize, Vec<String>)> = Vec::new();
        for suspect in ["ala", "nobody"] {
            let world = capped_at(cap).await;
            let mut answers: Vec<String> = Vec::new();
            for name in [["spy"].as_slice(), &[suspect; 8], &["spy"]].concat() {
                answers.push(ask(&world, name).await);
            }
            let own_mails = mailed(&world).await.iter().filter(|name| *name == "spy").count();
            let counts = world.database.texts("SELECT CAST(hits AS TEXT) FROM rate_limits ORDER BY hits").await;
            views.push((answers, own_mails, counts));
        }
        assert_eq!(views[0], views[1], "{cap}");
    }
}

#[tokio::test]
async fn requests_at_once_get_no_more_mail_than_the_cap() {
    let world = capped_at(3).await;
    let strangers = (0..12).map(|n| (format!("p{n}@example.com"), world.service.clone()));
    let outcomes = race(strangers.map(async |(email, service)| service.request_link(request(&email)).await)).await;
    assert!(outcomes.iter().all(Result::is_ok));
    assert_eq!(mailed(&world).await.len(), 3);

    let invite = world.invite(domain::Role::Member, None).await.token;
    world.service.request_link(LinkRequest { invite: Some(&invite), ..request("guest@example.com") }).await.unwrap();
    assert_eq!(mailed(&world).await, ["guest"]);
}
