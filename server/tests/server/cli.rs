use std::{
    io::Write,
    process::{Command, Stdio},
};

use testkit::{PASSWORD, TestDatabase};

use crate::harness::TestApp;

pub struct Outcome {
    pub succeeded: bool,
    pub stdout: String,
    pub stderr: String,
}

pub fn command(database: &TestDatabase, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_promptshelf"));
    command.args(line.split_whitespace()).current_dir(database.folder.path()).env("DATABASE_URL", &database.url);
    command
}

/// Off the test's thread, where the server under test is running.
pub async fn run(mut command: Command, stdin: &'static str) -> Outcome {
    let finish = move || {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(stdin.as_bytes()).unwrap();
        child.wait_with_output().unwrap()
    };
    let output = tokio::task::spawn_blocking(finish).await.unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { succeeded: output.status.success(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub async fn succeeds(database: &TestDatabase, line: &str) -> String {
    let outcome = run(command(database, line), "").await;
    assert!(outcome.succeeded, "{line}: {}", outcome.stderr);
    outcome.stdout
}

pub async fn fails(database: &TestDatabase, line: &str) -> String {
    let outcome = run(command(database, line), "").await;
    assert!(!outcome.succeeded, "{line}: {}", outcome.stdout);
    outcome.stderr
}

#[tokio::test]
async fn commands_set_up_a_library_while_the_server_runs() {
    let app = TestApp::new().await;
    let database = &app.database;
    assert!(run(command(database, "user add Ala@Example.com --password-stdin"), "correct horse\r\n").await.succeeded);
    succeeds(database, "org add team --name Team").await;
    succeeds(database, "member add team ala@example.com --role admin").await;
    std::fs::write(database.folder.path().join("in.csv"), "title,prompt\nA,x\nA,x\n").unwrap();
    assert!(succeeds(database, "import in.csv --org team --publish").await.contains("1 created"));
    let token = succeeds(database, "token add ala@example.com --org team").await;
    assert_eq!(token.lines().count(), 1);
    assert_eq!(app.with_token(token.trim()).get("/api/prompts").await.column("title_en"), ["A"]);
    let login = serde_json::json!({ "email": "ala@example.com", "password": PASSWORD });
    assert_eq!(app.anonymous().json("POST", "/api/auth/login", login).await.status, 200);
}

#[tokio::test]
async fn failures_exit_non_zero_and_say_why() {
    let database = TestDatabase::new().await;
    succeeds(&database, "demo").await;
    for (line, reason) in [
        ("user add admin@10xdevs.example", "already has an account"),
        ("user add nonsense", "email address"),
        ("org add 10xdevs", "Another organization"),
        ("member add nope admin@10xdevs.example", "No such organization"),
        ("member add 10xdevs nobody@example.com", "promptshelf user add"),
        ("member add 10xdevs admin@10xdevs.example --role member", "last admin"),
        ("import missing.csv --org 10xdevs", "missing.csv"),
    ] {
        assert!(fails(&database, line).await.contains(reason), "{line}");
    }
}

#[tokio::test]
async fn a_bad_setting_is_named_also_in_a_dotenv_file() {
    let database = TestDatabase::new().await;
    for name in [
        "PROMPT_LIBRARY_ENABLED",
        "PROMPTSHELF_URL",
        "PROMPTSHELF_ADDR",
        "BETA_MODE",
        "SMTP_URL",
        "PROMPTSHELF_TRUSTED_PROXIES",
        "PROMPTSHELF_PRIVACY_URL",
    ] {
        std::fs::write(database.folder.path().join(".env"), format!("{name}=maybe\n")).unwrap();
        assert!(fails(&database, "demo").await.contains(name));
    }
}
