//! The same library for clients that have only tools.

use domain::{Error, ErrorCode, Result};
use rmcp::{
    ErrorData,
    model::{CallToolResult, ContentBlock, JsonObject, Tool, ToolAnnotations},
};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::{Value, json};

use super::{FilteredLibrary, protocol_error};

const SEARCH: &str = "search_prompts";
const GET: &str = "get_prompt";
const USUAL_HITS: i64 = 10;
const MOST_HITS: i64 = 50;

#[derive(Deserialize)]
struct Search {
    query: String,
    limit: Option<i64>,
}

#[derive(Deserialize)]
struct Get {
    name: String,
    arguments: Option<JsonObject>,
}

pub fn all() -> Vec<Tool> {
    let tool = |name: &'static str, title: &str, description: &'static str, properties: Value, required: &str| {
        let schema = JsonObject::from_iter([
            ("type".to_owned(), json!("object")),
            ("properties".to_owned(), properties),
            ("required".to_owned(), json!([required])),
        ]);
        Tool::new(name, description, schema)
            .with_title(title)
            .with_annotations(ToolAnnotations::new().read_only(true).open_world(false))
    };
    let search = json!({
        "query": { "type": "string", "description": "The task in plain words, such as: prepare for a job interview. Not every word need match, and slips are forgiven. Quotes ask for a phrase, and a leading - excludes a word. Empty lists everything." },
        "limit": { "type": "integer", "minimum": 1, "maximum": MOST_HITS, "default": USUAL_HITS },
    });
    let get = json!({
        "name": { "type": "string", "description": "The name that search_prompts gave." },
        "arguments": { "type": "object", "additionalProperties": { "type": "string" }, "description": "Values for its variables. One left out takes its default, or stays as written." },
    });
    vec![
        tool(
            SEARCH,
            "Search prompts",
            "Finds the team's own prompts for a task. Describe the task in plain words, in English or Polish: a whole sentence works well. Gives the best matches first, each with its name, title and description. Pass a name to get_prompt for the text.",
            search,
            "query",
        ),
        tool(GET, "Get a prompt", "Gives the text of one prompt, with its variables filled in.", get, "name"),
    ]
}

/// A mistake in the arguments is the tool's result, as the protocol asks, so that the model can read it and try again.
pub async fn call(library: &FilteredLibrary, tool: &str, arguments: JsonObject) -> Result<CallToolResult, ErrorData> {
    let outcome = match tool {
        SEARCH => search(library, arguments).await,
        GET => get(library, arguments).await,
        _ => return Err(ErrorData::invalid_params(format!("No such tool. There are {SEARCH} and {GET}."), None)),
    };
    outcome.or_else(|error| match error.code() {
        ErrorCode::Internal | ErrorCode::Unavailable => Err(protocol_error(error)),
        _ => Ok(CallToolResult::error(vec![ContentBlock::text(error.to_string())])),
    })
}

async fn search(library: &FilteredLibrary, arguments: JsonObject) -> Result<CallToolResult> {
    let Search { query, limit } = typed(arguments)?;
    let hits = library.search(query, limit.unwrap_or(USUAL_HITS).clamp(1, MOST_HITS)).await?.into_iter().map(|prompt| {
        let texts = prompt.texts.readable();
        let text = texts.get(library.language);
        json!({ "name": prompt.slug, "title": text.title, "description": if text.description.is_empty() { &text.preview } else { &text.description }, "tags": prompt.tags })
    });
    Ok(CallToolResult::structured(json!({ "prompts": hits.collect::<Vec<Value>>() })))
}

async fn get(library: &FilteredLibrary, arguments: JsonObject) -> Result<CallToolResult> {
    let Get { name, arguments } = typed(arguments)?;
    Ok(CallToolResult::success(vec![ContentBlock::text(library.filled(&name, arguments).await?.1)]))
}

fn typed<T: DeserializeOwned>(arguments: JsonObject) -> Result<T> {
    serde_json::from_value(Value::Object(arguments)).map_err(|cause| Error::invalid("arguments", format!("{cause}.")))
}
