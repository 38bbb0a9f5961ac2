use domain::{Language, PromptKind, Reference, SuggestionId, SuggestionStatus};
use kit::{
    answer::{Done, Failure, Paged},
    ui::Choice,
    viewer::OrgSlug,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    admin::common::Run,
    writing::{Consent, Opened, PromptForm},
};

#[cfg(feature = "ssr")]
use {
    crate::admin::common::places,
    domain::Timestamp,
    kit::{answer::Paging, locale, paths, visit},
    service::{
        Admin,
        suggestions::{self, Acceptance, Detail, Suggestion, Target},
    },
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Queued {
    pub id: SuggestionId,
    pub title: String,
    pub is_new_prompt: bool,
    pub kind: PromptKind,
    /// Those that a new prompt would get.
    pub tags: Vec<String>,
    pub note: String,
    pub author: String,
    pub date: String,
    pub status: SuggestionStatus,
    pub reason: String,
    pub revision: i64,
}

/// One field's change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    pub label: String,
    pub language: Language,
    pub runs: Vec<Run>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Review {
    pub suggestion: Queued,
    /// The version that it is merged into, if that is another than its author saw.
    pub merged_into: Option<i64>,
    /// A version that members never got.
    pub waiting: Option<i64>,
    /// Published by itself, part of it would stay out of that version.
    pub misses_draft: bool,
    /// Its prompt is not published, so it can only go into a draft.
    pub is_withdrawn: bool,
    /// What must be agreed to before it is published. Mostly it is empty.
    pub warnings: String,
    pub changes: Vec<Part>,
    /// For each field that clashes, what the library changed and what is suggested.
    pub clashes: Vec<[Part; 2]>,
    /// Whether one of those is no text, and so cannot be settled in the editor.
    pub needs_new_push: bool,
    /// The editor on the merged text.
    pub opened: Opened,
    /// Only a new prompt has any to choose from.
    pub collections: Vec<Choice>,
}

#[server(prefix = "/fn", endpoint = "admin/suggestions/count")]
pub async fn count_open(org: OrgSlug) -> Result<i64, Failure> {
    Ok(visit::admin(&org)?.open_suggestion_count().await?)
}

#[server(prefix = "/fn", endpoint = "admin/suggestions/list")]
pub async fn list_queue(
    org: OrgSlug,
    status: Option<SuggestionStatus>,
    #[server(default)] page: u32,
) -> Result<Paged<Queued>, Failure> {
    let found = visit::admin(&org)?.suggestions(status, Detail::Summary, &Paging::request(page)).await?;
    Ok(Paged::new(found, page, queued))
}

/// `into_draft` counts where a draft is waiting.
#[server(prefix = "/fn", endpoint = "admin/suggestions/review")]
pub async fn load_review(
    org: OrgSlug,
    suggestion: Reference,
    #[server(default)] into_draft: bool,
) -> Result<Review, Failure> {
    let admin = visit::admin(&org)?;
    let mut review = admin.review(&suggestion, false).await?;
    let is_withdrawn = review.target.as_ref().is_some_and(Target::is_withdrawn);
    let misses_draft = misses_draft(&review);
    if !into_draft && !is_withdrawn && review.target.as_ref().is_some_and(|target| target.waiting.is_some()) {
        review = admin.review(&suggestion, true).await?;
    }
    let (changes, clashes) = super::parts::of(&review).await?;
    let (opened, collections) = editor_on(&admin, &review).await?;
    let target = review.target.as_ref();
    Ok(Review {
        merged_into: target
            .map(|target| target.version)
            .filter(|version| review.suggestion.base_version != Some(*version)),
        waiting: target.and_then(|target| target.waiting),
        misses_draft,
        is_withdrawn,
        warnings: Consent::question(admin.suggestion_warnings(&review.suggestion).await?),
        // The prompt may have become another kind since.
        suggestion: Queued { kind: opened.saved.kind, ..queued(review.suggestion) },
        changes,
        clashes,
        needs_new_push: !review.details.clashes.is_empty(),
        opened,
        collections,
    })
}

/// With no `form`, it is accepted as it was merged.
#[server(prefix = "/fn", endpoint = "admin/suggestions/accept")]
pub async fn accept(
    org: OrgSlug,
    suggestion: Reference,
    revision: i64,
    #[server(default)] publish: bool,
    form: Option<PromptForm>,
    #[server(default)] consent: Consent,
) -> Result<Done, Failure> {
    let admin = visit::admin(&org)?;
    let mut message = t!(suggestions.now_a_draft);
    if publish {
        let into_draft = admin.review(&suggestion, false).await?;
        message =
            if misses_draft(&into_draft) { t!(suggestions.now_live_not_in_draft) } else { t!(suggestions.now_live) };
        let mut proposed = into_draft.suggestion;
        proposed.texts = form.as_ref().map_or(proposed.texts, PromptForm::text_fields);
        consent.require(admin.suggestion_warnings(&proposed).await?)?;
    }
    let edited = form.map_or_else(Acceptance::default, |form| Acceptance {
        texts: form.given_texts(),
        base_updated_at: form.base.parse().ok().map(Timestamp),
        collection: Reference::optional(&form.collection_id),
        ..Acceptance::default()
    });
    let acceptance = Acceptance { publish, keeps_withdrawn: true, revision: Some(revision), ..edited };
    admin.accept_suggestion(&suggestion, &acceptance).await?;
    Ok(Done::saying(message).then(org.url(paths::REVIEW)))
}

#[server(prefix = "/fn", endpoint = "admin/suggestions/decline")]
pub async fn decline(org: OrgSlug, suggestion: Reference, reason: String) -> Result<Done, Failure> {
    visit::admin(&org)?.decline_suggestion(&suggestion, &reason).await?;
    Ok(Done::saying(t!(suggestions.now_declined)).then(org.url(paths::REVIEW)))
}

#[cfg(feature = "ssr")]
fn misses_draft(into_draft: &suggestions::Review) -> bool {
    let has_clash = !into_draft.clashes.is_empty() || !into_draft.details.clashes.is_empty();
    has_clash && into_draft.target.as_ref().is_some_and(|target| target.waiting.is_some())
}

#[cfg(feature = "ssr")]
fn queued(found: Suggestion) -> Queued {
    Queued {
        id: found.id,
        title: found.title,
        is_new_prompt: found.base_version.is_none(),
        kind: found.kind,
        tags: found.tags,
        note: found.note,
        author: found.email.map_or(t!(activity.deleted_account).to_owned(), |email| email.to_string()),
        date: found.created_at.date(locale::current()),
        status: found.status,
        reason: found.reason,
        revision: found.revision,
    }
}

#[cfg(feature = "ssr")]
async fn editor_on(admin: &Admin, review: &suggestions::Review) -> domain::Result<(Opened, Vec<Choice>)> {
    let suggestion = &review.suggestion;
    let mut form = PromptForm { kind: suggestion.kind, ..PromptForm::default() }.with_texts(&review.merged);
    let mut collections: Vec<Choice> = Vec::new();
    match &review.target {
        Some(target) => {
            form.base = target.updated_at().0.to_string();
            form.kind = target.kind();
        }
        None => {
            collections
                .extend(places(&*admin.all_facets().await?).iter().map(|place| Choice::new(&place.id, &place.title)));
            let first = || collections.first().map(|choice| choice.value.clone());
            form.collection_id = suggestion.collection_id.map(|id| id.to_string()).or_else(first).unwrap_or_default();
        }
    }
    // Unsaved edits must not come back over a text that has changed.
    let merged_into = review.target.as_ref().map_or(0, |target| target.version);
    let draft_name = format!("review:{}:{}:{merged_into}:{}", suggestion.id, suggestion.revision, form.base);
    Ok((Opened::new(admin, suggestion.prompt_id, draft_name, form).await?, collections))
}
