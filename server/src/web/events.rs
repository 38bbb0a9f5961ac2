//! Answers that arrive in parts, as server-sent events.

use app::{answer::Failure, visit::Visit};
use axum::response::{IntoResponse, Response, Sse, sse::Event};
use domain::Result;
use serde::Serialize;
use tokio::sync::mpsc::Receiver;

use super::server_functions;

/// Each event is one line of JSON. A failure to start is answered as a server function's is.
pub fn respond<T: Serialize + Send + 'static>(visit: &Visit, started: Result<Receiver<T>>) -> Response {
    let mut items = match started {
        Ok(items) => items,
        Err(error) => return server_functions::failed(&Failure::translated(&error, visit.locale)),
    };
    let event = |item: T| Event::default().json_data(item);
    let events = futures_util::stream::poll_fn(move |context| items.poll_recv(context).map(|item| item.map(event)));
    // The header asks nginx not to hold the events back.
    ([("x-accel-buffering", "no")], Sse::new(events).keep_alive(Default::default())).into_response()
}
