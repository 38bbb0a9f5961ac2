//! The same library for clients that have only tools.

use domain::{Details, Error, ErrorCode, PromptKind, Result, Word};
use rmcp::{
    ErrorData,
    model::{CallToolResult, ContentBlock, JsonObject, Tool, ToolAnnotations},
};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::{Value, json};
use service::usage::Use;

use super::{FilteredLibrary, protocol_error, rule_tools};

const SEARCH: &str = "search_prompts";
const GET: &str = "get_prompt";
const READ: &str = "read_skill_file";
/// More would crowd out all else that an assistant holds.
const PIECE_BYTES: usize = 100_000;
const USUAL_HITS: i64 = 10;
const MOST_HITS: i64 = 50;

#[derive(Deserialize)]
struct Search {
    query: String,
    kind: Option<PromptKind>,
    limit: Option<i64>,
}

#[derive(Deserialize)]
struct Get {
    name: String,
    arguments: Option<JsonObject>,
}

#[derive(Deserialize)]
struct Read {
    name: String,
    path: String,
    #[serde(default)]
    offset: usize,
}

/// Each only reads.
pub fn tool(name: &'static str, title: &str, description: &'static str, properties: Value, required: &[&str]) -> Tool {
    let schema = JsonObject::from_iter([
        ("type".to_owned(), json!("object")),
        ("properties".to_owned(), properties),
        ("required".to_owned(), json!(required)),
    ]);
    Tool::new(name, description, schema)
        .with_title(title)
        .with_annotations(ToolAnnotations::new().read_only(true).open_world(false))
}

pub fn all(library: &FilteredLibrary) -> Vec<Tool> {
    let search = json!({
        "query": { "type": "string", "description": "The task in plain words, such as: prepare for a job interview. Not every word need match, and slips are forgiven. Quotes ask for a phrase, and a leading - excludes a word. Empty lists everything." },
        "kind": { "type": "string", "enum": PromptKind::ALL, "description": "Only this kind. A rule is a standing instruction for code, a skill a procedure that may come with files, and a subagent the instructions for an agent that is handed a task." },
        "limit": { "type": "integer", "minimum": 1, "maximum": MOST_HITS, "default": USUAL_HITS },
    });
    let get = json!({
        "name": { "type": "string", "description": "The name that search_prompts gave." },
        "arguments": { "type": "object", "additionalProperties": { "type": "string" }, "description": "Values for its variables. One left out takes its default, or stays as written." },
    });
    let read = json!({
        "name": { "type": "string", "description": "The skill's name." },
        "path": { "type": "string", "description": "One of the paths that get_prompt listed." },
        "offset": { "type": "integer", "minimum": 0, "default": 0, "description": "The byte to start at, for a long file." },
    });
    let own = [
        tool(
            SEARCH,
            "Search prompts",
            "Finds the team's own prompts, rules and skills for a task. Describe the task in plain words, in English or Polish: a whole sentence works well. Gives the best matches first, each with its name, kind, title and description. Pass a name to get_prompt for the text.",
            search,
            &["query"],
        ),
        tool(
            GET,
            "Get a prompt",
            "Gives the text of one prompt, rule or skill, with its variables filled in. It also tells when a rule applies, and lists a skill's files.",
            get,
            &["name"],
        ),
        tool(READ, "Read a skill's file", "Gives the text of one of a skill's files.", read, &["name", "path"]),
    ];
    own.into_iter().chain(rule_tools::all().into_iter().filter(|_| library.has_rules_builder)).collect()
}

/// A mistake in the arguments is the tool's result, as the protocol asks, so that the model can read it and try again.
pub async fn call(library: &FilteredLibrary, tool: &str, arguments: JsonObject) -> Result<CallToolResult, ErrorData> {
    let outcome = match tool {
        SEARCH => search(library, arguments).await,
        GET => get(library, arguments).await,
        READ => read(library, arguments).await,
        rule_tools::LIST if library.has_rules_builder => library.rulebook().await.map(|rules| rule_tools::list(&rules)),
        rule_tools::GET if library.has_rules_builder => {
            async { rule_tools::get(&library.rulebook().await?.counted_as(Use::Fetch), arguments).await }.await
        }
        _ => {
            let names: Vec<String> = all(library).into_iter().map(|tool| tool.name.into_owned()).collect();
            return Err(ErrorData::invalid_params(format!("No such tool. There are {}.", names.join(", ")), None));
        }
    };
    outcome.or_else(|error| match error.code() {
        ErrorCode::Internal | ErrorCode::Unavailable => Err(protocol_error(error)),
        _ => Ok(CallToolResult::error(vec![ContentBlock::text(error.to_string())])),
    })
}

async fn search(library: &FilteredLibrary, arguments: JsonObject) -> Result<CallToolResult> {
    let Search { query, kind, limit } = typed(arguments)?;
    let hits = library.search(query, kind, limit.unwrap_or(USUAL_HITS).clamp(1, MOST_HITS)).await?.into_iter().map(|prompt| {
        let texts = prompt.texts.readable();
        let text = texts.get(library.language);
        json!({ "name": prompt.slug, "kind": prompt.details.kind, "title": text.title, "description": if text.description.is_empty() { &text.preview } else { &text.description }, "tags": prompt.tags })
    });
    Ok(CallToolResult::structured(json!({ "prompts": hits.collect::<Vec<Value>>() })))
}

async fn get(library: &FilteredLibrary, arguments: JsonObject) -> Result<CallToolResult> {
    let Get { name, arguments } = typed(arguments)?;
    let filled = library.filled(&name, arguments).await?;
    Ok(CallToolResult::success(
        [filled.text].into_iter().chain(remark(&filled.details)).map(ContentBlock::text).collect(),
    ))
}

/// What an assistant needs besides the text.
fn remark(details: &Details) -> Option<String> {
    let files: Vec<String> =
        details.files.iter().map(|file| format!("- {} ({} bytes)", file.path, file.size)).collect();
    if !files.is_empty() {
        return Some(format!("This skill's files, which {READ} gives:\n{}", files.join("\n")));
    }
    if !details.tools.is_empty() {
        return Some(format!("This subagent may use only these tools: {}", details.tools.join(", ")));
    }
    let scope = (!details.globs.is_empty())
        .then(|| format!("This rule applies to files that match: {}", details.globs.join(", ")));
    details.always_apply.then(|| "This rule always applies.".to_owned()).or(scope)
}

async fn read(library: &FilteredLibrary, arguments: JsonObject) -> Result<CallToolResult> {
    let Read { name, path, offset } = typed(arguments)?;
    let not_text = |_| Error::invalid("path", "This file is not UTF-8 text. `promptshelf pull` writes it to disk.");
    let text = String::from_utf8(library.skill_file(&name, &path).await?).map_err(not_text)?;
    let start = text.floor_char_boundary(offset);
    let end = text.floor_char_boundary(start + PIECE_BYTES);
    let more = (end < text.len())
        .then(|| format!("The file has {} bytes. For more, call again with offset {end}.", text.len()));
    Ok(CallToolResult::success([text[start..end].to_owned()].into_iter().chain(more).map(ContentBlock::text).collect()))
}

pub fn typed<T: DeserializeOwned>(arguments: JsonObject) -> Result<T> {
    serde_json::from_value(Value::Object(arguments)).map_err(|cause| Error::invalid("arguments", format!("{cause}.")))
}
