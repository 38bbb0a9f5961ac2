//! Streams a test run to the editor.

use app::visit::Visit;
use axum::{Extension, body::Body, response::Response};
use domain::{Error, Result, link::Params};
use serde::Deserialize;
use service::test_runs::Piece;
use tokio::sync::mpsc::Receiver;

use super::{CurrentVisit, body, events};

#[derive(Deserialize)]
struct Call {
    params: Params,
}

pub async fn stream(Extension(visit): CurrentVisit, json: Body) -> Response {
    events::respond(&visit, start(&visit, json).await, |piece| match piece {
        Piece::Text(text) => ("text", text),
        Piece::Finished(remark) => ("finished", remark.unwrap_or_else(|| "Finished.".to_owned())),
        Piece::Failed(reason) => ("failed", reason),
    })
}

async fn start(visit: &Visit, json: Body) -> Result<Receiver<Piece>> {
    let Call { params } =
        serde_json::from_slice(&body::read(json).await?).map_err(|_| Error::invalid("body", "Reload the page."))?;
    visit.member(&params)?.into_admin()?.test_run(params.get("text").to_owned())
}
