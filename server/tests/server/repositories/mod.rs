//! Repositories that are imported, and then pulled into or for another editor.

mod again;
mod converting;
mod generated;
mod same_bytes;

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use domain::{Reference, Role};
use serde_json::Value;

use crate::{
    cli::{Outcome, succeeds},
    harness::TestApp,
    programs::pull,
    pull_kinds::write,
};

/// The text of each file but the lock, by its path. A link stands as its target.
type Files = BTreeMap<String, String>;

fn files(given: &[(&str, &str)]) -> Files {
    given.iter().map(|(path, text)| (path.to_string(), text.to_string())).collect()
}

struct Library {
    app: TestApp,
    token: String,
}

impl Library {
    async fn new() -> Self {
        let app = TestApp::new().await;
        app.person("boss", Role::Admin).await;
        let token = app.token("boss", "acme", true).await;
        Self { app, token }
    }

    /// With these files in the folder `shop`, imported.
    async fn of(given: &[(&str, &str)]) -> Self {
        let library = Self::new().await;
        library.write("shop", given);
        library.import("shop").await;
        library
    }

    fn path(&self, folder: &str) -> PathBuf {
        self.app.database.folder.path().join(folder)
    }

    fn write(&self, folder: &str, given: &[(&str, &str)]) {
        write(&self.path(folder), given);
    }

    fn files(&self, folder: &str) -> Files {
        fn gather(root: &Path, folder: &Path, found: &mut Files) {
            for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
                let name = path.strip_prefix(root).unwrap().to_str().unwrap().to_owned();
                match fs::read_link(&path) {
                    Ok(target) => _ = found.insert(name, format!("-> {}", target.display())),
                    _ if path.is_dir() => gather(root, &path, found),
                    _ if name == "promptshelf.lock" => {}
                    _ => _ = found.insert(name, fs::read_to_string(&path).unwrap()),
                }
            }
        }
        let mut found = Files::new();
        gather(&self.path(folder), &self.path(folder), &mut found);
        found
    }

    /// It publishes, and its preview must say just what it then does.
    async fn import(&self, arguments: &str) -> String {
        let line = format!("import {arguments} --org acme --publish");
        let preview = succeeds(&self.app.database, &format!("{line} --dry-run")).await;
        let report = succeeds(&self.app.database, &line).await;
        assert!(report.lines().all(|line| preview.contains(line)), "{preview}\n{report}");
        preview
    }

    async fn try_pull(&self, format: &str, arguments: &str) -> Outcome {
        pull(&self.app, &self.token, &format!("--format {format} --dir {arguments}")).await
    }

    /// A second pull must have nothing to do. Gives the warnings.
    async fn pull(&self, format: &str, arguments: &str) -> String {
        let outcome = self.try_pull(format, arguments).await;
        assert!(outcome.succeeded, "{format} {arguments}: {}{}", outcome.stdout, outcome.stderr);
        // Or the check would take the last pull's word for it, and make no plan.
        let lock = self.path(arguments.split(' ').next().unwrap()).join("promptshelf.lock");
        let sound = fs::read_to_string(&lock).unwrap();
        fs::write(&lock, sound.replace("\"inputs\": \"", "\"inputs\": \"0")).unwrap();
        let check = self.try_pull(format, &format!("{} --check", arguments.replace("--force", ""))).await;
        assert!(check.succeeded, "{format} {arguments}: {}", check.stdout);
        fs::write(&lock, sound).unwrap();
        outcome.stderr
    }

    async fn prompt(&self, slug: &str) -> Value {
        self.app.with_token(&self.token).get(&format!("/api/prompts/{slug}")).await.data()
    }

    async fn live(&self, field: &str) -> Vec<String> {
        let values = self.app.with_token(&self.token).get("/api/prompts").await.column(field);
        values.iter().map(|value| value.as_str().unwrap().to_owned()).collect()
    }

    async fn edit(&self, slug: &str, changes: Value) {
        let route = format!("/api/prompts/admin/prompts/{slug}");
        let answer = self.app.with_token(&self.token).json("PUT", &route, changes).await;
        assert_eq!(answer.status, 200, "{}", answer.text);
    }

    async fn archive(&self, slug: &str) {
        self.app.admin("acme").await.archive_prompt(&Reference::new(slug)).await.unwrap();
    }
}
