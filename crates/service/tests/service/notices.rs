//! Who is told of suggestions, and how often.

use domain::Role;
use service::{Policy, suggestions::News};
use testkit::{World, publish, suggestion};

use crate::{named, race};

/// Sends all that is due, from several nodes at once.
async fn sent(world: &World) -> Vec<String> {
    let send_all = async |service: service::Service| {
        let mut mails = Vec::new();
        while let Some(notice) = service.claim_notice().await.unwrap() {
            service.finish_notice(&notice).await.unwrap();
            mails.push(match &notice.news {
                News::Digest(waiting) => format!("{} {}", notice.email, waiting.len()),
                News::Decision { suggestion, .. } => format!("{} {}", notice.email, suggestion.status),
            });
        }
        mails
    };
    let mut mails = race((0..3).map(|_| send_all(world.service.clone()))).await.concat();
    mails.sort();
    mails
}

async fn mailing() -> World {
    let world = World::new().await.with_policy(Policy { sends_mail: true, ..Policy::default() });
    publish(&world.admin("acme").await, "Letter", "Text").await;
    world
}

#[tokio::test]
async fn an_admin_gets_at_most_one_digest_a_day_and_only_with_something_new() {
    let world = mailing().await;
    world.add_person("boss", &[("acme", Role::Admin)]).await;
    let quiet = world.user(&world.add_person("quiet", &[("acme", Role::Admin)]).await).await;
    quiet.set_mail_wishes(Some(false), None).await.unwrap();
    let author = world.member("ala").await;
    let suggest = async || author.suggest(&suggestion(named("letter"), "Other")).await.unwrap();
    let let_hours_pass = async |hours: i64| {
        world.database.execute(&format!("UPDATE jobs SET run_after = run_after - {}", hours * 3_600_000)).await;
    };
    suggest().await;
    assert_eq!(sent(&world).await, ["boss@example.com 1"]);
    suggest().await;
    let_hours_pass(23).await;
    assert_eq!(sent(&world).await, [""; 0]);
    let_hours_pass(1).await;
    assert_eq!(sent(&world).await, ["boss@example.com 2"]);
    let_hours_pass(24).await;
    assert_eq!(sent(&world).await, [""; 0]);
    suggest().await;
    assert_eq!(sent(&world).await, ["boss@example.com 3"]);
}

#[tokio::test]
async fn an_author_hears_of_a_decision_unless_they_have_left_or_do_not_want_to() {
    let world = mailing().await;
    let boss = world.user(&world.add_person("boss", &[("acme", Role::Admin)]).await).await.admin(None).unwrap();
    for name in ["ala", "quiet", "gone"] {
        let user = world.user(&world.add_person(name, &[("acme", Role::Member)]).await).await;
        user.set_mail_wishes(None, Some(name != "quiet")).await.unwrap();
        let made = user.member(None).unwrap().suggest(&suggestion(named("letter"), "Other")).await.unwrap();
        if name == "gone" {
            boss.remove_member(user.id()).await.unwrap();
        }
        boss.decline_suggestion(&made.id.into(), "No").await.unwrap();
    }
    assert_eq!(sent(&world).await, ["ala@example.com declined"]);
    assert_eq!(world.database.count("jobs").await, 0);
}
