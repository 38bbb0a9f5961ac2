//! What a provider's JSON says. They all follow OpenAI's shape, and each departs from it somewhere.

use serde_json::Value;

/// One event of a stream, a whole answer, or the body of a refusal.
#[derive(Default)]
pub struct Chunk {
    /// A piece of the answer, and never of the reasoning that leads to it.
    pub text: String,
    pub has_reasoning: bool,
    pub finish_reason: Option<String>,
    pub is_error: bool,
    /// The provider's own words on what went wrong.
    pub complaint: String,
    /// The key of the request that it complains of.
    pub parameter: Option<String>,
}

impl Chunk {
    pub fn parse(json: &[u8]) -> Self {
        let Ok(value) = serde_json::from_slice::<Value>(json) else { return Self::default() };
        // Gemini wraps an error in a list.
        let value = value.get(0).unwrap_or(&value);
        let choice = &value["choices"][0];
        let said = if choice["delta"].is_object() { &choice["delta"] } else { &choice["message"] };
        // Mistral's content may be a list of parts.
        let parts = said["content"].as_array().map_or(&[][..], Vec::as_slice);
        let text_parts = parts.iter().filter(|part| part["type"] == "text").map(|part| &part["text"]);
        let texts = text_parts.chain([&said["content"], &said["refusal"]]);
        let reasoning = ["reasoning", "reasoning_content", "reasoning_details"].map(|name| &said[name]);
        let error = [&value["error"], &choice["error"]].into_iter().find(|error| !error.is_null());
        Self {
            text: texts.filter_map(Value::as_str).collect(),
            has_reasoning: reasoning.into_iter().chain(parts.iter().map(|part| &part["thinking"])).any(is_filled),
            finish_reason: choice["finish_reason"].as_str().filter(|reason| !reason.is_empty()).map(str::to_owned),
            is_error: error.is_some() || value["object"] == "error",
            complaint: message_in(error.unwrap_or(value)).unwrap_or_default().to_owned(),
            parameter: error.unwrap_or(value)["param"]
                .as_str()
                .and_then(|path| path.split(['.', '[']).next())
                .map(str::to_owned),
        }
    }
}

fn is_filled(value: &Value) -> bool {
    value.as_str().is_some_and(|text| !text.is_empty()) || value.get(0).is_some()
}

fn message_in(error: &Value) -> Option<&str> {
    match error {
        Value::String(text) => Some(text),
        Value::Array(errors) => errors.iter().find_map(message_in),
        _ => ["message", "detail", "msg"].into_iter().find_map(|name| message_in(error.get(name)?)),
    }
}
