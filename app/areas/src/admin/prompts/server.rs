use domain::{
    Direction, PromptId, Reference,
    bulk::{BulkAction, BulkOutcome, Undo, Undone},
};
use kit::{
    answer::{Done, Failure},
    viewer::OrgSlug,
};
use leptos::{prelude::*, server_fn::codec::Json};

use super::model::{PromptList, PromptQuery};

#[cfg(feature = "ssr")]
use {
    super::model::ListedPrompt,
    crate::{
        admin::common::{moved, places},
        writing::Consent,
    },
    domain::{Language, limits},
    kit::{
        answer::{Paged, Paging},
        locale, visit,
    },
    service::{
        library::{Excerpt, Facets, PromptFilter, PromptSummary},
        paging::PageRequest,
    },
};

#[server(prefix = "/fn", endpoint = "admin/prompts/list")]
pub async fn list_prompts(
    org: OrgSlug,
    #[server(default)] query: PromptQuery,
    #[server(default)] page: u32,
) -> Result<PromptList, Failure> {
    let admin = visit::admin(&org)?;
    let facets = admin.all_facets().await?;
    let places = places(&facets);
    let wanted = Reference::new(&query.collection);
    let chosen = places.iter().find(|place| wanted.names(place.id.clone(), &place.slug));
    let has_segment = chosen.is_some_and(|place| place.segments.iter().any(|segment| segment.slug == query.segment));
    let query = if has_segment { query } else { PromptQuery { segment: String::new(), ..query } };
    let found = admin.latest_prompts(&filter(&query), &Paging::request(page)).await?;
    let corrected = found.corrected.clone();
    let prompts = Paged::new(found, page, |prompt| listed(prompt, &facets));
    let kinds = facets.kinds_with(query.kind);
    Ok(PromptList { org, query, places, kinds, has_translations: facets.translated > 0, prompts, corrected })
}

/// As many of them as one bulk action takes.
#[server(prefix = "/fn", endpoint = "admin/prompts/matching")]
pub async fn matching_prompts(org: OrgSlug, #[server(default)] query: PromptQuery) -> Result<Vec<PromptId>, Failure> {
    let most = PageRequest::first(limits::BULK_PROMPTS as i64);
    Ok(visit::admin(&org)?.latest_prompts(&filter(&query), &most).await?.map(|prompt| prompt.id).items)
}

#[server(prefix = "/fn", endpoint = "admin/prompts/bulk", input = Json)]
pub async fn change_many(org: OrgSlug, prompts: Vec<PromptId>, action: BulkAction) -> Result<BulkOutcome, Failure> {
    let prompts: Vec<Reference> = prompts.into_iter().map(Reference::from).collect();
    Ok(visit::admin(&org)?.bulk(&prompts, &action).await?)
}

#[server(prefix = "/fn", endpoint = "admin/prompts/undo", input = Json)]
pub async fn undo_many(org: OrgSlug, #[server(default)] undo: Undo) -> Result<Undone, Failure> {
    Ok(visit::admin(&org)?.undo_bulk(&undo).await?)
}

#[server(prefix = "/fn", endpoint = "admin/prompts/publish")]
pub async fn publish_prompt(org: OrgSlug, prompt: Reference, on: bool, shown: Option<i64>) -> Result<Done, Failure> {
    let admin = visit::admin(&org)?;
    if on {
        Consent::refuse_if_needed(admin.warnings_to_publish(&prompt).await?)?;
        admin.publish_as_listed(&prompt, shown).await?;
    } else {
        admin.set_published(&prompt, Some(false)).await?;
    }
    Ok(Done::saying(if on { t!(prompts.now_published) } else { t!(prompts.now_unpublished) }))
}

#[server(prefix = "/fn", endpoint = "admin/prompts/archive")]
pub async fn archive_prompt(org: OrgSlug, prompt: Reference) -> Result<Done, Failure> {
    visit::admin(&org)?.archive_prompt(&prompt).await?;
    Ok(Done::saying(t!(prompts.now_archived)))
}

#[server(prefix = "/fn", endpoint = "admin/prompts/restore")]
pub async fn restore_prompt(org: OrgSlug, prompt: Reference) -> Result<Done, Failure> {
    visit::admin(&org)?.restore_prompt(&prompt).await?;
    Ok(Done::saying(t!(prompts.now_restored)))
}

#[server(prefix = "/fn", endpoint = "admin/prompts/erase")]
pub async fn erase_prompt(org: OrgSlug, prompt: Reference) -> Result<Done, Failure> {
    visit::admin(&org)?.erase_prompt(&prompt).await?;
    Ok(Done::saying(t!(prompts.now_erased)))
}

#[server(prefix = "/fn", endpoint = "admin/prompts/move")]
pub async fn move_prompt(
    org: OrgSlug,
    prompt: Reference,
    direction: Direction,
    #[server(default)] within_segment: bool,
) -> Result<Done, Failure> {
    visit::admin(&org)?.move_prompt(&prompt, direction, within_segment).await?;
    Ok(moved(direction))
}

/// It takes the place of `target`.
#[server(prefix = "/fn", endpoint = "admin/prompts/place")]
pub async fn place_prompt(
    org: OrgSlug,
    prompt: Reference,
    target: Reference,
    #[server(default)] within_segment: bool,
) -> Result<Done, Failure> {
    visit::admin(&org)?.place_prompt(&prompt, &target, within_segment).await?;
    Ok(Done::saying(t!(ordering.moved)))
}

#[cfg(feature = "ssr")]
fn filter(query: &PromptQuery) -> PromptFilter {
    PromptFilter {
        collection: Reference::optional(&query.collection),
        segment: Reference::optional(&query.segment),
        query: query.search.clone(),
        missing_language: query.missing.then_some(Language::Pl),
        status: query.status,
        kind: query.kind,
        sort: query.order(),
        reverse: query.reverse,
        ..PromptFilter::default()
    }
}

#[cfg(feature = "ssr")]
fn listed(prompt: PromptSummary, facets: &Facets) -> ListedPrompt {
    let language = Language::from(locale::current());
    let (collection, segment) = facets.place(prompt.collection_id, prompt.segment_id).unzip();
    ListedPrompt {
        id: prompt.id,
        slug: prompt.slug,
        kind: prompt.details.kind,
        collection: collection.map(|collection| facets.name_of(collection, language)).unwrap_or_default(),
        segment: segment.flatten().map_or("", |segment| segment.title_in(language)).to_owned(),
        status: prompt.status,
        version: prompt.version,
        has_unpublished_changes: prompt.live_version.is_some_and(|live| live != prompt.version),
        is_on_trial: prompt.trial.is_some(),
        languages: prompt.texts.iter().map(|(language, text)| (language, text.is_complete())).collect(),
        updated_on: prompt.updated_at.date(locale::current()),
        snippet: prompt.excerpt.as_ref().and_then(Excerpt::beside_title).cloned(),
        title: prompt.excerpt.map_or_else(|| prompt.texts.en.title.into(), |excerpt| excerpt.title),
    }
}
