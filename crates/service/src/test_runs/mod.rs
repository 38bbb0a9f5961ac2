//! Trying a prompt against the operator's model endpoint.

mod body;
mod chunk;
mod client;
mod failure;
mod question;

pub use client::{Endpoint, Piece};
use domain::{Error, Phrase, Result, phrase};
pub use failure::Failure;
pub use question::Question;
use tokio::sync::mpsc;

use crate::{Admin, base::internal};

pub struct Answer {
    pub text: String,
    /// Why it ended, if the model did not stop by itself.
    pub remark: Option<Phrase>,
}

impl Admin {
    /// Streams the model's answer. Dropping the receiver stops the run. Nothing is stored.
    pub fn test_run(&self, question: Question) -> Result<mpsc::Receiver<Piece>> {
        self.require_write()?;
        let missing = || Error::forbidden(phrase!(model.not_set));
        Ok(self.service.policy.model.clone().ok_or_else(missing)?.ask(question))
    }

    /// Like `test_run`, but it waits for the complete answer.
    pub async fn test_run_to_end(&self, question: Question) -> Result<Answer> {
        let mut pieces = self.test_run(question)?;
        let mut text = String::new();
        while let Some(piece) = pieces.recv().await {
            match piece {
                Piece::Text(more) => text.push_str(&more),
                Piece::Finished(remark) => return Ok(Answer { text, remark }),
                Piece::Failed(failure) => return Err(failure.into()),
            }
        }
        Err(internal("a test run ended without saying how"))
    }
}
