//! Promptshelf's values and rules. Nothing here does I/O, and all of it builds for wasm32.

mod account;
mod action;
pub mod bulk;
pub mod chat;
pub mod client;
pub mod clutter;
mod details;
pub mod editors;
pub mod encodings;
mod error;
pub mod flags;
pub mod hidden;
mod id;
pub mod include;
mod invite;
mod kind;
mod language;
pub mod limits;
pub mod link;
pub mod manifest;
#[cfg(feature = "openapi")]
mod openapi;
mod order;
mod origin;
mod outcome;
pub mod paging;
mod prompt;
pub mod search;
pub mod skill;
pub mod slug;
mod suggestion;
pub mod template;
pub mod text;
mod time;
pub mod values;
pub mod version;
pub mod weight;
mod word;

pub use account::{Email, NewPassword, Role, Theme};
pub use action::Action;
pub use details::{Details, DetailsInput, split_globs};
pub use error::{Error, ErrorCode, FieldErrors, Result, field_label};
pub use id::{
    BetaCodeId, CollectionId, GrantId, InviteId, OrgId, PersonalId, PromptId, Reference, RepositoryId, SegmentId,
    SuggestionId, TokenId, UserId,
};
pub use invite::{DeadInvite, InviteState};
pub use kind::PromptKind;
pub use language::{Language, Translated};
pub use order::{Direction, Sort};
pub use origin::{FileFields, LastImport, Origin};
pub use outcome::Outcome;
pub use prompt::{PromptText, Status, TextSummary};
pub use suggestion::SuggestionStatus;
pub use texts::{Locale, Phrase, phrase};
pub use time::Timestamp;
pub use word::{Word, deserialize_word};
