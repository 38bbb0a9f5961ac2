//! `doctor`, `health` and `completions`. The browser tests try `doctor` on a real identity provider.

use std::process::Command;

use axum::{Router, http::HeaderMap, routing::post};
use testkit::TestDatabase;
use tokio::net::TcpListener;

use crate::{
    certificates,
    cli::{command, fails, run, succeeds},
    harness::TestApp,
    mail::listener::{Listener, Offers},
};

/// The line about `subject`, without the subject.
async fn finding(app: &TestApp, subject: &str, variables: &[(&str, &str)]) -> String {
    let mut doctor = command(&app.database, "doctor");
    doctor.env("PROMPTSHELF_URL", &app.url).envs(variables.iter().copied());
    let outcome = run(doctor, "").await;
    let line = outcome.stdout.lines().find(|line| line.contains(subject)).expect(&outcome.stderr);
    assert_eq!(outcome.succeeded, !line.starts_with("failed"), "{}", outcome.stdout);
    assert!(!(outcome.stdout.clone() + &outcome.stderr).contains("s3cret"), "{}", outcome.stdout);
    line.split_whitespace().collect::<Vec<_>>().join(" ").replace(&format!(" {subject}"), "")
}

async fn serving(routes: Router) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap().to_string();
    tokio::spawn(async { axum::serve(listener, routes).await });
    address
}

#[track_caller]
fn assert_says(finding: &str, verdict: &str, words: &str) {
    assert!(finding.starts_with(verdict) && finding.contains(words), "{finding}");
}

#[tokio::test]
async fn the_database_is_tried_and_neither_made_nor_migrated() {
    let app = TestApp::new().await;
    assert_says(&finding(&app, "Database", &[]).await, "ok", "takes writes");
    let folder = app.database.folder.path();
    let released = concat!(env!("CARGO_MANIFEST_DIR"), "/../crates/service/tests/fixtures/0.1.0.db");
    std::fs::copy(released, folder.join("old.db")).unwrap();
    std::fs::write(folder.join("notes.txt"), "no database, though long enough to be taken for one").unwrap();
    for (url, verdict, words) in [
        ("sqlite://absent.db", "warning", "no database at"),
        ("sqlite://old.db", "warning", "Take a backup"),
        ("sqlite://old.db", "warning", "Take a backup"),
        ("sqlite://notes.txt", "failed", "DATABASE_URL"),
        ("mysql://me:s3cret@localhost/shelf", "failed", "DATABASE_URL must be"),
    ] {
        assert_says(&finding(&app, "Database", &[("DATABASE_URL", url)]).await, verdict, words);
    }
    assert!(!folder.join("absent.db").exists());
}

#[tokio::test]
async fn mail_is_tried_by_the_way_that_sending_takes_and_none_is_sent() {
    let app = TestApp::new().await;
    let folder = app.database.folder.path();
    certificates::root(folder, "root");
    certificates::root(folder, "other-root");
    certificates::signed(folder, "mail", "root");
    assert_says(&finding(&app, "Mail", &[]).await, "off", "SMTP_URL");
    for (url, offers, root, verdict, words) in [
        ("smtp://me:s3cret@HOST", Offers::StartTls, "root.crt", "ok", "over TLS"),
        ("smtps://me:s3cret@HOST", Offers::TlsAtOnce, "root.crt", "ok", "over TLS"),
        ("smtp://HOST", Offers::NoTls, "root.crt", "ok", "unencrypted"),
        ("smtp://me:s3cret@HOST", Offers::NoTls, "root.crt", "failed", "tls=none"),
        ("smtp://me:s3cret@HOST?tls=none", Offers::NoTls, "root.crt", "warning", "password goes unencrypted"),
        ("smtp://me:s3cret@HOST", Offers::StartTls, "other-root.crt", "failed", "certificate"),
        ("smtp://me:s3cret@HOST?tls=required", Offers::NoTls, "root.crt", "failed", "STARTTLS"),
        ("smtps://me:s3cret@HOST", Offers::StartTls, "root.crt", "failed", "587"),
    ] {
        let listener = Listener::start(folder, offers);
        let url = url.replace("HOST", &listener.address.to_string());
        let variables = [("SMTP_URL", &*url), ("MAIL_FROM", "a@example.com"), ("SSL_CERT_FILE", root)];
        assert_says(&finding(&app, "Mail", &variables).await, verdict, words);
        assert!(listener.heard("MAIL").is_empty());
    }
    let listener = Listener::start(folder, Offers::StartTls);
    listener.refuse("AUTH", "535 5.7.139 Authentication unsuccessful");
    let url = format!("smtp://me:s3cret@{}", listener.address);
    let variables = [("SMTP_URL", &*url), ("MAIL_FROM", "a@example.com"), ("SSL_CERT_FILE", "root.crt")];
    let told = "password in SMTP_URL: permanent error (535): 5.7.139 Authentication unsuccessful. Check";
    assert_says(&finding(&app, "Mail", &variables).await, "failed", told);
}

