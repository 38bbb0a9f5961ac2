//! Streams a test run to the editor.

use app::{TestEvent, visit::Visit};
use axum::{Extension, response::Response};
use domain::{Locale, Result, limits, link::Params};
use service::{
    catalog::Config,
    markdown,
    test_runs::{Piece, Question},
};
use tokio::sync::mpsc::{self, Receiver};

use super::{CurrentVisit, body::Incoming, events};

pub async fn stream(Extension(visit): CurrentVisit, form: Incoming) -> Response {
    events::respond(&visit, start(&visit, form).await.map(|pieces| with_rendered_answer(pieces, visit.locale)))
}

/// Passes the text on as it comes, and all of it rendered just before the end. Dropping the receiver stops the run.
fn with_rendered_answer(mut pieces: Receiver<Piece>, locale: Locale) -> Receiver<TestEvent> {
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
                    sender.send(TestEvent::Text(text)).await.ok()?;
                }
                Piece::Finished(remark) => break TestEvent::Finished(remark.map(|remark| remark.get(locale))),
                Piece::Failed(reason) => break TestEvent::Failed(reason.get(locale)),
            }
        };
        if let Ok(html) = markdown::render(&answer).await {
            sender.send(TestEvent::Html(html)).await.ok()?;
        }
        sender.send(ending).await.ok()
    });
    receiver
}

async fn start(visit: &Visit, form: Incoming) -> Result<Receiver<Piece>> {
    let form = Params::parse(&String::from_utf8_lossy(&form.form(limits::REQUEST_BYTES).await?));
    let admin = visit.member(&form)?.into_admin()?;
    admin.test_run(Question::new(form.get("text"), form.has("chat"), &Config::parse(form.get("config"))?)?)
}
