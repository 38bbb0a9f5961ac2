//! Why a run gave no whole answer, with the provider's own words.

use std::time::SystemTime;

use domain::{Error, Phrase, phrase};
use reqwest::{Response, StatusCode, header::RETRY_AFTER};

use super::{Endpoint, Question, body};

#[derive(Clone, Debug, PartialEq)]
pub struct Failure {
    pub reason: Phrase,
    /// One of the prompt's model settings that the model does not take. The run can be tried without it.
    pub refused_setting: Option<String>,
    pub retry_after_seconds: Option<u32>,
}

impl From<Phrase> for Failure {
    fn from(reason: Phrase) -> Self {
        Self { reason, refused_setting: None, retry_after_seconds: None }
    }
}

impl From<Failure> for Error {
    fn from(Failure { reason, refused_setting, retry_after_seconds }: Failure) -> Self {
        let advice = refused_setting.map(|name| format!("To run without it, add {name:?} to `without`.").into());
        Self::OtherServerFailed {
            message: Phrase::joined([reason].into_iter().chain(advice), " "),
            retry_after_seconds,
        }
    }
}

impl Endpoint {
    /// For a response whose status is not 200.
    pub(super) async fn refusal(&self, response: Response, question: &Question) -> Failure {
        let status = response.status();
        // The provider's own words are left out here, since they are about the key.
        if status == StatusCode::UNAUTHORIZED {
            return phrase!(model.key_refused).into();
        }
        let retry_after_seconds = retry_after(&response);
        let chunk = body::of_refusal(response).await;
        let refused_setting = chunk.parameter.filter(|name| question.settings.contains_key(name));
        let words: Option<Phrase> = (!chunk.complaint.is_empty()).then(|| self.without_key(&chunk.complaint).into());
        let start = match (status, &refused_setting) {
            (StatusCode::TOO_MANY_REQUESTS, _) => phrase!(model.quota),
            _ if status.is_server_error() => phrase!(model.server_failed, status = status.as_u16()),
            (_, Some(name)) => phrase!(model.setting_refused, name),
            _ => phrase!(model.refused, status = status.as_u16()),
        };
        let advice = match (status, retry_after_seconds) {
            (_, Some(seconds @ ..120)) => Some(phrase!(model.try_in, wait = phrase!(limits.seconds, seconds))),
            (_, Some(seconds)) => {
                Some(phrase!(model.try_in, wait = phrase!(limits.minutes, minutes = seconds.div_ceil(60))))
            }
            _ if words.is_some() => None,
            _ if status.is_server_error() || status == StatusCode::TOO_MANY_REQUESTS => Some(phrase!(model.try_later)),
            // It is seldom about the key itself: it may be moderation, a region, or a model that the account lacks.
            (StatusCode::FORBIDDEN, _) => Some(phrase!(model.check_permission)),
            _ => Some(phrase!(model.check_url)),
        };
        let reason = Phrase::joined([start].into_iter().chain(advice).chain(words), " ");
        Failure { reason, refused_setting, retry_after_seconds }
    }

    /// A provider's words without the key, which it may quote whole or by its two ends.
    pub(super) fn without_key(&self, words: &str) -> String {
        let key = self.api_key.as_ref().map_or("", crate::Secret::expose);
        // The ends of a short key would be found in ordinary words.
        let ends = if key.len() < 16 { [None, None] } else { [key.get(..8), key.get(key.len() - 4..)] };
        let parts: Vec<&str> = ends.into_iter().flatten().chain([key]).filter(|part| !part.is_empty()).collect();
        let hidden = |word| if parts.iter().any(|part| str::contains(word, part)) { "[key]" } else { word };
        words.split_whitespace().map(hidden).collect::<Vec<&str>>().join(" ").chars().take(500).collect()
    }
}

/// The header holds seconds or a date.
fn retry_after(response: &Response) -> Option<u32> {
    let value = response.headers().get(RETRY_AFTER)?.to_str().ok()?;
    let until_date = || httpdate::parse_http_date(value).ok()?.duration_since(SystemTime::now()).ok();
    value.parse().ok().or_else(|| u32::try_from(until_date()?.as_secs() + 1).ok())
}
