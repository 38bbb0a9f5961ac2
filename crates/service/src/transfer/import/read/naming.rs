//! The names of an editor's file: the one that its editor calls it by, its slugs, and the one for a later import.

use domain::{PromptKind, skill, slug};
use editors::paths::{self, NO_EDITOR};

use super::{
    columns::usable_slug,
    filing::{Filing, Purpose},
    record::{Claim, Record, SourceName},
};
use crate::library::model::details;

/// Where a file lies among the files of an import.
#[derive(Default)]
pub struct Whereabouts {
    /// Its path, and those of its copies. There are none for a file that is not among an editor's.
    pub paths: Vec<String>,
    pub is_in_repository: bool,
}

/// What its editor calls it. Nothing calls a note, or the rules of a whole folder.
pub fn name(filing: &Filing, purpose: Purpose, stated: Option<&str>) -> Option<String> {
    let name = match purpose {
        Purpose::Note => return None,
        Purpose::Rule { .. } if filing.is_whole_rules_file => return None,
        Purpose::Command | Purpose::Rule { .. } => filing.full_name(),
        Purpose::Skill => skill::name_from(stated.unwrap_or(&filing.name)),
        Purpose::Subagent => stated.filter(|name| skill::check_name(name).is_ok()).unwrap_or(&filing.name).to_owned(),
    };
    details::name(&name).ok()
}

/// Gives a file the name that a later import knows it by, and the slugs that it may get.
pub fn with_source_name(
    record: Record,
    filing: &Filing,
    purpose: Purpose,
    Whereabouts { paths, is_in_repository }: Whereabouts,
    collection: Option<&str>,
) -> Record {
    // The slug in an editor's own file may well be another repository's too.
    let is_an_editors = record.origin().is_some_and(|origin| paths::editor_of(&origin.path) != NO_EDITOR);
    let goes_by_its_slug = purpose != Purpose::Skill && record.has_name() && !is_an_editors;
    if record.is_ours || goes_by_its_slug || (purpose == Purpose::Note && paths.is_empty()) {
        return record;
    }
    let (slug_of, claim): (fn(&str) -> String, Claim) = match purpose {
        Purpose::Skill => (skill::name_from, if is_in_repository { Claim::UnnamedSkill } else { Claim::Skill }),
        _ => (usable_slug, if record.slug.is_some() { Claim::Slug } else { Claim::Nothing }),
    };
    let name = match (purpose, &record.slug, &record.last.details.name) {
        (Purpose::Skill | Purpose::Subagent, _, Some(name)) | (_, Some(name), _) => name.clone(),
        (Purpose::Note, ..) => slug::from_title(record.last.en.title.as_deref().unwrap_or_default(), "prompt"),
        _ => filing.name.clone(),
    };
    let folder =
        filing.folders.iter().rfind(|folder| !["skills", "commands", "rules", "agents"].contains(&folder.as_str()));
    // A rule's slug names its file where its name is taken, and that is not to end in a number.
    let root = filing.source.split('/').next().filter(|_| purpose.kind().has_scope());
    let starts =
        [folder.map(String::as_str), collection].into_iter().flatten().filter(|start| !name.starts_with(start));
    let others = starts.map(|start| format!("{start} {name}"));
    let with_kind = (purpose.kind() != PromptKind::Prompt).then(|| format!("{name} {}", purpose.kind()));
    let with_root = root.map(|root| format!("{root} {name}"));
    let slugs =
        [name.clone()].into_iter().chain(others).chain(with_kind).chain(with_root).map(|name| slug_of(&name)).collect();
    Record { slug: None, source_name: Some(SourceName { name: filing.source.clone(), slugs, claim, paths }), ..record }
}
