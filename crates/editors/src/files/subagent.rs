//! A subagent in each editor's format. Its tools keep limiting it: one that an editor lacks is left out, never widened.

use domain::{
    DetailsInput,
    editors::{Editor, SubagentStyle},
    split_globs,
};
use serde_json::{Map, Value, json};

use super::{Entry, front::Front, toml_text};
use crate::front_matter::{self, Field, yaml};

pub const CODEX_BODY_KEY: &str = "developer_instructions";
/// What a subagent can do, by each editor's name for it. An empty name is a tool that the editor lacks.
struct Tool {
    claude: &'static str,
    cline: &'static str,
    copilot: &'static str,
    gemini: &'static str,
    open_code: &'static str,
    roo: &'static str,
    windsurf: &'static str,
    /// Older names, and those of Copilot's single tools.
    also: &'static [&'static str],
    changes_things: bool,
}

const fn tool(names: [&'static str; 7], also: &'static [&'static str], changes_things: bool) -> Tool {
    let [claude, cline, copilot, gemini, open_code, roo, windsurf] = names;
    Tool { claude, cline, copilot, gemini, open_code, roo, windsurf, also, changes_things }
}

#[rustfmt::skip]
const TOOLS: [Tool; 8] = [
    tool(["Read", "read_files", "read", "read_file", "read", "read", "read"], &["read_many_files", "readFile"], false),
    tool(["Grep", "search_codebase", "search", "grep_search", "grep", "read", "grep"], &["search_file_content", "codebase"], false),
    tool(["Glob", "search_codebase", "search", "glob", "glob", "read", "glob"], &["LS", "list_directory", "codebase"], false),
    tool(["Edit", "editor", "edit", "replace", "edit", "edit", "edit"], &["MultiEdit", "editFiles"], true),
    tool(["Write", "editor", "edit", "write_file", "edit", "edit", "write"], &["createFile", "editFiles"], true),
    tool(["Bash", "run_commands", "execute", "run_shell_command", "bash", "command", "exec"], &["shell", "runCommands", "runInTerminal"], true),
    tool(["WebFetch", "fetch_web_content", "web", "web_fetch", "webfetch", "", ""], &["fetch"], false),
    tool(["WebSearch", "", "web", "google_web_search", "websearch", "", ""], &[], false),
];

impl Tool {
    /// Copilot writes one tool of a set as `set/tool`.
    fn is_called(&self, name: &str) -> bool {
        let names = [self.claude, self.cline, self.copilot, self.gemini, self.open_code, self.windsurf];
        let in_set = name.split_once('/').filter(|(set, _)| TOOLS.iter().any(|tool| tool.copilot == *set));
        let name = in_set.map_or(name, |(_, tool)| tool);
        names.iter().chain(self.also).any(|known| known.eq_ignore_ascii_case(name))
    }

    fn name_in(&self, style: SubagentStyle) -> &'static str {
        match style {
            SubagentStyle::Junie if self.claude == "WebFetch" => "",
            SubagentStyle::Claude | SubagentStyle::Junie | SubagentStyle::Codex | SubagentStyle::Cursor => self.claude,
            SubagentStyle::Cline => self.cline,
            SubagentStyle::Copilot => self.copilot,
            SubagentStyle::Gemini => self.gemini,
            SubagentStyle::OpenCode => self.open_code,
            SubagentStyle::Roo => self.roo,
            SubagentStyle::Windsurf => self.windsurf,
        }
    }
}

/// Takes a subagent's list of tools and its model out of its front matter, where its file has them, unless it has
/// others already.
pub fn take_own_fields(details: &mut DetailsInput) {
    let Some(stored) = details.front_matter.as_mut().filter(|_| details.kind.is_some_and(|kind| kind.has_tools()))
    else {
        return;
    };
    let mut fields = front_matter::stored_fields(stored);
    let mut take = |keys: [&str; 2], read: fn(&Field) -> Vec<String>| {
        let place = fields.iter().position(|field| keys.contains(&field.key.as_str()) && !read(field).is_empty());
        place.map(|place| read(&fields.remove(place))).unwrap_or_default()
    };
    if details.tools.as_ref().is_none_or(Vec::is_empty) {
        details.tools = Some(take(["tools", "allowed-tools"], listed));
    }
    if details.model.as_ref().is_none_or(String::is_empty) {
        details.model = Some(
            take(["model", "modelId"], |field| Vec::from_iter(field.value().as_str().map(str::to_owned))).concat(),
        );
    }
    *stored = front_matter::joined(&fields);
}

/// The reverse of [`take_own_fields`], for an export that has no other room for them.
pub fn as_front_matter(front_matter: &str, tools: &[String], model: &str) -> String {
    with_own_fields(Front::keeping(front_matter), Some(SubagentStyle::Gemini), tools, model).into_lines()
}

/// `tools` are by the names that the editor knows.
pub(super) fn with_own_fields(front: Front, style: Option<SubagentStyle>, tools: &[String], model: &str) -> Front {
    let front = match style {
        _ if tools.is_empty() => front,
        None | Some(SubagentStyle::Claude) => front.with("tools", tools.join(", ")),
        Some(SubagentStyle::Codex | SubagentStyle::Cursor) => front,
        Some(SubagentStyle::Windsurf) => front.with("allowed-tools", tools),
        Some(SubagentStyle::OpenCode) => {
            let allowed = tools.iter().map(|tool| (tool.clone(), json!("allow")));
            front.with("permission", Map::from_iter([("*".to_owned(), json!("deny"))].into_iter().chain(allowed)))
        }
        Some(_) => front.with("tools", tools),
    };
    front.with_text(if style == Some(SubagentStyle::Cline) { "modelId" } else { "model" }, model)
}

/// Whether its tools and other keys are in the words of `editor`. Several refuse a subagent with a key that they do not
/// know. With no editor of its own, it is taken to have Claude Code's.
pub(super) fn is_for(entry: &Entry, editor: &Editor) -> bool {
    entry.written_for().unwrap_or("claude") == editor.word
}

/// Whether its own editor keeps it from `tool` by another key than a list of the allowed ones.
fn is_denied(tool: &Tool, kept: &[Field]) -> bool {
    kept.iter().any(|field| match (field.key.as_str(), field.value()) {
        ("readonly", _) => tool.changes_things && field.word() == "true",
        ("sandbox_mode", _) => tool.changes_things && field.word() == "read-only",
        ("disallowedTools", _) => {
            listed(field).iter().any(|name| tool.is_called(name.split('(').next().unwrap_or(name)))
        }
        ("tools", Value::Array(allowed)) => allowed.is_empty(),
        ("tools" | "permission", Value::Object(verdicts)) => {
            let own = verdicts.iter().find(|(name, _)| tool.is_called(name)).map(|(_, verdict)| verdict);
            own.or(verdicts.get("*")).is_some_and(|verdict| *verdict != true && *verdict != "allow")
        }
        _ => false,
    })
}

fn listed(field: &Field) -> Vec<String> {
    match field.value() {
        Value::String(list) => split_globs(&list),
        Value::Array(items) => items.iter().filter_map(Value::as_str).map(str::to_owned).collect(),
        _ => Vec::new(),
    }
}

/// The tools that it may use, by the names of `editor`. With none it is not limited.
pub(super) fn tools_for(entry: &Entry, editor: &Editor, style: SubagentStyle, lost: &mut Vec<String>) -> Vec<String> {
    let given = &entry.details.tools;
    if is_for(entry, editor) {
        return given.clone();
    }
    let kept = front_matter::stored_fields(&entry.details.front_matter);
    let lists_none = given.is_empty() || given.iter().any(|name| name == "*");
    let is_allowed =
        |tool: &&Tool| (lists_none || given.iter().any(|name| tool.is_called(name))) && !is_denied(tool, &kept);
    let mut allowed: Vec<&Tool> = TOOLS.iter().filter(is_allowed).collect();
    if lists_none && allowed.len() == TOOLS.len() {
        return Vec::new();
    }
    allowed.retain(|tool| !tool.name_in(style).is_empty());
    let unknown = given.iter().filter(|name| !lists_none && allowed.iter().all(|tool| !tool.is_called(name)));
    let unknown: Vec<&str> = unknown.map(String::as_str).collect();
    if matches!(style, SubagentStyle::Codex | SubagentStyle::Cursor) {
        lost.push("its list of tools, since there a subagent is only read-only or not".to_owned());
    } else if !unknown.is_empty() {
        lost.push(format!("the tools {}", unknown.join(", ")));
    }
    if allowed.is_empty() {
        lost.push("that it may not read files, since an empty list would give it every tool".to_owned());
        allowed.push(&TOOLS[0]);
    }
    let mut names: Vec<String> = Vec::new();
    for tool in allowed {
        names.extend(Some(tool.name_in(style).to_owned()).filter(|name| !names.contains(name)));
    }
    names
}

/// For Roo it is one item of the list of custom modes.
pub(super) fn text(entry: &Entry, style: SubagentStyle, tools: &[String]) -> String {
    let is_read_only = !tools.is_empty()
        && TOOLS.iter().all(|tool| !tool.changes_things || tools.iter().all(|name| name != tool.claude));
    let front = Front::of(entry);
    let description = front.uncut(entry.summary());
    let front = front.with("name", entry.plain_name()).with("description", description.as_str());
    let front = with_own_fields(front, Some(style), tools, &entry.details.model);
    match style {
        SubagentStyle::Cursor if is_read_only => front.with("readonly", true).above(&entry.body),
        SubagentStyle::OpenCode if front.kept("mode").is_none() => front.with("mode", "subagent").above(&entry.body),
        SubagentStyle::Codex => {
            let front = if is_read_only { front.with("sandbox_mode", "read-only") } else { front };
            let body = (CODEX_BODY_KEY.to_owned(), entry.body.trim_start_matches('\n').into());
            toml_text::of(front_matter::to_object(&front.into_lines()).into_iter().chain([body]))
        }
        SubagentStyle::Roo => {
            let groups = if tools.is_empty() { json!(["read", "edit", "command", "mcp"]) } else { json!(tools) };
            let fields = [
                ("name", json!(entry.title)),
                ("whenToUse", json!(description)),
                ("roleDefinition", json!(entry.body.trim())),
                ("groups", groups),
            ];
            let lines: String = fields.iter().map(|(key, value)| yaml::entry(key, value)).collect();
            let indented: String = lines.lines().map(|line| format!("    {line}\n")).collect();
            format!("  - {}{indented}", yaml::entry("slug", &entry.plain_name().into()))
        }
        _ => front.above(&entry.body),
    }
}
