//! The API's OpenAPI description, built from the table of routes and the types that they take and give.

use std::sync::LazyLock;

use axum::{Json, http::Method};
use domain::{Language, PromptKind, Status, Timestamp, Word, limits};
use service::library::Sort;
use utoipa::{
    PartialSchema, ToSchema,
    openapi::{
        AllOfBuilder, ArrayBuilder, ComponentsBuilder, ContentBuilder, HttpMethod, Info, ObjectBuilder, OneOfBuilder,
        OpenApi, OpenApiBuilder, Paths, Ref, RefOr, Required, ResponseBuilder, Schema, SecurityRequirement, Type,
        path::{OperationBuilder, ParameterBuilder, ParameterIn},
        request_body::RequestBodyBuilder,
        security::{ApiKey, ApiKeyValue, Http, HttpAuthScheme, SecurityScheme},
    },
};

use super::{
    LANGFUSE_PREFIX, Route,
    envelope::{InviteRefusal, Problem},
    langfuse::LangfuseProblem,
    paging::PageInfo,
    prompts::Fields,
    table,
};

pub const PATH: &str = "/api/openapi.json";
const JSON: &str = "application/json";
const BYTES: &str = "application/octet-stream";

pub async fn serve() -> Json<&'static OpenApi> {
    static DESCRIPTION: LazyLock<OpenApi> = LazyLock::new(build_description);
    Json(&DESCRIPTION)
}

fn build_description() -> OpenApi {
    let mut paths = Paths::new();
    let mut components = ComponentsBuilder::new();
    for Endpoint { route, operation, schemas, body } in table::endpoints() {
        let method = match route.method {
            Method::POST => HttpMethod::Post,
            Method::PUT => HttpMethod::Put,
            Method::PATCH => HttpMethod::Patch,
            Method::DELETE => HttpMethod::Delete,
            _ => HttpMethod::Get,
        };
        let json = |body: RefOr<Schema>| {
            RequestBodyBuilder::new().content(JSON, ContentBuilder::new().schema(Some(body)).build())
        };
        let operation =
            body.into_iter().fold(operation, |operation, body| operation.request_body(Some(json(body).build())));
        paths.add_path_operation(route.path.replace('*', ""), vec![method], operation);
        components = components.schemas_from_iter(schemas);
    }
    let components = components
        .security_scheme("token", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)))
        .security_scheme("keys", SecurityScheme::Http(Http::new(HttpAuthScheme::Basic)))
        .security_scheme(
            "cookie",
            SecurityScheme::ApiKey(ApiKey::Cookie(ApiKeyValue::new(app::visit::SESSION_COOKIE))),
        );
    OpenApiBuilder::new()
        .info(Info::new("Promptshelf", env!("CARGO_PKG_VERSION")))
        .paths(paths)
        .components(Some(components.build()))
        .build()
}

pub struct Endpoint {
    pub route: Route,
    operation: OperationBuilder,
    body: Option<RefOr<Schema>>,
    /// The named schemas that it refers to.
    schemas: Vec<(String, RefOr<Schema>)>,
}

impl Endpoint {
    pub fn new(route: Route, tag: &str, handler: &str, summary: &str) -> Self {
        let path = route.path;
        let is_langfuse = route.path.starts_with(LANGFUSE_PREFIX);
        let ways_in = [if is_langfuse { "keys" } else { "cookie" }, "token"]
            .map(|name| SecurityRequirement::new(name, Vec::<String>::new()));
        let operation = OperationBuilder::new()
            .tag(tag)
            .operation_id(Some(handler.replace("::", "_")))
            .summary(Some(summary))
            .securities(Some(ways_in));
        let mut endpoint = Self { route, operation, body: None, schemas: Vec::new() };
        for name in path.split('/').filter_map(|part| part.strip_prefix('{')?.strip_suffix('}')) {
            endpoint = endpoint.parameter(name.trim_start_matches('*'), ParameterIn::Path, true);
        }
        let refusal = match is_langfuse {
            true => endpoint.named::<LangfuseProblem>(),
            false => object([("data", null()), ("error", endpoint.named::<Problem>())]),
        };
        let refusal = match ["/api/auth/signup", "/api/invites/redeem"].contains(&path) {
            true => {
                Schema::OneOf(OneOfBuilder::new().item(refusal).item(endpoint.named::<InviteRefusal>()).build()).into()
            }
            false => refusal,
        };
        endpoint.answers("4XX", "Refused; the message says why", Some(refusal.clone())).answers(
            "5XX",
            "The server failed, or its database is busy",
            Some(refusal),
        )
    }

