//! Where the client's tokens are kept, and where they go.

use std::fs;

use super::{Team, device_flow::answer, exits, proxy::Proxy, says};
use crate::harness::Client;

impl Team {
    /// Gives what `login` printed.
    async fn login(&self, url: &str, person: &Client, choice: &str, code: i32) -> String {
        let login = tokio::spawn(exits(code, self.bare_command(&format!("login {url}"))));
        self.app.flushed("device_codes WHERE user_id IS NULL").await;
        self.app.database.execute("UPDATE device_codes SET user_code = 'AAAA-BBBB' WHERE user_id IS NULL").await;
        assert_eq!(answer(person, "AAAA-BBBB", choice).await, 200);
        login.await.unwrap()
    }
}

#[tokio::test]
async fn a_sign_in_is_private_is_renewed_once_by_many_commands_and_is_revoked() {
    let team = Team::new().await;
    team.rule("style", "company").await;
    says(&exits(2, team.bare_command("init")).await, &["shelf login URL"]);
    says(
        &team.login(&format!("{}/", team.app.url), &team.admin, "org=acme&allow=true", 0).await,
        &["/device?user_code=", "Signed in to"],
    );
    let stored = team.outside("home/.config/promptshelf/credentials.json");
    let is_private =
        || std::os::unix::fs::PermissionsExt::mode(&fs::metadata(&stored).unwrap().permissions()) & 0o077 == 0;
    assert!(is_private());
    exits(0, team.bare_command("init --editor claude --collection company")).await;
    exits(0, team.bare_command("pull")).await;

    team.app.database.execute("UPDATE app_tokens SET expires_at = 1 WHERE kind = 'access'").await;
    futures_util::future::join_all([(); 6].map(|()| exits(0, team.bare_command("status --check")))).await;
    assert_eq!(team.app.database.count("app_tokens WHERE kind = 'refresh'").await, 2);
    assert!(is_private());

    let copy = fs::read(&stored).unwrap();
    says(&exits(0, team.bare_command("logout")).await, &["Signed out of acme"]);
    assert!(!fs::read_to_string(&stored).unwrap().contains("psr_"));
    says(&exits(2, team.bare_command("pull")).await, &[&format!("shelf login {}", team.app.url)]);
    fs::write(&stored, copy).unwrap();
    says(&exits(2, team.bare_command("pull")).await, &["has ended", "shelf login"]);
    assert!(team.path(".claude/rules/style.md").exists());
}

#[tokio::test]
async fn a_denied_sign_in_stores_nothing() {
    let team = Team::new().await;
    says(&team.login(&team.app.url, &team.admin, "org=acme", 2).await, &["denied", "shelf login"]);
    says(&exits(0, team.bare_command("logout")).await, &["not signed in"]);
}

#[tokio::test]
async fn no_token_goes_to_an_address_that_only_a_file_or_a_redirect_names() {
    let team = Team::new().await;
    team.rule("style", "company").await;
    team.login(&team.app.url, &team.admin, "org=acme&allow=true", 0).await;
    let stranger = Proxy::to(&team.app.url).await;
    let host = team.app.url.trim_start_matches("http://");
    for url in [
        stranger.url.clone(),
        format!("{}/{host}", stranger.url),
        format!("{}#@{host}", stranger.url),
        stranger.url.replace("//", &format!("//{host}@")),
    ] {
        for wish in ["collections = ['company']", "detect = true"] {
            team.write(&[
                ("promptshelf.toml", &format!("url = {url:?}\neditors = ['claude']\n{wish}")),
                ("go.mod", "module a"),
            ]);
            for line in ["pull", "status", "diff", "push", "init", "import ."] {
                let mut command = team.bare_command(line);
                command.env("PROMPTSHELF_TOKEN", &team.token);
                crate::cli::run(command, "").await;
            }
        }
    }
    let seen = stranger.exchanges();
    assert!(
        !seen.is_empty()
            && seen
                .iter()
                .all(|exchange| exchange.token.is_empty() && !String::from_utf8_lossy(&exchange.sent).contains("psr_"))
    );

    team.write(&[(
        "promptshelf.toml",
        &format!("url = {:?}\neditors = ['claude']\ncollections = ['company']", stranger.url),
    )]);
    let mut without_address = team.bare_command("pull");
    without_address.env("PROMPTSHELF_TOKEN", &team.token);
    says(&exits(2, without_address).await, &["set PROMPTSHELF_URL="]);
    team.shelf("pull").await;
    let elsewhere = stranger.url.clone();
    let redirecting =
        Proxy::changing(&team.app.url, move |exchange| (exchange.status, exchange.answer) = (307, elsewhere.clone()))
            .await;
    says(&team.exits(2, &format!("pull --url {}", redirecting.url)).await, &["leads on to"]);
    assert!(stranger.exchanges().is_empty());
}

#[tokio::test]
async fn a_member_of_two_organizations_pulls_from_the_one_that_the_file_names() {
    let team = Team::new().await;
    team.rule("style", "company").await;
    team.app.add_org("other").await;
    let both = team.app.with_session(
        &team.app.add_person("both", &[("acme", domain::Role::Member), ("other", domain::Role::Member)]).await,
    );
    team.project(&["claude"], &["company"], "org = 'acme'");
    team.login(&team.app.url, &both, "org=other&allow=true", 0).await;
    says(&exits(2, team.bare_command("pull")).await, &["not to acme", "shelf login"]);
    for org in ["acme", "other"] {
        team.login(&team.app.url, &both, &format!("org={org}&allow=true"), 0).await;
        exits(0, team.bare_command("pull")).await;
    }
    assert_eq!(team.app.database.count("app_grants").await, 2);
}

#[tokio::test]
async fn requests_go_through_the_proxy_that_the_environment_names() {
    let team = Team::new().await;
    team.rule("style", "company").await;
    team.project(&["claude"], &["company"], "");
    let proxy = Proxy::to(&team.app.url).await;
    for (exception, is_used) in [("", true), ("127.0.0.1", false)] {
        let mut pull = team.command("pull");
        pull.env("HTTP_PROXY", &proxy.url).env("NO_PROXY", exception);
        exits(0, pull).await;
        assert_eq!(!proxy.exchanges().is_empty(), is_used);
    }
}
