use domain::{DeadInvite, Error, Role};
use service::{
    Policy,
    people::invites::{NewInvite, Unsent},
};
use testkit::{HERE, World, sign_up};

use crate::{faulty_fields, named, race};

#[tokio::test]
async fn of_fifty_who_race_for_five_places_exactly_five_get_in() {
    let world = World::new().await;
    let invite = world.invite(Role::Member, Some(5)).await;
    let racers = (0..50).map(|n| (n, world.service.clone(), invite.token.clone()));
    let outcomes =
        race(racers.map(async |(n, service, token)| sign_up(&service, &format!("p{n}"), Some(&token), "").await.err()))
            .await;
    assert_eq!(outcomes.iter().filter(|error| **error == Some(Error::DeadInvite(DeadInvite::UsedUp))).count(), 45);
    for table in ["users", "memberships", "invite_redemptions"] {
        assert_eq!(world.database.count(table).await, 5, "{table}");
    }
}

#[tokio::test]
async fn signed_in_people_racing_with_no_hashing_between_them_fill_exactly_the_places() {
    let world = World::new().await;
    let invite = world.invite(Role::Member, Some(5)).await;
    let mut people = Vec::new();
    for n in 0..25 {
        let user = world.user(&world.add_person(&format!("p{n}"), &[]).await).await;
        // Each clicks twice.
        people.extend([(user.clone(), invite.token.clone()), (user, invite.token.clone())]);
    }
    let outcomes = race(people.into_iter().map(async |(user, token)| user.redeem_invite(&token, HERE).await)).await;
    assert!(outcomes.iter().all(|outcome| matches!(outcome, Ok(_) | Err(Error::DeadInvite(DeadInvite::UsedUp)))));
    assert_eq!(outcomes.iter().flatten().filter(|joined| !joined.was_member).count(), 5);
    assert_eq!(
        (world.database.count("memberships").await, world.database.count("invites WHERE uses = 5").await),
        (5, 1)
    );
}

#[tokio::test]
async fn looking_a_failed_sign_up_and_an_existing_member_use_no_place() {
    let world = World::new().await;
    let invite = world.invite(Role::Admin, Some(2)).await;
    let ala = world.add_person("ala", &[("acme", Role::Member)]).await;
    assert_eq!(world.service.check_invite(&invite.token, HERE).await.unwrap().role, Role::Admin);
    assert_eq!(faulty_fields(world.sign_up("ala", Some(&invite.token), "").await), ["email"]);
    assert!(world.user(&ala).await.redeem_invite(&invite.token, HERE).await.unwrap().was_member);
    assert_eq!(world.user(&ala).await.member(None).unwrap().role(), Role::Member);

    world.sign_up("new", Some(&invite.token), "").await.unwrap();
    world.user(&world.add_person("old", &[]).await).await.redeem_invite(&invite.token, HERE).await.unwrap();
    let admin = world.admin("acme").await;
    let (invite, people) = admin.invite_stats(&invite.id.to_string(), "OLD", &Default::default()).await.unwrap();
    assert_eq!((invite.uses, invite.new_users, people.map(|person| person.is_new_user).items), (2, 1, vec![false]));
}

#[tokio::test]
async fn each_kind_of_dead_link_is_told_apart() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let expired = world.invite(Role::Member, None).await;
    world.database.execute("UPDATE invites SET expires_at = created_at").await;
    let revoked = world.invite(Role::Member, None).await;
    let used_up = world.invite(Role::Member, Some(1)).await;
    admin.revoke_invite(&revoked.id.to_string()).await.unwrap();
    world.sign_up("first", Some(&used_up.token), "").await.unwrap();
    for (token, reason) in [
        ("\0", DeadInvite::NotFound),
        (&expired.token, DeadInvite::Expired),
        (&revoked.token, DeadInvite::Revoked),
        (&used_up.token, DeadInvite::UsedUp),
    ] {
        assert_eq!(world.sign_up("late", Some(token), "").await.unwrap_err(), Error::DeadInvite(reason));
    }
    let bad = NewInvite { days: Some(366), max_uses: Some(0), ..NewInvite::default() };
    assert_eq!(faulty_fields(admin.create_invite(bad).await), ["expiresInDays", "maxUses"]);
}

