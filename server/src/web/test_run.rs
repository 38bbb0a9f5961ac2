//! Streams a test run to the editor.

use app::visit::Visit;
use axum::{Extension, body::Body, response::Response};
use domain::{Error, Result, link::Params};
use serde::Deserialize;
use service::{markdown, test_runs::Piece};
use tokio::sync::mpsc::{self, Receiver};

use super::{CurrentVisit, body, events};

#[derive(Deserialize)]
struct Call {
    params: Params,
}

pub async fn stream(Extension(visit): CurrentVisit, json: Body) -> Response {
    events::respond(&visit, start(&visit, json).await.map(with_rendered_answer), |event| event)
}

/// Passes the text on as it comes, and all of it rendered just before the end. Dropping the receiver stops the run.
fn with_rendered_answer(mut pieces: Receiver<Piece>) -> Receiver<(&'static str, String)> {
    let (sender, receiver) = mpsc::channel(16);
    tokio::spawn(async move {
        let mut answer = String::new();
        let ending = loop {
            let piece = tokio::select! {
                piece = pieces.recv() => piece,
                () = sender.closed() => None,
            };
            match piece? {
                Piece::Text(text) => {
                    answer.push_str(&text);
                    sender.send(("text", text)).await.ok()?;
                }
                Piece::Finished(remark) => {
                    break ("finished", remark.unwrap_or_else(|| "Finished.".into()).to_string());
                }
                Piece::Failed(reason) => break ("failed", reason.to_string()),
            }
        };
        if let Ok(html) = markdown::render(&answer).await {
            sender.send(("html", html)).await.ok()?;
        }
        sender.send(ending).await.ok()
    });
    receiver
}

async fn start(visit: &Visit, json: Body) -> Result<Receiver<Piece>> {
    let Call { params } =
        serde_json::from_slice(&body::read(json).await?).map_err(|_| Error::invalid("body", "Reload the page."))?;
    visit.member(&params)?.into_admin()?.test_run(params.get("text").to_owned())
}
