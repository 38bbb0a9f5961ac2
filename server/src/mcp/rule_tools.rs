//! The Rules Builder for an assistant.

use domain::{Error, Result, Word};
use rmcp::model::{CallToolResult, ContentBlock, JsonObject, Tool};
use serde::Deserialize;
use serde_json::{Value, json};
use service::rules::{self, Dependency, Ecosystem, Manifest, Rulebook};

use super::tools::{tool, typed};

pub const LIST: &str = "list_rules";
pub const GET: &str = "get_rules";
const MOST_DEPENDENCIES: usize = 5_000;

#[derive(Deserialize)]
struct Get {
    #[serde(default)]
    dependencies: Vec<String>,
    ecosystem: Option<String>,
    #[serde(default)]
    ids: Vec<String>,
}

pub fn all() -> [Tool; 2] {
    let ecosystems: Vec<&str> = Ecosystem::ALL.iter().map(|ecosystem| ecosystem.as_str()).collect();
    let get = json!({
        "dependencies": { "type": "array", "items": { "type": "string" }, "description": "The project's packages, each with its version where you know it, such as express@4, django>=5.0 or org.springframework.boot@2.7. Add the language too, as in python@3.10. Advice for later versions is then left out." },
        "ecosystem": { "type": "string", "enum": ecosystems, "description": "Where they are from. It also brings the language's own rule." },
        "ids": { "type": "array", "items": { "type": "string" }, "description": "Further rules, by the ids that list_rules gave." },
    });
    [
        tool(
            LIST,
            "List rules",
            "Lists the coding rules that there are: the team's own first, then built-in ones for languages, frameworks and tools.",
            json!({}),
            &[],
        ),
        tool(
            GET,
            "Get the rules for a project",
            "Gives the text of the coding rules that a project's dependencies call for, the team's own first.",
            get,
            &[],
        ),
    ]
}

pub fn list(rulebook: &Rulebook) -> CallToolResult {
    let rules = rulebook.all().map(|rule| {
        json!({ "id": rule.id, "title": rule.title, "description": rule.description, "layer": rule.layer, "stack": rule.stack, "is_team_rule": rule.prompt_id.is_some() })
    });
    CallToolResult::structured(json!({ "rules": rules.collect::<Vec<Value>>() }))
}

pub async fn get(rulebook: &Rulebook, arguments: JsonObject) -> Result<CallToolResult> {
    let Get { dependencies, ecosystem, mut ids } = typed(arguments)?;
    if dependencies.len() > MOST_DEPENDENCIES {
        return Err(Error::invalid("dependencies", format!("Give at most {MOST_DEPENDENCIES}.")));
    }
    let stated = ecosystem.map(|word| Ecosystem::parse_field("ecosystem", &word)).transpose()?;
    let listing = |ecosystem: &Ecosystem| {
        let own = dependencies.iter().map(|given| Ecosystem::split(given.trim()));
        let own = own.filter(|(named, _)| named.or(stated).is_none_or(|named| named == *ecosystem));
        let name = if stated == Some(*ecosystem) { ecosystem.as_str() } else { "" };
        Manifest::listing(name.to_owned(), *ecosystem, own.map(|(_, given)| dependency(given)).collect())
    };
    let manifests: Vec<Manifest> = Ecosystem::ALL.iter().map(listing).collect();
    ids.extend(rules::suggestions(rulebook.all(), &manifests).iter().map(rules::Suggestion::choice));
    let text = match rulebook.exactly("ids", &ids)?.as_slice() {
        [] => format!("No rule is for these dependencies. {LIST} gives all that there are."),
        rules => rulebook.text(rules).await?,
    };
    Ok(CallToolResult::success(vec![ContentBlock::text(text)]))
}

/// Assistants pass on `react@19`, `django[argon2]>=5` or `group:artifact:2.7` as they find it.
fn dependency(given: &str) -> Dependency {
    let is_mavens = |place: usize| given[place..].starts_with(':') && given[..place].contains(':');
    let end = given.char_indices().skip(1).find(|(place, c)| "@=<>~^![ ".contains(*c) || is_mavens(*place));
    let (name, rest) = given.split_at(end.map_or(given.len(), |(end, _)| end));
    Dependency::new(name, rest.split(';').next().unwrap_or_default().trim_start_matches(['@', ':']))
}
