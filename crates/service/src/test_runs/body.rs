//! A provider's response as chunks, whether it is a stream of events or one JSON value.

use std::future::ready;

use eventsource_stream::Eventsource;
use futures_util::{
    StreamExt,
    stream::{self, BoxStream},
};
use reqwest::{Response, header::CONTENT_TYPE};

use super::chunk::Chunk;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
const LONGEST_JSON: usize = 4 * 1024 * 1024;

pub enum Event {
    Chunk(Chunk),
    Done,
}

/// It goes by the first bytes, since not every server sets a content type. A broken connection just ends it.
pub async fn events(mut response: Response) -> BoxStream<'static, Event> {
    let mut start: Vec<u8> = Vec::new();
    read_while(&mut response, &mut start, |read| BYTE_ORDER_MARK.starts_with(read) || content(read).is_empty()).await;
    if matches!(content(&start).first(), Some(b'{' | b'[')) {
        read_while(&mut response, &mut start, |_| true).await;
        return stream::iter([Event::Chunk(Chunk::parse(content(&start)))]).boxed();
    }
    // The parser panics if the first thing that it sees is a byte-order mark, and drops an event with no blank line after it.
    let start = [b"\n", content(&start)].concat();
    let end = b"\n\n".to_vec();
    let bytes = stream::iter([Ok(start.into())]).chain(response.bytes_stream()).chain(stream::iter([Ok(end.into())]));
    let data = bytes.eventsource().scan((), |(), event| ready(event.ok().map(|event| event.data)));
    data.map(|data| if data.starts_with("[DONE]") { Event::Done } else { Event::Chunk(Chunk::parse(data.as_bytes())) })
        .boxed()
}

/// A proxy or a local server may explain itself in plain text.
pub async fn of_refusal(mut response: Response) -> Chunk {
    if !response.headers().get(CONTENT_TYPE).is_some_and(|kind| kind.as_bytes().starts_with(b"text/plain")) {
        return match events(response).await.next().await {
            Some(Event::Chunk(chunk)) => chunk,
            _ => Chunk::default(),
        };
    }
    let mut read: Vec<u8> = Vec::new();
    read_while(&mut response, &mut read, |_| true).await;
    match content(&read) {
        json @ [b'{' | b'[', ..] => Chunk::parse(json),
        text => Chunk { complaint: String::from_utf8_lossy(text).into_owned(), ..Chunk::default() },
    }
}

async fn read_while(response: &mut Response, read: &mut Vec<u8>, wants_more: impl Fn(&[u8]) -> bool) {
    while read.len() < LONGEST_JSON && wants_more(read) {
        let Ok(Some(bytes)) = response.chunk().await else { return };
        read.extend_from_slice(&bytes);
    }
}

fn content(body: &[u8]) -> &[u8] {
    body.strip_prefix(BYTE_ORDER_MARK).unwrap_or(body).trim_ascii_start()
}
