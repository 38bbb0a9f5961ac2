//! Streams a test run to the editor.

use app::{TestEvent, visit::Visit};
use axum::{Extension, response::Response};
use domain::{Locale, Result, limits, link::Params, values};
use service::{
    library::{Config, markdown},
    test_runs::{Failure, Piece, Question},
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
                Piece::Failed(Failure { reason, refused_setting, .. }) => {
                    break TestEvent::Failed { reason: reason.get(locale), refused_setting };
                }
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
    let question = Question::new(form.get("text"), form.has("chat"), &Config::parse(form.get("config"))?)?;
    admin.test_run(question.without(&values::listed(form.get("without").split(' ')))?)
}
