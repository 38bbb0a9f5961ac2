//! A chat prompt's messages, and the readable text that they are stored as.
//!
//! Each message stands under a line such as `user:`, with a blank line before the next. A line of content that looks
//! like such a line gets a backslash before it, so any list is read back as it was written.

use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr, VariantArray};

use crate::{Error, Result, Word, limits, phrase, serde_as_word};

const PLACEHOLDER: &str = "placeholder";
const BETWEEN: &str = "\n\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Speaker {
    System,
    /// What OpenAI's newer models call the system.
    Developer,
    User,
    Assistant,
}

serde_as_word!(Speaker);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = ChatMessage))]
#[serde(untagged, try_from = "GivenMessage")]
pub enum Message {
    Said {
        role: Speaker,
        content: String,
    },
    /// Where a program puts messages of its own, such as the conversation so far.
    Placeholder {
        placeholder: String,
    },
}

/// Our two shapes, and Langfuse's `{"type": "placeholder", "name": …}`.
#[derive(Deserialize)]
struct GivenMessage {
    role: Option<Speaker>,
    content: Option<String>,
    placeholder: Option<String>,
    name: Option<String>,
}

impl TryFrom<GivenMessage> for Message {
    type Error = &'static str;

    fn try_from(given: GivenMessage) -> Result<Self, Self::Error> {
        match (given.role, given.content, given.placeholder, given.name) {
            (Some(role), Some(content), None, _) => Ok(Self::Said { role, content }),
            (None, None, Some(placeholder), _) | (None, None, None, Some(placeholder)) => {
                Ok(Self::Placeholder { placeholder })
            }
            _ => Err("a message has a role and a content, or else a placeholder's name"),
        }
    }
}

impl Message {
    pub fn new(role: Speaker, content: impl Into<String>) -> Self {
        Self::Said { role, content: content.into() }
    }

    /// The message that `line` begins, still without content.
    fn begun_by(line: &str) -> Option<Self> {
        match line.trim_end().split_once(':')? {
            (PLACEHOLDER, name) => Some(Self::Placeholder { placeholder: name.trim().to_owned() }),
            (role, "") => Speaker::ALL.iter().find(|known| known.as_str() == role).map(|role| Self::new(*role, "")),
            _ => None,
        }
    }
}

fn needs_backslash(line: &str) -> bool {
    Message::begun_by(line.trim_start_matches('\\')).is_some()
}

pub fn write(messages: &[Message]) -> String {
    let mut text = String::new();
    for message in messages {
        text.push_str(if text.is_empty() { "" } else { BETWEEN });
        match message {
            Message::Said { role, content } => {
                text.extend([role.as_str(), ":\n"]);
                for line in content.split_inclusive('\n') {
                    text.extend([if needs_backslash(line) { "\\" } else { "" }, line]);
                }
            }
            Message::Placeholder { placeholder } => text.extend([PLACEHOLDER, ": ", &placeholder.replace('\n', " ")]),
        }
    }
    text
}

/// Any text can be read: what stands under no role is the user's.
pub fn read(text: &str) -> Vec<Message> {
    let mut messages: Vec<Message> = Vec::new();
    for line in text.split_inclusive('\n') {
        let unguarded = line.strip_prefix('\\').filter(|_| needs_backslash(line)).unwrap_or(line);
        match (Message::begun_by(line), messages.last_mut()) {
            (Some(next), last) => {
                if let Some(Message::Said { content, .. }) = last {
                    let own = content.strip_suffix(BETWEEN).or(content.strip_suffix('\n')).unwrap_or(content);
                    content.truncate(own.len());
                }
                messages.push(next);
            }
            (None, Some(Message::Said { content, .. })) => content.push_str(unguarded),
            (None, _) if line.trim().is_empty() => {}
            (None, _) => messages.push(Message::new(Speaker::User, unguarded)),
        }
    }
    messages
}

pub fn check(field: &str, messages: &[Message]) -> Result<()> {
    if messages.len() > limits::MESSAGES {
        return Err(Error::invalid(field, phrase!(chat.too_many, most = limits::MESSAGES)));
    }
    let is_name = |name: &str| {
        (1..=limits::TAG_CHARS).contains(&name.chars().count())
            && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
    };
    if messages.iter().any(|message| matches!(message, Message::Placeholder { placeholder } if !is_name(placeholder))) {
        return Err(Error::invalid(field, phrase!(chat.placeholder_shape, most = limits::TAG_CHARS)));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, sample::select, test_runner::RngSeed};

    use super::*;

    #[test]
    fn text_that_a_person_wrote_is_read_as_they_meant_it() {
        let placeholder = Message::Placeholder { placeholder: "history".into() };
        assert_eq!(
            read("\nHello\nsystem: \nBe brief.\nuser: not a role\n\nplaceholder:history\n\nAnd then"),
            [
                Message::new(Speaker::User, "Hello"),
                Message::new(Speaker::System, "Be brief.\nuser: not a role"),
                placeholder,
                Message::new(Speaker::User, "And then"),
            ]
        );
    }

    fn message() -> impl Strategy<Value = Message> {
        let piece = select(&["user:", "placeholder: x", "\\", "\n", "\n\n", " ", "\r", "ż", "system"][..]);
        let said = (select(Speaker::ALL), prop::collection::vec(piece, 0..8));
        prop_oneof![
            4 => said.prop_map(|(role, pieces)| Message::new(role, pieces.concat())),
            1 => "[a-z]{1,5}".prop_map(|placeholder| Message::Placeholder { placeholder }),
        ]
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..ProptestConfig::default() })]

        #[test]
        fn any_messages_are_read_back_as_they_were_written(messages in prop::collection::vec(message(), 0..5)) {
            prop_assert_eq!(read(&write(&messages)), messages);
        }
    }
}
