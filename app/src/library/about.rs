//! What a prompt's dialog tells of it besides its text.

use domain::skill::MAIN_FILE;
use kit::{paths, ui::file_size, viewer::OrgSlug};
use service::{front_matter, library::Prompt};

use super::model::FileRow;

/// Of one key of front matter or of the model's settings. Editors and programs get all of it.
const FACT_CHARS: usize = 300;
const MOST_FACTS: usize = 100;

pub fn facts(prompt: &Prompt) -> Vec<(String, String)> {
    let details = &prompt.details;
    let applies = match (details.always_apply, details.globs.is_empty()) {
        (true, _) => t!(rule.always).to_owned(),
        (_, true) => t!(rule.on_request).to_owned(),
        _ => details.globs.join(", "),
    };
    let own = [
        details.kind.has_scope().then(|| (t!(rule.applies).to_owned(), applies)),
        (!details.detect.is_empty()).then(|| (t!(rule.detect).to_owned(), details.detect.join(", "))),
        (!details.name.is_empty()).then(|| (t!(editor.name).to_owned(), details.name.clone())),
        (!details.tools.is_empty()).then(|| (t!(subagent.tools).to_owned(), details.tools.join(", "))),
        (!details.model.is_empty()).then(|| (t!(subagent.model).to_owned(), details.model.clone())),
    ];
    let kept = front_matter::in_words(&details.front_matter).into_iter().filter(|(_, text)| !text.is_empty());
    let settings = prompt.config.value().unwrap_or_default();
    let settings = settings.as_object().into_iter().flatten();
    let settings =
        settings.map(|(key, value)| (key.clone(), value.as_str().map_or_else(|| value.to_string(), str::to_owned)));
    let kept = kept.chain(settings).take(MOST_FACTS);
    let short = |text: String| {
        text.char_indices().nth(FACT_CHARS).map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
    };
    own.into_iter().flatten().chain(kept.map(|(key, text)| (key, short(text)))).collect()
}

/// A folder's own files stand before its folders.
pub fn file_rows(org: &OrgSlug, skill: &Prompt) -> Vec<FileRow> {
    if skill.details.files.is_empty() {
        return Vec::new();
    }
    let row = |name: &str, depth: usize| FileRow { name: name.to_owned(), depth, ..FileRow::default() };
    let zip = org.query().with("prompt", &skill.slug).url(paths::DOWNLOAD);
    let mut rows = vec![FileRow { path: MAIN_FILE.to_owned(), url: zip, ..row(MAIN_FILE, 0) }];
    let mut files: Vec<(Vec<&str>, &str, u64)> = Vec::new();
    for file in &skill.details.files {
        let mut folders: Vec<&str> = file.path.split('/').collect();
        let name = folders.pop().unwrap_or_default();
        files.push((folders, name, file.size));
    }
    files.sort();
    let mut last: &[&str] = &[];
    for (folders, name, size) in &files {
        let shared = folders.iter().zip(last).take_while(|(own, other)| own == other).count();
        rows.extend(folders.iter().enumerate().skip(shared).map(|(depth, folder)| row(&format!("{folder}/"), depth)));
        let path = folders.iter().chain([name]).copied().collect::<Vec<&str>>().join("/");
        let url = org.url(&paths::skill_file(&skill.slug, &path));
        rows.push(FileRow { path, size: file_size(*size), url, ..row(name, folders.len()) });
        last = folders;
    }
    rows
}
