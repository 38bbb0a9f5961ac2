//! Our marked section of an editor's one file of rules. It holds what that editor has no folder for.

use std::ops::Range;

use super::{Entry, rule, written};

const OURS: &str = "`promptshelf pull` writes this section.";

/// The comments between which we write in a file that is also someone else's.
#[derive(Clone, Copy)]
pub struct Markers {
    pub start: &'static str,
    pub end: &'static str,
}

impl Markers {
    pub const LIBRARY: Self = Self { start: "<!-- promptshelf:start -->", end: "<!-- promptshelf:end -->" };
    /// The Rules Builder's, so that the two can stand in one file.
    pub const BUILT_RULES: Self =
        Self { start: "<!-- promptshelf:rules:start -->", end: "<!-- promptshelf:rules:end -->" };

    pub fn around(self, lines: &str) -> String {
        // A marker in a prompt's text would end the section early.
        format!("{}\n{}{}", self.start, lines.replace("<!-- promptshelf:", "<!--  promptshelf:"), self.end)
    }

    /// Where the section is in `text`, with its markers.
    pub fn find(self, text: &str) -> Option<Range<usize>> {
        let first = text.find(self.start)?;
        Some(first..first + text[first..].find(self.end)? + self.end.len())
    }

    /// `text` with `section` in the place of its own, or else at its end.
    pub fn put_in(self, mut text: String, section: &str) -> String {
        let Some(place) = self.find(&text) else { return with_section(text, section) };
        text.replace_range(place, section);
        text
    }

    pub fn removed_from(self, text: String) -> String {
        let Some(section) = self.find(&text) else { return text };
        let line_end = if written::has_crlf(&text) { "\r\n" } else { "\n" };
        format!("{}{line_end}{}", text[..section.start].trim_end(), text[section.end..].trim_start())
    }
}

/// What people wrote in a file of rules.
pub fn without_sections(text: String) -> String {
    Markers::BUILT_RULES.removed_from(Markers::LIBRARY.removed_from(text))
}

/// `text` with `section` at its end, in its own kind of line ends.
pub fn with_section(text: String, section: &str) -> String {
    let gap = match text.chars().next_back() {
        None => "",
        Some('\n') => "\n",
        Some(_) => "\n\n",
    };
    let end = format!("{gap}{}\n", section.replace("\r\n", "\n"));
    let end = if written::has_crlf(&text) { end.replace('\n', "\r\n") } else { end };
    text + &end
}

/// Our sections of a file of rules, each with its markers.
pub fn sections_in(text: &str) -> impl Iterator<Item = &str> {
    [Markers::LIBRARY, Markers::BUILT_RULES].into_iter().filter_map(|markers| Some(&text[markers.find(text)?]))
}

/// Each of its three lists has the slug and the text of each item.
#[derive(Default)]
pub struct Section {
    rules: Vec<(String, String)>,
    skills: Vec<(String, String)>,
    prompts: Vec<(String, String)>,
}

impl Section {
    pub(super) fn add_prompt(&mut self, prompt: &Entry) {
        self.prompts.push((prompt.slug.clone(), offered(prompt)));
    }

    pub(super) fn add_rule(&mut self, rule: &Entry) {
        self.rules.push((rule.slug.clone(), format!("\n{}", rule.standing_order("###", true))));
    }

    /// `path` is that of its `SKILL.md`.
    pub(super) fn add_skill(&mut self, skill: &Entry, path: &str) {
        self.skills.push((skill.slug.clone(), format!("- `{path}`: {}\n", skill.summary())));
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty() && self.skills.is_empty() && self.prompts.is_empty()
    }

    /// With its markers.
    pub fn text(&self) -> String {
        let parts = list_headings().into_iter().zip([&self.rules, &self.skills, &self.prompts]);
        let filled = parts.filter(|(_, items)| !items.is_empty());
        let filled = filled.map(|(heading, items)| items.iter().fold(heading, |all, (_, text)| all + text));
        Markers::LIBRARY.around(&filled.collect::<Vec<String>>().join("\n"))
    }

    /// Those of its rules and prompts.
    pub fn slugs(&self) -> impl Iterator<Item = &str> {
        self.items().map(|(slug, _)| slug)
    }

    /// The slug and the text of each rule and prompt, in their order. Each starts with its heading.
    pub(super) fn items(&self) -> impl Iterator<Item = (&str, &str)> {
        self.rules.iter().chain(&self.prompts).map(|(slug, text)| (slug.as_str(), text.trim_start()))
    }
}

/// What stands above the rules, the skills and the prompts.
pub(super) fn list_headings() -> [String; 3] {
    [
        format!("## Team rules\n\n{OURS}\n"),
        "## Team skills\n\nRead one of these files when a task fits its description.\n\n".to_owned(),
        format!("## Team prompts\n\nUse one of these when you are asked for it by name. {OURS}\n"),
    ]
}

impl Entry {
    /// A rule as one of many in a file, under a heading of this `level` in place of its own.
    pub fn standing_order(&self, level: &str, tells_scope: bool) -> String {
        let body = self.body.trim();
        let (first, rest) = body.split_once('\n').unwrap_or((body, ""));
        let repeats_title = first.starts_with('#') && first.trim_start_matches('#').trim() == self.title;
        let body = if repeats_title { rest.trim_start_matches('\n') } else { body };
        format!("{level} {}\n\n{}{body}\n", self.title, rule::scope(self).filter(|_| tells_scope).unwrap_or_default())
    }
}

/// Fenced, so that an agent takes it as a prompt on offer and not as a standing order.
fn offered(entry: &Entry) -> String {
    let longest_run = entry.body.split(|c| c != '`').map(str::len).max().unwrap_or_default();
    let fence = "`".repeat(longest_run.max(2) + 1);
    let description = if entry.description.is_empty() { String::new() } else { format!("{}\n\n", entry.description) };
    format!("\n### {}\n\n{description}{fence}markdown\n{}\n{fence}\n", entry.title, entry.body.trim_end_matches('\n'))
}