    /// Needs no sign-in.
    pub fn open(self) -> Self {
        Self { operation: self.operation.securities(Some([SecurityRequirement::default()])), ..self }
    }

    /// Refuses tokens.
    pub fn cookie(self) -> Self {
        let cookie = SecurityRequirement::new("cookie", Vec::<String>::new());
        Self { operation: self.operation.securities(Some([cookie])), ..self }
    }

    /// Names with spaces between them. One that ends in `!` is required.
    pub fn query(self, names: &str) -> Self {
        names.split(' ').fold(self, |endpoint, name| {
            endpoint.parameter(name.trim_end_matches('!'), ParameterIn::Query, name.ends_with('!'))
        })
    }

    /// Elsewhere `status` is a prompt's.
    pub fn suggestion_status(self) -> Self {
        let words = domain::SuggestionStatus::ALL.iter().map(|status| status.as_str()).chain(["all"]);
        let schema = ObjectBuilder::new().schema_type(Type::String).enum_values(Some(words));
        let parameter = ParameterBuilder::new().name("status").parameter_in(ParameterIn::Query).schema(Some(schema));
        Self { operation: self.operation.parameter(parameter), ..self }
    }

    pub fn takes<T: ToSchema>(mut self) -> Self {
        Self { body: Some(self.named::<T>()), ..self }
    }

    /// Fields of the body that this route cannot do without.
    pub fn needs(self, names: &str) -> Self {
        let needed = object(
            names
                .split(' ')
                .map(|name| (name, ObjectBuilder::new().schema_type(Type::String).min_length(Some(1)).into())),
        );
        Self {
            body: self.body.map(|body| Schema::AllOf(AllOfBuilder::new().item(body).item(needed).build()).into()),
            ..self
        }
    }

    pub fn takes_bytes(self) -> Self {
        let body = RequestBodyBuilder::new().content(BYTES, ContentBuilder::new().build()).build();
        Self { operation: self.operation.request_body(Some(body)), ..self }
    }

    pub fn gives_bytes(self) -> Self {
        let response = ResponseBuilder::new().description("The content").content(BYTES, ContentBuilder::new().build());
        Self { operation: self.operation.response("200", response), ..self }
    }

    pub fn bare_created<T: ToSchema>(mut self) -> Self {
        let schema = self.named::<T>();
        self.answers("201", "Made", Some(schema))
    }

    pub fn bare<T: ToSchema>(mut self) -> Self {
        let schema = self.named::<T>();
        self.answers("200", "Done", Some(schema))
    }

    pub fn data<T: ToSchema>(self) -> Self {
        self.enveloped::<T>("200", |schema| schema)
    }

    pub fn created<T: ToSchema>(self) -> Self {
        self.enveloped::<T>("201", |schema| schema)
    }

    pub fn all<T: ToSchema>(self) -> Self {
        self.enveloped::<T>("200", array)
    }

    pub fn map<T: ToSchema>(self) -> Self {
        self.enveloped::<T>("200", |schema| ObjectBuilder::new().additional_properties(Some(schema)).into())
    }

    pub fn page<T: ToSchema>(mut self) -> Self {
        let schema =
            object([("data", array(self.named::<T>())), ("error", null()), ("page", self.named::<PageInfo>())]);
        let endpoint = self
            .query("limit offset cursor page size")
            .parameter("Range", ParameterIn::Header, false)
            .parameter("Prefer", ParameterIn::Header, false);
        endpoint.answers("200", "A page", Some(schema.clone())).answers(
            "206",
            "The rows that Range asked for",
            Some(schema),
        )
    }

    pub fn no_content(self) -> Self {
        self.answers("204", "Done", None)
    }

    pub fn cached(self) -> Self {
        self.parameter("If-None-Match", ParameterIn::Header, false).answers("304", "It still has this ETag", None)
    }

    fn enveloped<T: ToSchema>(mut self, status: &str, wrap: fn(RefOr<Schema>) -> RefOr<Schema>) -> Self {
        let schema = object([("data", wrap(self.named::<T>())), ("error", null())]);
        self.answers(status, "Done", Some(schema))
    }

