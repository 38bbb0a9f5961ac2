//! Reads a stream of server-sent events, each of which is one line of JSON.

use domain::ErrorCode;
use js_sys::{Reflect, Uint8Array};
use serde::de::DeserializeOwned;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{AbortSignal, ReadableStreamDefaultReader};

use crate::{answer::Failure, locale};

pub struct Events {
    reader: ReadableStreamDefaultReader,
    unread: Vec<u8>,
}

impl Events {
    pub async fn post(url: &str, body: JsValue, stop: Option<&AbortSignal>) -> Result<Self, Failure> {
        let exchange = async {
            let response = gloo_net::http::Request::post(url).abort_signal(stop).body(body).ok()?.send().await.ok()?;
            if !response.ok() {
                return serde_json::from_str(&response.text().await.ok()?).ok().map(Err);
            }
            Some(Ok(Self { reader: response.body()?.get_reader().unchecked_into(), unread: Vec::new() }))
        };
        exchange.await.unwrap_or_else(|| Err(Failure::unreachable()))
    }

    /// Every stream ends with an event that says so, and to go on past that is a failure like a lost connection.
    pub async fn next<Event: DeserializeOwned>(&mut self) -> Result<Event, Failure> {
        loop {
            let line = self.line().await.ok_or_else(Failure::unreachable)?;
            if let Some(json) = line.strip_prefix(b"data:") {
                return serde_json::from_slice(json)
                    .map_err(|_| Failure::outdated(ErrorCode::Validation, locale::current()));
            }
        }
    }

    async fn line(&mut self) -> Option<Vec<u8>> {
        loop {
            if let Some(end) = self.unread.iter().position(|byte| *byte == b'\n') {
                return Some(self.unread.drain(..=end).collect());
            }
            let read = JsFuture::from(self.reader.read()).await.ok()?;
            let bytes: Uint8Array = Reflect::get(&read, &"value".into()).ok()?.dyn_into().ok()?;
            self.unread.extend(bytes.to_vec());
        }
    }
}
