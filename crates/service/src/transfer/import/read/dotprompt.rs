//! Dotprompt's `.prompt` files: front matter, and a Handlebars template in which helpers begin the messages.

use std::ops::Range;

use domain::{
    Result,
    chat::{Message, Speaker},
};
use editors::front_matter::{Document, Field};
use serde_json::Value;

use super::{
    document::Given,
    other_formats::{default_of, with_messages},
};
use crate::library::Config;

/// Also the name of the placeholder that it becomes.
const HISTORY: &str = "history";

enum Helper {
    Role(Speaker),
    History,
}

pub fn read(text: &str) -> Result<Given> {
    let document = Document::parse(after_licence(text))?;
    let value = |key: &str| document.get(key).map(Field::value).unwrap_or_default();
    let config = Some(value("config")).filter(Value::is_object).map(|config| Config::new(&config));
    let input = value("input");
    let defaults = input["default"].as_object().into_iter().flatten();
    let variables = defaults.filter_map(|(name, value)| default_of(name, value)).collect();
    let document = match messages(&document.body) {
        Some(messages) => with_messages(document, messages),
        None => document,
    };
    Ok(Given { config, variables, ..document.into() })
}

/// Lines of comments may stand above the front matter.
fn after_licence(text: &str) -> &str {
    let comments = text.split_inclusive('\n').take_while(|line| line.starts_with('#') || line.trim().is_empty());
    Some(&text[comments.map(str::len).sum()..]).filter(|rest| rest.starts_with("---\n")).unwrap_or(text)
}

/// Text before the first role is the user's, and text after the history the model's. With no helper there are none.
fn messages(body: &str) -> Option<Vec<Message>> {
    let mut messages: Vec<Message> = Vec::new();
    let (mut role, mut copied) = (Speaker::User, 0);
    let said = |role: Speaker, text: &str| (!text.trim().is_empty()).then(|| Message::new(role, text.trim()));
    for (range, helper) in body.match_indices("{{").filter_map(|(start, _)| helper_at(body, start)) {
        messages.extend(said(role, body.get(copied..range.start)?));
        copied = range.end;
        role = match helper {
            Helper::Role(role) => role,
            Helper::History => {
                messages.push(Message::Placeholder { placeholder: HISTORY.to_owned() });
                Speaker::Assistant
            }
        };
    }
    messages.extend(said(role, &body[copied..]));
    (copied > 0).then_some(messages)
}

fn helper_at(body: &str, start: usize) -> Option<(Range<usize>, Helper)> {
    let inside = &body[start + 2..];
    let (content, rest) = inside.split_at(inside.find(['{', '}'])?);
    let end = body.len() - rest.strip_prefix("}}")?.len();
    let mut words = content.trim_matches('~').split_whitespace();
    let helper = match (words.next()?, words.next().map(|name| name.trim_matches(['"', '\''])), words.next()) {
        (HISTORY, None, _) => Helper::History,
        ("role", Some("system"), None) => Helper::Role(Speaker::System),
        ("role", Some("user"), None) => Helper::Role(Speaker::User),
        ("role", Some("model" | "assistant"), None) => Helper::Role(Speaker::Assistant),
        _ => return None,
    };
    Some((start..end, helper))
}
