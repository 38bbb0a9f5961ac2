//! Promptshelf's values and rules. Nothing here does I/O, and all of it builds for wasm32.

mod account;
mod error;
pub mod flags;
mod id;
mod invite;
mod language;
pub mod limits;
pub mod link;
#[cfg(feature = "openapi")]
mod openapi;
mod prompt;
pub mod search;
pub mod slug;
pub mod template;
pub mod text;
mod time;
mod word;

pub use account::{Email, NewPassword, Role, Theme};
pub use error::{Error, ErrorCode, FieldErrors, Result};
pub use id::{BetaCodeId, CollectionId, InviteId, OrgId, PersonalId, PromptId, Reference, SegmentId, TokenId, UserId};
pub use invite::{DeadInvite, InviteState};
pub use language::{Language, Phrase, Translated};
pub use prompt::{PromptText, Status, TextSummary};
pub use time::Timestamp;
pub use word::Word;
