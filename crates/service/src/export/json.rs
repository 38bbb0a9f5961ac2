//! Everything, versions included. It holds no ids, so the same library always gives the same file.

use domain::{PromptText, Result};
use serde_json::json;

use super::{
    entries::{CollectionEntry, FORMAT_VERSION, GroupEntry, PromptEntry, TrialEntry, VersionEntry},
    place, unwritable,
};
use crate::{
    Admin,
    catalog::{CollectionNode, Facets, Version, labels, record::PromptRecord},
    paging::PageRequest,
    test_runs,
};

pub const CLOSING: &str = "\n]}\n";

pub fn opening(facets: &Facets) -> String {
    let group = |slug: &str, title: &str, description: &str, sort_order: i64| GroupEntry {
        slug: slug.to_owned(),
        title: title.to_owned(),
        description: description.to_owned(),
        sort_order,
    };
    let entry = |CollectionNode { collection, segments, .. }: &CollectionNode| CollectionEntry {
        group: group(&collection.slug, &collection.title, &collection.description, collection.sort_order),
        segments: segments
            .iter()
            .map(|node| &node.segment)
            .map(|segment| group(&segment.slug, &segment.title, &segment.description, segment.sort_order))
            .collect(),
    };
    let collections: Vec<CollectionEntry> = facets.collections.iter().map(entry).collect();
    format!("{{\"promptshelf_export\": {FORMAT_VERSION},\n\"collections\": {:#},\n\"prompts\": [\n", json!(collections))
}

pub async fn prompt(admin: &Admin, facets: &Facets, record: PromptRecord, is_first: bool) -> Result<String> {
    let (mut versions, mut request) = (Vec::<VersionEntry>::new(), PageRequest::default());
    loop {
        let page = admin.versions::<PromptText>(&record.id.into(), &request).await?.map(version);
        versions.extend(page.items);
        request.cursor = page.next_cursor;
        if request.cursor.is_none() {
            break;
        }
    }
    versions.reverse();
    let (collection, segment) = place(facets, &record)?;
    let mut conn = admin.read().await?;
    let entry = PromptEntry {
        collection: collection.slug.clone(),
        segment: segment.map(|segment| segment.slug.clone()),
        labels: labels::named(&mut conn, record.id).await?,
        sample_sets: test_runs::sets_of(&mut conn, record.id).await?,
        trial: record
            .trial_version
            .zip(record.trial_percentage)
            .map(|(version, percentage)| TrialEntry { version, percentage }),
        slug: record.slug,
        external_name: record.external_name,
        status: record.status,
        tags: record.tags,
        sort_order: record.sort_order,
        live_version: record.live_version,
        resume_version: record.resume_version,
        variables: record.variables,
        created_at: record.created_at.to_string(),
        updated_at: record.updated_at.to_string(),
        versions,
    };
    Ok(format!("{}{}", if is_first { "" } else { ",\n" }, serde_json::to_string_pretty(&entry).map_err(unwritable)?))
}

fn version(version: Version) -> VersionEntry {
    let (en, pl) = (version.texts.en, version.texts.pl.unwrap_or_default());
    VersionEntry {
        version: version.version,
        title_en: en.title,
        description_en: en.description,
        markdown_body_en: en.body,
        title_pl: pl.title,
        description_pl: pl.description,
        markdown_body_pl: pl.body,
        note: version.note,
        config: serde_json::from_str(&version.config).ok().filter(|_| version.config != "{}"),
        author: version.author.map(|email| email.to_string()),
        created_at: version.created_at.to_string(),
    }
}
