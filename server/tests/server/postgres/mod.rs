//! Reaching PostgreSQL over TLS and through PgBouncer.

mod cluster;

use std::process::Command;

use cluster::{Cluster, PASSWORD};
use domain::{ErrorCode, Role};
use testkit::{TestDatabase, World, publish};

use crate::harness::TestApp;

type Variables<'a> = &'a [(&'a str, &'a str)];

const POOLER_TLS: &str =
    "client_tls_sslmode = require\nclient_tls_cert_file = server.crt\nclient_tls_key_file = server.key";

fn url(host: &str, port: u16, query: &str) -> String {
    format!("postgres://shelf:p%40ss%2F%2541%20word@{host}:{port}/shelf?{query}")
}

/// Runs a command that migrates and writes, and gives its complaint if it fails.
fn open(cluster: &Cluster, url: &str, variables: Variables) -> Result<(), String> {
    let output = Command::new(env!("CARGO_BIN_EXE_promptshelf"))
        .args(["beta-code", "add"])
        .current_dir(cluster.folder.path())
        .env("DATABASE_URL", url)
        .envs(variables.iter().copied())
        .output()
        .unwrap();
    if output.status.success() { Ok(()) } else { Err(String::from_utf8(output.stderr).unwrap()) }
}

#[track_caller]
fn assert_refused(outcome: Result<(), String>, words: &str) {
    assert!(outcome.as_ref().is_err_and(|complaint| complaint.contains(words)), "{outcome:?}");
}

async fn world_at(url: String) -> World {
    World::on(TestDatabase::at(url)).await
}

