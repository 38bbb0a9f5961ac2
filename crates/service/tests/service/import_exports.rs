//! A JSON export over a copy that has a life of its own.

use domain::{Reference, Status};
use serde_json::{Value, json};
use service::{
    Admin,
    library::{Pick, Place, PromptInput},
    transfer::import::Outcome,
};
use testkit::{World, new_body, publish};

use crate::{
    import_again::{exported, outcomes, run},
    named,
};

/// `acme` is a copy of `source`, which has published `a` as "one".
async fn copied() -> (World, Admin, Admin, Reference) {
    let world = World::new().await;
    world.add_org("source").await;
    let source = world.admin("source").await;
    let copy = world.admin("acme").await;
    publish(&source, "A", "one").await;
    run(&world, "a.json", &exported(&source).await, false).await;
    (world, source, copy, named("a"))
}

async fn live(admin: &Admin) -> Option<String> {
    admin.pick_prompt(&named("a"), &Pick::Production).await.ok().map(|prompt| prompt.texts.en.body)
}

/// As 0.1.0 would have written it.
fn as_released(export: &str) -> String {
    let mut export: Value = serde_json::from_str(export).unwrap();
    let prompt = export["prompts"][0].as_object_mut().unwrap();
    prompt.remove("lineage");
    for version in prompt["versions"].as_array_mut().unwrap() {
        version.as_object_mut().unwrap().remove("was_live");
    }
    export.to_string()
}

const FORMS: [fn(&str) -> String; 2] = [str::to_owned, as_released];

#[tokio::test]
async fn a_draft_saved_there_undoes_no_hotfix_archiving_unpublishing_or_trial_here() {
    for (change, form, publish) in (0..4).flat_map(|change| FORMS.map(|form| (change, form, change % 2 == 0))) {
        let (world, source, copy, id) = copied().await;
        let ours = match change {
            0 => copy.update_prompt(&id, &new_body("hotfix", None)).await,
            1 => copy.archive_prompt(&id).await,
            2 => copy.set_published(&id, Some(false)).await,
            _ => {
                copy.update_prompt(&id, &new_body("tried", Some(false))).await.unwrap();
                copy.start_trial(&id, 2, 50).await
            }
        };
        let ours = ours.unwrap();
        source.update_prompt(&id, &new_body("their draft", Some(false))).await.unwrap();
        let line = run(&world, "a.json", &form(&exported(&source).await), publish).await.remove(0);
        let now = copy.latest_prompt(&id).await.unwrap();
        assert_eq!((now.status, now.live_version, now.trial), (ours.status, ours.live_version, ours.trial), "{change}");
        assert_eq!(now.texts.en.body, "their draft");
        assert!(
            line.reason.to_string().contains("ours stays") && !line.reason.to_string().contains("members now"),
            "{line:?}"
        );
        if ours.status != Status::Published {
            copy.restore_prompt(&id).await.unwrap();
            assert_eq!(copy.set_published(&id, Some(true)).await.unwrap().live_version, Some(1));
        }
    }
}

#[tokio::test]
async fn when_both_sides_published_ours_stays_live_and_theirs_waits_until_it_is_asked_for() {
    for (ours_first, form) in [true, false].into_iter().flat_map(|ours_first| FORMS.map(|form| (ours_first, form))) {
        let (world, source, copy, id) = copied().await;
        let mut sides = [(&copy, "ours"), (&source, "theirs")];
        sides.rotate_left(usize::from(!ours_first));
        for (admin, body) in sides {
            admin.update_prompt(&id, &new_body(body, None)).await.unwrap();
        }
        let file = form(&exported(&source).await);
        let line = run(&world, "a.json", &file, false).await.remove(0);
        assert!(
            line.reason.to_string().contains("both sides changed")
                && line.reason.to_string().contains("version 3 waits"),
            "{line:?}"
        );
        assert_eq!(live(&copy).await.unwrap(), "ours");
        assert_eq!(copy.latest_prompt(&id).await.unwrap().texts.en.body, "theirs");
        assert_eq!(run(&world, "a.json", &file, true).await[0].reason.to_string(), "members now get version 3 of a");

        source.update_prompt(&id, &new_body("next", None)).await.unwrap();
        run(&world, "a.json", &form(&exported(&source).await), false).await;
        assert_eq!(live(&copy).await.unwrap(), "next");
    }
}

