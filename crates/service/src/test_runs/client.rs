//! A client for streamed, OpenAI-compatible chat completions.

use std::time::Duration;

use domain::{Phrase, phrase};
use futures_util::StreamExt;
use reqwest::{RequestBuilder, Response, StatusCode};
use serde_json::json;
use tokio::sync::mpsc::{self, Sender};
use url::Url;

use super::{
    Failure, Question,
    body::{self, Event},
};
use crate::Secret;

const PATH: &str = "/chat/completions";

#[derive(Clone, Debug)]
pub struct Endpoint {
    /// Up to and including the version, such as `https://api.example.com/v1`. It may have a query.
    pub base_url: Secret,
    pub api_key: Option<Secret>,
    pub model: String,
    pub time_limit: Duration,
    pub max_tokens: u32,
}

/// A run gives any number of `Text`, then one of the others.
#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Text(String),
    /// With a remark, if the model did not stop by itself.
    Finished(Option<Phrase>),
    Failed(Failure),
}

/// What a response has brought so far.
#[derive(Default)]
struct Progress {
    has_events: bool,
    has_text: bool,
    has_reasoning: bool,
    finish_reason: Option<String>,
}

impl Endpoint {
    /// Asks for a few tokens, as a test run would.
    pub async fn try_out(&self) -> Result<(), Phrase> {
        let question = Question::new("Say OK.", false, &Default::default()).map_err(|error| error.phrase())?;
        let mut pieces = Self { max_tokens: 16, ..self.clone() }.ask(question);
        loop {
            match pieces.recv().await.ok_or(phrase!(model.cut_short))? {
                Piece::Text(_) => {}
                Piece::Finished(_) => return Ok(()),
                Piece::Failed(failure) => return Err(failure.reason),
            }
        }
    }

    pub(super) fn ask(mut self, question: Question) -> mpsc::Receiver<Piece> {
        self.max_tokens = question.max_tokens.map_or(self.max_tokens, |own| own.min(self.max_tokens));
        let (sender, receiver) = mpsc::channel(64);
        tokio::spawn(async move {
            let late = || phrase!(model.time_limit, seconds = self.time_limit.as_secs());
            let outcome = tokio::select! {
                outcome = tokio::time::timeout(self.time_limit, self.stream_answer(&question, &sender)) => outcome.unwrap_or_else(|_| Err(late().into())),
                () = sender.closed() => return,
            };
            let _ = sender.send(outcome.map_or_else(Piece::Failed, Piece::Finished)).await;
        });
        receiver
    }

    async fn stream_answer(&self, question: &Question, sender: &Sender<Piece>) -> Result<Option<Phrase>, Failure> {
        // Most servers know only the older name, and OpenAI's reasoning models only the newer.
        let response = match self.post(question, "max_tokens").await {
            Err(refusal) if refusal.reason.to_string().contains("max_completion_tokens") => {
                self.post(question, "max_completion_tokens").await?
            }
            response => response?,
        };
        let mut events = body::events(response).await;
        let mut progress = Progress::default();
        while let Some(event) = events.next().await {
            progress.has_events = true;
            let Event::Chunk(chunk) = event else {
                progress.finish_reason.get_or_insert_with(|| "stop".to_owned());
                break;
            };
            if !chunk.text.is_empty() {
                progress.has_text = true;
                sender.send(Piece::Text(chunk.text)).await.map_err(|_| phrase!(model.cut_short))?;
            }
            if chunk.is_error {
                return Err(Phrase::joined(
                    [phrase!(model.failed_midway), self.without_key(&chunk.complaint).into()],
                    " ",
                )
                .into());
            }
            progress.has_reasoning |= chunk.has_reasoning;
            progress.finish_reason = chunk.finish_reason.or(progress.finish_reason);
        }
        Ok(self.ending(progress)?)
    }

    fn ending(&self, progress: Progress) -> Result<Option<Phrase>, Phrase> {
        if !progress.has_events {
            return Err(phrase!(model.no_completion));
        }
        let most = self.max_tokens;
        let only_reasoned = progress.has_reasoning && !progress.has_text;
        Ok(Some(match progress.finish_reason.ok_or(phrase!(model.cut_short))?.to_ascii_lowercase().as_str() {
            "error" | "aborted" | "insufficient_system_resource" => return Err(phrase!(model.failed_midway)),
            "length" if only_reasoned => phrase!(model.tokens_spent_on_reasoning, most),
            "length" => phrase!(model.token_limit, most),
            "model_length" => phrase!(model.context_limit),
            "content_filter" => phrase!(model.filtered),
            _ if only_reasoned => phrase!(model.only_reasoned),
            "stop" | "stop_sequence" | "end_turn" | "eos" | "eos_token" => return Ok(None),
            other => phrase!(model.other_ending, reason = self.without_key(other)),
        }))
    }

    async fn post(&self, question: &Question, limit_name: &str) -> Result<Response, Failure> {
        let mut body =
            json!({ "model": self.model, "messages": question.messages, "stream": true, limit_name: self.max_tokens });
        question.settings.iter().for_each(|(name, value)| body[name] = value.clone());
        let out_of_reach = || phrase!(model.out_of_reach);
        let url = self.url().ok_or_else(out_of_reach)?;
        let response = async { self.request(url)?.json(&body).send().await }.await.map_err(|cause| {
            tracing::warn!(cause = ?cause.without_url(), "the model endpoint is out of reach");
            out_of_reach()
        })?;
        if response.status() == StatusCode::OK { Ok(response) } else { Err(self.refusal(response, question).await) }
    }

    fn url(&self) -> Option<Url> {
        let mut url = Url::parse(self.base_url.expose()).ok()?;
        // Azure's portal shows the whole address.
        let path = format!("{}{PATH}", url.path().trim_end_matches('/').trim_end_matches(PATH));
        url.set_path(&path);
        Some(url)
    }

    fn request(&self, url: Url) -> reqwest::Result<RequestBuilder> {
        // Azure's dated API takes a key only in a header of its own, and an Entra token only as a bearer's.
        let is_azure = url.query_pairs().any(|(name, _)| name == "api-version");
        let request = crate::http_client().build()?.post(url);
        Ok(match self.api_key.as_ref().map(Secret::expose) {
            Some(key) if is_azure => request.bearer_auth(key).header("api-key", key),
            Some(key) => request.bearer_auth(key),
            None => request,
        })
    }
}