#[test]
#[ignore = "needs PostgreSQL; scripts/test runs it"]
fn a_given_root_is_checked_as_psql_checks_it_and_no_other_is_trusted() {
    let cluster = Cluster::start(Some("server"));
    let system_trusts_it = ("SSL_CERT_FILE", "root.crt");
    let cases: [(&str, &str, Variables, bool); 14] = [
        ("127.0.0.1", "sslmode=require", &[], true),
        ("127.0.0.1", "sslmode=require&sslrootcert=root.crt", &[], true),
        ("127.0.0.1", "sslmode=require&sslrootcert=other-root.crt", &[], false),
        ("127.0.0.1", "sslmode=require&sslrootcert=other-root.crt", &[system_trusts_it], false),
        ("127.0.0.1", "sslmode=verify-ca&sslrootcert=other-root.crt", &[system_trusts_it], false),
        ("127.0.0.1", "sslmode=verify-full&sslrootcert=other-root.crt", &[system_trusts_it], false),
        ("127.0.0.1", "sslmode=verify-full&sslrootcert=root.crt", &[], true),
        ("localhost", "sslmode=verify-full&sslrootcert=root.crt", &[], false),
        ("localhost", "sslmode=verify-ca&sslrootcert=root.crt", &[], true),
        ("localhost", "sslmode=require&sslrootcert=root.crt", &[], true),
        ("127.0.0.1", "sslmode=require", &[("PGSSLROOTCERT", "other-root.crt"), system_trusts_it], false),
        ("127.0.0.1", "sslrootcert=other-root.crt", &[("PGSSLMODE", "require")], false),
        ("127.0.0.1", "sslmode=require&sslrootcert=root.crt", &[("PGSSLROOTCERT", "other-root.crt")], true),
        ("127.0.0.1", "sslmode=disable&sslrootcert=other-root.crt", &[], true),
    ];
    let mut wrong: Vec<String> = Vec::new();
    for (host, query, variables, connects) in cases {
        let url = url(host, cluster.port, query);
        let psql = cluster.program("psql").args(["-Xwc", "SELECT", &url]).envs(variables.iter().copied()).output();
        assert_eq!(psql.unwrap().status.success(), connects, "psql: {url} {variables:?}");
        match open(&cluster, &url, variables) {
            Ok(()) if connects => {}
            Err(complaint) if !connects && complaint.contains("certificate") => {}
            outcome => wrong.push(format!("{host} {query} {variables:?}: {outcome:?}")),
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
#[ignore = "needs PostgreSQL; scripts/test runs it"]
fn the_systems_roots_are_trusted_when_none_is_given_or_they_are_named() {
    let cluster = Cluster::start(Some("server"));
    for query in ["sslmode=verify-full", "sslrootcert=system", "sslmode=require&sslrootcert=system"] {
        let open =
            |host: &str, system: &str| open(&cluster, &url(host, cluster.port, query), &[("SSL_CERT_FILE", system)]);
        assert_eq!(open("127.0.0.1", "root.crt"), Ok(()), "{query}");
        assert_refused(open("127.0.0.1", "other-root.crt"), "certificate");
        assert_refused(open("localhost", "root.crt"), "certificate");
    }
}

#[test]
#[ignore = "needs PostgreSQL; scripts/test runs it"]
fn a_root_that_is_given_is_never_passed_over_in_silence() {
    let cluster = Cluster::start(Some("server"));
    let open = |query: &str| open(&cluster, &url("127.0.0.1", cluster.port, query), &[]);
    assert_refused(open("sslmode=require&sslrootcert=missing.crt"), "missing.crt");
    assert_refused(open("sslmode=require&sslrootcert=root.key"), "no certificate");
    assert_refused(open("sslrootcert=other-root.crt"), "certificate");
    assert_refused(open("ssl-mode=require&ssl-ca=other-root.crt"), "certificate");

    let plain = Cluster::start(None);
    let open = |query: &str| self::open(&plain, &url("127.0.0.1", plain.port, query), &[]);
    assert_refused(open("sslmode=require&sslrootcert=root.crt"), "TLS");
    assert_eq!(open("sslmode=prefer&sslrootcert=root.crt"), Ok(()));
}

#[test]
#[ignore = "needs PostgreSQL; scripts/test runs it"]
fn a_self_signed_certificate_can_be_its_own_root() {
    let cluster = Cluster::start(Some("root"));
    let open = |host: &str, query: &str| open(&cluster, &url(host, cluster.port, query), &[]);
    assert_eq!(open("localhost", "sslmode=require&sslrootcert=root.crt"), Ok(()));
    assert_eq!(open("127.0.0.1", "sslmode=verify-full&sslrootcert=root.crt"), Ok(()));
    assert_refused(open("localhost", "sslmode=verify-full&sslrootcert=root.crt"), "certificate");
    assert_refused(open("127.0.0.1", "sslmode=require&sslrootcert=other-root.crt"), "certificate");
}

#[test]
#[ignore = "needs PostgreSQL; scripts/test runs it"]
fn every_way_to_name_a_server_and_to_sign_in_works_beside_a_root() {
    let cluster = Cluster::start(Some("server"));
    let port = cluster.port;
    let folder = cluster.folder.path();
    let tls = "sslmode=require&sslrootcert=root.crt";
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    std::fs::write(folder.join("passwords"), format!("localhost:{port}:shelf:shelf:{PASSWORD}\n")).unwrap();
    std::fs::set_permissions(folder.join("passwords"), std::os::unix::fs::PermissionsExt::from_mode(0o600)).unwrap();
    let cases: [(String, Variables); 6] = [
        (format!("postgres://shelf@localhost:{port}/shelf?{tls}"), &[("PGPASSFILE", "passwords")]),
        (format!("postgres:///shelf?host=localhost&port={port}&user=shelf&{tls}"), &[("PGPASSWORD", PASSWORD)]),
        (url("db.invalid", port, &format!("hostaddr=127.0.0.1&{tls}")), &[]),
        (format!("postgres:///shelf?host={}&port={port}&user=shelf", folder.display()), &[("PGSSLROOTCERT", "system")]),
        (format!("postgres://holder@localhost:{port}/shelf?{tls}&sslcert=holder.crt&sslkey=holder.key"), &[]),
        (
            format!("postgres://holder@localhost:{port}/shelf?sslmode=verify-ca"),
            &[
                ("PGSSLROOTCERT", &read("root.crt")),
                ("PGSSLCERT", &read("holder.crt")),
                ("PGSSLKEY", &read("holder.key")),
            ],
        ),
    ];
    for (url, variables) in cases {
        assert_eq!(open(&cluster, &url, variables), Ok(()), "{url}");
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL; scripts/test runs it"]
async fn connections_under_a_given_root_are_encrypted_keep_their_settings_and_outlive_a_restart() {
    let cluster = Cluster::start(Some("server"));
    cluster.sql("shelf", "CREATE SCHEMA own AUTHORIZATION shelf");
    let root = cluster.folder.path().join("root.crt");
    let query = format!("sslrootcert={}&application_name=one&options=-c%20search_path%3Down", root.display());
    let world = world_at(url("127.0.0.1", cluster.port, &query)).await;
    world.add_org("acme").await;
    assert_eq!(cluster.sql("shelf", "SELECT slug FROM own.organizations"), "acme");
    let sessions = "SELECT DISTINCT application_name, ssl FROM pg_stat_activity JOIN pg_stat_ssl USING (pid)
                    WHERE usename = 'shelf'";
    assert_eq!(cluster.sql("shelf", sessions), "one|t");

    cluster.crash();
    assert_eq!(world.service.check_database().await.unwrap_err().code(), ErrorCode::Unavailable);
    cluster.resume();
    let body = "long ".repeat(100_000);
    assert_eq!(publish(&world.admin("acme").await, "After", &body).await.texts.en.body, body);
}

#[tokio::test]
#[ignore = "needs PostgreSQL and PgBouncer; scripts/test runs it"]
async fn the_library_is_served_and_backed_up_through_pgbouncer_as_it_comes() {
    let mut cluster = Cluster::start(None);
    let port = cluster.pooler("");
    let world = world_at(url("127.0.0.1", port, "")).await;
    for org in ["acme", "other"] {
        world.add_org(org).await;
        world.add_person(org, &[(org, Role::Member)]).await;
        publish(&world.admin(org).await, org, "x").await;
    }
    let app = TestApp::serving(world, &[]).await;
    for org in ["acme", "other"] {
        assert_eq!(
            app.with_token(&app.token(org, org, false).await).get("/api/prompts").await.column("title_en"),
            [org]
        );
    }
    assert!(crate::cli::succeeds(&app.database, "backup all.gz").await.starts_with("Backed up"));
}

#[test]
#[ignore = "needs PostgreSQL and PgBouncer; scripts/test runs it"]
fn pgbouncer_is_reached_over_tls_and_over_its_socket() {
    let mut cluster = Cluster::start(None);
    let port = cluster.pooler(POOLER_TLS);
    let open = |query: &str, system: &str| open(&cluster, &url("127.0.0.1", port, query), &[("SSL_CERT_FILE", system)]);
    let socket = format!("host={}", cluster.folder.path().display());
    for query in ["", "sslmode=require", "sslmode=verify-full&sslrootcert=root.crt", &socket] {
        assert_eq!(open(query, "other-root.crt"), Ok(()), "{query}");
    }
    assert_eq!(open("sslmode=verify-full", "root.crt"), Ok(()));
    assert_refused(open("sslmode=verify-full", "other-root.crt"), "certificate");
    assert_refused(open("sslmode=require&sslrootcert=other-root.crt", "root.crt"), "certificate");
}

#[test]
#[ignore = "needs PostgreSQL and PgBouncer; scripts/test runs it"]
fn a_pooler_that_shares_sessions_is_refused_before_anything_is_written() {
    let mut cluster = Cluster::start(None);
    for settings in [
        "pool_mode = transaction",
        "pool_mode = statement",
        "pool_mode = transaction\nignore_startup_parameters = extra_float_digits",
        "pool_mode = transaction\nserver_round_robin = 1\nmin_pool_size = 2",
        "pool_mode = transaction\nserver_reset_query_always = 1",
    ] {
        let port = cluster.pooler(settings);
        assert_refused(open(&cluster, &url("127.0.0.1", port, ""), &[]), "session mode");
    }
    assert_eq!(cluster.sql("shelf", "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'"), "0");
}
