//! Reads a run's events as they arrive.

use domain::link::Params;
use js_sys::{Reflect, Uint8Array};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{AbortSignal, ReadableStreamDefaultReader};

use crate::{
    paths,
    rpc::{self, Failure},
};

/// Gives each piece of the answer to `on_text`, and then how the run ended.
pub async fn run(request: &Params, stop: &AbortSignal, on_text: &dyn Fn(&str)) -> Result<String, String> {
    read(request, stop, on_text).await.unwrap_or_else(|| match stop.aborted() {
        true => Ok("Stopped.".to_owned()),
        false => Err("The connection to this server was lost.".to_owned()),
    })
}

async fn read(request: &Params, stop: &AbortSignal, on_text: &dyn Fn(&str)) -> Option<Result<String, String>> {
    let request =
        gloo_net::http::Request::post(paths::TEST_RUN).abort_signal(Some(stop)).body(rpc::request_body(request));
    let response = request.ok()?.send().await.ok()?;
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
            on_text(event.get("text"));
            if let Some(ending) = event.optional("finished").map(Ok).or(event.optional("failed").map(Err)) {
                return Some(ending.map(str::to_owned).map_err(str::to_owned));
            }
        }
    }
}
