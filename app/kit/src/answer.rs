//! What server functions answer, besides a page's data.

use domain::{ErrorCode, Locale, link::Params};
use leptos::{prelude::*, server_fn::codec::JsonEncoding};
use serde::{Deserialize, Serialize};

use crate::locale;

/// The hidden field by which a form that is posted to its own page, with no wasm, names its server function.
pub const ENDPOINT_FIELD: &str = "_endpoint";

/// A [`domain::Error`] on its way to a page, in that page's language.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    pub code: ErrorCode,
    pub message: String,
    /// A message for each field that is at fault.
    pub details: Params,
    pub retry_after: Option<u32>,
    /// The page is from another release than the server.
    pub is_outdated: bool,
}

impl Failure {
    pub fn new(code: ErrorCode, message: &str) -> Self {
        Self { code, message: message.to_owned(), details: Params::default(), retry_after: None, is_outdated: false }
    }

    pub fn outdated(code: ErrorCode, locale: Locale) -> Self {
        let message = texts::phrase!(common.outdated).get(locale);
        Self { is_outdated: true, ..Self::new(code, &message) }
    }

    pub fn unreachable() -> Self {
        Self::new(ErrorCode::Unavailable, t!(common.unreachable))
    }

    #[cfg(feature = "ssr")]
    pub fn translated(error: &domain::Error, locale: Locale) -> Self {
        let mut failure = Self::new(error.code(), &error.phrase().get(locale));
        failure.retry_after = error.retry_after_seconds();
        for (field, message) in error.fields() {
            failure.details = failure.details.with(&snake_case(field), &message.get(locale));
        }
        failure
    }
}

/// The service names a field as the REST API does, and forms name it as Rust does.
#[cfg(feature = "ssr")]
fn snake_case(field: &str) -> String {
    let mut name = String::new();
    for letter in field.chars() {
        name.extend(letter.is_ascii_uppercase().then_some('_'));
        name.push(letter.to_ascii_lowercase());
    }
    name
}

#[cfg(feature = "ssr")]
impl From<domain::Error> for Failure {
    fn from(error: domain::Error) -> Self {
        Self::translated(&error, locale::current())
    }
}

impl FromServerFnError for Failure {
    type Encoder = JsonEncoding;

    fn from_server_fn_error(cause: ServerFnErrorErr) -> Self {
        match cause {
            // Nothing came back, or a proxy's own error page did.
            ServerFnErrorErr::Request(_) | ServerFnErrorErr::Deserialization(_) if !cfg!(feature = "ssr") => {
                Self::unreachable()
            }
            _ => Self::outdated(ErrorCode::Validation, locale::current()),
        }
    }
}

/// What a page does after a change succeeded, with the wasm or without.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Done {
    /// For the toast.
    pub message: String,
    /// Where to go next. With none, the page stays and loads its data again.
    pub next: Option<String>,
    /// Whether to load `next` as a new document, since the viewer has changed.
    pub is_new_document: bool,
    /// A new token, which is shown this once and never put in an address. An empty one takes it off the page.
    pub secret: Option<String>,
}

#[cfg(feature = "ssr")]
impl Done {
    pub fn saying(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    pub fn then(self, next: impl Into<String>) -> Self {
        Self { next: Some(next.into()), ..self }
    }

    pub fn loading(next: impl Into<String>) -> Self {
        Self { next: Some(next.into()), is_new_document: true, ..Self::default() }
    }
}

/// One numbered page of a list.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Paged<T> {
    pub items: Vec<T>,
    pub paging: Paging,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Paging {
    /// From 1.
    pub number: i64,
    /// Of the whole list.
    pub total: i64,
}

impl Paging {
    pub const ROWS: i64 = 25;

    #[cfg(feature = "ssr")]
    pub fn request(number: u32) -> service::paging::PageRequest {
        service::paging::PageRequest::numbered(number.into(), Self::ROWS)
    }

    pub fn rows_before(self) -> i64 {
        (self.number - 1) * Self::ROWS
    }

    pub fn last(self) -> i64 {
        (self.total + Self::ROWS - 1) / Self::ROWS
    }
}

#[cfg(feature = "ssr")]
impl<T> Paged<T> {
    pub fn new<Found>(page: service::paging::Page<Found>, number: u32, row: impl FnMut(Found) -> T) -> Self {
        let paging = Paging { number: number.max(1).into(), total: page.total.unwrap_or_default() };
        Self { items: page.items.into_iter().map(row).collect(), paging }
    }
}

/// A number as it was typed. It is read on the server, so that a slip is shown beside its field.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct TypedNumber(String);

#[cfg(feature = "ssr")]
impl TypedNumber {
    /// An empty field gives none.
    pub fn optional(&self, field: &str) -> domain::Result<Option<i64>> {
        let not_a_number = |_| domain::Error::invalid(field, texts::phrase!(common.whole_number));
        Some(self.0.trim()).filter(|text| !text.is_empty()).map(str::parse).transpose().map_err(not_a_number)
    }

    pub fn required(&self, field: &str) -> domain::Result<i64> {
        domain::text::required(field, self.0.clone())?;
        Ok(self.optional(field)?.unwrap_or_default())
    }
}
