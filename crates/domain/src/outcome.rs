use strum::{Display, IntoStaticStr, VariantArray};

use crate::serde_as_word;

/// What an import does with a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Outcome {
    Created,
    Updated,
    Skipped,
    Refused,
}

serde_as_word!(Outcome);
