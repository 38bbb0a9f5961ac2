//! Pulls that are killed, lose their server, or meet another.

use std::{
    fs,
    process::Stdio,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

use serde_json::json;

use super::{Team, exits, proxy::Proxy, says};

const RULES: usize = 120;

async fn publish_all(team: &Team, word: &str) {
    let files = Vec::from_iter(
        (0..RULES).map(|n| (format!(".claude/rules/r{n:03}.md"), format!("{}{n}\n", format!("{word} ").repeat(500)))),
    );
    team.import(&Vec::from_iter(files.iter().map(|(path, text)| (path.as_str(), text.as_str())))).await;
}

/// The word that each rule has. It fails on a file that is not whole.
fn words(team: &Team) -> Vec<String> {
    let word = |n: usize| {
        let text = team.read(&format!(".claude/rules/r{n:03}.md"));
        assert!(text.ends_with(&format!(" {n}\n")), "{n}: {text}");
        text.split(' ').next().unwrap().to_owned()
    };
    let mut words = Vec::from_iter((0..RULES).map(word));
    words.dedup();
    words
}

#[tokio::test]
async fn a_killed_pull_leaves_whole_files_and_the_next_finishes_though_the_library_has_moved_on() {
    let team = Team::new().await;
    team.project(&["claude", "cursor", "copilot"], &["company"], "");
    publish_all(&team, "first").await;
    team.shelf("pull").await;
    for word in ["second", "third"] {
        publish_all(&team, word).await;
        let mut pull = team.command("pull").stdout(Stdio::null()).spawn().unwrap();
        let first = team.path(".claude/rules/r010.md");
        let kill = move || {
            while !fs::read_to_string(&first).unwrap().starts_with(word) && pull.try_wait().unwrap().is_none() {}
            let _ = pull.kill();
            pull.wait().unwrap();
        };
        tokio::task::spawn_blocking(kill).await.unwrap();
        assert_eq!(words(&team)[0], word);
    }
    publish_all(&team, "last").await;
    team.shelf("pull").await;
    assert_eq!(words(&team), ["last"]);
    assert!(
        !team.git("status --porcelain --untracked-files=all").contains(".tmp")
            && !team.read("promptshelf.lock").contains("\"next\"")
    );
}

#[tokio::test]
async fn a_write_that_fails_half_way_is_finished_by_the_next_pull() {
    let team = Team::new().await;
    team.project(&["claude"], &["company"], "");
    team.rule("a", "company").await;
    team.shelf("pull").await;
    team.rewrite("a", "Second.\n").await;
    team.rule("b", "company").await;
    team.rule("c", "company").await;
    team.write(&[(".claude/rules/c.md/in-the-way", "")]);
    says(&team.exits(2, "pull").await, &["cannot write", "c.md"]);
    assert_eq!(team.read(".claude/rules/a.md"), "Second.\n");
    fs::remove_dir_all(team.path(".claude/rules/c.md")).unwrap();
    team.rewrite("a", "Third.\n").await;
    team.set_published("b", false).await;
    team.shelf("pull").await;
    assert_eq!(
        ["a", "b", "c"].map(|slug| team.read(&format!(".claude/rules/{slug}.md"))),
        ["Third.\n", "", "Text of c.\n"]
    );
}

#[tokio::test]
async fn a_server_that_goes_away_at_any_request_has_changed_nothing() {
    let team = Team::new().await;
    team.project(&["claude"], &["company", "payments"], "report = false");
    team.rule("cards", "payments").await;
    team.shelf("pull").await;
    team.import(&[
        (".claude/skills/forms/SKILL.md", "---\nname: forms\ndescription: Forms\n---\nFill.\n"),
        (".claude/skills/forms/a.txt", "A"),
    ])
    .await;
    team.set_published("cards", false).await;
    team.git("add --all");
    let before = team.git("status --porcelain");
    let answers_left = Arc::new(AtomicUsize::new(0));
    let left = answers_left.clone();
    let failing = Proxy::changing(&team.app.url, move |exchange| {
        if left.fetch_sub(1, Ordering::SeqCst) == 0 {
            exchange.status = 0;
        }
    })
    .await;
    let line = format!("pull --url {}", failing.url);
    for answers in 0..7 {
        answers_left.store(answers, Ordering::SeqCst);
        says(&team.exits(2, &line).await, &["cannot reach", "again"]);
        assert_eq!(team.git("status --porcelain"), before);
    }
    assert!(failing.exchanges().last().unwrap().target.contains("a.txt"));
    team.shelf(&line).await;
}

#[tokio::test]
async fn an_item_that_changes_between_the_list_and_its_text_is_listed_again() {
    let team = Team::new().await;
    team.project(&["claude"], &["company"], "");
    team.publish("style", "First.\n", json!({})).await;
    team.rewrite("style", "Second.\n").await;
    let lists = Arc::new(AtomicUsize::new(0));
    let stale = Proxy::changing(&team.app.url, move |exchange| {
        if exchange.target.contains("hashes") && lists.fetch_add(1, Ordering::SeqCst) == 0 {
            exchange.answer = exchange.answer.replace("\"version\":2", "\"version\":1");
        }
    })
    .await;
    team.shelf(&format!("pull --url {}", stale.url)).await;
    says(&team.read("promptshelf.lock"), &["\"version\": 2"]);
}

#[tokio::test]
async fn pulls_at_once_take_turns() {
    let team = Team::new().await;
    team.project(&["claude"], &["company"], "");
    publish_all(&team, "first").await;
    let lines = ["pull", "pull --format cursor", "pull", "pull --format copilot"];
    futures_util::future::join_all(lines.map(|line| exits(0, team.command(line)))).await;
    assert_eq!(team.read("promptshelf.lock").matches("\"path\"").count(), 3 * RULES);
}