#[tokio::test]
async fn the_model_is_asked_with_its_key() {
    let app = TestApp::new().await;
    let model = async |headers: HeaderMap| match headers["authorization"] == "Bearer right-s3cret" {
        true => Ok("data: {\"choices\": [{\"delta\": {\"content\": \"OK\"}, \"finish_reason\": \"length\"}]}\n\n"),
        false => Err(axum::http::StatusCode::UNAUTHORIZED),
    };
    let address = serving(Router::new().route("/v1/chat/completions", post(model))).await;
    for (path, key, verdict, words) in [
        ("v1", "right-s3cret", "ok", "tiny answers"),
        ("v1", "wrong-s3cret", "failed", "LLM_API_KEY"),
        ("v2", "right-s3cret", "failed", "LLM_BASE_URL"),
    ] {
        let url = format!("http://{address}/{path}");
        let variables = [("LLM_BASE_URL", &*url), ("LLM_API_KEY", key), ("LLM_MODEL", "tiny")];
        assert_says(&finding(&app, "Model", &variables).await, verdict, words);
    }
}

#[tokio::test]
async fn the_public_url_and_the_health_check_need_promptshelf_itself_to_answer() {
    let app = TestApp::new().await;
    let ours = app.url.trim_start_matches("http://");
    assert_says(&finding(&app, "Public URL", &[]).await, "ok", &app.url);
    let everywhere = ours.replace("127.0.0.1", "0.0.0.0");
    let unset = [("PROMPTSHELF_URL", ""), ("PROMPTSHELF_ADDR", &everywhere)];
    assert_says(&finding(&app, "Public URL", &unset).await, "warning", "Set PROMPTSHELF_URL");
    for address in [ours, &everywhere] {
        assert_eq!(succeeds(&app.database, &format!("health --addr {address}")).await, "ok\n");
    }
    for (stranger, words) in [(Router::new(), "404"), (Router::new().fallback(async || "Welcome"), "another program")] {
        let address = serving(stranger).await;
        let url = format!("http://{address}");
        assert_says(&finding(&app, "Public URL", &[("PROMPTSHELF_URL", &url)]).await, "failed", words);
        assert!(fails(&app.database, &format!("health --addr {address}")).await.contains(words));
    }
}

#[tokio::test]
async fn bash_completes_commands_and_their_flags() {
    let script = succeeds(&TestDatabase::sqlite(), "completions bash").await;
    for (typed, completed) in [("doc", "doctor"), ("import --dry", "--dry-run"), ("pull --format cla", "claude")] {
        let tab = format!(
            "COMP_WORDS=(promptshelf {typed}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             _promptshelf promptshelf \"${{COMP_WORDS[-1]}}\" \"${{COMP_WORDS[-2]}}\"; echo \"${{COMPREPLY[@]}}\""
        );
        let output = Command::new("bash").args(["-c", &format!("{script}\n{tab}")]).output().unwrap();
        assert_eq!(String::from_utf8(output.stdout).unwrap().trim(), completed);
    }
}
