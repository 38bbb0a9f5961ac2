//! What the server sends for the library, already in the reader's language.

use domain::{Language, Translated, link::Params};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Library {
    pub heading: String,
    pub description: String,
    pub count: String,
    /// One for each part of the link that could not be followed.
    pub notices: Vec<String>,
    pub places: Vec<Filter>,
    pub personal: Vec<Filter>,
    pub tags: Vec<Filter>,
    pub cards: Cards,
    /// Shown when there are no cards: a title, a text, and the label and address of the next step.
    pub empty: (String, String, Option<(String, String)>),
}

/// A link in the sidebar.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Filter {
    pub label: String,
    pub url: String,
    pub count: Option<i64>,
    pub is_current: bool,
    pub is_nested: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Cards {
    pub items: Vec<Card>,
    /// The query that these cards answer.
    pub query: Params,
    pub next_cursor: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Card {
    /// Absent where personal collections are switched off.
    pub is_favourite: Option<bool>,
    pub slug: String,
    pub title: String,
    pub summary: String,
    pub place: String,
    pub date: String,
    pub language: Language,
    /// Whether the reader wanted a translation that does not exist.
    pub is_fallback: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct OpenPrompt {
    /// Its organization and its slug.
    pub link: Params,
    /// The label and address of its collection, then of its segment.
    pub breadcrumb: Vec<(String, String)>,
    pub tags: Vec<(String, String)>,
    pub texts: Translated<ShownText>,
    /// Only those of variables in these texts.
    pub variables: Vec<domain::template::Setting>,
    /// The slug and name of each personal collection, favourites first, and whether it holds this prompt.
    pub personal: Vec<(String, String, bool)>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ShownText {
    pub title: String,
    pub description: String,
    pub source: String,
    pub html: String,
}
