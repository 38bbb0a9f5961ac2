//! The files that the Rules Builder gives.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, ensure};
use domain::{editors::Editor, skill, text::tag_key};
use editors::{
    files::{
        lock::{Part, rules_target},
        written,
    },
    rules::{self, Rule},
};
use serde::Deserialize;
use serde_json::json;

use super::{detect, library_files::Maker, request::RulesChoice, selection::Selection, wanted::Wanted};
use crate::server::Server;

#[derive(Default)]
pub struct BuiltRules {
    pub wanted: Vec<Wanted>,
    pub notes: Vec<String>,
    /// Why each rule was detected.
    pub reasons: Vec<String>,
}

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
    /// It is empty where we have it already.
    content: String,
    #[serde(default)]
    hash: String,
    warning: Option<String>,
}

impl Maker<'_> {
    pub fn built_rules(&self, choice: &RulesChoice, selection: &Selection) -> Result<BuiltRules> {
        ensure!(!(choice.detects && self.folder.0.is_home), "a home folder has no stack to detect. Take detect out");
        let mut all: Vec<Rule> = self.server.all(&["rules"], &[])?;
        // The library's part of the same pull has settled what becomes of these.
        let settled: HashSet<&String> =
            selection.items.iter().map(|item| &item.listed.id).chain(&selection.left_out).collect();
        let excluded = self.request.library.iter().flat_map(|library| &library.exclude);
        all.retain(|rule| {
            rule.prompt_id.is_none_or(|id| !settled.contains(&id.to_string()))
                && !excluded.clone().any(|name| rule.answers_to(name))
        });
        let mut built = BuiltRules::default();
        let ids = self.chosen(choice, &all, &mut built)?;
        let is_built_in = !all.iter().any(|rule| rule.prompt_id.is_some() && ids.iter().any(|id| rule.answers_to(id)));
        for editor in &self.request.editors {
            self.build(&ids, choice, editor, &mut built)?;
        }
        built.wanted.iter_mut().for_each(|wanted| wanted.entry.built_in = is_built_in);
        Ok(built)
    }

    fn build(&self, ids: &[String], choice: &RulesChoice, editor: &Editor, built: &mut BuiltRules) -> Result<()> {
        let target = rules_target(editor);
        let mut known: HashMap<String, String> = HashMap::new();
        for file in self.lock.files.iter().filter(|file| file.targets.contains(&target)) {
            let text = String::from_utf8_lossy(&self.folder.read(&file.path, file.part)?.unwrap_or_default())
                .replace("\r\n", "\n");
            if written::hash(text.as_bytes()) == file.hash.hash {
                known.insert(written::hash(text.trim_end().as_bytes()), text);
            }
        }
        let request = json!({
            "rules": ids,
            "editor": editor.word,
            "single_file": choice.single_file,
            "only_checking": !self.request.is_a_use,
            "known_hashes": Vec::from_iter(known.keys()),
        });
        for BuiltFile { path, content, hash, warning } in
            self.server.post::<Built>(&["rules", "build"], &request)?.files
        {
            let is_for_rules = path == editor.rules_file
                || editor.rules.is_some_and(|folder| path.starts_with(&format!("{}/", folder.path)));
            ensure!(
                is_for_rules && skill::check_path(&path).is_ok(),
                "the server named {path:?}, where {} keeps no rules. Tell its admins",
                editor.name
            );
            built.notes.extend(warning.map(|warning| format!("{path}: {warning}")));
            let mut content = known.get(&hash).cloned().unwrap_or(content);
            let is_shared = editor.shares_rules_file() && path == editor.rules_file;
            if is_shared {
                content.truncate(content.trim_end().len());
            }
            let part = if is_shared { Part::RulesSection } else { Part::Whole };
            built.wanted.extend(
                self.folder
                    .place_for(editor, &path)
                    .map(|place| Wanted::new(place, part, target.clone(), content.into_bytes())),
            );
        }
        Ok(())
    }

    /// The manifests are read here, and never sent.
    fn chosen(&self, choice: &RulesChoice, all: &[Rule], built: &mut BuiltRules) -> Result<Vec<String>> {
        let mut ids: Vec<String> = choice.ids.clone();
        let manifests =
            if choice.detects { detect::manifests(&self.folder.0.path, &mut built.notes)? } else { Vec::new() };
        for suggestion in rules::suggestions(all.iter(), &manifests) {
            let place = if suggestion.because == suggestion.manifest {
                String::new()
            } else {
                format!(" in {}", suggestion.manifest)
            };
            let version = suggestion.version.map(|version| format!(", without what is newer than version {version}"));
            built.reasons.push(format!(
                "{}, because of {}{place}{}",
                suggestion.title,
                suggestion.because,
                version.unwrap_or_default()
            ));
            ids.push(suggestion.choice());
        }
        if let Some(name) = &choice.saved_as {
            let (known, others): (Vec<String>, Vec<String>) =
                saved(self.server, name)?.into_iter().partition(|id| all.iter().any(|rule| rule.answers_to(id)));
            if !others.is_empty() {
                built.notes.push(format!(
                    "rules that this token's organization does not publish are left out: {}",
                    others.len()
                ));
            }
            ids.extend(known);
        }
        ids.sort();
        ids.dedup();
        Ok(ids)
    }
}

fn saved(server: &Server, name: &str) -> Result<Vec<String>> {
    let saved: Vec<RuleCollection> = server.all(&["rule-collections"], &[])?;
    let names: Vec<String> = saved.iter().map(|collection| format!("“{}”", collection.name)).collect();
    let advice = if names.is_empty() {
        "Save one in the Rules Builder".to_owned()
    } else {
        format!("You have {}", names.join(", "))
    };
    let collection =
        saved.into_iter().find(|collection| tag_key(&collection.name) == tag_key(name) || collection.id == name);
    Ok(collection.with_context(|| format!("you have no rule collection called {name}. {advice}"))?.libraries)
}
