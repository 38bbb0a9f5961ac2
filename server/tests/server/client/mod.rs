//! `shelf`, run as people run it.

mod device_flow;
mod importing;
mod interruptions;
mod projects;
mod proxy;
mod pulling;
mod pushing;
mod reports;
mod sign_in;

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use domain::Role;
use serde_json::{Value, json};

use crate::{
    cli::{Outcome, run},
    harness::{Client, TestApp},
    pull_kinds::write,
};

/// A library with the collections `company` and `payments`, and a member's checkout `shop`.
struct Team {
    app: TestApp,
    admin: Client,
    token: String,
}

impl Team {
    async fn new() -> Self {
        Self::with(&[]).await
    }

    async fn with(settings: &[(&str, &str)]) -> Self {
        let app = TestApp::with(settings).await;
        let admin = app.person("boss", Role::Admin).await;
        app.person("ala", Role::Member).await;
        for title in ["Company", "Payments"] {
            admin.json("POST", "/api/prompts/admin/prompt-collections", json!({ "title": title })).await.data();
        }
        let team = Self { token: app.token("ala", "acme", true).await, app, admin };
        for folder in ["home", "shop"] {
            fs::create_dir(team.outside(folder)).unwrap();
        }
        team.git("init --quiet --initial-branch main");
        team
    }

    fn outside(&self, path: &str) -> PathBuf {
        self.app.database.folder.path().join(path)
    }

    fn path(&self, path: &str) -> PathBuf {
        self.outside("shop").join(path)
    }

    fn write(&self, files: &[(&str, &str)]) {
        write(&self.path(""), files);
    }

    /// It is empty for a file that is not there.
    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap_or_default()
    }

    #[track_caller]
    fn replace(&self, path: &str, from: &str, to: &str) {
        assert!(self.read(path).contains(from), "{path}: {}", self.read(path));
        self.write(&[(path, &self.read(path).replacen(from, to, 1))]);
    }

    #[track_caller]
    fn git(&self, line: &str) -> String {
        let mut git = self.isolated("git");
        let output =
            git.args(["-c", "user.name=A", "-c", "user.email=a@example.com"]).args(line.split(' ')).output().unwrap();
        assert!(output.status.success(), "{line}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    fn isolated(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).env("HOME", self.outside("home"));
        command.current_dir(self.path(""));
        command
    }

    /// With no token in its environment.
    fn bare_command(&self, line: &str) -> Command {
        let binary = Path::new(env!("CARGO_BIN_EXE_promptshelf")).with_file_name("shelf");
        assert!(binary.exists(), "Run the tests with --workspace, which builds shelf");
        let mut command = self.isolated(binary);
        command.args(line.split_whitespace());
        command
    }

    fn command(&self, line: &str) -> Command {
        let mut command = self.bare_command(line);
        command.env("PROMPTSHELF_URL", &self.app.url).env("PROMPTSHELF_TOKEN", &self.token);
        command
    }

    /// Gives all that it printed.
    async fn exits(&self, code: i32, line: &str) -> String {
        exits(code, self.command(line)).await
    }

    async fn shelf(&self, line: &str) -> String {
        self.exits(0, line).await
    }

    async fn json(&self, line: &str) -> Value {
        serde_json::from_str(&run(self.command(&format!("{line} --json")), "").await.stdout).unwrap()
    }

    /// Each file that is not current, as `state path`.
    async fn states(&self) -> Vec<String> {
        let status = self.json("status").await;
        let files = status["files"].as_array().unwrap().iter().filter(|file| file["state"] != "current");
        files.map(|file| format!("{} {}", file["state"].as_str().unwrap(), file["path"].as_str().unwrap())).collect()
    }

    /// `rest` are further lines of the project file.
    fn project(&self, editors: &[&str], collections: &[&str], rest: &str) {
        let text = format!("url = {:?}\neditors = {editors:?}\ncollections = {collections:?}\n{rest}", self.app.url);
        self.write(&[("promptshelf.toml", &text)]);
    }

    /// By default it is a rule of `company` that always applies.
    async fn publish(&self, slug: &str, body: &str, fields: Value) {
        let mut new = json!({ "title": slug, "slug": slug, "markdown_body": body, "collection_id": "company" });
        if fields["kind"].is_null() {
            (new["kind"], new["always_apply"]) = ("rule".into(), fields["globs"].is_null().into());
        }
        new.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
        self.admin.json("POST", "/api/prompts/admin/prompts", new).await.data();
        self.set_published(slug, true).await;
    }

    async fn rule(&self, slug: &str, collection: &str) {
        self.publish(slug, &format!("Text of {slug}.\n"), json!({ "collection_id": collection })).await;
    }

    async fn set_published(&self, slug: &str, published: bool) {
        self.admin
            .json("PATCH", &format!("/api/prompts/admin/prompts/{slug}/publish"), json!({ "published": published }))
            .await
            .data();
    }

    async fn change(&self, slug: &str, changes: Value) {
        self.admin.json("PUT", &format!("/api/prompts/admin/prompts/{slug}"), changes).await.data();
    }

    async fn rewrite(&self, slug: &str, body: &str) {
        self.change(slug, json!({ "markdown_body": body })).await;
    }

    async fn live(&self, slug: &str) -> Value {
        self.admin.get(&format!("/api/prompts/{slug}")).await.data()
    }

    /// Imports these files into `company`.
    async fn import(&self, files: &[(&str, &str)]) {
        write(&self.outside("source"), files);
        crate::cli::succeeds(&self.app.database, "import source --org acme --collection company --publish").await;
    }
}

async fn exits(code: i32, command: Command) -> String {
    let line = format!("{:?}", command.get_args().collect::<Vec<_>>());
    let Outcome { code: actual, stdout, stderr, .. } = run(command, "").await;
    assert_eq!(actual, Some(code), "{line}: {stdout}{stderr}");
    stdout + &stderr
}

#[track_caller]
fn says(printed: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| printed.contains(part)), "{parts:?}:\n{printed}");
}
