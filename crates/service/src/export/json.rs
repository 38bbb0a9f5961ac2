//! Everything, versions included. It holds no ids, so the same library always gives the same file.

use base64::{Engine, prelude::BASE64_STANDARD};
use domain::{PromptText, Result, Translated, template::Setting};
use serde_json::json;

use super::{place, unwritable};
use crate::{
    catalog::{
        CollectionNode, Facets, SegmentNode,
        includes::{self, binding},
        labels, lineage,
        record::PromptRecord,
        versions::{self, VersionRecord},
    },
    db::Conn,
    formats::entries::{CollectionEntry, FORMAT_VERSION, FileEntry, GroupEntry, PromptEntry, TrialEntry, VersionEntry},
    test_runs,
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

pub async fn prompt(conn: &mut Conn, facets: &Facets, record: PromptRecord, is_first: bool) -> Result<String> {
    let history = versions::records(conn, record.id).await?;
    let shown = history.iter().find(|stored| stored.version == record.shown_version());
    let variables = shown.map(|shown| shown.variables.clone()).unwrap_or_default();
    let mut versions: Vec<VersionEntry> = Vec::new();
    for stored in history {
        let texts = versions::content(conn, record.id, stored.version).await?.texts;
        let includes = match includes::are_mentioned(&texts) {
            true => binding::exported(conn, (record.id, stored.version)).await?,
            false => binding::Exported::new(),
        };
        versions.push(VersionEntry { includes, ..version(stored, texts, &variables) });
    }
    let (collection, segment) = place(facets, &record)?;
    let entry = PromptEntry {
        collection: collection.slug.clone(),
        segment: segment.map(|segment| segment.slug.clone()),
        labels: labels::named(conn, record.id).await?,
        sample_sets: test_runs::sets_of(conn, record.id).await?,
        trial: record
            .trial_version
            .zip(record.trial_percentage)
            .map(|(version, percentage)| TrialEntry { version, percentage }),
        slug: record.slug,
        external_name: record.external_name,
        source_name: record.source_name,
        status: record.status,
        tags: record.tags,
        sort_order: record.sort_order,
        live_version: record.live_version,
        resume_version: record.resume_version,
        variables,
        lineage: Some(lineage::of(conn, record.id).await?),
        created_at: record.created_at.to_string(),
        updated_at: record.updated_at.to_string(),
        versions,
    };
    Ok(format!("{}{}", if is_first { "" } else { ",\n" }, serde_json::to_string_pretty(&entry).map_err(unwritable)?))
}

fn version(version: VersionRecord, Translated { en, pl }: Translated<PromptText>, usual: &[Setting]) -> VersionEntry {
    let pl = pl.unwrap_or_default();
    VersionEntry {
        version: version.version,
        title_en: en.title,
        description_en: en.description,
        markdown_body_en: en.body,
        title_pl: pl.title,
        description_pl: pl.description,
        markdown_body_pl: pl.body,
        details: version.details,
        variables: Some(version.variables).filter(|variables| variables != usual),
        was_live: Some(version.was_live),
        note: version.note,
        config: (!version.config.is_empty()).then(|| version.config.value()),
        includes: binding::Exported::new(),
        author: version.author.map(|email| email.to_string()),
        created_at: version.created_at.to_string(),
    }
}
