//! The real binary, sending sign-in mails to an SMTP listener.

mod greeting;
pub mod listener;

use std::{
    fs::{self, File},
    io::{BufRead, BufReader},
    process::{Child, Stdio},
};

use base64::{Engine, engine::general_purpose::STANDARD};
use listener::{Listener, Offers};
use serde_json::json;
use testkit::World;

use crate::{
    certificates,
    cli::command,
    harness::{Client, Reply},
};

struct Mailing {
    process: Child,
    client: Client,
    listener: Listener,
    world: World,
}

impl Mailing {
    /// `HOST` in `url` stands for the listener, whose certificate is trusted unless `variables` say otherwise.
    async fn start(url: &str, offers: Offers, variables: &[(&str, &str)]) -> Self {
        let world = World::new().await;
        world.add_person("owner", &[]).await;
        world.add_person("ala", &[]).await;
        let folder = world.database.folder.path();
        certificates::root(folder, "root");
        certificates::root(folder, "other-root");
        certificates::signed(folder, "mail", "root");
        let listener = Listener::start(folder, offers);
        let mut process = command(&world.database, "serve --addr 127.0.0.1:0")
            .env("SMTP_URL", url.replace("HOST", &listener.address.to_string()))
            .envs([("MAIL_FROM", "shelf@example.com"), ("SSL_CERT_FILE", "root.crt")])
            .envs(variables.iter().copied())
            .stdout(Stdio::piped())
            .stderr(File::create(folder.join("log")).unwrap())
            .spawn()
            .unwrap();
        let line = BufReader::new(process.stdout.as_mut().unwrap()).lines().next().expect(url).unwrap();
        Self { process, client: Client::of(line.strip_prefix("Listening on ").unwrap()), listener, world }
    }

    async fn ask(&self, name: &str) -> Reply {
        self.client.json("POST", "/api/auth/magic-link", json!({ "email": format!("{name}@example.com") })).await
    }

    /// Asks for a mail, and waits until it has come or failed.
    async fn try_one(&self) {
        assert_eq!(self.ask("ala").await.status, 200);
        self.until(|| !self.listener.heard("DATA").is_empty() || self.log().contains("was not sent")).await;
    }

    async fn until(&self, is_done: impl Fn() -> bool) {
        for _ in 0..1200 {
            if is_done() {
                return;
            }
            tokio::time::sleep(std::time::Duration::from_millis(50)).await;
        }
        panic!("heard {:?}\n{}", self.listener.heard(""), self.log());
    }

    fn log(&self) -> String {
        fs::read_to_string(self.world.database.folder.path().join("log")).unwrap()
    }
}

