//! The part of an editor in which texts are written, for admins and for members who suggest.

mod consent;
mod draft;
mod form;
mod includes;
mod merging;
mod messages;
mod opened;
mod state;
mod texts;

pub use consent::{Consent, ConsentFields, WARNINGS, WarningsQuestion};
pub use form::{NEW_PLACE, PromptForm, Sent, VariableForm};
pub use includes::announce_input;
pub use merging::Merged;
pub use opened::Opened;
pub use state::{Editor, FORM_ID};
pub use texts::{RestoredNotice, TextFields, TextsOnly, language_name};
