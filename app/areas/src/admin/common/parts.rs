//! Two versions as pairs of texts to compare.

use domain::{
    Language, Result,
    skill::SkillFile,
    template::{Kind, Setting},
};
use kit::ui::{file_size, kind_name};
use service::{Admin, library::Prompt};

/// With the next, it bounds a page. The list of files still tells of every change.
const MOST_FILES: usize = 20;
const FILE_BYTES: u64 = 200_000;

/// A label, the old text and the new. The first version has no old one.
type Part = (String, Option<String>, String);

pub async fn of(admin: &Admin, old: Option<&Prompt>, new: &Prompt, language: Language) -> Result<Vec<Part>> {
    let old_texts = old.map(|old| texts(old, language));
    let part = |(place, (label, text)): (usize, (&str, String))| {
        (label.to_owned(), old_texts.as_ref().map(|old| old[place].1.clone()), text)
    };
    let mut parts: Vec<Part> = texts(new, language).into_iter().enumerate().map(part).collect();
    let Some(old) = old else { return Ok(parts) };
    let is_new = |file: &&SkillFile| {
        old.details.files.iter().all(|known| known.sha256 != file.sha256 || known.path != file.path)
    };
    for file in new.details.files.iter().filter(is_new).take(MOST_FILES) {
        if let (Some(before), Some(after)) =
            (file_text(admin, old, &file.path).await?, file_text(admin, new, &file.path).await?)
        {
            parts.push((file.path.clone(), Some(before), after));
        }
    }
    Ok(parts)
}

fn texts(prompt: &Prompt, language: Language) -> [(&'static str, String); 15] {
    let text = language.pick(Some(&prompt.texts.en), prompt.texts.pl.as_ref()).cloned().unwrap_or_default();
    let details = &prompt.details;
    let file = |file: &SkillFile| {
        let runs = if file.executable { format!(", {}", t!(skill.executable)) } else { String::new() };
        format!("{} ({}, {:.7}{runs})\n", file.path, file_size(file.size), file.sha256)
    };
    [
        (t!(common.title), text.title),
        (t!(common.description), text.description),
        (t!(kinds.label), if details.kind.has_badge() { kind_name(details.kind) } else { "" }.to_owned()),
        (t!(editor.name), details.name.clone()),
        (t!(editor.origin), details.origin.paths().map(|path| format!("{path}\n")).collect()),
        (t!(subagent.tools), details.tools.join(", ")),
        (t!(subagent.model), details.model.clone()),
        (t!(rule.applies), if details.always_apply { t!(rule.always) } else { "" }.to_owned()),
        (t!(rule.globs), details.globs.join(" ")),
        (t!(rule.detect), details.detect.join(" ")),
        (t!(editor.front_matter), details.front_matter.clone()),
        (t!(chat.config), prompt.config.readable()),
        (t!(common.prompt), text.body),
        (t!(editor.variables), prompt.variables.iter().map(setting).collect()),
        (t!(skill.files), details.files.iter().map(file).collect()),
    ]
}

fn setting(Setting { name, kind, description, choices, default }: &Setting) -> String {
    let kind = match kind {
        Kind::Line => t!(editor.one_line),
        Kind::Multiline => t!(editor.several_lines),
        Kind::Choice => t!(editor.a_choice),
        Kind::Ignored => t!(editor.not_a_variable),
    };
    let choices = choices.join(", ");
    let said = [(t!(editor.choices), &choices), (t!(editor.hint), description), (t!(editor.default_value), default)];
    let said =
        said.into_iter().filter(|(_, text)| !text.is_empty()).map(|(label, text)| format!("  {label}: {text}\n"));
    format!("{name}: {kind}\n{}", said.collect::<String>())
}

/// It is empty where the version has no such file, and absent where that is not a short text.
async fn file_text(admin: &Admin, skill: &Prompt, path: &str) -> Result<Option<String>> {
    Ok(match skill.details.files.iter().find(|file| file.path == path) {
        None => Some(String::new()),
        Some(file) if file.size > FILE_BYTES => None,
        Some(_) => String::from_utf8(admin.skill_file(skill, path).await?).ok().filter(|text| !text.contains('\0')),
    })
}
