//! Promptshelf's values and rules. Nothing here does I/O, and all of it builds for wasm32.

mod account;
mod error;
mod id;
mod language;
pub mod limits;
pub mod link;
mod prompt;
pub mod search;
pub mod slug;
pub mod text;
mod time;
mod word;

pub use account::{Email, NewPassword, Role};
pub use error::{Error, ErrorCode, FieldErrors, Result};
pub use id::{CollectionId, OrgId, PromptId, Reference, SegmentId, TokenId, UserId};
pub use language::{Language, Phrase, Translated};
pub use prompt::{PromptText, Status, TextSummary};
pub use time::Timestamp;
pub use word::Word;
