//! What a run sends: a filled text as messages, and those of a version's settings that shape an answer.

use domain::{
    Error, Result,
    chat::{self, Message, Speaker},
    text,
};
use serde_json::{Map, Value};

use crate::library::Config;

/// The model, the endpoint and all else stay the operator's.
const SETTINGS: [&str; 8] = [
    "temperature",
    "top_p",
    "frequency_penalty",
    "presence_penalty",
    "seed",
    "stop",
    "response_format",
    "reasoning_effort",
];
const TOKEN_LIMITS: [&str; 3] = ["max_tokens", "max_completion_tokens", "maxTokens"];

pub struct Question {
    pub(super) messages: Vec<Message>,
    pub(super) settings: Map<String, Value>,
    /// It can only lower the operator's.
    pub(super) max_tokens: Option<u32>,
}

impl Question {
    /// A placeholder that was given no messages is left out.
    pub fn new(filled: &str, is_chat: bool, config: &Config) -> Result<Self> {
        let mut messages = if is_chat { chat::read(filled) } else { vec![Message::new(Speaker::User, filled)] };
        messages.retain(|message| matches!(message, Message::Said { .. }));
        text::required("text", if messages.is_empty() { "" } else { filled }.to_owned())?;
        let config = config.value()?;
        let setting = |name: &str| Some((name.to_owned(), config.get(name).filter(|value| !value.is_null())?.clone()));
        let max_tokens = TOKEN_LIMITS.iter().find_map(|name| u32::try_from(config.get(name)?.as_u64()?).ok());
        Ok(Self {
            messages,
            settings: SETTINGS.into_iter().filter_map(setting).collect(),
            max_tokens: max_tokens.filter(|most| *most > 0),
        })
    }

    /// Leaves some of the settings out.
    pub fn without(mut self, names: &[String]) -> Result<Self> {
        if names.iter().any(|name| !SETTINGS.contains(&name.as_str())) {
            return Err(Error::invalid("without", format!("Name only these: {}.", SETTINGS.join(", "))));
        }
        self.settings.retain(|name, _| !names.contains(name));
        Ok(self)
    }
}
