//! Prompts as the files that editors read, for `pull` and for the library's download. A body is never altered.

use domain::{Error, Language, Result, phrase, serde_as_word};
use strum::{Display, IntoStaticStr, VariantArray};

use crate::{
    Member,
    catalog::{Prompt, PromptFilter},
    export::{TextFile, Zipper, yaml_text},
    off_thread_one_at_a_time,
    paging::PageRequest,
};

const MOST_DOWNLOAD_BYTES: usize = 32 * 1024 * 1024;
pub const AGENTS_FILE: &str = "AGENTS.md";
pub const SECTION_START: &str = "<!-- promptshelf:start -->";
pub const SECTION_END: &str = "<!-- promptshelf:end -->";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum EditorFormat {
    Markdown,
    Cursor,
    Copilot,
    AgentsMd,
}

serde_as_word!(EditorFormat);

pub struct Entry {
    pub slug: String,
    pub title: String,
    pub description: String,
    pub body: String,
}

impl Entry {
    pub fn of(prompt: &Prompt, language: Language) -> Self {
        let text = prompt.text(language).clone();
        Self { slug: prompt.slug.clone(), title: text.title, description: text.description, body: text.body }
    }

    /// Its own file, with the path from the repository's root. In `AGENTS.md` it has none.
    pub fn file(&self, format: EditorFormat) -> Option<TextFile> {
        let Self { slug, title, description, body } = self;
        match format {
            EditorFormat::Markdown => Some((format!("prompts/{slug}.md"), body.clone())),
            // A command is plain Markdown, and its file's name follows the slash.
            EditorFormat::Cursor => Some((format!(".cursor/commands/{slug}.md"), body.clone())),
            EditorFormat::Copilot => {
                let description = yaml_text(if description.is_empty() { title } else { description });
                Some((
                    format!(".github/prompts/{slug}.prompt.md"),
                    format!("---\ndescription: {description}\n---\n{body}"),
                ))
            }
            EditorFormat::AgentsMd => None,
        }
    }

    /// Fenced, so that an agent takes it as a prompt on offer and not as a standing order.
    pub fn agents_part(&self) -> String {
        let longest_run = self.body.split(|c| c != '`').map(str::len).max().unwrap_or_default();
        let fence = "`".repeat(longest_run.max(2) + 1);
        let description = if self.description.is_empty() { String::new() } else { format!("{}\n\n", self.description) };
        let part = format!(
            "\n### {}\n\n{description}{fence}markdown\n{}\n{fence}\n",
            self.title,
            self.body.trim_end_matches('\n')
        );
        // A marker in a prompt's text would end the section early.
        part.replace("<!-- promptshelf:", "<!--  promptshelf:")
    }
}

/// The marked section around the `parts` of its prompts.
pub fn agents_section(parts: &str) -> String {
    format!(
        "{SECTION_START}\n## Team prompts\n\nUse one of these when you are asked for it by name. `promptshelf pull` writes this section.\n{parts}{SECTION_END}"
    )
}

impl Member {
    /// A zip to unpack in a repository's root, with what `pull` would write there.
    pub async fn editor_files(&self, filter: &PromptFilter, format: EditorFormat) -> Result<Vec<u8>> {
        let mut download = Download::default();
        let mut request = PageRequest::default();
        loop {
            let mut page = self.whole_prompts(filter, &request).await?;
            while let Some(prompts) = page.next_portion().await? {
                let entries: Vec<Entry> = prompts.iter().map(|prompt| Entry::of(prompt, filter.reader)).collect();
                download = off_thread_one_at_a_time(move || download.with(&entries, format)).await??;
            }
            request.cursor = page.next_cursor;
            if request.cursor.is_none() {
                return off_thread_one_at_a_time(move || download.finish(format)).await?;
            }
        }
    }
}

#[derive(Default)]
struct Download {
    zipper: Zipper,
    zip: Vec<u8>,
    agents_parts: String,
}

impl Download {
    fn with(mut self, entries: &[Entry], format: EditorFormat) -> Result<Self> {
        for entry in entries {
            match entry.file(format) {
                Some(file) => self.zip.extend(self.zipper.add(&[file])?),
                None => self.agents_parts.push_str(&entry.agents_part()),
            }
        }
        if self.zip.len().max(self.agents_parts.len()) > MOST_DOWNLOAD_BYTES {
            let advice = phrase!(errors.download_too_large);
            return Err(Error::too_large("collection", advice));
        }
        Ok(self)
    }

    fn finish(mut self, format: EditorFormat) -> Result<Vec<u8>> {
        if format == EditorFormat::AgentsMd {
            self.zip.extend(self.zipper.add(&[(AGENTS_FILE.to_owned(), agents_section(&self.agents_parts) + "\n")])?);
        }
        self.zip.extend(self.zipper.finish()?);
        Ok(self.zip)
    }
}
