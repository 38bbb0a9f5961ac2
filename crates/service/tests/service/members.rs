use domain::{
    ErrorCode, Role,
    flags::{Flag, FlagRole, Rule},
};
use service::Policy;
use testkit::{HERE, World};

use crate::{code, faulty_fields, named, race};

#[tokio::test]
async fn the_last_admin_stays_even_when_two_requests_race() {
    for way in ["demote", "remove", "leave", "delete"] {
        let world = World::new().await;
        let a = world.user(&world.add_person("a", &[("acme", Role::Admin)]).await).await;
        let b = world.user(&world.add_person("b", &[("acme", Role::Admin)]).await).await;
        let attempts = [(a.clone(), b.id()), (b, a.id())].map(|(user, other)| async move {
            match way {
                "demote" => user.admin(None).unwrap().change_role(other, Role::Member).await,
                "remove" => user.admin(None).unwrap().remove_member(other).await,
                "leave" => user.leave(&named("acme")).await,
                _ => user.delete_account().await,
            }
        });
        assert_eq!(race(attempts).await.iter().flatten().count(), 1, "{way}");
        assert_eq!(world.database.count("memberships WHERE role = 'admin'").await, 1, "{way}");
    }
}

#[tokio::test]
async fn removal_ends_access_and_tokens_for_good() {
    let world = World::new().await;
    let session = world.add_person("a_a", &[("acme", Role::Member)]).await;
    world.add_person("aba", &[("acme", Role::Member)]).await;
    let token = world.token("a_a", "acme", false).await;
    let admin = world.admin("acme").await;
    let found = admin.members("A_A", &Default::default()).await.unwrap().items;
    assert_eq!(found.len(), 1);
    admin.remove_member(found[0].id).await.unwrap();
    assert!(world.user(&session).await.memberships().is_empty());
    world.service.operator().add_member(&named("acme"), &found[0].email, None, false).await.unwrap();
    assert!(world.service.user_by_token(&token).await.unwrap().is_none());
}

#[tokio::test]
async fn a_new_password_ends_the_other_sign_ins() {
    let world = World::new().await;
    let here = world.add_person("owner", &[]).await;
    let elsewhere = world.sign_in("owner").await;
    let user = world.user(&here).await;
    assert_eq!(faulty_fields(user.set_password("1234567", "1234567").await), ["password"]);
    assert_eq!(faulty_fields(user.set_password("12345678", "12345679").await), ["password_again"]);
    user.set_password("12345678", "12345678").await.unwrap();
    assert!(world.service.user_by_session(&elsewhere).await.unwrap().is_none());
    world.service.sign_in("owner@example.com", "12345678", None, HERE).await.unwrap();
    assert_eq!(code(user.delete_account().await), ErrorCode::Conflict, "the only owner stays");
    user.sign_out_everywhere().await.unwrap();
    assert_eq!(world.database.count("sessions").await, 0);
}

#[tokio::test]
async fn a_flag_follows_the_owners_rule_at_once_unless_the_environment_overrides_it() {
    let world = World::new().await;
    let owner = world.user(&world.add_person("owner", &[]).await).await.owner().unwrap();
    let admin = world.add_person("a", &[("acme", Role::Admin)]).await;
    let member = world.add_person("m", &[("acme", Role::Member)]).await;
    let is_on = async |world: &World, session: &str| world.user(session).await.flags().is_on(Flag::OrgInvites);
    owner.set_flag(Flag::PromptLibrary, &Rule::On).await.unwrap();
    owner.set_flag(Flag::OrgInvites, &Rule::Roles(vec![FlagRole::Admin])).await.unwrap();
    assert_eq!((is_on(&world, &admin).await, is_on(&world, &member).await), (true, false));
    let bucket = domain::flags::bucket("org_invites", world.user(&member).await.id());
    for (share, expected) in [(bucket, true), (bucket - 1, false)] {
        owner.set_flag(Flag::OrgInvites, &Rule::Percentage(share)).await.unwrap();
        assert_eq!(is_on(&world, &member).await, expected);
    }
    owner.set_flag(Flag::OrgInvites, &Rule::Off).await.unwrap();
    assert_eq!(
        code(world.sign_up("x", Some(&world.invite(Role::Member, None).await.token), "").await),
        ErrorCode::NotFound
    );
    let world = world.with_policy(Policy { flag_overrides: vec![(Flag::OrgInvites, true)], ..Policy::default() });
    assert!(is_on(&world, &member).await);
}

#[tokio::test]
async fn every_search_for_people_keeps_the_limits_of_search_text() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let invite = world.invite(Role::Member, None).await;
    let page = Default::default();
    for text in ["x".repeat(501), "a\0".to_owned()] {
        assert_eq!(code(admin.members(&text, &page).await), ErrorCode::Validation);
        assert_eq!(code(admin.activity(None, &text, &page).await), ErrorCode::Validation);
        assert_eq!(code(admin.invite_stats(&invite.id.to_string(), &text, &page).await), ErrorCode::Validation);
    }
}
