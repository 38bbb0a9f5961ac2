//! Langfuse's prompt API. Its shapes are those of the `langfuse` package.

use axum::{
    extract::{Path, rejection::PathRejection},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use domain::{
    Error, ErrorCode, OrgId, Timestamp,
    chat::{self, Message},
};
use futures_util::{StreamExt, stream};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use service::{
    Member,
    library::{Config, LangfuseFilter, LangfuseText, NamedVersion, NewLangfuseVersion, Outline, Pick},
    paging::PageRequest,
    usage::Use,
};
use utoipa::{
    ToSchema,
    openapi::{Object, ObjectBuilder, Type, schema::SchemaType},
};

use super::{
    ApiError,
    extract::{AsAdmin, AsMember, Body, Query},
    json::{self, Json},
    prompts::pick,
};

pub const LANGFUSE_PREFIX: &str = "/api/public";

type Answer<T> = Result<Json<T>, LangfuseError>;
/// Taken as results, so that a refusal has Langfuse's shape too.
type Caller = Result<AsMember, ApiError>;
type Writer = Result<AsAdmin, ApiError>;
type Sent<T> = Result<Body<T>, ApiError>;
type Name = Result<Path<String>, PathRejection>;

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct LangfusePrompt {
    name: String,
    version: i64,
    r#type: &'static str,
    #[schema(schema_with = text_or_messages)]
    prompt: Value,
    #[schema(value_type = Value)]
    config: Config,
    labels: Vec<String>,
    tags: Vec<String>,
    commit_message: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct LangfuseNewVersion {
    name: String,
    /// `text` or `chat`.
    r#type: Option<String>,
    #[schema(schema_with = text_or_messages)]
    prompt: LangfuseText,
    config: Option<Value>,
    labels: Option<Vec<String>>,
    tags: Option<Vec<String>>,
    commit_message: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct LangfuseLabels {
    new_labels: Option<Vec<String>>,
    remove_labels: Option<Vec<String>>,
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
    #[schema(value_type = Value)]
    last_config: Config,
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

pub async fn get(caller: Caller, name: Name, query: Query) -> Answer<LangfusePrompt> {
    let AsMember(member) = caller?;
    let Path(name) = name.map_err(|_| Error::not_found("No such prompt."))?;
    // Asking for nothing is asking for production, so a program never gets a version on trial.
    let pick = Some(pick(&query)?).filter(|pick| *pick != Pick::Usual).unwrap_or(Pick::Production);
    let resolves = query.0.optional("resolve").is_none() || query.flag("resolve")?;
    let found = member.langfuse_prompt(&name, &pick, resolves).await?;
    member.count(&found.prompt, Use::Fetch);
    Ok(Json(found.into()))
}

pub async fn create(
    writer: Writer,
    sent: Sent<LangfuseNewVersion>,
) -> Result<(StatusCode, Json<LangfusePrompt>), LangfuseError> {
    let (AsAdmin(admin), Body(new)) = (writer?, sent?);
    if new.r#type.as_deref().unwrap_or(type_name(false)) != type_name(new.prompt.is_chat()) {
        return Err(Error::invalid("type", "Use text with a string, or chat with a list of messages.").into());
    }
    let version = NewLangfuseVersion {
        name: new.name,
        text: new.prompt,
        config: Config::new(&new.config.unwrap_or_default()),
        labels: new.labels.unwrap_or_default(),
        tags: new.tags,
        note: new.commit_message.unwrap_or_default(),
    };
    Ok((StatusCode::CREATED, Json(admin.create_langfuse_version(&version).await?.into())))
}

/// A name may hold slashes, so the version is cut from the end of the path here.
pub async fn relabel(writer: Writer, path: Name, sent: Sent<LangfuseLabels>) -> Answer<LangfusePrompt> {
    let (AsAdmin(admin), Body(labels)) = (writer?, sent?);
    let path = path.map(|Path(path)| path).unwrap_or_default();
    let named = path.rsplit_once("/versions/").and_then(|(name, version)| Some((name, version.parse().ok()?)));
    let (name, version) = named.ok_or_else(|| Error::not_found("The path must end in NAME/versions/NUMBER."))?;
    let [added, removed] = [labels.new_labels, labels.remove_labels].map(Option::unwrap_or_default);
    Ok(Json(admin.relabel_langfuse_version(name, version, &added, &removed).await?.into()))
}

pub async fn list(caller: Caller, query: Query) -> Result<Response, LangfuseError> {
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
        LangfuseFilter { name, label, tag, updated_from: time("fromUpdatedAt")?, updated_before: time("toUpdatedAt")? };
    let page = query.number("page")?.unwrap_or(1);
    let limit = query.number("limit")?.unwrap_or(PageRequest::default().limit);
    if page < 1 {
        return Err(Error::invalid("page", "Use 1 or more.").into());
    }
    let found = member.outlines(&filter, &PageRequest::numbered(page, limit)).await?;
    let total_items = found.total.unwrap_or_default();
    let meta = LangfusePage { page, limit, total_items, total_pages: (total_items + limit - 1) / limit };
    let rows = stream::iter(found.items).then(move |outline| with_config(member.clone(), outline));
    Ok(json::list(rows, &json!({ "meta": meta })).await?.0)
}

async fn with_config(member: Member, outline: Outline) -> Result<LangfuseOutline, Error> {
    let last_config = member.last_config(&outline).await?;
    let Outline { name, versions, labels, tags, updated_at, kind, .. } = outline;
    let r#type = type_name(kind.has_messages());
    Ok(LangfuseOutline { name, r#type, versions, labels, tags, last_updated_at: updated_at, last_config })
}

/// What `auth_check()` calls.
pub async fn projects(caller: Caller) -> Answer<LangfuseProjects> {
    let AsMember(member) = caller?;
    let named = LangfuseNamed { id: member.organization().id, name: member.organization().name.clone() };
    Ok(Json(LangfuseProjects {
        data: vec![LangfuseProject { project: named.clone(), organization: named, metadata: json!({}) }],
    }))
}

fn text_or_messages() -> Object {
    let description = "A text, or where `type` is `chat` a list of messages and placeholders";
    ObjectBuilder::new()
        .schema_type(SchemaType::from_iter([Type::String, Type::Array]))
        .description(Some(description))
        .build()
}

fn type_name(is_chat: bool) -> &'static str {
    if is_chat { "chat" } else { "text" }
}

impl From<NamedVersion> for LangfusePrompt {
    fn from(NamedVersion { prompt, name, labels, note }: NamedVersion) -> Self {
        let is_chat = prompt.details.kind.has_messages();
        let body = prompt.texts.en.body;
        let theirs = |message: Message| match message {
            Message::Placeholder { placeholder } => json!({ "type": "placeholder", "name": placeholder }),
            said => json!(said),
        };
        Self {
            name,
            version: prompt.version,
            r#type: type_name(is_chat),
            prompt: if is_chat { chat::read(&body).into_iter().map(theirs).collect() } else { body.into() },
            config: prompt.config,
            labels,
            tags: prompt.tags,
            commit_message: Some(note).filter(|note| !note.is_empty()),
        }
    }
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
