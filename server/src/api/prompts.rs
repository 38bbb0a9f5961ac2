use axum::{
    http::{HeaderMap, StatusCode, header},
    response::IntoResponse,
};
use domain::{Error, PromptText, Reference, Result, TextSummary, words};
use service::catalog::PromptFilter;
use sha2::{Digest, Sha256};

use super::{
    envelope::{ApiResult, ok},
    extract::{AsMember, Id, Query},
    paging::Paging,
    shapes::PromptJson,
};

words! {
    pub enum Fields {
        All = "all",
        Summary = "summary",
    }
}

pub async fn list(AsMember(member): AsMember, query: Query, Paging(paging): Paging) -> ApiResult {
    let filter = filter(&query)?;
    Ok(paging.respond(match query.word("fields")? {
        Some(Fields::Summary) => member.prompts::<TextSummary>(&filter, &paging.request).await?.map(PromptJson::from),
        _ => member.prompts::<PromptText>(&filter, &paging.request).await?.map(PromptJson::from),
    }))
}

pub async fn get(AsMember(member): AsMember, Id(prompt): Id, headers: HeaderMap) -> ApiResult {
    let json =
        serde_json::to_vec(&ok(PromptJson::from(member.prompt(&prompt).await?)).0).map_err(|_| Error::Internal)?;
    let tag = format!("\"{:.32x}\"", Sha256::digest(&json));
    let known = headers.get_all(header::IF_NONE_MATCH).into_iter().filter_map(|value| value.to_str().ok());
    let is_known = known
        .flat_map(|list| list.split(','))
        .any(|known| ["*", &tag].contains(&known.trim().trim_start_matches("W/")));
    // Weak, because the same tag serves the compressed answer.
    let caching = [(header::ETAG, format!("W/{tag}")), (header::CACHE_CONTROL, "private, no-cache".to_owned())];
    Ok(match is_known {
        true => (StatusCode::NOT_MODIFIED, caching).into_response(),
        false => (caching, [(header::CONTENT_TYPE, "application/json")], json).into_response(),
    })
}

pub fn filter(query: &Query) -> Result<PromptFilter> {
    Ok(PromptFilter {
        collection: Reference::optional(query.0.get("collection_id")),
        segment: Reference::optional(query.0.get("segment_id")),
        tag: query.0.get("tag").to_owned(),
        search: query.0.get("search").to_owned(),
        language: query.word("language")?,
        sort: query.word("sort")?,
        ..PromptFilter::default()
    })
}