#[tokio::test]
async fn a_removed_address_needs_a_newer_link_even_with_a_new_account() {
    let world = World::new().await;
    let used = world.invite(Role::Member, None).await;
    let unused = world.invite(Role::Member, None).await;
    let entered = world.sign_up("ala", Some(&used.token), "").await.unwrap().sign_in;
    world.admin("acme").await.remove_invited(&used.id.to_string(), &entered.user_id.to_string()).await.unwrap();
    let ala = world.user(entered.token.expose()).await;
    assert_eq!(ala.redeem_invite(&used.token, HERE).await.unwrap_err(), Error::DeadInvite(DeadInvite::Removed));
    ala.delete_account().await.unwrap();
    assert_eq!(
        world.sign_up("ALA", Some(&unused.token), "").await.unwrap_err(),
        Error::DeadInvite(DeadInvite::Removed)
    );
    world.sign_up("ala", Some(&world.invite(Role::Member, None).await.token), "").await.unwrap();
}

#[tokio::test]
async fn an_admin_who_goes_takes_the_admin_links_along_but_not_the_member_links() {
    for way in ["demoted", "removed", "left", "deleted"] {
        let world = World::new().await;
        world.add_person("stays", &[("acme", Role::Admin)]).await;
        let going = world.user(&world.add_person("going", &[("acme", Role::Admin)]).await).await;
        let for_members = going.admin(None).unwrap().create_invite(NewInvite::default()).await.unwrap();
        let for_admins = world.invite(Role::Admin, None).await;
        match way {
            "demoted" => world.admin("acme").await.change_role(going.id(), Role::Member).await,
            "removed" => world.admin("acme").await.remove_member(going.id()).await,
            "left" => going.leave(&named("acme")).await,
            _ => going.delete_account().await,
        }
        .unwrap();
        assert_eq!(
            world.service.check_invite(&for_admins.token, HERE).await.unwrap_err(),
            Error::DeadInvite(DeadInvite::Revoked),
            "{way}"
        );
        world.service.check_invite(&for_members.token, HERE).await.unwrap();
        assert!(
            going.admin(None).unwrap().create_invite(NewInvite::default()).await.is_err(),
            "a handle made before is no way back"
        );
    }
}

#[tokio::test]
async fn in_beta_mode_an_account_needs_an_invite_or_spends_a_code_with_it() {
    let world = World::new().await.with_policy(Policy { beta_mode: true, ..Policy::default() });
    let owner = world.user(&world.add_person("owner", &[]).await).await.owner().unwrap();
    let code = owner.add_beta_code("friends", Some(3)).await.unwrap();
    assert_eq!(faulty_fields(world.sign_up("a", None, "").await), ["betaCode"]);
    assert_eq!(faulty_fields(world.sign_up("owner", None, &code.code).await), ["email"]);
    world.sign_up("invited", Some(&world.invite(Role::Member, None).await.token), &code.code).await.unwrap();
    owner.switch_beta_code(&code.id.to_string(), Some(false)).await.unwrap();
    assert_eq!(faulty_fields(world.sign_up("a", None, &code.code).await), ["betaCode"]);
    owner.switch_beta_code(&code.id.to_string(), None).await.unwrap();

    let typed = format!(" {} {}", code.code[..5].to_lowercase(), &code.code[5..]);
    let racers = (0..10).map(|n| (n, world.service.clone(), typed.clone()));
    race(racers.map(async |(n, service, code)| sign_up(&service, &format!("p{n}"), None, &code).await)).await;
    let (code, users) = owner.beta_codes(&Default::default()).await.unwrap().items.remove(0);
    assert_eq!((code.uses, users.len(), world.database.count("users").await), (3, 3, 5));
}

#[tokio::test]
async fn an_invite_tells_of_its_unsent_mail_for_as_long_as_it_lasts() {
    let world = World::new().await.with_policy(crate::links::mailing());
    let admin = world.admin("acme").await;
    let emails = "sent@example.com refused@example.com late@example.com".into();
    let invite = admin.create_invite(NewInvite { emails, ..NewInvite::default() }).await.unwrap();
    let unsent = async || {
        let Unsent { waiting, given_up } = admin.unsent_mails(&invite).await.unwrap();
        [waiting, given_up].map(|emails| emails.join(" ").replace("@example.com", ""))
    };
    while let Some(mail) = world.service.claim_mail().await.unwrap() {
        match mail.email.as_str() {
            "sent@example.com" => world.service.finish_mail(&mail).await.unwrap(),
            "refused@example.com" => world.service.give_up_mail(&mail).await.unwrap(),
            _ => {}
        }
    }
    assert_eq!(unsent().await, ["late", "refused"]);

    world.database.execute("UPDATE sign_in_links SET expires_at = 1").await;
    world.service.delete_expired().await.unwrap();
    assert_eq!(unsent().await, ["", "refused late"]);
    world.add_person("late", &[("acme", Role::Member)]).await;
    assert_eq!(unsent().await, ["", "refused"]);

    world.database.execute("UPDATE invites SET expires_at = 1").await;
    world.service.delete_expired().await.unwrap();
    assert_eq!(world.database.count("sign_in_links").await, 0);
}
