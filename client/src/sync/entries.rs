//! The library's items as the API gives them: first without their texts, and with them only if that is needed.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use domain::{
    Details, Language, Origin, PromptKind, Word,
    skill::{self, SkillFile},
};
use editors::files::Entry;
use serde::Deserialize;

use super::request::Source;
use crate::{
    server::{Refused, Server},
    terminal::Progress,
};

/// As many ids as any proxy lets into an address.
const IDS_AT_ONCE: usize = 100;
const MOST_NAMED_COLLECTIONS: usize = 30;

#[derive(Clone, Deserialize)]
pub struct Listed {
    pub id: String,
    pub slug: String,
    pub collection_id: String,
    /// A newer server may have kinds that we do not know.
    pub kind: String,
    name: Option<String>,
    pub title_en: String,
    pub title_pl: Option<String>,
    pub version: i64,
    /// Of all that its files are made from. A server of release 0.2.0 gives none.
    pub hash: Option<String>,
}

#[derive(Deserialize)]
pub struct Collection {
    pub id: String,
    pub slug: String,
    pub title: String,
}

/// A prompt as the API lists it. The fields of a kind are absent for other kinds.
#[derive(Deserialize)]
struct Fetched {
    id: String,
    version: i64,
    slug: String,
    collection_id: String,
    title_en: String,
    title_pl: Option<String>,
    description_en: Option<String>,
    description_pl: Option<String>,
    markdown_body_en: String,
    markdown_body_pl: Option<String>,
    kind: String,
    name: Option<String>,
    tools: Option<Vec<String>>,
    model: Option<String>,
    origin_file: Option<Origin>,
    front_matter_yaml: Option<String>,
    globs: Option<Vec<String>>,
    always_apply: Option<bool>,
    files: Option<Vec<SkillFile>>,
}

impl Listed {
    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.slug)
    }
}

pub fn collections(server: &Server) -> Result<Vec<Collection>> {
    server.all(&["prompts", "collections"], &[])
}

/// Also gives the id of a source that is a collection.
pub fn of_source(server: &Server, source: &Source) -> Result<(Vec<Listed>, Option<String>)> {
    let query = [("hashes", "true")];
    Ok(match source {
        Source::Everything => (server.all(&["prompts"], &query)?, None),
        Source::Personal(slug) => {
            let listed = server.all(&["collections", slug, "prompts"], &query);
            (
                listed.with_context(|| {
                    format!("cannot get your collection {slug}. --personal takes a slug, such as favourites")
                })?,
                None,
            )
        }
        Source::Collection(slug) => {
            let id = collection(server, slug)?.id;
            (server.all(&["prompts"], &[query[0], ("collection_id", &id)])?, Some(id))
        }
    })
}

/// A list would take a mistyped collection for an empty one, and every file would go.
fn collection(server: &Server, slug: &str) -> Result<Collection> {
    match server.get(&["prompts", "collections", "by-slug"], &[("slug", slug)]) {
        Err(error) if Refused::is_not_found(&error) || slug.trim().is_empty() => {
            let slugs: Vec<String> =
                collections(server)?.into_iter().take(MOST_NAMED_COLLECTIONS).map(|found| found.slug).collect();
            bail!("the library has no collection “{slug}”. Name one by its slug, such as: {}", slugs.join(", "))
        }
        found => found,
    }
}

/// Those of these ids or slugs that are published.
pub fn named(server: &Server, names: &[String]) -> Result<Vec<Listed>> {
    let mut found: Vec<Listed> = Vec::new();
    for names in names.chunks(IDS_AT_ONCE) {
        let listed = server.all::<Listed>(&["prompts"], &[("hashes", "true"), ("ids", &names.join(","))])?;
        found.extend(listed.into_iter().filter(|item| names.contains(&item.id) || names.contains(&item.slug)));
    }
    Ok(found)
}

/// In the order of `items`. Absent if one of them has changed since it was listed.
pub fn with_texts(
    server: &Server,
    items: &[&Listed],
    language: Language,
    is_a_use: bool,
    progress: &Progress,
) -> Result<Option<Vec<Entry>>> {
    let mut entries: Vec<Entry> = Vec::new();
    for some in items.chunks(IDS_AT_ONCE) {
        progress.now(&format!("Downloading item {} of {}", entries.len() + 1, items.len()));
        let ids = Vec::from_iter(some.iter().map(|item| item.id.as_str())).join(",");
        let fetched = server.all::<Fetched>(&["prompts"], &[("ids", &ids), ("pull", &is_a_use.to_string())])?;
        let mut by_id: HashMap<String, Fetched> =
            fetched.into_iter().map(|fetched| (fetched.id.clone(), fetched)).collect();
        for item in some {
            let is_as_listed = |fetched: &Fetched| (fetched.version, &fetched.slug) == (item.version, &item.slug);
            let Some(fetched) = by_id.remove(&item.id).filter(is_as_listed) else { return Ok(None) };
            entries.push(fetched.entry(language)?);
        }
    }
    Ok(Some(entries))
}

impl Fetched {
    fn entry(self, language: Language) -> Result<Entry> {
        // It becomes a file's name.
        let slug = domain::slug::parse("slug", &self.slug)?;
        let name = self.name.unwrap_or_default();
        ensure!(
            name.is_empty() || skill::check_path(&name).is_ok(),
            "the name of {slug} is no plain path: {name:?}. Tell its admins, or exclude it"
        );
        let details = Details {
            kind: PromptKind::parse_field("kind", &self.kind)?,
            name,
            front_matter: self.front_matter_yaml.unwrap_or_default(),
            globs: self.globs.unwrap_or_default(),
            always_apply: self.always_apply.unwrap_or_default(),
            files: self.files.unwrap_or_default(),
            tools: self.tools.unwrap_or_default(),
            model: self.model.unwrap_or_default(),
            origin: self.origin_file.unwrap_or_default(),
            ..Details::default()
        };
        skill::check_files(&details.files)
            .with_context(|| format!("the skill {slug} was refused. Tell its admins, or exclude it"))?;
        let (title, description, body) =
            (self.title_en, self.description_en.unwrap_or_default(), self.markdown_body_en);
        let english =
            Entry { slug, collection: self.collection_id, title, description, body, details }.agreeing_with_origin();
        Ok(match (language, self.title_pl, self.markdown_body_pl) {
            (Language::Pl, Some(title), Some(body)) if !body.trim().is_empty() => {
                Entry { title, description: self.description_pl.unwrap_or_default(), body, ..english }
            }
            _ => english,
        })
    }
}
