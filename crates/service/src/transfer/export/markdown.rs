//! A prompt as Markdown with front matter. A skill is a folder, as its editors keep it.

use domain::{
    PromptKind, Word,
    skill::{MAIN_FILE, SkillFile},
};
use editors::{
    files::OutFile,
    front_matter::{
        self,
        yaml::{self, quoted},
    },
};
use serde_json::json;

use super::flat::Fields;
use crate::transfer::formats::{Column, headers};

pub fn files(fields: &Fields) -> Vec<OutFile> {
    let stem = stem(fields);
    let line = |key: &str, column: Column| format!("{key}: {}\n", quoted(fields.get(column)));
    let mut front = line("title", Column::Title) + &line("description", Column::Description);
    for column in [
        Column::Slug,
        Column::Status,
        Column::Collection,
        Column::CollectionSlug,
        Column::Segment,
        Column::SegmentSlug,
        Column::Variables,
        Column::Includes,
    ] {
        if column == Column::Segment || !fields.get(column).is_empty() {
            front += &line(column.as_str(), column);
        }
    }
    let tags: Vec<String> = fields.tags.iter().map(|tag| quoted(tag)).collect();
    front += &format!("tags: [{}]\nsort_order: {}\n", tags.join(", "), fields.get(Column::SortOrder));
    front += &details(fields);
    for column in [Column::EditorName, Column::ModelSettings, Column::OriginFile] {
        front.extend((!fields.get(column).is_empty()).then(|| line(column.as_str(), column)));
    }

    let path = if fields.details.kind.has_files() { format!("{stem}/{MAIN_FILE}") } else { format!("{stem}.md") };
    let mut files = vec![OutFile::text(path, format!("---\n{front}---\n{}", fields.get(Column::Body)))];
    if [Column::TitlePl, Column::DescriptionPl, Column::BodyPl].iter().any(|column| !fields.get(*column).is_empty()) {
        let front = line("title", Column::TitlePl) + &line("description", Column::DescriptionPl);
        files.push(OutFile::text(format!("{stem}.pl.md"), format!("---\n{front}---\n{}", fields.get(Column::BodyPl))));
    }
    files
}

/// The skill's files, each with its path in the export.
pub fn skill_files(fields: &Fields) -> impl Iterator<Item = SkillFile> {
    let folder = stem(fields);
    fields.details.files.iter().map(move |file| SkillFile { path: format!("{folder}/{}", file.path), ..file.clone() })
}

/// A skill's folder must not be a segment's too, or its prompts would pass for the skill's files. No slug has a dot.
fn stem(fields: &Fields) -> String {
    let folders = [Column::CollectionSlug, Column::SegmentSlug, Column::Slug].map(|column| fields.get(column));
    let stem = folders.into_iter().filter(|part| !part.is_empty()).collect::<Vec<&str>>().join("/");
    if fields.details.kind.has_files() && fields.has_namesake_segment { stem + ".skill" } else { stem }
}

fn details(fields: &Fields) -> String {
    let details = &fields.details;
    let own = match details.kind {
        PromptKind::Prompt => json!({}),
        PromptKind::Chat | PromptKind::Subagent => json!({ "kind": details.kind }),
        PromptKind::Rule => json!({
            "kind": details.kind, "globs": details.globs, "always_apply": details.always_apply, "detect": details.detect,
        }),
        PromptKind::Skill => json!({ "kind": details.kind, "name": fields.get(Column::Slug) }),
    };
    let own = own.as_object().map(front_matter::from_object).unwrap_or_default();
    // A kept key that an import would take for one of ours, such as a foreign `status`, cannot stand beside them.
    let stored = fields.get(Column::FrontMatter);
    let kept = front_matter::stored_fields(stored);
    match headers::recognise(kept.iter().map(|field| field.key.as_str())).iter().any(Option::is_some) {
        true => own + &yaml::entry(Column::FrontMatter.as_str(), &json!(stored)),
        false => own + stored,
    }
}
