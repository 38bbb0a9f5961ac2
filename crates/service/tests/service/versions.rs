use domain::{ErrorCode, Role};
use service::{
    activity::Action,
    library::{
        Pick,
        diff::{self, Change},
    },
};
use testkit::{World, draft, new_body, publish};

use crate::{code, faulty_fields, found, named};

#[tokio::test]
async fn admins_fetch_by_label_or_version_and_members_only_production() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let member = world.member("ala").await;
    let id = named("a");
    publish(&admin, "A", "one").await;
    for body in ["two", "three"] {
        admin.update_prompt(&id, &new_body(body, Some(false))).await.unwrap();
    }
    admin.set_label(&id, "staging", Some(3)).await.unwrap();
    admin.set_label(&id, "Staging", Some(2)).await.unwrap();
    for (version, label, body) in [
        (None, Some("production"), "one"),
        (None, Some("staging"), "two"),
        (None, Some("latest"), "three"),
        (Some(2), None, "two"),
    ] {
        let pick = Pick::new(version, label).unwrap();
        assert_eq!(admin.pick_prompt(&id, &pick).await.unwrap().texts.en.body, body);
        assert_eq!(member.pick_prompt(&id, &pick).await.is_ok(), body == "one");
    }
    for label in ["production", "latest", "a b", ""] {
        assert_eq!(faulty_fields(admin.set_label(&id, label, Some(1)).await), ["label"]);
    }
    admin.set_label(&id, "staging", None).await.unwrap();
    for pick in [Pick::Label("staging".into()), Pick::Version(4)] {
        assert_eq!(code(admin.pick_prompt(&id, &pick).await), ErrorCode::NotFound);
    }
}

#[tokio::test]
async fn a_trial_reaches_its_bucket_only_and_ends_when_the_live_version_changes() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let id = named("a");
    let user = world.user(&world.add_person("ala", &[("acme", Role::Member)]).await).await;
    let member = user.member(None).unwrap();
    let prompt = publish(&admin, "A", "live").await;
    admin.update_prompt(&id, &new_body("candidate", Some(false))).await.unwrap();
    let bucket = i64::from(domain::flags::bucket(&format!("trial-{}", prompt.id), user.id()));
    let seen = async |pick| {
        world
            .user(&world.sign_in("ala").await)
            .await
            .member(None)
            .unwrap()
            .pick_prompt(&id, &pick)
            .await
            .unwrap()
            .texts
            .en
            .body
    };
    if bucket > 1 {
        admin.start_trial(&id, 2, bucket - 1).await.unwrap();
        assert_eq!(seen(Pick::Usual).await, "live");
    }
    admin.start_trial(&id, 2, bucket).await.unwrap();
    assert_eq!([seen(Pick::Usual).await, seen(Pick::Production).await], ["candidate", "live"]);
    assert!(found(&member, "candidate").await.is_empty());
    assert_eq!(faulty_fields(admin.start_trial(&id, 1, 50).await), ["version"]);

    admin.set_published(&id, Some(false)).await.unwrap();
    assert_eq!(admin.set_published(&id, Some(true)).await.unwrap().trial, None);
    admin.start_trial(&id, 2, 100).await.unwrap();
    assert_eq!(admin.activate_version(&id, 2).await.unwrap().trial, None);
}

#[tokio::test]
async fn a_diff_is_by_words_and_holds_both_texts_whole() {
    let runs = diff::words("keep the very old word".into(), "keep the brand new word".into()).await.unwrap();
    let expected = [
        (Change::Kept, "keep the "),
        (Change::Removed, "very old"),
        (Change::Added, "brand new"),
        (Change::Kept, " word"),
    ];
    assert_eq!(runs, expected.map(|(change, text)| (change, text.to_owned())));

    let [old, new] = ["a", "b"].map(|letter| (0..20_000).map(|n| format!("{letter}{n} ")).collect::<String>());
    let runs = diff::words(old.clone(), new.clone()).await.unwrap();
    let side = |without| {
        runs.iter().filter(|(change, _)| *change != without).map(|(_, text)| text.as_str()).collect::<String>()
    };
    assert!(side(Change::Added) == old && side(Change::Removed) == new);
}

#[tokio::test]
async fn the_log_tells_who_did_what_and_nothing_of_what_was_refused() {
    let world = World::new().await;
    let admin = world.user(&world.add_person("boss", &[("acme", Role::Admin)]).await).await.admin(None).unwrap();
    let id = named("a");
    admin.create_prompt(&draft("A", "x")).await.unwrap();
    admin.set_published(&id, None).await.unwrap();
    admin.update_prompt(&id, &new_body("y", None)).await.unwrap();
    admin.update_prompt(&id, &new_body("", None)).await.unwrap_err();
    admin.set_published(&id, None).await.unwrap();
    admin.archive_prompt(&id).await.unwrap();
    admin.erase_prompt(&id).await.unwrap();
    let entries = admin.activity(None, "BOSS", &Default::default()).await.unwrap();
    let told: Vec<_> = entries
        .items
        .iter()
        .rev()
        .map(|entry| format!("{} {} {}", entry.action, entry.subject, entry.detail))
        .collect();
    assert_eq!(
        told,
        [
            "created A ",
            "published A version 1",
            "changed A version 2",
            "published A version 2",
            "unpublished A ",
            "archived A ",
            "erased A "
        ]
    );
    assert_eq!(admin.activity(Some(Action::Joined), "", &Default::default()).await.unwrap().items.len(), 1);

    world.database.execute("ALTER TABLE activity RENAME TO gone").await;
    admin.create_prompt(&draft("B", "x")).await.unwrap_err();
    assert_eq!(world.database.count("prompts").await, 0, "a change that cannot be logged is undone");
}