    fn answers(self, status: &str, description: &str, schema: Option<RefOr<Schema>>) -> Self {
        let content = schema.map(|schema| ContentBuilder::new().schema(Some(schema)).build());
        let response = content
            .into_iter()
            .fold(ResponseBuilder::new().description(description), |response, content| response.content(JSON, content));
        Self { operation: self.operation.response(status, response), ..self }
    }

    fn parameter(self, name: &str, place: ParameterIn, is_required: bool) -> Self {
        let (schema, description) = parameter_schema(name);
        let required = if is_required { Required::True } else { Required::False };
        let parameter = ParameterBuilder::new()
            .name(name)
            .parameter_in(place)
            .required(required)
            .schema(Some(schema))
            .description(description);
        Self { operation: self.operation.parameter(parameter), ..self }
    }

    fn named<T: ToSchema>(&mut self) -> RefOr<Schema> {
        self.schemas.push((T::name().into_owned(), T::schema()));
        T::schemas(&mut self.schemas);
        Ref::from_schema_name(T::name()).into()
    }
}

/// A parameter means the same on every route.
fn parameter_schema(name: &str) -> (RefOr<Schema>, Option<&'static str>) {
    let text = ObjectBuilder::new().schema_type(Type::String);
    let number = ObjectBuilder::new().schema_type(Type::Integer);
    let (schema, description) = match name {
        "org" => (
            text,
            Some("A slug or an id. With a cookie it defaults to the first organization, and a token has its own"),
        ),
        "id" | "org_id" | "prompt" | "collection" | "segment" | "collection_id" | "segment_id" => {
            (text, Some("An id, or where there is one a slug"))
        }
        "limit" | "size" => (number.minimum(Some(1)).maximum(Some(limits::PAGE_ROWS)), Some("50 by default")),
        "offset" => (number.minimum(Some(0)), None),
        "n" | "version" | "page" => (number.minimum(Some(1)), None),
        "cursor" => (text, Some("The `next_cursor` of the page before")),
        "q" => (text, Some("The ranked search. Each hit has a `snippet`")),
        "search" => (text.max_length(Some(limits::SEARCH_CHARS)), Some("Each word must begin a word of what is found")),
        "language" => (one_of::<Language>(), Some("Only prompts with a title and a body in it")),
        "kind" => (one_of::<PromptKind>(), Some("With none, every kind")),
        "sort" => (one_of::<Sort>(), None),
        "status" => (one_of::<Status>(), Some("Archived prompts show only when asked for")),
        "fields" => (one_of::<Fields>(), Some("`summary` gives previews in place of bodies")),
        "resolve" => {
            (ObjectBuilder::new().schema_type(Type::Boolean), Some("With false, includes stay as they are written"))
        }
        "pull" => (ObjectBuilder::new().schema_type(Type::Boolean), Some("Counts each whole prompt as downloaded")),
        "hashes" => {
            (ObjectBuilder::new().schema_type(Type::Boolean), Some("Gives each prompt's `hash` in place of its text"))
        }
        "ids" => (text, Some("Only these prompts: up to 200 ids or slugs, with commas between them")),
        "publish" | "prune" | "force" | "dry_run" | "skip_refused" => {
            (ObjectBuilder::new().schema_type(Type::Boolean), Some("As the flag of `import`"))
        }
        "map" => (text, Some("`HEADER=FIELD`, as the flag of `import`. It may be repeated")),
        "permanent" => (ObjectBuilder::new().schema_type(Type::Boolean), Some("Erase it and all its versions")),
        "Range" => (text.pattern(Some("^(items=)?[0-9]+-[0-9]*$")), Some("The first and the last row, from 0")),
        "Prefer" => (text, Some("`count=exact` counts the whole list")),
        "fromUpdatedAt" | "toUpdatedAt" => return (Timestamp::schema(), None),
        _ => (text, None),
    };
    (schema.into(), description)
}

fn one_of<W: Word>() -> ObjectBuilder {
    ObjectBuilder::new().schema_type(Type::String).enum_values(Some(W::ALL.iter().map(|word| word.as_str())))
}

fn object<'a>(fields: impl IntoIterator<Item = (&'a str, RefOr<Schema>)>) -> RefOr<Schema> {
    fields
        .into_iter()
        .fold(ObjectBuilder::new(), |object, (name, schema)| object.property(name, schema).required(name))
        .into()
}

fn array(items: RefOr<Schema>) -> RefOr<Schema> {
    ArrayBuilder::new().items(items).into()
}

fn null() -> RefOr<Schema> {
    ObjectBuilder::new().schema_type(Type::Null).into()
}
