//! What the server sends for the library. Titles and dates are already in the reader's language.

use domain::{Language, PromptKind, Sort, Translated, Word, link::Params, search::Marked, template::Syntax};
use kit::viewer::OrgSlug;
use serde::{Deserialize, Serialize};

pub const FAVOURITES: &str = "favourites";

/// What decides the list. An empty part leaves it open.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct LibraryQuery {
    pub collection: String,
    pub segment: String,
    /// One of the reader's personal collections.
    pub mine: String,
    pub kind: Option<PromptKind>,
    pub tag: String,
    pub search: String,
    pub translated: bool,
    /// Only what has changed lately.
    pub recent: bool,
    pub sort: Option<Sort>,
    pub cursor: String,
}

impl LibraryQuery {
    pub fn read(query: &Params) -> Self {
        let part = |name: &str| query.get(name).to_owned();
        Self {
            collection: part("collection"),
            segment: part("segment"),
            mine: part("mine"),
            kind: PromptKind::parse(query.get("kind")),
            tag: part("tag"),
            search: part("search"),
            translated: query.has("translated"),
            recent: query.has("recent"),
            sort: Sort::parse(query.get("sort")),
            cursor: part("cursor"),
        }
    }

    pub fn link(&self, org: &OrgSlug) -> Params {
        org.query()
            .with("collection", &self.collection)
            .with("segment", &self.segment)
            .with("mine", &self.mine)
            .with("kind", self.kind.map_or("", Word::as_str))
            .with("tag", &self.tag)
            .with("search", &self.search)
            .with("translated", if self.translated { "true" } else { "" })
            .with("recent", if self.recent { "true" } else { "" })
            .with("sort", self.sort.map_or("", Word::as_str))
            .with("cursor", &self.cursor)
    }

    /// As a download takes it. There, as in the API, the ranked search is `q`.
    pub fn filter(&self, org: &OrgSlug) -> Params {
        self.link(org).without(&["search"]).with("q", &self.search)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Library {
    pub org: OrgSlug,
    /// The link with slugs for ids, less its cursor and the parts that could not be followed.
    pub query: LibraryQuery,
    /// One for each such part.
    pub notices: Vec<String>,
    pub heading: String,
    pub description: String,
    pub total: i64,
    pub collections: Vec<Place>,
    /// Favourites first. There are none where personal collections are switched off.
    pub personal: Vec<OwnCollection>,
    pub tags: Vec<TagFilter>,
    /// Those that any prompt has, and the one that is chosen.
    pub kinds: Vec<PromptKind>,
    pub has_translations: bool,
    /// How many suggestions are open, for an admin.
    pub to_review: i64,
    pub cards: Cards,
}

/// A collection or a segment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub slug: String,
    pub title: String,
    pub prompts: i64,
    pub segments: Vec<Place>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OwnCollection {
    pub slug: String,
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TagFilter {
    pub tag: String,
    pub prompts: Option<i64>,
    pub is_chosen: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cards {
    pub items: Vec<Card>,
    /// What these cards answer. Their links keep it, or opening one would load the list again.
    pub org: OrgSlug,
    pub query: LibraryQuery,
    pub next_cursor: Option<String>,
    pub corrected: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Card {
    pub slug: String,
    pub kind: PromptKind,
    pub title: Marked,
    pub summary: Marked,
    pub place: String,
    pub date: String,
    /// It was published or changed since the reader's last visit.
    pub is_new: bool,
    pub language: Language,
    /// Absent where personal collections are switched off.
    pub is_favourite: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OpenPrompt {
    pub org: OrgSlug,
    pub slug: String,
    /// The title and address of its collection, then of its segment.
    pub breadcrumb: Vec<(String, String)>,
    pub tags: Vec<String>,
    pub changed_on: String,
    pub texts: Translated<ShownText>,
    /// The English body has changed since the Polish one was written.
    pub is_polish_outdated: bool,
    pub kind: PromptKind,
    /// Such as when a rule applies, each with its label.
    pub facts: Vec<(String, String)>,
    /// A skill's files and their folders, in order.
    pub files: Vec<FileRow>,
    /// With only the settings of variables in these texts.
    pub syntax: Syntax,
    /// Each personal collection, favourites first, and whether it holds this prompt.
    pub personal: Vec<(OwnCollection, bool)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ShownText {
    pub title: String,
    pub description: String,
    /// Absent where includes make it too long for a page. The dialog then fetches it.
    pub source: Option<String>,
    pub html: String,
    pub file_name: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FileRow {
    pub name: String,
    pub depth: usize,
    /// This and the rest are empty for a folder.
    pub path: String,
    pub size: String,
    pub url: String,
}
