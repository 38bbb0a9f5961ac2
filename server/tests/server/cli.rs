use std::{
    io::Write,
    process::{Command, Stdio},
};

use testkit::{PASSWORD, TestDatabase};

use crate::harness::TestApp;

pub struct Outcome {
    pub succeeded: bool,
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub fn command(database: &TestDatabase, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_promptshelf"));
    command.args(line.split_whitespace()).current_dir(database.folder.path()).env("DATABASE_URL", &database.url);
    // So that a pull finds no sign-in of whoever runs the tests.
    command.env("XDG_CONFIG_HOME", database.folder.path());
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
    Outcome {
        succeeded: output.status.success(),
        code: output.status.code(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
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

#[tokio::test]
async fn a_markdown_folder_follows_the_library_and_a_backup_is_private() {
    let database = TestDatabase::new().await;
    let copy = TestDatabase::sqlite();
    let folder = database.folder.path();
    succeeds(&database, "demo").await;
    let export = "export --org 10xdevs --format markdown --out library";
    succeeds(&database, export).await;
    let file = folder.join("library/coding/review/review-a-pull-request.md");
    std::fs::write(&file, std::fs::read_to_string(&file).unwrap() + "One more line.\n").unwrap();
    assert!(fails(&database, export).await.contains("--force"));
    assert!(succeeds(&database, "import library --org 10xdevs").await.contains("0 created, 1 updated, 11 skipped"));
    assert!(succeeds(&database, export).await.starts_with("0 changed"));

    succeeds(&database, "backup all.gz").await;
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&folder.join("all.gz").metadata().unwrap()) & 0o777, 0o600);
    assert!(fails(&database, &format!("backup {}", file.display())).await.contains("not a backup"));
    succeeds(&copy, &format!("restore {}", folder.join("all.gz").display())).await;
    assert_eq!(
        succeeds(&copy, "export --org 10xdevs --format json").await,
        succeeds(&database, "export --org 10xdevs --format json").await
    );
}

#[tokio::test]
async fn an_import_that_is_killed_leaves_nothing_and_readers_were_served_meanwhile() {
    let app = TestApp::new().await;
    let member = app.person("ala", domain::Role::Member).await;
    // The repeat is reported, which tells that the first batches are stored.
    let rows: String = (0..50_000).map(|n| format!("P{n},x\n{}", if n == 1_500 { "P0,x\n" } else { "" })).collect();
    std::fs::write(app.database.folder.path().join("big.csv"), format!("title,prompt\n{rows}")).unwrap();
    let mut import = command(&app.database, "import big.csv --org acme --publish")
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    std::io::Read::read_exact(import.stdout.as_mut().unwrap(), &mut [0; 7]).unwrap();
    assert_eq!(member.get("/api/prompts").await.data(), serde_json::json!([]));
    import.kill().unwrap();
    import.wait().unwrap();
    assert_eq!(app.database.count("prompts").await, 0);
    testkit::publish(&app.admin("acme").await, "After", "x").await;
}

#[tokio::test]
async fn a_command_that_needs_data_makes_no_database_in_the_wrong_folder() {
    let database = TestDatabase::sqlite();
    for line in [
        "import . --org acme",
        "export --org acme --format json",
        "member add acme a@example.com",
        "token add a@example.com --org acme",
        "sign-in-link a@example.com",
        "untie a@example.com",
    ] {
        assert!(fails(&database, line).await.contains("test.db. Run this in the server's folder"), "{line}");
        assert!(!database.folder.path().join("test.db").exists(), "{line}");
    }
}

#[tokio::test]
async fn no_slip_of_a_file_name_replaces_data_or_passes_for_a_backup() {
    let database = TestDatabase::sqlite();
    assert!(fails(&database, "backup all.gz").await.contains("test.db. Run this in the server's folder"));
    service::Service::open(&database.url).await.unwrap().close().await;
    assert!(fails(&database, "token add a@example.com --org 10xdevs").await.contains("DATABASE_URL"));
    assert!(fails(&database, "backup all.gz").await.contains("empty"));
    succeeds(&database, "demo").await;
    succeeds(&database, "backup all.gz").await;
    for line in [
        "backup test.db",
        "backup test.db-wal",
        "export --org 10xdevs --format csv --out test.db",
        "export --org 10xdevs --format json --out test.db-wal",
        "export --org 10xdevs --format json --out all.gz",
    ] {
        assert!(fails(&database, line).await.contains("Choose another name"), "{line}");
    }
    assert_eq!(database.count("prompts").await, 12);
}

#[tokio::test]
async fn commands_finish_their_work_when_nobody_reads_their_output() {
    let database = TestDatabase::new().await;
    for line in
        ["demo", "org add copy", "export --org 10xdevs --format markdown --out library", "import library --org copy"]
    {
        let (_, closed) = std::io::pipe().unwrap();
        let status = command(&database, line).stdout(closed.try_clone().unwrap()).stderr(closed).status().unwrap();
        assert!(status.success(), "{line}");
    }
    assert_eq!(database.count("prompts").await, 24);
}

#[tokio::test]
async fn an_account_that_exists_can_become_an_owner_once_its_address_is_confirmed() {
    let app = TestApp::new().await;
    app.person("ala", domain::Role::Member).await;
    app.sign_up("stranger", None, "").await.unwrap();
    assert!(fails(&app.database, "user add stranger@example.com --owner").await.contains("sign-in-link"));
    succeeds(&app.database, "user add ala@example.com --owner").await;
    assert_eq!(app.database.texts("SELECT email FROM users WHERE is_owner = 1").await, ["ala@example.com"]);
}
