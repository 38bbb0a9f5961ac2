//! Streams a test run to the editor, as server-sent events. A server function's answer would arrive only whole.

use std::convert::Infallible;

use app::visit::Visit;
use axum::{
    Extension,
    body::Body,
    extract::Request,
    response::{IntoResponse, Response, Sse, sse::Event},
};
use domain::{Error, Reference, Result, link::Params};
use serde::Deserialize;
use service::test_runs::Piece;
use tokio::sync::mpsc::Receiver;

use super::{CurrentVisit, body, server_functions};

#[derive(Deserialize)]
struct Call {
    params: Params,
}

pub async fn stream(Extension(visit): CurrentVisit, request: Request) -> Response {
    let mut pieces = match start(&visit, request.into_body()).await {
        Ok(pieces) => pieces,
        Err(error) => return server_functions::failed(&app::rpc::Failure::translated(&error, visit.message_language)),
    };
    let events = futures_util::stream::poll_fn(move |context| pieces.poll_recv(context).map(|piece| piece.map(event)));
    // The header asks nginx not to hold the events back.
    ([("x-accel-buffering", "no")], Sse::new(events).keep_alive(Default::default())).into_response()
}

async fn start(visit: &Visit, json: Body) -> Result<Receiver<Piece>> {
    let Call { params } =
        serde_json::from_slice(&body::read(json).await?).map_err(|_| Error::invalid("body", "Reload the page."))?;
    visit.user()?.admin(Reference::optional(params.get("org")).as_ref())?.test_run(params.get("text").to_owned())
}

fn event(piece: Piece) -> Result<Event, Infallible> {
    let (name, value) = match piece {
        Piece::Text(text) => ("text", text),
        Piece::Finished(remark) => ("finished", remark.unwrap_or_else(|| "Finished.".to_owned())),
        Piece::Failed(reason) => ("failed", reason),
    };
    Ok(Event::default().data(Params::default().with(name, &value).encode()))
}
