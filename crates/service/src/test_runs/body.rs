//! A provider's response as chunks, whether it is a stream of events or one JSON value.

use std::{future::ready, pin::pin};

use encoding_rs::UTF_8;
use eventsource_stream::Eventsource;
use futures_util::{
    Stream, StreamExt,
    stream::{self, BoxStream},
};
use reqwest::{Response, header::CONTENT_TYPE};

use super::chunk::Chunk;

const LONGEST_JSON: usize = 4 * 1024 * 1024;

pub enum Event {
    Chunk(Chunk),
    Done,
}

/// A broken connection just ends it.
pub async fn events(response: Response) -> BoxStream<'static, Event> {
    if has_type(&response, "application/json") {
        return stream::iter([Event::Chunk(Chunk::parse(all_text(response).await.as_bytes()))]).boxed();
    }
    // The parser panics if it first sees a byte-order mark, and drops an event with no blank line after it.
    let text = stream::iter(["\n".to_owned()]).chain(text(response)).chain(stream::iter(["\n\n".to_owned()]));
    let data = text.map(Ok::<String, ()>).eventsource().scan((), |(), event| ready(event.ok().map(|event| event.data)));
    data.map(|data| if data.starts_with("[DONE]") { Event::Done } else { Event::Chunk(Chunk::parse(data.as_bytes())) })
        .boxed()
}

/// A proxy or a local server may explain itself in plain text, and may call JSON that.
pub async fn of_refusal(response: Response) -> Chunk {
    if has_type(&response, "text/event-stream") {
        return match events(response).await.next().await {
            Some(Event::Chunk(chunk)) => chunk,
            _ => Chunk::default(),
        };
    }
    let is_plain = has_type(&response, "text/plain");
    let text = all_text(response).await;
    match Chunk::parse(text.as_bytes()) {
        chunk if chunk.complaint.is_empty() && is_plain => Chunk { complaint: text.trim().to_owned(), ..chunk },
        chunk => chunk,
    }
}

fn has_type(response: &Response, media_type: &str) -> bool {
    let given = response.headers().get(CONTENT_TYPE).and_then(|value| value.to_str().ok()).unwrap_or_default();
    given.split(';').next().is_some_and(|given| given.trim().eq_ignore_ascii_case(media_type))
}

/// The body as it arrives, without a byte-order mark.
fn text(response: Response) -> impl Stream<Item = String> {
    response.bytes_stream().scan(UTF_8.new_decoder_with_bom_removal(), |decoder, bytes| {
        ready(bytes.ok().and_then(|bytes| {
            let mut text = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len())?);
            let _ = decoder.decode_to_string(&bytes, &mut text, false);
            Some(text)
        }))
    })
}

async fn all_text(response: Response) -> String {
    let (mut pieces, mut all) = (pin!(text(response)), String::new());
    while all.len() < LONGEST_JSON
        && let Some(piece) = pieces.next().await
    {
        all.push_str(&piece);
    }
    all
}
