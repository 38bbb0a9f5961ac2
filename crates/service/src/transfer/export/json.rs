//! Everything, versions included. It holds no ids, so the same library always gives the same file.

use std::collections::VecDeque;

use base64::{Engine, prelude::BASE64_STANDARD};
use domain::{PromptId, Result, Translated, template::Setting};
use serde_json::json;
use store::Conn;

use super::{place, unwritable};
use crate::{
    library::{
        CollectionNode, Facets, SegmentNode,
        includes::{self, binding},
        model::{
            content::Content,
            labels, lineage,
            row::PromptRow,
            samples,
            versions::{self, VersionRow},
        },
    },
    transfer::formats::entries::{
        CollectionEntry, FORMAT_VERSION, FileEntry, GroupEntry, PromptEntry, TrialEntry, VersionEntry,
    },
};

pub const BEFORE_PROMPTS: &str = "\"prompts\": [\n";
pub const CLOSING: &str = "\n]}\n";

pub fn opening(facets: &Facets) -> String {
    let segment_entry = |SegmentNode { segment, .. }: &SegmentNode| GroupEntry {
        slug: segment.slug.clone(),
        title: segment.title.clone(),
        description: segment.description.clone(),
        title_pl: segment.title_pl.clone(),
        description_pl: segment.description_pl.clone(),
        sort_order: segment.sort_order,
    };
    let entry = |CollectionNode { collection, segments, .. }: &CollectionNode| CollectionEntry {
        group: GroupEntry {
            slug: collection.slug.clone(),
            title: collection.title.clone(),
            description: collection.description.clone(),
            title_pl: collection.title_pl.clone(),
            description_pl: collection.description_pl.clone(),
            sort_order: collection.sort_order,
        },
        segments: segments.iter().map(segment_entry).collect(),
    };
    let collections: Vec<CollectionEntry> = facets.collections.iter().map(entry).collect();
    format!("{{\"promptshelf_export\": {FORMAT_VERSION},\n\"collections\": {:#},\n", json!(collections))
}

/// Files stand before the prompts that hold them, so that an import can take one at a time.
pub fn file(sha256: String, content: &[u8], is_first: bool, is_last: bool) -> String {
    let entry = json!(FileEntry { sha256, base64: BASE64_STANDARD.encode(content) });
    format!("{}{entry}{}", if is_first { "\"files\": [\n" } else { "" }, if is_last { "\n],\n" } else { ",\n" })
}

/// A prompt whose versions are being written, one at a time.
pub struct History {
    prompt: PromptId,
    waiting: VecDeque<i64>,
    /// A version has its variable settings written only where they are not these.
    usual_variables: Vec<Setting>,
}

/// All of a prompt up to its first version.
pub async fn prompt(conn: &mut Conn, facets: &Facets, row: PromptRow, is_first: bool) -> Result<(String, History)> {
    let history = History {
        prompt: row.id,
        waiting: versions::numbers(conn, row.id).await?.into(),
        usual_variables: versions::content(conn, row.id, row.shown_version()).await?.variables,
    };
    let (collection, segment) = place(facets, &row)?;
    let entry = PromptEntry {
        collection: collection.slug.clone(),
        segment: segment.map(|segment| segment.slug.clone()),
        labels: labels::named(conn, row.id).await?,
        sample_sets: samples::of(conn, row.id).await?,
        trial: row
            .trial_version
            .zip(row.trial_percentage)
            .map(|(version, percentage)| TrialEntry { version, percentage }),
        slug: row.slug,
        external_name: row.external_name,
        source_name: row.source_name,
        status: row.status,
        tags: row.tags,
        sort_order: row.sort_order,
        live_version: row.live_version,
        resume_version: row.resume_version,
        variables: history.usual_variables.clone(),
        lineage: Some(lineage::of(conn, row.id).await?),
        created_at: row.created_at.to_string(),
        updated_at: row.updated_at.to_string(),
    };
    let fields = serde_json::to_string_pretty(&entry).map_err(unwritable)?;
    let fields = fields.strip_suffix("\n}").unwrap_or(&fields);
    Ok((format!("{}{fields},\n  \"versions\": [", if is_first { "" } else { ",\n" }), history))
}

impl History {
    /// The next version, and after the last one the prompt's end.
    pub async fn next(&mut self, conn: &mut Conn) -> Result<Option<String>> {
        let Some(number) = self.waiting.pop_front() else { return Ok(None) };
        let stored = versions::row(conn, self.prompt, number).await?;
        let includes = match includes::are_mentioned(&stored.content.texts) {
            true => binding::exported(conn, (self.prompt, number)).await?,
            false => binding::Exported::new(),
        };
        let entry = VersionEntry { includes, ..version(stored, &self.usual_variables) };
        let json = serde_json::to_string_pretty(&entry).map_err(unwritable)?;
        let ending = if self.waiting.is_empty() { "\n  ]\n}" } else { "," };
        Ok(Some(json.lines().flat_map(|line| ["\n    ", line]).chain([ending]).collect()))
    }
}

fn version(version: VersionRow, usual: &[Setting]) -> VersionEntry {
    let Content { texts: Translated { en, pl }, variables, details, config } = version.content;
    let pl = pl.unwrap_or_default();
    VersionEntry {
        version: version.version,
        title_en: en.title,
        description_en: en.description,
        markdown_body_en: en.body,
        title_pl: pl.title,
        description_pl: pl.description,
        markdown_body_pl: pl.body,
        details,
        variables: Some(variables).filter(|variables| variables != usual),
        was_live: Some(version.was_live),
        note: version.note,
        config: Some(config).filter(|config| !config.is_empty()),
        includes: binding::Exported::new(),
        author: version.author.map(|email| email.to_string()),
        created_at: version.created_at.to_string(),
    }
}