impl Drop for Mailing {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[tokio::test]
async fn a_password_goes_encrypted_unless_the_url_says_tls_none() {
    let secret = STANDARD.encode("\0shelf\0p@ss");
    for (url, offers, channel) in [
        ("smtp://shelf:p%40ss@HOST", Offers::StartTls, "tls"),
        ("smtp://shelf:p%40ss@HOST?tls=none", Offers::StartTls, "clear"),
        ("smtp://shelf:p%40ss@HOST?tls=opportunistic", Offers::StartTls, "tls"),
        ("smtp://shelf:p%40ss@HOST?tls=required", Offers::StartTls, "tls"),
        ("smtps://shelf:p%40ss@HOST", Offers::TlsAtOnce, "tls"),
    ] {
        let mailing = Mailing::start(url, offers, &[]).await;
        mailing.try_one().await;
        let log = mailing.log();
        assert_eq!(mailing.listener.heard("AUTH"), [format!("{channel} AUTH PLAIN {secret}")], "{url} {offers:?}");
        assert_eq!(mailing.listener.heard("DATA"), [format!("{channel} DATA")], "{url} {offers:?}");
        assert!(!["p@ss", "p%40ss", &secret].iter().any(|form| log.contains(form)), "{log}");
    }
}

#[tokio::test]
async fn no_password_is_sent_when_tls_fails_or_is_not_offered() {
    for (url, offers, reason) in [
        ("smtp://shelf:secret@HOST", Offers::StartTls, "certificate"),
        ("smtp://shelf:secret@HOST?tls=required", Offers::NoTls, "STARTTLS"),
        ("smtp://shelf:secret@HOST", Offers::NoTls, "tls=none"),
        ("smtp://shelf:secret@HOST?tls=opportunistic", Offers::NoTls, "tls=none"),
    ] {
        let mailing = Mailing::start(url, offers, &[("SSL_CERT_FILE", "other-root.crt")]).await;
        mailing.try_one().await;
        assert_eq!(mailing.listener.heard("AUTH"), [""; 0], "{url}");
        assert!(mailing.log().contains(reason), "{}", mailing.log());
    }
}

#[tokio::test]
async fn a_relay_that_takes_no_password_needs_no_trusted_certificate() {
    for (url, offers) in [("smtp://HOST", Offers::StartTls), ("smtp://HOST?tls=opportunistic", Offers::NoTls)] {
        let mailing = Mailing::start(url, offers, &[("SSL_CERT_FILE", "other-root.crt")]).await;
        mailing.try_one().await;
        assert_eq!(mailing.listener.heard("DATA"), ["clear DATA"], "{url}");
    }
}

#[tokio::test]
async fn the_greeting_has_a_full_name_or_an_address_literal() {
    let greeting = async |url: &str| {
        let mailing = Mailing::start(url, Offers::NoTls, &[]).await;
        mailing.try_one().await;
        mailing.listener.heard("EHLO")[0].replace("clear EHLO ", "")
    };
    let name = greeting("smtp://HOST").await;
    assert!(name.contains('.'), "{name}");
    assert_eq!(greeting("smtp://HOST/shelf.example.com").await, "shelf.example.com");
    assert_eq!(greeting("smtp://HOST/192.0.2.7").await, "[192.0.2.7]");
}

#[tokio::test]
async fn past_the_hourly_cap_a_member_gets_mail_and_the_same_answer_as_a_stranger() {
    let mailing = Mailing::start("smtp://HOST", Offers::NoTls, &[("PROMPTSHELF_MAILS_PER_HOUR", "1")]).await;
    assert_eq!(mailing.ask("first").await.status, 200);
    let stranger = mailing.ask("second").await;
    let member = mailing.ask("ala").await;
    assert_eq!((stranger.status, &stranger.text), (200, &member.text));
    assert!(member.text.contains("only if"), "{member:?}");
    let form = mailing.client.submit("/auth/login", "auth/send-link", "email=third@example.com").await;
    assert!(mailing.client.get(form.header("location")).await.text.contains("third@example.com only if"), "{form:?}");

    mailing.until(|| mailing.listener.heard("DATA").len() == 2).await;
    let mut recipients = mailing.listener.heard("RCPT");
    recipients.sort();
    assert_eq!(recipients, ["clear RCPT TO:<ala@example.com>", "clear RCPT TO:<first@example.com>"]);
    assert_eq!(mailing.log().matches("PROMPTSHELF_MAILS_PER_HOUR").count(), 1, "{}", mailing.log());
}

#[tokio::test]
async fn a_mail_that_is_refused_for_the_operators_fault_waits_until_that_is_mended() {
    let waits = async |(command, reply, is_login): (&'static str, &'static str, bool)| {
        let mailing = Mailing::start("smtp://shelf:secret@HOST", Offers::StartTls, &[]).await;
        mailing.listener.refuse(command, reply);
        mailing.try_one().await;
        let log = mailing.log();
        assert!(log.contains("will be retried") && log.contains(&reply[4..]), "{log}");
        assert_eq!(log.contains("user and password in SMTP_URL"), is_login, "{log}");
        mailing.listener.refuse("", "");
        mailing.until(|| !mailing.listener.heard("DATA").is_empty()).await;
    };
    let faults = [
        ("AUTH", "535 5.7.139 Authentication unsuccessful, SmtpClientAuthentication is disabled for the Tenant", true),
        ("AUTH", "550 5.7.30 Basic authentication is not supported for Client Submission", true),
        ("AUTH", "550 Account suspended", true),
        ("MAIL", "530 5.7.57 Client not authenticated to send mail", true),
        ("MAIL", "550 5.7.60 Client does not have permissions to send as this sender", false),
        ("RCPT", "554 5.7.1 Relay access denied", false),
    ];
    futures_util::future::join_all(faults.map(waits)).await;
}

#[tokio::test]
async fn a_mail_to_a_wrong_address_is_given_up() {
    for reply in ["550 5.1.1 User unknown", "550 No such user here"] {
        let mailing = Mailing::start("smtp://shelf:secret@HOST", Offers::StartTls, &[]).await;
        mailing.listener.refuse("RCPT", reply);
        mailing.ask("ala").await;
        mailing.until(|| mailing.log().contains("is given up")).await;
        assert!(!mailing.log().contains("will be retried"));
    }
}
