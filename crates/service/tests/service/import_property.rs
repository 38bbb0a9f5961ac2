//! Two libraries are edited at random and import each other's exports, of any age.

use domain::{Reference, template::Setting};
use proptest::{collection::vec, prelude::*, strategy::ValueTree, test_runner::TestRunner};
use service::{
    Admin,
    library::{Pick, Place, PromptInput},
    transfer::{
        export::Format,
        import::{Options, Outcome},
    },
};
use testkit::{World, new_body, publish};

use crate::{all_of, export::exported, import::import, named};

const ORGS: [&str; 2] = ["left", "right"];
const SLUGS: [&str; 2] = ["a", "b"];

/// A refusal, such as publishing what is archived, is one more thing that can happen.
async fn edit(admin: &Admin, prompt: &Reference, kind: u8, choice: i64) {
    let word = format!("w{choice}");
    let change = async |input: PromptInput| admin.update_prompt(prompt, &input).await.map(drop);
    let variables = vec![Setting { name: "v".into(), description: word.clone(), ..Setting::default() }];
    let outcome = match kind {
        0 | 1 => change(new_body(&word, Some(kind == 0))).await,
        2 => admin.activate_version(prompt, choice).await.map(drop),
        3 => admin.set_published(prompt, None).await.map(drop),
        4 if choice == 1 => admin.archive_prompt(prompt).await.map(drop),
        4 => admin.restore_prompt(prompt).await.map(drop),
        5 => admin.start_trial(prompt, choice, 10 * choice).await.map(drop),
        6 => admin.set_label(prompt, "staging", Some(choice).filter(|version| *version < 4)).await,
        7 => change(PromptInput { tags: Some(vec![word]), ..PromptInput::default() }).await,
        8 => {
            change(PromptInput {
                collection: Some(Place::Titled(word)),
                sort_order: Some(choice),
                ..PromptInput::default()
            })
            .await
        }
        _ => {
            change(PromptInput {
                variables,
                settings_make_a_version: choice > 2,
                activate: Some(false),
                ..PromptInput::default()
            })
            .await
        }
    };
    assert!(outcome.as_ref().err().is_none_or(|error| error.code().http_status() < 500), "{outcome:?}");
}

async fn members_get(admin: &Admin, slug: &str) -> Option<String> {
    let live = admin.pick_prompt(&named(slug), &Pick::Production).await.ok()?;
    let mut tried = None;
    if let Some(trial) = live.trial {
        tried = Some((
            trial.version,
            trial.percentage,
            admin.pick_prompt(&named(slug), &Pick::Version(trial.version)).await.unwrap().variables,
        ));
    }
    Some(format!(
        "{:?}",
        (live.version, live.texts, live.variables, live.tags, live.collection_id, live.sort_order, tried)
    ))
}

async fn bodies(admin: &Admin, slug: &str) -> Vec<String> {
    let versions = all_of(admin.full_versions(&named(slug), &Default::default()).await).await;
    versions.into_iter().map(|version| version.texts.en.body).collect()
}

async fn check_import(world: &World, org: &str, file: (&str, &[u8]), publish: bool) {
    let admin = world.admin(org).await;
    let options = Options { publish, ..Options::default() };
    let before = exported(&admin, Format::Json).await;
    let got_before = [members_get(&admin, "a").await, members_get(&admin, "b").await];
    let preview = import(world, org, &[file], &Options { dry_run: true, ..options.clone() }).await.1;
    assert!(exported(&admin, Format::Json).await == before, "a preview wrote");

    let (report, lines) = import(world, org, &[file], &options).await;
    assert!(report.is_saved, "{lines:#?}");
    assert_eq!(preview, lines);
    for (slug, got_before) in SLUGS.into_iter().zip(got_before) {
        let line = lines.iter().find(|line| line.title.eq_ignore_ascii_case(slug)).unwrap();
        assert_eq!(line.reaches_members(), members_get(&admin, slug).await != got_before, "{line:?}");
    }

    let once = exported(&admin, Format::Json).await;
    let (report, lines) = import(world, org, &[file], &options).await;
    assert_eq!(report.count(Outcome::Skipped), SLUGS.len(), "{lines:#?}");
    assert_eq!(String::from_utf8(exported(&admin, Format::Json).await), String::from_utf8(once));
    // What this library was before is now an older export, which must undo nothing.
    let (report, lines) =
        import(world, org, &[("before.json", &before)], &Options { publish: true, dry_run: true, ..options }).await;
    assert!(!report.has_changes(), "{lines:#?}");
}

#[tokio::test]
async fn a_preview_equals_the_outcome_and_importing_twice_equals_importing_once() {
    let mut runner = TestRunner::deterministic();
    let steps = vec((0..2_usize, 0..2_usize, 0..14_u8, 1..5_i64), 40);
    for _ in 0..8 {
        let world = World::empty().await;
        for org in ORGS {
            world.add_org(org).await;
        }
        let admins = [world.admin("left").await, world.admin("right").await];
        for title in ["A", "B"] {
            publish(&admins[0], title, "first").await;
        }
        let first = exported(&admins[0], Format::Json).await;
        import(&world, "right", &[("a.json", &first)], &Options::default()).await;
        let mut exports = [vec![first.clone()], vec![first]];
        for (side, prompt, kind, choice) in steps.new_tree(&mut runner).unwrap().current() {
            let ours = &admins[side];
            let theirs = &admins[1 - side];
            let publish = prompt == 1 && choice > 2;
            match kind {
                ..10 => {
                    edit(ours, &named(SLUGS[prompt]), kind, choice).await;
                    exports[side].push(exported(ours, Format::Json).await);
                }
                10 => check_import(&world, ORGS[side], ("a.csv", &exported(theirs, Format::Csv).await), publish).await,
                11 => {
                    let older = exports[1 - side].iter().rev().take(choice as usize * 2).next_back().unwrap();
                    check_import(&world, ORGS[side], ("a.json", older), publish).await;
                }
                _ => {
                    check_import(&world, ORGS[side], ("a.json", &exported(theirs, Format::Json).await), publish).await;
                    let held = bodies(ours, SLUGS[prompt]).await;
                    assert!(
                        bodies(theirs, SLUGS[prompt]).await.iter().all(|body| held.contains(body)),
                        "a text was lost"
                    );
                }
            }
        }
    }
}
