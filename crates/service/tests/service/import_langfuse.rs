//! Langfuse's numbers, names and labels, which programs rely on.

use domain::ErrorCode;
use serde_json::{Value, json};
use service::{
    Member,
    library::{LangfuseFilter, Pick},
    transfer::import::{Options, Outcome},
};
use testkit::{World, new_body};

use crate::{
    code,
    import::import,
    import_again::{exported, outcomes, run},
    named,
};

fn row(name: &str, number: i64, labels: &[&str]) -> Value {
    json!({ "name": name, "version": number, "prompt": format!("{name} {number}"), "config": { "n": number }, "labels": labels })
}

async fn text(member: &Member, name: &str, pick: Pick) -> domain::Result<String> {
    member.langfuse_prompt(name, &pick, true).await.map(|found| found.prompt.texts.en.body)
}

/// Each prompt's name, versions, labels and config.
async fn listed(member: &Member, filter: LangfuseFilter<'_>) -> Vec<String> {
    let page = member.outlines(&filter, &Default::default()).await.unwrap();
    let mut lines = Vec::new();
    for found in page.items {
        let config = member.last_config(&found).await.unwrap().value().unwrap();
        lines.push(format!("{} {:?} {} {config}", found.name, found.versions, found.labels.join("+")));
    }
    lines
}

#[tokio::test]
async fn versions_keep_their_numbers_through_gaps_later_files_saves_and_an_export() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let id = named("a");
    run(&world, "a.json", &json!([row("a", 7, &["production"]), row("a", 3, &[])]).to_string(), false).await;
    for missing in [1, 5] {
        assert_eq!(code(text(&admin, "a", Pick::Version(missing)).await), ErrorCode::NotFound);
        assert_eq!(code(admin.activate_version(&id, missing).await), ErrorCode::NotFound);
        assert_eq!(code(admin.start_trial(&id, missing, 10).await), ErrorCode::NotFound);
        assert_eq!(code(admin.set_label(&id, "x", Some(missing)).await), ErrorCode::NotFound);
    }
    run(
        &world,
        "a.json",
        &json!([row("a", 5, &["old"]), row("a", 7, &["production"]), row("a", 10, &[])]).to_string(),
        false,
    )
    .await;
    assert_eq!(admin.update_prompt(&id, &new_body("a 11", Some(false))).await.unwrap().version, 11);

    world.add_org("copy").await;
    import(&world, "copy", &[("a.json", exported(&admin).await.as_bytes())], &Options::default()).await;
    for admin in [admin, world.admin("copy").await] {
        for number in [3, 5, 7, 10, 11] {
            assert_eq!(text(&admin, "a", Pick::Version(number)).await.unwrap(), format!("a {number}"));
        }
        assert_eq!(listed(&admin, Default::default()).await, [r#"a [3, 5, 7, 10, 11] production+latest+old {"n":10}"#]);
        assert_eq!(text(&admin, "a", Pick::Production).await.unwrap(), "a 7");
    }
}

#[tokio::test]
async fn a_number_that_has_other_text_here_is_reported_and_one_given_twice_is_refused() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    run(&world, "a.json", &row("a", 1, &["production"]).to_string(), false).await;
    admin.update_prompt(&named("a"), &new_body("ours", None)).await.unwrap();
    let file = json!([row("a", 1, &[]), row("a", 2, &[]), row("a", 3, &[])]).to_string();
    let line = run(&world, "a.json", &file, false).await.remove(0);
    assert!(line.reason.to_string().contains("Langfuse's version 2 is version 4"), "{line:?}");
    assert_eq!(outcomes(&world, "a.json", &file, false).await, [Outcome::Skipped]);
    assert_eq!(text(&admin, "a", Pick::Version(3)).await.unwrap(), "a 3");

    let other = json!({ "name": "b", "version": 1, "prompt": "other", "labels": [] });
    assert_eq!(
        outcomes(&world, "a.json", &json!([row("b", 1, &[]), other]).to_string(), false).await,
        [Outcome::Refused]
    );
}

#[tokio::test]
async fn an_export_in_several_files_is_one_history() {
    let world = World::new().await;
    let [first, second] =
        [[row("a", 1, &["production"]), row("a", 2, &[])], [row("a", 2, &["production"]), row("a", 4, &[])]]
            .map(|rows| json!(rows).to_string());
    import(&world, "acme", &[("1.json", first.as_bytes()), ("2.json", second.as_bytes())], &Options::default()).await;
    let admin = world.admin("acme").await;
    assert_eq!(
        admin.latest_prompt(&named("a")).await.map(|prompt| (prompt.version, prompt.live_version)),
        Ok((4, Some(2)))
    );
}

#[tokio::test]
async fn an_older_langfuse_export_moves_no_label_back() {
    let world = World::new().await;
    let older = json!([row("a", 1, &["production", "staging"])]).to_string();
    for file in [&older, &json!([row("a", 1, &["production"]), row("a", 2, &["staging"])]).to_string(), &older] {
        run(&world, "a.json", file, false).await;
    }
    assert_eq!(text(&*world.admin("acme").await, "a", Pick::Label("staging".into())).await.unwrap(), "a 2");
}

#[tokio::test]
async fn the_name_of_an_unpublished_prompt_never_gives_the_prompt_that_has_it_as_its_slug() {
    let world = World::new().await;
    run(&world, "a.json", &row("team/reply", 1, &["production"]).to_string(), false).await;
    run(&world, "a.json", &row("reply", 1, &[]).to_string(), false).await;
    let admin = world.admin("acme").await;
    let member = world.member("ala").await;
    let by_name = || LangfuseFilter { name: "reply", ..Default::default() };
    assert_eq!(code(text(&member, "reply", Pick::Production).await), ErrorCode::NotFound);
    assert_eq!(listed(&member, by_name()).await, [""; 0]);
    admin.set_published(&named("reply-2"), Some(true)).await.unwrap();
    assert_eq!(text(&member, "reply", Pick::Production).await.unwrap(), "reply 1");
    assert_eq!(listed(&member, by_name()).await, [r#"reply [1] production {"n":1}"#]);
}

#[tokio::test]
async fn a_list_by_label_holds_only_the_version_that_has_it() {
    let world = World::new().await;
    let rows = [row("a", 1, &["production", "stable"]), row("a", 2, &["staging"]), row("a", 3, &[]), row("b", 1, &[])];
    run(&world, "a.json", &json!(rows).to_string(), false).await;
    let admin = world.admin("acme").await;
    for (label, expected) in [
        ("production", vec![r#"a [1] production+stable {"n":1}"#]),
        ("staging", vec![r#"a [2] staging {"n":2}"#]),
        ("latest", vec![r#"a [3] latest {"n":3}"#, r#"b [1] latest {"n":1}"#]),
    ] {
        assert_eq!(listed(&admin, LangfuseFilter { label, ..Default::default() }).await, expected);
    }
}

#[tokio::test]
async fn a_text_that_includes_a_missing_prompt_comes_in_only_as_a_draft() {
    let world = World::new().await;
    let body = "@@@langfusePrompt:name=voice|label=production@@@ Go.";
    let langfuse = json!([{ "name": "a", "version": 1, "prompt": body, "labels": [] }]).to_string();
    for (name, file) in [("a.json", langfuse), ("b.csv", format!("name,prompt\nb,{body}\n"))] {
        let line = run(&world, name, &file, true).await.remove(1);
        assert!(line.outcome == Outcome::Refused && line.reason.to_string().contains("does not exist"), "{line:?}");
        assert_eq!(outcomes(&world, name, &file, false).await, [Outcome::Created]);
    }
}
