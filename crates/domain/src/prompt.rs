use strum::{Display, IntoStaticStr, VariantArray};

use crate::{Translated, serde_as_word};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Status {
    Draft,
    Published,
    Archived,
}

serde_as_word!(Status);

/// One version's text in one language. A part that was not given is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PromptText {
    pub title: String,
    pub description: String,
    pub body: String,
}

impl PromptText {
    /// A translation is shown to readers only when it has both a title and a body.
    pub fn is_complete(&self) -> bool {
        !self.title.is_empty() && !self.body.trim().is_empty()
    }
}

/// What a list shows of a text. The preview is empty when there is no body.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TextSummary {
    pub title: String,
    pub description: String,
    pub preview: String,
    pub body_bytes: usize,
}

impl TextSummary {
    /// Agrees with [`PromptText::is_complete`].
    pub fn is_complete(&self) -> bool {
        !self.title.is_empty() && !self.preview.is_empty()
    }
}

impl Translated<PromptText> {
    /// Without an unfinished translation.
    pub fn readable(self) -> Self {
        Self { pl: self.pl.filter(PromptText::is_complete), ..self }
    }
}

impl Translated<TextSummary> {
    /// Without an unfinished translation.
    pub fn readable(self) -> Self {
        Self { pl: self.pl.filter(TextSummary::is_complete), ..self }
    }
}
