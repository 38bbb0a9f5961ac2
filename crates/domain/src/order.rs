use strum::{Display, IntoStaticStr, VariantArray};

use crate::serde_as_word;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Sort {
    Position,
    Title,
    Updated,
    Popular,
    Collection,
    Status,
}

serde_as_word!(Sort);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Direction {
    Up,
    Down,
}

serde_as_word!(Direction);
