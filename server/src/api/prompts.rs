use axum::{
    http::{HeaderMap, StatusCode, header},
    response::IntoResponse,
};
use domain::{
    Error, Language, Reference, Result, limits, phrase, serde_as_word,
    template::{Filled, Missing},
};
use futures_util::future::{self, Ready};
use headers::{ETag, HeaderMapExt, IfNoneMatch};
use serde::Deserialize;
use serde_json::Value;
use service::{
    library::{Pick, Prompt, PromptFilter},
    usage::Use,
};
use strum::{Display, IntoStaticStr, VariantArray};

use super::{
    envelope::{ApiResult, Data, ok},
    extract::{AsMember, Body, Id, Query},
    json::Written,
    paging::Paging,
    shapes::PromptJson,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Fields {
    All,
    Summary,
}

serde_as_word!(Fields);

pub async fn list(AsMember(member): AsMember, query: Query, Paging(paging): Paging) -> ApiResult {
    let filter = filter(&query)?;
    Ok(match query.word("fields")? {
        Some(Fields::Summary) => paging.respond(member.prompts(&filter, &paging.request).await?.map(PromptJson::from)),
        _ => {
            let page = member.full_prompts(&filter, &paging.request).await?;
            paging.respond_whole(page, listed(&query, move |prompt, kind| member.count(prompt, kind))?).await?
        }
    })
}

/// Shapes a list's prompts. Listing is no use of them, unless the caller says that it pulls them.
pub fn listed<Count: Fn(&Prompt, Use)>(
    query: &Query,
    count: Count,
) -> Result<impl Fn(Prompt) -> Ready<Result<PromptJson>> + use<Count>> {
    let is_pull = query.flag("pull")?;
    let wants_hashes = query.flag("hashes")?;
    Ok(move |prompt: Prompt| {
        if wants_hashes {
            return future::ok(PromptJson::from(prompt).into_hash());
        }
        if is_pull {
            count(&prompt, Use::Download);
        }
        future::ok(prompt.into())
    })
}

pub async fn get(AsMember(member): AsMember, Id(prompt): Id, query: Query, headers: HeaderMap) -> ApiResult {
    let prompt = member.pick_prompt(&prompt, &pick(&query)?).await?;
    member.count(&prompt, Use::Fetch);
    let mut json = Written::of(&ok(PromptJson::from(prompt)).0)?;
    // Weak, because the same tag serves the compressed answer.
    let tag: ETag = format!("W/\"{:.32}\"", json.sha256()?).parse().map_err(|_| Error::Internal)?;
    let mut response = match headers.typed_get::<IfNoneMatch>() {
        Some(known) if !known.precondition_passes(&tag) => StatusCode::NOT_MODIFIED.into_response(),
        _ => json.respond()?.into_response(),
    };
    response.headers_mut().typed_insert(tag);
    Ok(([(header::CACHE_CONTROL, "private, no-cache")], response).into_response())
}

#[derive(Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub struct RenderRequest {
    /// Objects and arrays are written as JSON. Null counts as no value.
    #[schema(value_type = Option<Object>)]
    variables: Option<serde_json::Map<String, Value>>,
    language: Option<Language>,
    missing: Option<Missing>,
}

pub async fn render(
    AsMember(member): AsMember,
    Id(prompt): Id,
    query: Query,
    Body(request): Body<RenderRequest>,
) -> Data<Filled> {
    let mut prompt = member.pick_prompt(&prompt, &pick(&query)?).await?;
    let values = as_text(request.variables);
    let filled =
        prompt.take_filled(request.language.unwrap_or_default(), values, request.missing.unwrap_or_default()).await?;
    member.count(&prompt, Use::Fetch);
    Ok(ok(filled))
}

pub fn as_text(values: Option<serde_json::Map<String, Value>>) -> std::collections::BTreeMap<String, String> {
    let text = |(name, value): (String, Value)| match value {
        Value::Null => None,
        Value::String(text) => Some((name, text)),
        other => Some((name, other.to_string())),
    };
    values.into_iter().flatten().filter_map(text).collect()
}

pub fn pick(query: &Query) -> Result<Pick> {
    Pick::new(query.number("version")?, query.0.optional("label"))
}

pub fn filter(query: &Query) -> Result<PromptFilter> {
    let language: Option<Language> = query.word("language")?;
    Ok(PromptFilter {
        collection: either(query, "collection", "collection_id")?,
        segment: either(query, "segment", "segment_id")?,
        prompts: named(query)?,
        kind: query.word("kind")?,
        tag: query.0.get("tag").to_owned(),
        query: query.0.get("q").to_owned(),
        search: query.0.get("search").to_owned(),
        language,
        reader: language.unwrap_or_default(),
        sort: query.word("sort")?,
        ..PromptFilter::default()
    })
}

fn named(query: &Query) -> Result<Vec<Reference>> {
    let most = limits::NAMED_PROMPTS;
    let prompts: Vec<Reference> = query.0.get("ids").split(',').filter_map(Reference::optional).collect();
    if prompts.len() > most { Err(Error::invalid("ids", phrase!(errors.too_many_items, most))) } else { Ok(prompts) }
}

/// A parameter that has two names.
fn either(query: &Query, name: &str, other_name: &str) -> Result<Option<Reference>> {
    match [name, other_name].map(|name| Reference::optional(query.0.get(name))) {
        [Some(one), Some(other)] if one != other => {
            Err(Error::invalid(name, format!("Give {name} or {other_name}, not both.")))
        }
        [one, other] => Ok(one.or(other)),
    }
}
