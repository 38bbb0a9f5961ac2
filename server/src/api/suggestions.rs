//! Suggestions: the caller's own, and the admins' queue.

use std::collections::BTreeMap;

use axum::http::StatusCode;
use domain::{
    CollectionId, Email, OrgId, PromptId, PromptKind, Reference, SegmentId, SuggestionId, SuggestionStatus, Timestamp,
    UserId,
    chat::Message,
    client::{AcceptedFile, PushedFile},
};
use serde::{Deserialize, Serialize};
use service::{
    Admin,
    library::TextInput,
    paging::Page,
    suggestions::{Acceptance, Detail, FIELDS, GivenTexts, PushOutcome, Suggestion, SuggestionInput, details},
};

use super::{
    envelope::{ApiResult, Created, Data, created, ok},
    extract::{AsAdmin, AsMember, Body, Id, Query},
    paging::Paging,
    prompts::Fields,
    shapes::WarningJson,
};

/// A text field that was not given is null, and so are all in a summary.
#[derive(Serialize, utoipa::ToSchema)]
#[schema(as = Suggestion)]
pub struct SuggestionJson {
    id: SuggestionId,
    organization_id: OrgId,
    /// Null for a new prompt, until it is accepted.
    prompt_id: Option<PromptId>,
    base_version: Option<i64>,
    /// That of the prompt which it is about.
    prompt_title: String,
    kind: PromptKind,
    title_en: Option<String>,
    description_en: Option<String>,
    markdown_body_en: Option<String>,
    title_pl: Option<String>,
    description_pl: Option<String>,
    markdown_body_pl: Option<String>,
    /// What a pushed file changes besides the texts: `name`, `globs`, `always_apply`, `tools`, `model`, `front_matter`,
    /// `origin`, and `file:PATH` for a skill's file, where null removes it. A list has a line for each item.
    details: BTreeMap<String, Option<String>>,
    collection_id: Option<CollectionId>,
    segment_id: Option<SegmentId>,
    tags: Vec<String>,
    note: String,
    status: SuggestionStatus,
    /// It rises with each edit.
    revision: i64,
    /// Why it was declined.
    reason: Option<String>,
    accepted_version: Option<i64>,
    created_by: Option<UserId>,
    created_by_email: Option<Email>,
    created_at: Timestamp,
    updated_at: Timestamp,
    /// Only in a whole suggestion from the admins' routes.
    #[serde(skip_serializing_if = "Option::is_none")]
    warnings: Option<Vec<WarningJson>>,
}

impl SuggestionJson {
    async fn with_warnings(admin: &Admin, suggestion: Suggestion) -> domain::Result<Self> {
        let warnings = admin.suggestion_warnings(&suggestion).await?.into_iter().map(WarningJson::from).collect();
        Ok(Self { warnings: Some(warnings), ..suggestion.into() })
    }
}