#[tokio::test]
async fn a_change_there_is_taken_and_told_although_something_else_changed_here_later() {
    let (world, source, copy, id) = copied().await;
    source.update_prompt(&id, &new_body("two", None)).await.unwrap();
    for (step, told) in [
        "members now get version 2 of a",
        "members now get version 1 of a",
        "30% of members now get version 2 of a",
        "members no longer get a, whose status is now archived",
    ]
    .into_iter()
    .enumerate()
    {
        match step {
            0 => {}
            1 => drop(source.activate_version(&id, 1).await.unwrap()),
            2 => drop(source.start_trial(&id, 2, 30).await.unwrap()),
            _ => drop(source.archive_prompt(&id).await.unwrap()),
        }
        let file = exported(&source).await;
        let tags = Some(vec![format!("ours {step}")]);
        copy.update_prompt(&id, &PromptInput { tags: tags.clone(), ..PromptInput::default() }).await.unwrap();
        assert!(run(&world, "a.json", &file, false).await[0].reason.to_string().starts_with(told), "{told}");
        let theirs = source.latest_prompt(&id).await.unwrap();
        let ours = copy.latest_prompt(&id).await.unwrap();
        assert_eq!((ours.status, ours.live_version, Some(ours.tags)), (theirs.status, theirs.live_version, tags));
    }
}

#[tokio::test]
async fn an_older_export_moves_back_no_label_place_tag_position_setting_or_sample() {
    let (world, source, copy, id) = copied().await;
    source.update_prompt(&id, &new_body("two", Some(false))).await.unwrap();
    let mut exports = Vec::new();
    for step in [1, 2] {
        let word = format!("step{step}");
        let variables =
            vec![domain::template::Setting { name: "v".into(), description: word.clone(), ..Default::default() }];
        let tags = Some(vec![word.clone()]);
        let collection = Some(Place::Titled(word.clone()));
        let input = PromptInput { tags, collection, sort_order: Some(step * 10), variables, ..PromptInput::default() };
        source.update_prompt(&id, &input).await.unwrap();
        exports.push(exported(&source).await);
        source.set_label(&id, "staging", Some(step)).await.unwrap();
        source.set_label(&id, "gone", Some(1).filter(|_| step == 1)).await.unwrap();
        source.keep_sample_set(&id, "set", Some([("v".to_owned(), word)].into())).await.unwrap();
        exports.push(exported(&source).await);
    }
    source.set_label(&id, "staging", Some(1)).await.unwrap();
    exports.push(exported(&source).await);
    for (newest, export) in exports.iter().enumerate() {
        assert_eq!(outcomes(&world, "a.json", export, false).await, [Outcome::Updated]);
        for older in exports[..newest].iter().flat_map(|older| FORMS.map(|form| form(older))) {
            assert_eq!(outcomes(&world, "a.json", &older, true).await, [Outcome::Skipped]);
        }
        assert_eq!(exported(&copy).await, *export);
    }
}

#[tokio::test]
async fn released_exports_keep_an_untouched_copy_in_step_and_move_a_label_only_forward() {
    let (world, source, copy, id) = copied().await;
    source.update_prompt(&id, &new_body("two", None)).await.unwrap();
    source.set_label(&id, "staging", Some(1)).await.unwrap();
    let older = as_released(&exported(&source).await);
    source.set_label(&id, "staging", Some(2)).await.unwrap();
    for file in [&older, &as_released(&exported(&source).await), &older] {
        run(&world, "a.json", file, false).await;
    }
    assert_eq!(copy.labels(&id).await, source.labels(&id).await);
    source.archive_prompt(&id).await.unwrap();
    run(&world, "a.json", &as_released(&exported(&source).await), false).await;
    assert_eq!(live(&copy).await, None);
}

