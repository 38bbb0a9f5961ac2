//! Answers that arrive in parts, as server-sent events. A server function's answer would arrive only whole.

use std::convert::Infallible;

use app::{rpc::Failure, visit::Visit};
use axum::response::{IntoResponse, Response, Sse, sse::Event};
use domain::{Result, link::Params};
use tokio::sync::mpsc::Receiver;

use super::server_functions;

/// `describe` gives each event's name and text. A failure to start is answered as a server function's is.
pub fn respond<T: Send + 'static>(
    visit: &Visit,
    started: Result<Receiver<T>>,
    describe: fn(T) -> (&'static str, String),
) -> Response {
    let mut items = match started {
        Ok(items) => items,
        Err(error) => return server_functions::failed(&Failure::translated(&error, visit.locale)),
    };
    let event = move |item: T| {
        let (name, text) = describe(item);
        Ok::<Event, Infallible>(Event::default().data(Params::default().with(name, &text).encode()))
    };
    let events = futures_util::stream::poll_fn(move |context| items.poll_recv(context).map(|item| item.map(event)));
    // The header asks nginx not to hold the events back.
    ([("x-accel-buffering", "no")], Sse::new(events).keep_alive(Default::default())).into_response()
}
