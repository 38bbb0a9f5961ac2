//! How much of a plan an editor sends to the model with every request.

use std::collections::HashMap;

use domain::{
    PromptKind,
    editors::{Editor, PromptStyle},
};

use super::{Plan, PlannedFile};
use crate::{
    files::{Entry, prompt::ONLY_FOR_PEOPLE, rule},
    paths,
};

impl Plan {
    /// All of each rule that always applies, and the name and the description of whatever the model may choose to load.
    pub fn bytes_in_every_request(
        &self,
        entries: &[Entry],
        editor: &Editor,
        is_written: impl Fn(&str) -> bool,
    ) -> usize {
        let by_slug: HashMap<&str, &Entry> = entries.iter().map(|entry| (entry.slug.as_str(), entry)).collect();
        // An item may have copies, which an editor reads once.
        let mut bytes: HashMap<&str, usize> = HashMap::new();
        for file in self.files.iter().filter(|file| is_written(&file.path)) {
            if let Some(entry) = by_slug.get(file.slug.as_str()) {
                let most = bytes.entry(&file.slug).or_default();
                *most = of_file(file, entry, editor).max(*most);
            }
        }
        bytes.values().sum::<usize>()
            + if self.section.is_empty() || !is_written(editor.rules_file) { 0 } else { self.section.text().len() }
    }
}

fn of_file(file: &PlannedFile, entry: &Entry, editor: &Editor) -> usize {
    let details = &entry.details;
    let offered = if file.text.contains(&format!("{ONLY_FOR_PEOPLE}: true")) {
        0
    } else {
        entry.name().len() + entry.summary().len()
    };
    match details.kind {
        PromptKind::Rule if !paths::scope_of(&file.path).is_empty() && editor.word != paths::NO_EDITOR => 0,
        PromptKind::Rule => {
            let is_told_in_words =
                editor.rules.is_some_and(|folder| !rule::can_state(folder.style, &details.globs, false));
            match details.always_apply || is_told_in_words {
                true => entry.body.len(),
                false if details.globs.is_empty() => entry.description.len(),
                false => 0,
            }
        }
        PromptKind::Skill | PromptKind::Subagent => offered,
        PromptKind::Prompt | PromptKind::Chat
            if editor.prompts.is_some_and(|folder| folder.style == PromptStyle::Claude) =>
        {
            offered
        }
        PromptKind::Prompt | PromptKind::Chat => 0,
    }
}
