use strum::{Display, IntoStaticStr, VariantArray};

use crate::serde_as_word;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum SuggestionStatus {
    Open,
    Accepted,
    Declined,
    Withdrawn,
}

serde_as_word!(SuggestionStatus);
