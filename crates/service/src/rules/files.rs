//! A choice of rules as the files that one editor reads.

use domain::{
    Details, Error, Language, Phrase, PromptKind, Result,
    editors::{Editor, Limit},
    limits, phrase, slug,
    version::Version,
};
use editors::files::{Entry, Markers, OutFile, written};

use super::{Chosen, Rule, Rulebook, built_in};
use crate::{
    base::{internal, zipping::Zipper},
    library::Pick,
};

const HEADING: &str = "Project rules";

#[derive(Clone, Debug, PartialEq)]
pub struct RuleFile {
    /// From the repository's root.
    pub path: String,
    pub content: String,
    /// Says that the file is longer than the editor reads.
    pub warning: Option<Phrase>,
}

impl RuleFile {
    pub fn hash(&self) -> String {
        written::hash(self.content.trim_end().as_bytes())
    }
}

impl Rulebook {
    /// One file, or where the editor allows it one for each stack. A team's rule then has the file that a pull gives it.
    pub async fn files(&self, rules: &[Chosen<'_>], editor: &Editor, single_file: bool) -> Result<Vec<RuleFile>> {
        let entries = self.entries(rules).await?;
        let entries: Vec<(&Rule, &Entry)> = rules.iter().map(|chosen| chosen.rule).zip(&entries).collect();
        let texts: Vec<(String, String)> = match editor.rules {
            _ if entries.is_empty() => Vec::new(),
            Some(folder) if !single_file => by_stack(&entries, &self.team)
                .iter()
                .map(|entry| (folder.file(&entry.slug), entry.rule_text(folder.style)))
                .collect(),
            folder => {
                let details = Details { always_apply: true, ..Details::of_kind(PromptKind::Rule) };
                let body = format!("# {HEADING}\n\n{}", joined(entries.iter().map(|(_, entry)| *entry), &details));
                let text = match folder.filter(|_| !editor.shares_rules_file()) {
                    Some(folder) => Entry { description: HEADING.to_owned(), body, details, ..Entry::default() }
                        .rule_text(folder.style),
                    None => Markers::BUILT_RULES.around(&body) + "\n",
                };
                vec![(editor.rules_file.to_owned(), text)]
            }
        };
        Ok(texts
            .into_iter()
            .map(|(path, content)| RuleFile { warning: warning(editor, &content), path, content })
            .collect())
    }

    /// Each under its title, for an assistant to read.
    pub async fn text(&self, rules: &[Chosen<'_>]) -> Result<String> {
        Ok(joined(self.entries(rules).await?.iter(), &Details { always_apply: true, ..Details::default() }))
    }

    async fn entries(&self, rules: &[Chosen<'_>]) -> Result<Vec<Entry>> {
        let mut entries: Vec<Entry> = Vec::new();
        let mut bytes = 0;
        for &Chosen { rule, version } in rules {
            let entry = match rule.prompt_id.zip(self.member.as_ref()) {
                Some((id, member)) => {
                    let prompt = member.pick_prompt(&id.into(), &Pick::Production).await?;
                    self.counted_as.inspect(|kind| member.count(&prompt, *kind));
                    prompt.entry(Language::En)
                }
                None => {
                    built_in_entry(rule, version).ok_or_else(|| internal("a rule is neither a team's nor built in"))?
                }
            };
            bytes += entry.body.len();
            if bytes > limits::FILLED_BYTES {
                return Err(Error::too_large("rules", phrase!(rules.too_large)));
            }
            entries.push(entry);
        }
        Ok(entries)
    }
}

/// To unpack in a repository's root.
pub async fn zipped(files: Vec<RuleFile>) -> Result<Vec<u8>> {
    let mut zipper = Zipper::default();
    let start =
        zipper.add_off_thread(files.into_iter().map(|file| OutFile::text(file.path, file.content)).collect()).await?;
    Ok([start, zipper.finish()?].concat())
}

fn built_in_entry(rule: &Rule, version: Option<Version>) -> Option<Entry> {
    Some(Entry {
        slug: rule.id.clone(),
        collection: String::new(),
        title: rule.title.clone(),
        description: rule.description.clone(),
        body: built_in::find(&rule.id)?.body(version),
        details: Details {
            globs: rule.globs.clone(),
            always_apply: rule.always_apply,
            ..Details::of_kind(PromptKind::Rule)
        },
    })
}

/// One entry for each stack. No stack takes the name of any rule of the `team`, chosen or not, since a pull of the
/// library writes that file.
fn by_stack(entries: &[(&Rule, &Entry)], team: &[Rule]) -> Vec<Entry> {
    let mut rest = entries.to_vec();
    let chosen = rest.extract_if(.., |(rule, _)| rule.prompt_id.is_some());
    let mut files: Vec<Entry> = Vec::new();
    for mut entry in chosen.map(|(_, entry)| entry.clone()) {
        // Two rules may have one name, and never one slug.
        let name = std::mem::take(&mut entry.details.name).replace('/', "-");
        if !name.is_empty() && team.iter().filter(|rule| rule.file_name.as_ref() == Some(&name)).count() == 1 {
            entry.slug = name;
        }
        files.push(entry);
    }
    while let Some(stack) = rest.first().map(|(rule, _)| &rule.stack) {
        let own: Vec<&Entry> = rest.extract_if(.., |(rule, _)| rule.stack == *stack).map(|(_, entry)| entry).collect();
        let mut details = Details::of_kind(PromptKind::Rule);
        details.always_apply = own.iter().any(|entry| entry.details.always_apply);
        for glob in own.iter().flat_map(|entry| &entry.details.globs).filter(|_| !details.always_apply) {
            if !details.globs.contains(glob) {
                details.globs.push(glob.clone());
            }
        }
        let mut slug = slug::from_title(
            &stack.strip_prefix('.').map_or_else(|| stack.clone(), |rest| format!("dot{rest}")),
            "rules",
        );
        while files.iter().any(|file| file.slug == slug)
            || team.iter().any(|rule| rule.file_name.as_ref() == Some(&slug))
        {
            slug.push_str("-stack");
        }
        let titles: Vec<&str> = own.iter().map(|entry| entry.title.as_str()).collect();
        let body = joined(own.iter().copied(), &details);
        files.push(Entry {
            slug,
            title: stack.clone(),
            description: format!("Rules for {}", titles.join(", ")),
            body,
            details,
            ..Entry::default()
        });
    }
    files
}

/// A rule says when it applies, unless that is just when its `file` does.
fn joined<'a>(entries: impl Iterator<Item = &'a Entry>, file: &Details) -> String {
    let part = |entry: &Entry| {
        let is_as_file = !file.always_apply && entry.details.globs.len() == file.globs.len();
        entry.standing_order("##", !is_as_file)
    };
    entries.map(part).collect::<Vec<String>>().join("\n")
}

fn warning(editor: &Editor, content: &str) -> Option<Phrase> {
    let name = editor.name;
    Some(match editor.limit.filter(|limit| limit.is_passed_by(content))? {
        Limit::Bytes(most) => phrase!(rules.past_bytes, size = content.len().div_ceil(1024), most = most / 1024),
        Limit::Characters(most) => phrase!(rules.past_characters, name, size = content.chars().count(), most),
        Limit::Lines(most) => phrase!(rules.past_lines, name, size = content.lines().count(), most),
    })
}