#[tokio::test]
async fn an_export_that_was_edited_by_hand_is_taken() {
    let (world, _, copy, id) = copied().await;
    let mut file: Value = serde_json::from_str(&exported(&copy).await).unwrap();
    file["prompts"][0]["tags"] = json!(["edited"]);
    file["prompts"][0]["variables"] = json!([{ "name": "v", "kind": "multiline" }]);
    file["prompts"][0]["versions"][0]["markdown_body_en"] = json!("edited");
    run(&world, "a.json", &file.to_string(), false).await;
    let prompt = copy.prompt(&id).await.unwrap();
    assert_eq!(
        (prompt.version, prompt.texts.en.body.as_str(), prompt.tags, prompt.variables.len()),
        (2, "edited", vec!["edited".to_owned()], 1)
    );
}

#[tokio::test]
async fn a_prompt_that_only_shares_its_slug_replaces_nothing_live() {
    for is_published in [true, false] {
        let world = World::new().await;
        world.add_org("source").await;
        let source = world.admin("source").await;
        let ours = world.admin("acme").await;
        publish(&ours, "A", "ours").await;
        world.database.execute("UPDATE prompts SET created_at = 1, updated_at = 1").await;
        source.create_prompt(&PromptInput { publish: is_published, ..testkit::draft("A", "theirs") }).await.unwrap();
        assert_eq!(outcomes(&world, "a.json", &exported(&source).await, false).await, [Outcome::Updated]);
        assert_eq!(live(&ours).await.unwrap(), "ours");
    }
}

#[tokio::test]
async fn a_change_on_one_side_from_before_the_upgrade_is_no_conflict_and_is_never_rolled_back() {
    for is_changed_here in [true, false] {
        let (world, source, copy, id) = copied().await;
        let changed = if is_changed_here { &copy } else { &source };
        changed.update_prompt(&id, &new_body("hotfix", None)).await.unwrap();
        world.database.execute("DELETE FROM prompt_lineage").await;
        let as_migrated = "INSERT INTO prompt_lineage (prompt_id, aspect, marks) SELECT id, 'release', CAST(live_updated_at AS TEXT) FROM prompts";
        world.database.execute(as_migrated).await;
        for publish in [false, true] {
            let line = run(&world, "a.json", &exported(&source).await, publish).await.remove(0);
            assert!(!line.has_clash(), "{line:?}");
            assert_eq!(live(&copy).await.unwrap(), "hotfix", "{line:?}");
        }
    }
}

#[tokio::test]
async fn publish_brings_back_no_text_that_was_replaced_here() {
    let (world, source, copy, id) = copied().await;
    copy.update_prompt(&id, &new_body("hotfix", None)).await.unwrap();
    source.update_prompt(&id, &new_body("tried", None)).await.unwrap();
    source.activate_version(&id, 1).await.unwrap();
    assert!(run(&world, "a.json", &exported(&source).await, true).await[0].has_clash());
    assert_eq!(live(&copy).await.unwrap(), "hotfix");
}

#[tokio::test]
async fn collections_that_come_after_the_prompts_keep_their_titles() {
    let world = World::new().await;
    world.add_org("source").await;
    let source = world.admin("source").await;
    let segment = Some(Some(service::library::Place::Titled("Część".into())));
    source.create_prompt(&PromptInput { segment, ..testkit::draft("A", "one") }).await.unwrap();
    let export: Value = serde_json::from_str(&exported(&source).await).unwrap();
    let reordered = format!(
        r#"{{"prompts": {}, "collections": {}, "promptshelf_export": 1}}"#,
        export["prompts"], export["collections"]
    );
    run(&world, "a.json", &reordered, false).await;
    let copied: Value = serde_json::from_str(&exported(&world.admin("acme").await).await).unwrap();
    assert_eq!(copied["collections"], export["collections"]);
}
