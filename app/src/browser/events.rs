//! Reads a stream of server-sent events, each of which is a set of parameters.

use domain::link::Params;
use js_sys::{Reflect, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{AbortSignal, ReadableStreamDefaultReader};

use crate::rpc::{self, Failure};

/// Posts `body`, gives each event to `on_event`, and ends with the last one's `finished` or `failed`.
pub async fn follow(
    url: &str,
    body: JsValue,
    stop: Option<&AbortSignal>,
    on_event: &dyn Fn(&Params),
) -> Result<String, String> {
    read(url, body, stop, on_event).await.unwrap_or_else(|| match stop.is_some_and(AbortSignal::aborted) {
        true => Ok("Stopped.".to_owned()),
        false => Err("The connection to this server was lost.".to_owned()),
    })
}

async fn read(
    url: &str,
    body: JsValue,
    stop: Option<&AbortSignal>,
    on_event: &dyn Fn(&Params),
) -> Option<Result<String, String>> {
    let response = gloo_net::http::Request::post(url).abort_signal(stop).body(body).ok()?.send().await.ok()?;
    if !response.ok() {
        return Some(Err(rpc::parse::<Failure>(&response.text().await.ok()?).ok()?.message));
    }
    let reader: ReadableStreamDefaultReader = response.body()?.get_reader().unchecked_into();
    let mut unread = String::new();
    loop {
        let bytes: Uint8Array =
            Reflect::get(&JsFuture::from(reader.read()).await.ok()?, &"value".into()).ok()?.dyn_into().ok()?;
        // An event is one line of ASCII, so no chunk splits a character.
        unread.push_str(&String::from_utf8_lossy(&bytes.to_vec()));
        while let Some(end) = unread.find('\n') {
            let event = Params::parse(unread.drain(..=end).as_str().trim().trim_start_matches("data:").trim());
            on_event(&event);
            if let Some(ending) = event.optional("finished").map(Ok).or(event.optional("failed").map(Err)) {
                return Some(ending.map(str::to_owned).map_err(str::to_owned));
            }
        }
    }
}