/// Declares a request with a prompt's text fields. With `flatten`, an error would not name its field.
macro_rules! with_texts {
    ($(#[$outer:meta])* $name:ident { $($(#[$meta:meta])* $field:ident: $kind:ty,)+ }) => {
        #[derive(Default, Deserialize, utoipa::ToSchema)]
        #[serde(default)]
        $(#[$outer])*
        pub struct $name {
            $($(#[$meta])* $field: $kind,)+
            #[serde(alias = "title")]
            title_en: Option<String>,
            #[serde(alias = "description")]
            description_en: Option<String>,
            #[serde(alias = "markdown_body")]
            markdown_body_en: Option<String>,
            #[serde(alias = "messages")]
            messages_en: Option<Vec<Message>>,
            title_pl: Option<String>,
            description_pl: Option<String>,
            markdown_body_pl: Option<String>,
            messages_pl: Option<Vec<Message>>,
        }

        impl $name {
            fn take_texts(&mut self) -> GivenTexts {
                let text = |parts: [&mut Option<String>; 3]| {
                    let [title, description, body] = parts.map(Option::take);
                    TextInput { title, description, body }
                };
                GivenTexts {
                    en: text([&mut self.title_en, &mut self.description_en, &mut self.markdown_body_en]),
                    pl: text([&mut self.title_pl, &mut self.description_pl, &mut self.markdown_body_pl]),
                    messages: [self.messages_en.take(), self.messages_pl.take()],
                }
            }
        }
    };
}

with_texts!(SuggestionRequest {
    /// With none, it is a new prompt.
    prompt_id: Option<String>,
    /// The version that was fetched. With none, the live one.
    base_version: Option<i64>,
    /// It counts as `base_version` where there is none.
    version: Option<i64>,
    /// As it was fetched.
    resolved_from: Option<String>,
    note: Option<String>,
    /// This and the next three count for a new prompt.
    kind: Option<PromptKind>,
    collection_id: Option<String>,
    segment_id: Option<String>,
    tags: Option<Vec<String>>,
});

with_texts!(#[serde(deny_unknown_fields)] AcceptRequest {
    publish: bool,
    /// The one that was reviewed.
    revision: Option<i64>,
    /// For a new prompt.
    collection_id: Option<String>,
});

#[derive(Deserialize, utoipa::ToSchema)]
pub struct DeclineRequest {
    reason: String,
}

pub async fn own(AsMember(member): AsMember, query: Query, Paging(paging): Paging) -> ApiResult {
    let page = member.own_suggestions(status(&query, None)?, detail(&query)?, &paging.request).await?;
    Ok(paging.respond(page.map(SuggestionJson::from)))
}

pub async fn create(AsMember(member): AsMember, Body(request): Body<SuggestionRequest>) -> Created<SuggestionJson> {
    created(member.suggest(&request.into()).await?.into())
}

#[derive(Serialize, utoipa::ToSchema)]
#[schema(as = Pushed)]
pub struct PushedJson {
    /// `created`, `updated`, or `unchanged` where the same was sent before.
    #[schema(value_type = String)]
    outcome: PushOutcome,
    suggestion: SuggestionJson,
}

#[derive(Deserialize, utoipa::ToSchema)]
pub struct FileHashes {
    hashes: Vec<String>,
}

pub async fn push(AsMember(member): AsMember, Body(file): Body<PushedFile>) -> Data<PushedJson> {
    let (suggestion, outcome) = Box::pin(member.push(&file)).await?;
    Ok(ok(PushedJson { outcome, suggestion: suggestion.into() }))
}

pub async fn accepted(AsMember(member): AsMember, Body(asked): Body<FileHashes>) -> Data<Vec<AcceptedFile>> {
    Ok(ok(member.accepted_files(&asked.hashes).await?))
}

pub async fn get(AsMember(member): AsMember, Id(id): Id) -> Data<SuggestionJson> {
    Ok(ok(member.own_suggestion(&id).await?.into()))
}

pub async fn edit(
    AsMember(member): AsMember,
    Id(id): Id,
    Body(request): Body<SuggestionRequest>,
) -> Data<SuggestionJson> {
    Ok(ok(member.edit_suggestion(&id, &request.into()).await?.into()))
}

pub async fn withdraw(AsMember(member): AsMember, Id(id): Id) -> ApiResult<StatusCode> {
    member.withdraw_suggestion(&id).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub async fn queue(AsAdmin(admin): AsAdmin, query: Query, Paging(paging): Paging) -> ApiResult {
    let detail = detail(&query)?;
    let page = admin.suggestions(status(&query, Some(SuggestionStatus::Open))?, detail, &paging.request).await?;
    let Page { items: found, next_cursor, total, corrected } = page;
    let mut items: Vec<SuggestionJson> = Vec::new();
    for suggestion in found {
        items.push(match detail {
            Detail::Summary => suggestion.into(),
            Detail::Full => SuggestionJson::with_warnings(&admin, suggestion).await?,
        });
    }
    Ok(paging.respond(Page { items, next_cursor, total, corrected }))
}

pub async fn queued(AsAdmin(admin): AsAdmin, Id(id): Id) -> Data<SuggestionJson> {
    Ok(ok(SuggestionJson::with_warnings(&admin, admin.suggestion(&id).await?).await?))
}

pub async fn accept(
    AsAdmin(admin): AsAdmin,
    Id(id): Id,
    Body(mut request): Body<AcceptRequest>,
) -> Data<SuggestionJson> {
    let acceptance = Acceptance {
        texts: request.take_texts(),
        publish: request.publish,
        keeps_withdrawn: false,
        revision: request.revision,
        collection: reference(request.collection_id),
        base_updated_at: None,
    };
    Ok(ok(SuggestionJson::with_warnings(&admin, admin.accept_suggestion(&id, &acceptance).await?).await?))
}

pub async fn decline(AsAdmin(admin): AsAdmin, Id(id): Id, Body(request): Body<DeclineRequest>) -> Data<SuggestionJson> {
    Ok(ok(SuggestionJson::with_warnings(&admin, admin.decline_suggestion(&id, &request.reason).await?).await?))
}

fn status(query: &Query, usual: Option<SuggestionStatus>) -> domain::Result<Option<SuggestionStatus>> {
    Ok(if query.0.get("status") == "all" { None } else { query.word("status")?.or(usual) })
}

fn detail(query: &Query) -> domain::Result<Detail> {
    Ok(if query.word("fields")? == Some(Fields::Summary) { Detail::Summary } else { Detail::Full })
}

fn reference(given: Option<String>) -> Option<Reference> {
    Reference::optional(&given?)
}

impl From<SuggestionRequest> for SuggestionInput {
    fn from(mut request: SuggestionRequest) -> Self {
        Self {
            texts: request.take_texts(),
            prompt: reference(request.prompt_id),
            base_version: request.base_version.or(request.version),
            resolved_from: request.resolved_from,
            note: request.note,
            kind: request.kind,
            collection: reference(request.collection_id).map(Some),
            segment: reference(request.segment_id),
            tags: request.tags,
            details: None,
        }
    }
}

impl From<Suggestion> for SuggestionJson {
    fn from(mut found: Suggestion) -> Self {
        let [[title_en, description_en, markdown_body_en], [title_pl, description_pl, markdown_body_pl]] =
            FIELDS.map(|names| names.map(|name| found.texts.remove(name)));
        Self {
            id: found.id,
            organization_id: found.organization_id,
            prompt_id: found.prompt_id,
            base_version: found.base_version,
            prompt_title: found.title,
            kind: found.kind,
            title_en,
            description_en,
            markdown_body_en,
            title_pl,
            description_pl,
            markdown_body_pl,
            details: found
                .details
                .iter()
                .map(|(field, value)| (field.clone(), details::text(value).map(str::to_owned)))
                .collect(),
            collection_id: found.collection_id,
            segment_id: found.segment_id,
            tags: found.tags,
            note: found.note,
            status: found.status,
            revision: found.revision,
            reason: Some(found.reason).filter(|reason| !reason.is_empty()),
            accepted_version: found.accepted_version,
            created_by: found.user_id,
            created_by_email: found.email,
            created_at: found.created_at,
            updated_at: found.updated_at,
            warnings: None,
        }
    }
}
