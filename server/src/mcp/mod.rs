//! The MCP server. It keeps no session, so any node can answer any request.

mod library;
mod rule_tools;
mod tools;

use std::sync::Arc;

use app::visit::Visit;
use axum::{
    Extension,
    body::Body,
    extract::Request,
    http::header,
    response::{IntoResponse, Response},
};
use domain::{
    Error, ErrorCode, PromptKind,
    chat::{self, Message, Speaker},
    limits,
    link::Params,
    template::Variable,
};
use library::FilteredLibrary;
use rmcp::{
    ErrorData, RoleServer, ServerHandler,
    model::{
        CacheScope, CallToolRequestParams, CallToolResponse, CompleteRequestParams, CompleteResult, CompletionInfo,
        GetPromptRequestParams, GetPromptResponse, GetPromptResult, Implementation, ListPromptsResult, ListToolsResult,
        PaginatedRequestParams, Prompt, PromptArgument, PromptMessage, Reference, Role, ServerCapabilities,
        ServerConfig,
    },
    service::RequestContext,
    transport::streamable_http_server::{
        StreamableHttpServerConfig, StreamableHttpService, session::never::NeverSessionManager,
    },
};

use crate::{api::ApiError, body::Incoming};

pub const RESOURCE_METADATA: &str = "/.well-known/oauth-protected-resource/mcp";
/// With the next, it bounds a list whatever its prompts hold. An argument that is not declared can still be given.
const MOST_ARGUMENTS: usize = 100;
/// Of an argument's name, and of its description.
const ARGUMENT_BYTES: usize = 2_000;

pub async fn handle(Extension(visit): Extension<Arc<Visit>>, request: Request) -> Response {
    let library = match FilteredLibrary::new(&visit, &Params::parse(request.uri().query().unwrap_or_default())).await {
        Ok(library) => library,
        Err(error) => return refusal(&visit, error),
    };
    // The Host check guards servers that trust whoever reaches them. Ours wants a token, and stands behind proxies.
    let config = StreamableHttpServerConfig::default()
        .with_legacy_session_mode(false)
        .with_json_response(true)
        .disable_allowed_hosts()
        .with_max_request_body_bytes(limits::REQUEST_BYTES);
    let service =
        StreamableHttpService::new(move || Ok(library.clone()), Arc::new(NeverSessionManager::default()), config);
    let (head, body) = request.into_parts();
    match async { Incoming::new(&head, body)?.json(limits::REQUEST_BYTES).await }.await {
        Ok(json) => service.handle(Request::from_parts(head, Body::from(json))).await.map(Body::new),
        Err(error) => ApiError(error).into_response(),
    }
}

/// One for want of a token tells the client where to get one.
pub fn refusal(visit: &Visit, error: Error) -> Response {
    let challenge = format!("Bearer resource_metadata=\"{}{RESOURCE_METADATA}\"", visit.public_url);
    let challenge = (error.code() == ErrorCode::Unauthorized).then_some([(header::WWW_AUTHENTICATE, challenge)]);
    (challenge, ApiError(error)).into_response()
}

impl ServerHandler for FilteredLibrary {
    fn get_info(&self) -> ServerConfig {
        ServerConfig::new(ServerCapabilities::builder().enable_completions().enable_prompts().enable_tools().build())
            .with_server_info(Implementation::new("promptshelf", env!("CARGO_PKG_VERSION")).with_title("Promptshelf"))
            .with_instructions(
                "The team's library of prompts, rules and skills. Find one with search_prompts, then read it with get_prompt, and a skill's files with read_skill_file.",
            )
    }

    async fn list_prompts(
        &self,
        request: Option<PaginatedRequestParams>,
        _: RequestContext<RoleServer>,
    ) -> Result<ListPromptsResult, ErrorData> {
        let cursor = request.and_then(|request| request.cursor);
        let page = self.page(cursor, |prompt| self.declare(prompt)).await.map_err(protocol_error)?;
        // Nothing may be cached past an unpublish, nor for another person.
        Ok(ListPromptsResult {
            next_cursor: page.next_cursor,
            ttl_ms: Some(0),
            cache_scope: Some(CacheScope::Private),
            ..ListPromptsResult::with_all_items(page.items)
        })
    }

