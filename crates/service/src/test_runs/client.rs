//! A client for streamed, OpenAI-compatible chat completions.

use std::time::Duration;

use eventsource_stream::Eventsource;
use futures_util::StreamExt;
use reqwest::{Response, StatusCode};
use serde_json::{Value, json};
use tokio::sync::mpsc::{self, Sender};

use crate::Secret;

const CUT_SHORT: &str = "The answer was cut short: the endpoint ended the stream before the model finished.";

#[derive(Clone, Debug)]
pub struct Endpoint {
    /// Up to and including the version, such as `https://api.example.com/v1`.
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
    Finished(Option<String>),
    Failed(String),
}

impl Endpoint {
    pub(super) fn ask(self, prompt: String) -> mpsc::Receiver<Piece> {
        let (sender, receiver) = mpsc::channel(64);
        tokio::spawn(async move {
            let late = || format!("The run was stopped after {} seconds, its time limit.", self.time_limit.as_secs());
            let outcome = tokio::select! {
                outcome = tokio::time::timeout(self.time_limit, self.converse(&prompt, &sender)) => outcome.unwrap_or_else(|_| Err(late())),
                () = sender.closed() => return,
            };
            let _ = sender.send(outcome.map_or_else(Piece::Failed, Piece::Finished)).await;
        });
        receiver
    }

    async fn converse(&self, prompt: &str, sender: &Sender<Piece>) -> Result<Option<String>, String> {
        // Most servers know only the older name, and OpenAI's reasoning models only the newer.
        let response = match self.post(prompt, "max_tokens").await {
            Err(refusal) if refusal.contains("max_completion_tokens") => {
                self.post(prompt, "max_completion_tokens").await?
            }
            response => response?,
        };
        let mut events = response.bytes_stream().eventsource();
        let mut finish_reason: Option<String> = None;
        while let Some(Ok(event)) = events.next().await {
            if event.data.starts_with("[DONE]") {
                finish_reason.get_or_insert_default();
                break;
            }
            let chunk: Value = serde_json::from_str(&event.data).unwrap_or_default();
            if !chunk["error"].is_null() {
                return Err(format!("The endpoint reported an error in mid-answer. {}", self.explanation(&chunk)));
            }
            let choice = &chunk["choices"][0];
            for text in ["content", "refusal"]
                .iter()
                .filter_map(|part| choice["delta"][part].as_str())
                .filter(|text| !text.is_empty())
            {
                sender.send(Piece::Text(text.to_owned())).await.map_err(|_| CUT_SHORT)?;
            }
            finish_reason = choice["finish_reason"].as_str().map(str::to_owned).or(finish_reason);
        }
        Ok(match finish_reason.ok_or(CUT_SHORT)?.as_str() {
            "length" => Some(format!("The answer reached the limit of {} tokens.", self.max_tokens)),
            "content_filter" => Some("The provider's content filter ended the answer.".to_owned()),
            _ => None,
        })
    }

    async fn post(&self, prompt: &str, limit_name: &str) -> Result<Response, String> {
        let body = json!({ "model": self.model, "messages": [{ "role": "user", "content": prompt }], "stream": true, limit_name: self.max_tokens });
        let url = format!("{}/chat/completions", self.base_url.expose().trim_end_matches('/'));
        let response = async {
            let request = crate::http_client().build()?.post(url).json(&body);
            self.api_key.iter().fold(request, |request, key| request.bearer_auth(key.expose())).send().await
        };
        let response = response.await.map_err(|cause| {
            tracing::warn!(cause = ?cause.without_url(), "the model endpoint is out of reach");
            "The endpoint could not be reached. Ask the operator to check LLM_BASE_URL."
        })?;
        let status = response.status();
        Err(match status {
            StatusCode::OK => return Ok(response),
            // Its own words are left out here, since they may quote a part of the key.
            StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN => {
                "The endpoint refused the key. Ask the operator to check LLM_API_KEY.".to_owned()
            }
            StatusCode::TOO_MANY_REQUESTS => {
                "The endpoint's rate limit or quota is used up (429). Try again later.".to_owned()
            }
            _ if status.is_server_error() => {
                format!("The endpoint failed on its side ({}). Try again later.", status.as_u16())
            }
            _ => format!(
                "The endpoint refused the request ({}). {}",
                status.as_u16(),
                self.explanation(&response.json().await.unwrap_or_default())
            ),
        })
    }

    fn explanation(&self, answer: &Value) -> String {
        let message = answer["error"]["message"].as_str().or(answer["error"].as_str()).unwrap_or_default();
        let message = self.api_key.as_ref().map_or(message.to_owned(), |key| message.replace(key.expose(), "[key]"));
        message.chars().take(500).collect()
    }
}
