//! What a form's fields held when it was opened. A save then changes only what the person changed, and so cannot undo
//! what someone else changed meanwhile.

use std::hash::{DefaultHasher, Hasher};

use domain::link::Params;
use serde::{Deserialize, Serialize};

/// A fingerprint of each field that was not empty. A form sends it back in one hidden field.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Seen(Params);

impl Seen {
    pub fn with(self, field: &str, text: &str) -> Self {
        Self(self.0.with(field, &fingerprint(text)))
    }

    pub fn has_changed(&self, field: &str, text: &str) -> bool {
        self.0.get(field) != fingerprint(text)
    }

    /// `text`, unless the field held just that.
    pub fn changed(&self, field: &str, text: String) -> Option<String> {
        self.has_changed(field, &text).then_some(text)
    }

    pub fn encode(&self) -> String {
        self.0.encode()
    }
}

/// Whether two texts differ by no more than their line ends, which a browser changes.
pub fn is_same_text(one: &str, other: &str) -> bool {
    one.lines().eq(other.lines()) && one.ends_with('\n') == other.ends_with('\n')
}

fn fingerprint(text: &str) -> String {
    if text.is_empty() {
        return String::new();
    }
    let mut hasher = DefaultHasher::new();
    hasher.write(text.replace("\r\n", "\n").as_bytes());
    format!("{:x}", hasher.finish())
}
