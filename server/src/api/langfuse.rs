//! The reading half of Langfuse's prompt API, for text prompts. Its shapes are those of the `langfuse` package.

use axum::{
    Json,
    extract::{Path, rejection::PathRejection},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use domain::{Error, ErrorCode, OrgId, Timestamp};
use serde::Serialize;
use serde_json::Value;
use service::{
    catalog::{ExternalFilter, ExternalPrompt, Outline, Pick},
    paging::PageRequest,
    usage::Use,
};
use utoipa::ToSchema;

use super::{
    ApiError,
    extract::{AsMember, Query},
    prompts::pick,
};

pub const LANGFUSE_PREFIX: &str = "/api/public";

type Answer<T> = Result<Json<T>, LangfuseError>;
type Caller = Result<AsMember, ApiError>;

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct LangfusePrompt {
    name: String,
    version: i64,
    r#type: &'static str,
    prompt: String,
    config: Value,
    labels: Vec<String>,
    tags: Vec<String>,
    commit_message: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct LangfuseList {
    data: Vec<LangfuseOutline>,
    meta: LangfusePage,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct LangfuseOutline {
    name: String,
    r#type: &'static str,
    versions: Vec<i64>,
    labels: Vec<String>,
    tags: Vec<String>,
    last_updated_at: Timestamp,
    last_config: Value,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
struct LangfusePage {
    page: i64,
    limit: i64,
    total_items: i64,
    total_pages: i64,
}

#[derive(Serialize, ToSchema)]
pub struct LangfuseProjects {
    data: Vec<LangfuseProject>,
}

#[derive(Serialize, ToSchema)]
struct LangfuseProject {
    #[serde(flatten)]
    project: LangfuseNamed,
    organization: LangfuseNamed,
    metadata: Value,
}

#[derive(Clone, Serialize, ToSchema)]
struct LangfuseNamed {
    id: OrgId,
    name: String,
}

#[derive(Serialize, ToSchema)]
pub struct LangfuseProblem {
    message: String,
    error: &'static str,
}

pub struct LangfuseError(pub Error);

pub async fn get(caller: Caller, name: Result<Path<String>, PathRejection>, query: Query) -> Answer<LangfusePrompt> {
    let AsMember(member) = caller?;
    let Path(name) = name.map_err(|_| Error::not_found("No such prompt."))?;
    // Asking for nothing is asking for production, so a program never gets a version on trial.
    let pick = Some(pick(&query)?).filter(|pick| *pick != Pick::Usual).unwrap_or(Pick::Production);
    let ExternalPrompt { prompt, name, labels, note, config } = member.external_prompt(&name, &pick).await?;
    member.count(&prompt, Use::Fetch);
    let commit_message = Some(note).filter(|note| !note.is_empty());
    Ok(Json(LangfusePrompt {
        name,
        version: prompt.version,
        r#type: "text",
        prompt: prompt.texts.en.body,
        config: parsed(&config),
        labels,
        tags: prompt.tags,
        commit_message,
    }))
}

pub async fn list(caller: Caller, query: Query) -> Answer<LangfuseList> {
    let AsMember(member) = caller?;
    if query.0.has("filter") {
        return Err(Error::invalid(
            "filter",
            "This is not served. Use name, label, tag, fromUpdatedAt and toUpdatedAt.",
        )
        .into());
    }
    let time = |name: &str| {
        let given = query.0.iter().find(|(known, _)| *known == name);
        given
            .map(|(_, text)| Timestamp::parse(text).ok_or_else(|| Error::invalid(name, "Use an RFC 3339 time.")))
            .transpose()
    };
    let [name, label, tag] = ["name", "label", "tag"].map(|name| query.0.get(name));
    let filter =
        ExternalFilter { name, label, tag, updated_from: time("fromUpdatedAt")?, updated_before: time("toUpdatedAt")? };
    let page = query.number("page")?.unwrap_or(1);
    let limit = query.number("limit")?.unwrap_or(PageRequest::default().limit);
    if page < 1 {
        return Err(Error::invalid("page", "Use 1 or more.").into());
    }
    let found = member.outlines(&filter, &PageRequest::numbered(page, limit)).await?;
    let outline = |Outline { name, versions, labels, tags, updated_at, config }| LangfuseOutline {
        name,
        r#type: "text",
        versions,
        labels,
        tags,
        last_updated_at: updated_at,
        last_config: parsed(&config),
    };
    let total_items = found.total.unwrap_or_default();
    Ok(Json(LangfuseList {
        data: found.map(outline).items,
        meta: LangfusePage { page, limit, total_items, total_pages: (total_items + limit - 1) / limit },
    }))
}

/// What `auth_check()` calls.
pub async fn projects(caller: Caller) -> Answer<LangfuseProjects> {
    let AsMember(member) = caller?;
    let named = LangfuseNamed { id: member.organization().id, name: member.organization().name.clone() };
    Ok(Json(LangfuseProjects {
        data: vec![LangfuseProject { project: named.clone(), organization: named, metadata: serde_json::json!({}) }],
    }))
}

fn parsed(config: &str) -> Value {
    serde_json::from_str(config).unwrap_or_default()
}

impl From<Error> for LangfuseError {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl From<ApiError> for LangfuseError {
    fn from(ApiError(error): ApiError) -> Self {
        Self(error)
    }
}

impl IntoResponse for LangfuseError {
    fn into_response(self) -> Response {
        let code = self.0.code();
        let error = match code {
            ErrorCode::Unauthorized => "UnauthorizedError",
            ErrorCode::Forbidden => "ForbiddenError",
            ErrorCode::NotFound => "LangfuseNotFoundError",
            ErrorCode::Internal | ErrorCode::Unavailable => "InternalServerError",
            _ => "InvalidRequestError",
        };
        let status = StatusCode::from_u16(code.http_status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let retry_after = self.0.retry_after_seconds().map(|seconds| [(header::RETRY_AFTER, seconds)]);
        (status, retry_after, Json(LangfuseProblem { message: self.0.to_string(), error })).into_response()
    }
}
