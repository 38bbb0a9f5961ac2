//! What handlers take from a request. Each refuses in the API's envelope.

use std::sync::Arc;

use app::visit::Visit;
use axum::{
    extract::{FromRequest, FromRequestParts, RawPathParams, Request},
    http::request::Parts,
};
use domain::{Error, Reference, Result, Word, limits, link::Params};
use serde::de::DeserializeOwned;
use service::{Admin, Member};

use super::ApiError;
use crate::body::Incoming;

/// Declares an extractor from a function of the request's head.
macro_rules! extractor {
    ($(#[$meta:meta])* $name:ident($value:ty) = |$parts:ident| $make:expr) => {
        $(#[$meta])*
        pub struct $name(pub $value);

        impl axum::extract::FromRequestParts<()> for $name {
            type Rejection = $crate::api::ApiError;

            async fn from_request_parts($parts: &mut axum::http::request::Parts, (): &()) -> Result<Self, Self::Rejection> {
                Ok(Self($make?))
            }
        }
    };
}
pub(super) use extractor;

extractor!(Caller(Arc<Visit>) = |parts| visit(parts).cloned());
extractor!(AsMember(Member) = |parts| member(parts));
extractor!(AsAdmin(Admin) = |parts| member(parts).and_then(Member::into_admin));
extractor!(AsOwner(service::Owner) = |parts| visit(parts).and_then(|visit| visit.user()?.owner()));
extractor!(Query(Params) = |parts| Ok::<Params, Error>(query(parts)));
extractor!(
    /// The path's `{id}`.
    Id(Reference) = |parts| path_part(parts, 0).await.map(|id| Reference::new(&id))
);
extractor!(SecondPathVariable(String) = |parts| path_part(parts, 1).await);

fn visit(parts: &Parts) -> Result<&Arc<Visit>> {
    parts.extensions.get().ok_or(Error::Internal)
}

pub fn query(parts: &Parts) -> Params {
    Params::parse(parts.uri.query().unwrap_or_default())
}

fn member(parts: &Parts) -> Result<Member> {
    let unknown = |_| Error::Unauthorized("Send a token as `Authorization: Bearer TOKEN`, or sign in.".into());
    let visit = visit(parts)?;
    visit.user().map_err(unknown)?;
    visit.member(&query(parts))
}

async fn path_part(parts: &mut Parts, index: usize) -> Result<String> {
    let variables =
        RawPathParams::from_request_parts(parts, &()).await.map_err(|_| Error::not_found("This path is not UTF-8."))?;
    variables.iter().nth(index).map(|(_, value)| value.to_owned()).ok_or(Error::Internal)
}

impl Query {
    pub fn word<W: Word>(&self, name: &str) -> Result<Option<W>> {
        self.0.optional(name).map(|word| W::parse_field(name, word)).transpose()
    }

    pub fn number(&self, name: &str) -> Result<Option<i64>> {
        self.0
            .optional(name)
            .map(|text| text.parse().map_err(|_| Error::invalid(name, "Use a whole number.")))
            .transpose()
    }

    pub fn flag(&self, name: &str) -> Result<bool> {
        match self.0.get(name).to_ascii_lowercase().as_str() {
            "true" | "1" => Ok(true),
            "false" | "0" | "" => Ok(false),
            _ => Err(Error::invalid(name, "Use true or false.")),
        }
    }

    pub fn reference(&self, name: &str) -> Result<Reference> {
        Reference::optional(self.0.get(name)).ok_or_else(|| Error::invalid(name, "Give this parameter."))
    }
}

/// A JSON object. No body at all counts as `{}`.
pub struct Body<T>(pub T);

impl<T: DeserializeOwned> FromRequest<()> for Body<T> {
    type Rejection = ApiError;

    async fn from_request(request: Request, (): &()) -> Result<Self, ApiError> {
        Self::at_most(limits::REQUEST_BYTES, request).await
    }
}

impl FromRequest<()> for Incoming {
    type Rejection = ApiError;

    async fn from_request(request: Request, (): &()) -> Result<Self, ApiError> {
        let (parts, body) = request.into_parts();
        Ok(Self::new(&parts, body)?)
    }
}

impl<T: DeserializeOwned> Body<T> {
    pub async fn at_most(most_bytes: usize, request: Request) -> Result<Self, ApiError> {
        let object = object(&Incoming::from_request(request, &()).await?.json(most_bytes).await?)?;
        Ok(Self(serde_path_to_error::deserialize(object).map_err(wrong_type)?))
    }
}

fn object(bytes: &[u8]) -> Result<serde_json::Value> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii();
    match serde_json::from_slice(if bytes.is_empty() { b"{}" } else { bytes }) {
        Ok(object @ serde_json::Value::Object(_)) => Ok(object),
        Ok(_) => Err(Error::invalid("body", "Send a JSON object.")),
        Err(cause) => Err(Error::invalid("body", format!("This is not valid JSON: {cause}."))),
    }
}

fn wrong_type(error: serde_path_to_error::Error<serde_json::Error>) -> Error {
    let path = error.path().to_string();
    let cause = error.inner().to_string();
    let missing = cause.strip_prefix("missing field `").map(|rest| rest.trim_end_matches('`'));
    match (missing, path.split(['.', '[']).next().filter(|field| !field.is_empty())) {
        (Some(field), _) => Error::invalid(field, "Give this field."),
        // serde's message may repeat the value, which can be long.
        (None, field) => Error::invalid(
            field.unwrap_or("body"),
            match cause.rsplit_once("expected ") {
                Some((start, known)) if start.starts_with("unknown field") => {
                    format!("There is no such field. Use {known}.")
                }
                Some((_, expected)) if expected.starts_with("struct") => "Send an object.".to_owned(),
                Some((_, "a sequence")) => "Send an array.".to_owned(),
                Some((_, "i64")) => "Send a whole number.".to_owned(),
                Some((_, expected)) => format!("Send {expected}."),
                None if cause.starts_with("duplicate") => format!("Send each field under one name: {cause}."),
                None => format!("Wrong value: {cause}."),
            },
        ),
    }
}
