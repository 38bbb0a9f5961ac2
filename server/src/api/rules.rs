//! The Rules Builder, and the caller's saved choices in it.

use axum::{extract::Request, http::StatusCode};
use domain::{Word, editors::Editor, limits};
use serde::{Deserialize, Serialize};
use service::{
    paging::PageRequest,
    rules::{GivenManifest, RuleCollection, RuleCollectionInput, Suggestion},
    usage::Use,
};

use super::{
    admin_prompts,
    envelope::{ApiResult, Created, Data, created, ok},
    extract::{AsAdmin, Body, Caller, Id, Query},
    paging::Paging,
    shapes::PromptJson,
};

/// As many manifests as may come, with room for JSON's escapes.
const SUGGEST_BYTES: usize = limits::MANIFESTS * limits::MANIFEST_BYTES * 5 / 4;

#[derive(Deserialize, utoipa::ToSchema)]
pub struct SuggestRequest {
    manifests: Vec<GivenManifest>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Suggested {
    rules: Vec<Suggestion>,
}

#[derive(Deserialize, utoipa::ToSchema)]
pub struct BuildRequest {
    /// Their ids. `express@4` leaves out what holds only for a later version.
    rules: Vec<String>,
    /// One of the names that `pull --format` takes.
    editor: String,
    /// An editor with no folder for rules gets one file either way.
    single_file: Option<bool>,
    /// The files are only compared with those on a disk, which is no use of the rules.
    #[serde(default)]
    only_checking: bool,
    /// A file that has one of these as its `hash` comes with no content.
    #[serde(default)]
    known_hashes: Vec<String>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct Built {
    files: Vec<BuiltFile>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct BuiltFile {
    path: String,
    content: String,
    /// Of the content without the white space at its end.
    hash: String,
    /// Only for one that is past the editor's limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    warning: Option<String>,
}

pub async fn list(Caller(visit): Caller, Query(query): Query, Paging(mut paging): Paging) -> ApiResult {
    // To choose among rules one needs them all.
    if paging.request.limit == PageRequest::default().limit
        && !["limit", "size", "page"].iter().any(|name| query.has(name))
    {
        paging.request.limit = limits::PAGE_ROWS;
    }
    Ok(paging.respond(visit.rulebook(query.get("org")).await?.page(&paging.request)?))
}

pub async fn suggest(Caller(visit): Caller, Query(query): Query, request: Request) -> Data<Suggested> {
    let Body(SuggestRequest { manifests }) = Body::at_most(SUGGEST_BYTES, request).await?;
    Ok(ok(Suggested { rules: visit.rulebook(query.get("org")).await?.suggest(manifests).await? }))
}

pub async fn build(Caller(visit): Caller, Query(query): Query, Body(request): Body<BuildRequest>) -> Data<Built> {
    let editor = Editor::parse_field("editor", &request.editor)?;
    let rulebook = visit.rulebook(query.get("org")).await?;
    let rulebook = if request.only_checking { rulebook } else { rulebook.counted_as(Use::Download) };
    let rules = rulebook.exactly("rules", &request.rules)?;
    let files =
        rulebook.files(&rules, &editor, request.single_file.unwrap_or_default()).await?.into_iter().map(|file| {
            let hash = file.hash();
            BuiltFile {
                path: file.path,
                content: if request.known_hashes.contains(&hash) { String::new() } else { file.content },
                hash,
                warning: file.warning.map(|warning| warning.to_string()),
            }
        });
    Ok(ok(Built { files: files.collect() }))
}

pub async fn copy(AsAdmin(admin): AsAdmin, Id(rule): Id) -> Data<PromptJson> {
    admin_prompts::answer(&admin, admin.copy_built_in_rule(&rule.to_string()).await?).await
}

pub async fn collections(Caller(visit): Caller, Paging(paging): Paging) -> ApiResult {
    Ok(paging.respond(visit.user()?.rule_collections(&paging.request).await?))
}

pub async fn create_collection(
    Caller(visit): Caller,
    Body(input): Body<RuleCollectionInput>,
) -> Created<RuleCollection> {
    created(visit.user()?.create_rule_collection(&input).await?)
}

pub async fn update_collection(
    Caller(visit): Caller,
    Id(collection): Id,
    Body(input): Body<RuleCollectionInput>,
) -> Data<RuleCollection> {
    Ok(ok(visit.user()?.update_rule_collection(&collection, &input).await?))
}

pub async fn delete_collection(Caller(visit): Caller, Id(collection): Id) -> ApiResult<StatusCode> {
    visit.user()?.delete_rule_collection(&collection).await?;
    Ok(StatusCode::NO_CONTENT)
}
