//! Work that waits for its turn holds nothing that others need.

use service::{queue::TEXT_WORK, suggestions::Acceptance};
use testkit::{World, new_body, publish, suggestion};

use crate::named;

#[tokio::test]
async fn suggestions_that_wait_for_their_merge_let_others_sign_in_and_save() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let author = world.member("ala").await;
    let mut suggestions = Vec::new();
    // More than SQLite has readers.
    for n in 0..6 {
        let prompt = publish(&admin, &format!("P{n}"), "One\n\nTwo\n\nThree\n\nFour").await.id;
        suggestions.push(author.suggest(&suggestion(prompt, "1\n\nTwo\n\nThree\n\nFour")).await.unwrap().id);
        admin.update_prompt(&prompt.into(), &new_body("One\n\nTwo\n\n3\n\nFour", None)).await.unwrap();
    }

    let slow_work = TEXT_WORK.turn().await.unwrap();
    let accept = |id| {
        let (admin, acceptance) = (admin.clone(), Acceptance { publish: true, ..Acceptance::default() });
        async move { admin.accept_suggestion(&id, &acceptance).await }
    };
    let mut accepting: tokio::task::JoinSet<_> = suggestions.into_iter().map(Into::into).map(accept).collect();
    world.sign_in("ala").await;
    admin.update_prompt(&named("p0"), &new_body("One\n\nTwo\n\n3\n\n4", None)).await.unwrap();
    assert!(accepting.try_join_next().is_none());
    drop(slow_work);

    accepting.join_all().await.into_iter().for_each(|accepted| drop(accepted.unwrap()));
    for (slug, body) in [("p0", "1\n\nTwo\n\n3\n\n4"), ("p1", "1\n\nTwo\n\n3\n\nFour")] {
        assert_eq!(admin.latest_prompt(&named(slug)).await.unwrap().texts.en.body, body);
    }
}