    async fn get_prompt(
        &self,
        request: GetPromptRequestParams,
        _: RequestContext<RoleServer>,
    ) -> Result<GetPromptResponse, ErrorData> {
        let library::FilledPrompt { details, description, text } =
            self.filled(&request.name, request.arguments).await.map_err(protocol_error)?;
        let messages = match details.kind {
            PromptKind::Chat => chat::read(&text).into_iter().filter_map(protocol_message).collect(),
            _ => vec![PromptMessage::new_text(Role::User, text)],
        };
        Ok(GetPromptResult::new(messages).with_description(description).into())
    }

    async fn complete(
        &self,
        request: CompleteRequestParams,
        _: RequestContext<RoleServer>,
    ) -> Result<CompleteResult, ErrorData> {
        let Reference::Prompt(prompt) = request.r#ref else { return Ok(CompleteResult::default()) };
        let mut choices = self
            .choices(&prompt.name, &request.argument.name, &request.argument.value)
            .await
            .map_err(protocol_error)?;
        choices.truncate(CompletionInfo::MAX_VALUES);
        Ok(CompleteResult::new(CompletionInfo::new(choices).unwrap_or_default()))
    }

    async fn list_tools(
        &self,
        _: Option<PaginatedRequestParams>,
        _: RequestContext<RoleServer>,
    ) -> Result<ListToolsResult, ErrorData> {
        Ok(ListToolsResult {
            ttl_ms: Some(0),
            cache_scope: Some(CacheScope::Private),
            ..ListToolsResult::with_all_items(tools::all(self))
        })
    }

    async fn call_tool(
        &self,
        request: CallToolRequestParams,
        _: RequestContext<RoleServer>,
    ) -> Result<CallToolResponse, ErrorData> {
        tools::call(self, &request.name, request.arguments.unwrap_or_default()).await.map(Into::into)
    }
}

impl FilteredLibrary {
    fn declare(&self, prompt: &service::library::Prompt) -> Prompt {
        let variables = prompt.variables_in(self.language).into_iter();
        let arguments = variables
            .filter(|variable| variable.setting.name.len() <= ARGUMENT_BYTES)
            .take(MOST_ARGUMENTS)
            .map(argument);
        Prompt::new(&prompt.slug, Some(self.description(prompt)), Some(arguments.collect()))
            .with_title(&prompt.text(self.language).title)
    }

    fn description(&self, prompt: &service::library::Prompt) -> String {
        let text = prompt.text(self.language);
        if text.description.is_empty() { &text.title } else { &text.description }.clone()
    }
}

/// The protocol has no system role and no placeholders.
fn protocol_message(message: Message) -> Option<PromptMessage> {
    let Message::Said { role, content } = message else { return None };
    Some(PromptMessage::new_text(if role == Speaker::Assistant { Role::Assistant } else { Role::User }, content))
}

/// Only a variable that the text marks so is required, since one with no value takes its default or stays as written.
fn argument(Variable { setting, default, is_required, .. }: Variable) -> PromptArgument {
    let choices = (!setting.choices.is_empty()).then(|| format!("One of: {}.", setting.choices.join(", ")));
    let default = default.map(|default| format!("Default: {default}"));
    let parts: Vec<String> =
        [Some(setting.description), choices, default].into_iter().flatten().filter(|part| !part.is_empty()).collect();
    let told = parts.join(" ");
    let argument = PromptArgument::new(setting.name).with_required(is_required);
    match told.len() {
        0 => argument,
        1..=ARGUMENT_BYTES => argument.with_description(told),
        _ => argument.with_description(format!("{}…", &told[..told.floor_char_boundary(ARGUMENT_BYTES)])),
    }
}

fn protocol_error(error: Error) -> ErrorData {
    match error.code() {
        ErrorCode::Internal | ErrorCode::Unavailable => ErrorData::internal_error(error.to_string(), None),
        _ => ErrorData::invalid_params(error.to_string(), None),
    }
}
