//! Markdown and text files, with or without YAML front matter.

use std::io::Read;

use domain::{Result, limits, phrase};
use serde_json::Value;

use super::{Column, Feed, Outcome, columns::Cells, read_failed, unreadable};

const FRONT_MATTER_BYTES: usize = 256 * 1024;
/// Files that are named after their role, and so take their folder's name.
const NAMELESS: [&str; 2] = ["system", "skill"];

/// `root_name` is the folder that `path` starts in.
pub fn read(path: &str, root_name: &str, english: impl Read, polish: Option<impl Read>, feed: &mut Feed) -> Result<()> {
    let mut folders: Vec<&str> = path.split('/').collect();
    let file = folders.pop().unwrap_or_default();
    let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    let stem =
        [".pl", ".prompt", ".instructions"].iter().fold(stem, |stem, ending| stem.strip_suffix(ending).unwrap_or(stem));
    let is_nameless = NAMELESS.contains(&stem.to_ascii_lowercase().as_str());
    let name = if is_nameless {
        folders.pop().or(Some(root_name)).filter(|name| !name.is_empty()).unwrap_or(stem)
    } else {
        stem
    };

    let (mut cells, body) = parse(english)?;
    if body.trim().is_empty() {
        return feed.skip_or_refuse(Outcome::Skipped, path.into(), phrase!(import_report.no_text));
    }
    let title_of = |cells: &Cells, body: &str| {
        cells.written(Column::Title).or_else(|| first_heading(body).filter(|_| !is_nameless)).map(str::to_owned)
    };
    let title = title_of(&cells, &body).unwrap_or_else(|| in_words(name));
    if let Some(polish) = polish {
        let (own, body) = parse(polish)?;
        // Our export writes an empty title for a translation that has none yet.
        let polish_title =
            own.0.get(&Column::Title).cloned().or_else(|| title_of(&own, &body)).unwrap_or_else(|| title.clone());
        let description = own.written(Column::Description).unwrap_or_default().to_owned();
        cells.0.extend([(Column::TitlePl, polish_title), (Column::DescriptionPl, description), (Column::BodyPl, body)]);
    }
    cells.0.extend([(Column::Title, title), (Column::Body, body)]);
    if cells.written(Column::Collection).is_none()
        && let Some((collection, deeper)) = folders.split_first()
    {
        cells.0.insert(Column::Collection, (*collection).to_owned());
        cells.0.entry(Column::Segment).or_insert_with(|| deeper.join(" / "));
    }
    feed.record(path.into(), cells.into_record())
}

/// The front matter's fields, and all that follows it.
fn parse(file: impl Read) -> Result<(Cells, String)> {
    let mut bytes: Vec<u8> = Vec::new();
    // Room for a longest body with CRLF. What is cut off here would be refused anyway.
    file.take((2 * limits::BODY_BYTES + FRONT_MATTER_BYTES + 4) as u64).read_to_end(&mut bytes).map_err(read_failed)?;
    let text = String::from_utf8_lossy(&bytes);
    let text = if text.contains('\n') { text.into_owned() } else { text.replace('\r', "\n") };
    let Some((yaml, body)) = split_front_matter(&text) else { return Ok((Cells::default(), text)) };
    if yaml.len() > FRONT_MATTER_BYTES {
        return Err(unreadable(phrase!(import_report.front_matter_too_large)));
    }
    let options = serde_saphyr::options! {
        budget: serde_saphyr::budget! { max_depth: 20, max_aliases: 100, max_nodes: 20_000, max_total_scalar_bytes: 4 * FRONT_MATTER_BYTES },
        alias_limits: serde_saphyr::alias_limits! { max_total_replayed_events: 1_000 },
        strict_booleans: true,
        with_snippet: false,
    };
    let fields: Value = serde_saphyr::from_str_with_options(yaml, options)
        .map_err(|cause| unreadable(phrase!(import_report.not_yaml, cause)))?;
    Ok((fields.as_object().map(Cells::from_object).unwrap_or_default(), body.to_owned()))
}

/// A text may also open with a horizontal rule, so front matter must begin with a key.
fn split_front_matter(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let mut lines = text.split_inclusive('\n');
    let start = lines.next().filter(|line| line.trim_end() == "---")?.len();
    let mut end = start;
    let closing = lines.find(|line| {
        ["---", "..."].contains(&line.trim_end()) || {
            end += line.len();
            false
        }
    })?;
    let yaml = &text[start..end];
    let first = yaml.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    let is_key = |line: &str| {
        line.split_once(':').is_some_and(|(key, _)| {
            key.chars().all(|c| c.is_alphanumeric() || "_- \"'".contains(c)) && key.split(' ').count() < 3
        })
    };
    first.map_or(yaml.trim().is_empty(), is_key).then(|| (yaml, &text[end + closing.len()..]))
}

/// Outside code fences, and short enough for a title.
fn first_heading(body: &str) -> Option<&str> {
    let mut is_code = false;
    let mut previous = "";
    for line in body.lines().map(str::trim_end) {
        is_code ^= ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence));
        let underlined = (line.len() > 1 && line.bytes().all(|byte| byte == b'=')).then_some(previous);
        let marked = line.strip_prefix('#').and_then(|rest| rest.trim_start_matches('#').strip_prefix(' '));
        let heading = marked
            .map(|text| text.trim_end_matches('#'))
            .map(|text| if text.ends_with(' ') { text } else { marked.unwrap_or(text) });
        if let Some(heading) =
            heading.or(underlined).map(|text| text.trim().trim_matches('*')).filter(|text| !is_code && !text.is_empty())
        {
            return Some(heading).filter(|heading| heading.chars().count() <= limits::TITLE_CHARS);
        }
        previous = line;
    }
    None
}

/// `write_pull-request` gives `Write pull request`.
fn in_words(name: &str) -> String {
    let words = if name.contains(' ') { name.to_owned() } else { name.replace(['_', '-'], " ") };
    let mut letters = words.trim().chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
