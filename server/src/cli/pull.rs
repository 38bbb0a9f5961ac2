//! Writes a server's prompts into a repository. It is a client of the API, and opens no database.

use std::time::Duration;

use anyhow::{Context, Result, bail};
use domain::{Language, Word};
use serde::Deserialize;
use serde_json::Value;
use service::editor_files::{AGENTS_FILE, EditorFormat, Entry, SECTION_END, SECTION_START, agents_section};

use super::{
    args::PullArgs,
    managed::{self, ManagedFolder, Mode},
    tell,
};

/// The default of Codex's `project_doc_max_bytes`. It drops the rest without a word.
const CODEX_KIB: usize = 32;

#[derive(Deserialize)]
struct Fetched {
    slug: String,
    title_en: String,
    title_pl: Option<String>,
    description_en: Option<String>,
    description_pl: Option<String>,
    markdown_body_en: String,
    markdown_body_pl: Option<String>,
}

struct Server {
    client: reqwest::Client,
    url: url::Url,
    token: String,
}

pub async fn run(arguments: PullArgs) -> Result<()> {
    let token = std::env::var("PROMPTSHELF_TOKEN").ok().filter(|token| !token.trim().is_empty());
    let token = token.context("PROMPTSHELF_TOKEN is not set. Make a token in Settings, and put it there")?;
    let server = Server {
        client: service::http_client().timeout(Duration::from_secs(60)).build()?,
        url: arguments.url.clone(),
        token,
    };
    // All of it is fetched first, so that a failure half-way removes nothing.
    let entries = server.entries(&arguments).await?;
    let mode = match (arguments.check, arguments.force) {
        (true, _) => Mode::Check,
        (_, true) => Mode::Force,
        _ => Mode::Careful,
    };
    let mut folder = ManagedFolder::open(&arguments.dir, arguments.format.as_str(), mode)?;
    if arguments.format == EditorFormat::AgentsMd {
        put_section(&mut folder, &agents_section(&entries.iter().map(Entry::agents_part).collect::<String>()))?;
    }
    for (path, text) in entries.iter().filter_map(|entry| entry.file(arguments.format)) {
        folder.put(&path, &text)?;
    }
    folder.finish()
}

/// The rest of the file is someone else's, and stays as it is.
fn put_section(folder: &mut ManagedFolder, section: &str) -> Result<()> {
    let path = folder.path(AGENTS_FILE)?;
    let mut text = managed::read(&path)?.unwrap_or_default();
    let present = match (text.find(SECTION_START), text.find(SECTION_END)) {
        (Some(start), Some(end)) if start < end => Some(start..end + SECTION_END.len()),
        (None, None) => None,
        _ => {
            bail!("{AGENTS_FILE} has only one of {SECTION_START} and {SECTION_END}. Put the other back, or remove both")
        }
    };
    let may_write = folder.may_replace(AGENTS_FILE, present.clone().map(|range| &text[range]), section)?;
    match present {
        Some(range) => text.replace_range(range, section),
        None => text.extend([
            if text.is_empty() {
                ""
            } else if text.ends_with('\n') {
                "\n"
            } else {
                "\n\n"
            },
            section,
            "\n",
        ]),
    }
    if text.len() > CODEX_KIB * 1024 {
        tell!(
            "warning: with these prompts {AGENTS_FILE} is {} KiB, and Codex reads only the first {CODEX_KIB} KiB. \
             Pull fewer with --collection or --personal, or raise Codex's project_doc_max_bytes",
            text.len().div_ceil(1024)
        );
    }
    if may_write { managed::write(&path, &text) } else { Ok(()) }
}

impl Server {
    async fn entries(&self, arguments: &PullArgs) -> Result<Vec<Entry>> {
        let collection = arguments.collection.as_deref().unwrap_or_default();
        if !collection.is_empty() {
            // A list would take a mistyped collection for an empty one, and every file would go.
            self.get(&["prompts", "collections", "by-slug"], &[("slug", collection)]).await.with_context(|| {
                format!(
                    "cannot get the collection {collection}. --collection takes a slug, as in the library's address"
                )
            })?;
        }
        let path: Vec<&str> =
            arguments.personal.as_deref().map_or(vec!["prompts"], |personal| vec!["collections", personal, "prompts"]);
        let mut entries = Vec::<Entry>::new();
        let mut cursor = String::new();
        loop {
            let mut answer =
                self.get(&path, &[("limit", "200"), ("collection_id", collection), ("cursor", &cursor)]).await?;
            for fetched in serde_json::from_value::<Vec<Fetched>>(answer["data"].take())
                .context("the server's answer is not a list of prompts")?
            {
                entries.push(fetched.entry(arguments.language)?);
            }
            let Some(next) = answer["page"]["next_cursor"].as_str() else { return Ok(entries) };
            next.clone_into(&mut cursor);
        }
    }

    async fn get(&self, path: &[&str], query: &[(&str, &str)]) -> Result<Value> {
        let mut url = self.url.clone();
        url.path_segments_mut()
            .ok()
            .context("--url must start with https:// or http://")?
            .pop_if_empty()
            .push("api")
            .extend(path);
        url.query_pairs_mut().extend_pairs(query);
        let response = self
            .client
            .get(url)
            .bearer_auth(self.token.trim())
            .send()
            .await
            .context("cannot reach the server. Check --url")?;
        let status = response.status();
        let answer: Value = response
            .json()
            .await
            .ok()
            .with_context(|| format!("the answer ({status}) is not Promptshelf's. Check --url"))?;
        match answer["error"]["message"].as_str() {
            Some(message) => bail!("the server refused ({status}): {message}"),
            None => Ok(answer),
        }
    }
}

impl Fetched {
    fn entry(self, language: Language) -> Result<Entry> {
        // It becomes a file's name.
        let slug = domain::slug::parse("slug", &self.slug)?;
        let (title, description, body) = match (language, self.title_pl, self.markdown_body_pl) {
            (Language::Pl, Some(title), Some(body)) if !body.trim().is_empty() => (title, self.description_pl, body),
            _ => (self.title_en, self.description_en, self.markdown_body_en),
        };
        Ok(Entry { slug, title, description: description.unwrap_or_default(), body })
    }
}
