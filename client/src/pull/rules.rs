//! A pull of what the Rules Builder gives. It has a list of its own, so it and a pull of the library leave each other alone.

use anyhow::{Context, Result, ensure};
use domain::{skill, text::tag_key};
use editors::{
    files::{Markers, OutFile, written::rules_purpose},
    rules::{self, Rule},
};
use serde::Deserialize;
use serde_json::json;

use super::{PullArgs, client::Server, detect, section};
use crate::{
    managed::{Item, ManagedFolder, Mode},
    tell,
};

/// A choice of rules that was saved in the Rules Builder.
#[derive(Deserialize)]
struct RuleCollection {
    id: String,
    name: String,
    libraries: Vec<String>,
}

#[derive(Deserialize)]
struct Built {
    files: Vec<BuiltFile>,
}

#[derive(Deserialize)]
struct BuiltFile {
    path: String,
    content: String,
    warning: Option<String>,
}

pub async fn pull(server: &Server, arguments: &PullArgs, mode: Mode) -> Result<()> {
    let editor = &arguments.format;
    let rules = chosen(server, arguments).await?;
    let request = json!({ "rules": rules, "editor": editor.word, "single_file": arguments.single_file, "only_checking": arguments.check });
    let Built { files } = server.post(&["rules", "build"], request).await?;
    for BuiltFile { path, .. } in &files {
        let is_a_rules = *path == editor.rules_file
            || editor.rules.is_some_and(|folder| path.starts_with(&format!("{}/", folder.path)));
        ensure!(
            is_a_rules && skill::check_path(path).is_ok(),
            "the server named {path:?}, where {} keeps no rules",
            editor.name
        );
    }

    let mut folder = ManagedFolder::open(&arguments.dir, &rules_purpose(editor), mode)?;
    let is_shared = |path: &str| editor.shares_rules_file() && path == editor.rules_file;
    if files.iter().all(|file| !is_shared(&file.path))
        && is_shared(editor.rules_file)
        && folder.wrote_before(editor.rules_file)
    {
        section::put(&mut folder, editor, Markers::BUILT_RULES, &Markers::BUILT_RULES.around(""))?;
    }
    for BuiltFile { path, content, warning } in files {
        if let Some(warning) = warning {
            tell!("warning: {path}: {warning}");
        }
        match is_shared(&path) {
            true => section::put(&mut folder, editor, Markers::BUILT_RULES, content.trim_end())?,
            false => folder.put(&OutFile::text(path, content), Item::default())?,
        }
    }
    folder.finish()
}

/// The manifests are read here, and never sent.
async fn chosen(server: &Server, arguments: &PullArgs) -> Result<Vec<String>> {
    let all: Vec<Rule> = server.all(&["rules"], &[]).await?;
    let mut ids: Vec<String> = arguments.rule_ids.clone();
    if arguments.detect {
        for suggestion in rules::suggestions(all.iter(), &detect::manifests(&arguments.dir)?) {
            let place = if suggestion.because == suggestion.manifest {
                String::new()
            } else {
                format!(" in {}", suggestion.manifest)
            };
            let version = suggestion.version.map(|version| format!(", without what is newer than version {version}"));
            tell!("{}, because of {}{place}{}", suggestion.title, suggestion.because, version.unwrap_or_default());
            ids.push(suggestion.choice());
        }
    }
    if let Some(name) = &arguments.rule_collection {
        let saved: Vec<RuleCollection> = server.all(&["rule-collections"], &[]).await?;
        let names: Vec<String> = saved.iter().map(|collection| format!("“{}”", collection.name)).collect();
        let advice = match names.is_empty() {
            true => "Save one in the Rules Builder".to_owned(),
            false => format!("You have {}", names.join(", ")),
        };
        let collection =
            saved.iter().find(|collection| tag_key(&collection.name) == tag_key(name) || collection.id == *name);
        let collection = collection.with_context(|| format!("you have no rule collection called {name}. {advice}"))?;
        let known: Vec<&String> =
            collection.libraries.iter().filter(|id| all.iter().any(|rule| rule.answers_to(id))).collect();
        if known.len() < collection.libraries.len() {
            tell!(
                "warning: rules that this token's organization does not publish are left out: {}",
                collection.libraries.len() - known.len()
            );
        }
        ids.extend(known.into_iter().cloned());
    }
    ids.sort();
    ids.dedup();
    Ok(ids)
}
