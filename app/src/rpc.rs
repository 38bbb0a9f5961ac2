//! Calling server functions, and what they answer.

use std::pin::Pin;

use domain::{ErrorCode, link::Params};
use leptos::{
    prelude::{FromServerFnError, ServerFnErrorErr},
    server_fn::{ServerFn, codec::JsonEncoding},
};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::viewer::tr;

/// A [`domain::Error`] on its way to a page, in that page's language.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    pub code: ErrorCode,
    pub message: String,
    /// A message for each field that is at fault.
    pub details: Params,
    pub retry_after: Option<u32>,
}

impl Failure {
    pub fn new(code: ErrorCode, message: &str) -> Self {
        Self { code, message: message.to_owned(), details: Params::default(), retry_after: None }
    }

    #[cfg(feature = "ssr")]
    pub fn translated(error: &domain::Error, language: domain::Locale) -> Self {
        let details = error
            .fields()
            .iter()
            .fold(Params::default(), |all, (field, message)| all.with(field, &message.get(language)));
        Self {
            details,
            retry_after: error.retry_after_seconds(),
            ..Self::new(error.code(), &error.phrase().get(language))
        }
    }

    fn unreachable() -> Self {
        let message = tr(
            "The server did not answer. Check your connection and try again.",
            "Serwer nie odpowiada. Sprawdź połączenie i spróbuj ponownie.",
        );
        Self::new(ErrorCode::Unavailable, message)
    }
}

#[cfg(feature = "ssr")]
impl From<domain::Error> for Failure {
    fn from(error: domain::Error) -> Self {
        Self::translated(&error, crate::visit::current().map(|visit| visit.locale).unwrap_or_default())
    }
}

impl FromServerFnError for Failure {
    type Encoder = JsonEncoding;

    fn from_server_fn_error(_cause: ServerFnErrorErr) -> Self {
        Self::new(ErrorCode::Validation, "The server could not read this request. Reload the page and try again.")
    }
}

/// What a page does after a change succeeded.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Done {
    /// For the toast.
    pub message: String,
    /// Where to go next. With none, the page stays and loads its data again.
    pub next: Option<String>,
    /// Whether to load `next` as a new document, since the viewer has changed.
    pub afresh: bool,
    /// A new token, which is shown this once and never put in an address.
    pub secret: Option<String>,
    /// The language to change to.
    pub language: Option<domain::Language>,
}

#[cfg(feature = "ssr")]
impl Done {
    pub fn saying(message: impl Into<String>) -> Self {
        Self { message: message.into(), ..Self::default() }
    }

    pub fn then(self, next: String) -> Self {
        Self { next: Some(next), ..self }
    }

    pub fn afresh(next: impl Into<String>) -> Self {
        Self { next: Some(next.into()), afresh: true, ..Self::default() }
    }
}

/// The hidden field by which a form that is posted to its own page, with no wasm, names its server function.
pub const ENDPOINT_FIELD: &str = "_endpoint";

/// The JSON body that every server function takes.
pub fn request_body(params: &Params) -> String {
    // An encoded query holds nothing that JSON would escape.
    format!(r#"{{"params":"{}"}}"#, params.encode())
}

pub(crate) type JsonFuture = Pin<Box<dyn Future<Output = Result<String, Failure>> + Send>>;

/// Runs `F` and gives its answer as JSON: directly on the server, and over HTTP in the browser.
pub(crate) fn fetch_json<F>(params: Params) -> JsonFuture
where
    F: ServerFn<Error = Failure, Output: Serialize> + From<Params> + 'static,
{
    #[cfg(feature = "ssr")]
    return Box::pin(async move {
        let answer = F::from(params).run_body().await?;
        serde_json::to_string(&answer).map_err(|_| domain::Error::Internal.into())
    });
    #[cfg(not(feature = "ssr"))]
    Box::pin(send_wrapper::SendWrapper::new(post(F::PATH.to_owned(), params)))
}

pub(crate) async fn call<T: DeserializeOwned>(endpoint: &str, params: Params) -> Result<T, Failure> {
    parse(&post(endpoint.to_owned(), params).await?)
}

pub(crate) fn parse<T: DeserializeOwned>(json: &str) -> Result<T, Failure> {
    serde_json::from_str(json).map_err(|_| {
        let message = tr("This page is out of date. Reload it.", "Ta strona jest nieaktualna. Odśwież ją.");
        Failure::new(ErrorCode::Internal, message)
    })
}

async fn post(endpoint: String, params: Params) -> Result<String, Failure> {
    let unreachable = Failure::unreachable();
    let exchange = async {
        let request = gloo_net::http::Request::post(&endpoint).header("Content-Type", "application/json");
        let response = request.body(request_body(&params)).ok()?.send().await.ok()?;
        let text = response.text().await.ok()?;
        Some(if response.ok() { Ok(text) } else { Err(serde_json::from_str(&text).ok()?) })
    };
    exchange.await.unwrap_or(Err(unreachable))
}
