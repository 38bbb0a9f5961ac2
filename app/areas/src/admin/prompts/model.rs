use domain::{Language, PromptId, PromptKind, Sort, Status, Word, link::Params, search::Marked};
use kit::{answer::Paged, viewer::OrgSlug};
use serde::{Deserialize, Serialize};

use crate::admin::common::Place;

/// What decides the list. An empty part leaves it open.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PromptQuery {
    pub search: String,
    pub status: Option<Status>,
    pub kind: Option<PromptKind>,
    pub collection: String,
    pub segment: String,
    /// Only prompts with no Polish text.
    pub missing: bool,
    pub sort: Option<Sort>,
    pub reverse: bool,
}

impl PromptQuery {
    pub fn read(query: &Params) -> Self {
        Self {
            search: query.get("search").to_owned(),
            status: Status::parse(query.get("status")),
            kind: PromptKind::parse(query.get("kind")),
            collection: query.get("collection").to_owned(),
            segment: query.get("segment").to_owned(),
            missing: query.has("missing"),
            sort: Sort::parse(query.get("sort")),
            reverse: query.has("reverse"),
        }
    }

    pub fn link(&self, org: &OrgSlug) -> Params {
        let flag = |is_set: bool| if is_set { "true" } else { "" };
        org.query()
            .with("search", &self.search)
            .with("status", self.status.map_or("", Word::as_str))
            .with("kind", self.kind.map_or("", Word::as_str))
            .with("collection", &self.collection)
            .with("segment", &self.segment)
            .with("missing", flag(self.missing))
            .with("sort", self.sort.map_or("", Word::as_str))
            .with("reverse", flag(self.reverse))
    }

    /// Inside a collection the list is in the members' order, and a search ranks by itself.
    pub fn order(&self) -> Option<Sort> {
        self.sort.or((self.collection.is_empty() && self.search.is_empty()).then_some(Sort::Updated))
    }

    pub fn is_narrowed(&self) -> bool {
        !self.search.is_empty() || self.status.is_some() || self.kind.is_some() || self.missing
    }

    pub fn can_reorder(&self) -> bool {
        !self.collection.is_empty() && !self.is_narrowed() && self.sort.is_none() && !self.reverse
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PromptList {
    pub org: OrgSlug,
    /// Less a segment that is not in the chosen collection.
    pub query: PromptQuery,
    pub places: Vec<Place>,
    pub kinds: Vec<PromptKind>,
    pub has_translations: bool,
    pub prompts: Paged<ListedPrompt>,
    pub corrected: Option<String>,
}

impl PromptList {
    /// The rows of this page that a change took out of the list.
    pub fn dropped_since(&self, before: &Self) -> Vec<PromptId> {
        let is_same_page = self.query == before.query && self.prompts.paging.number == before.prompts.paging.number;
        if !is_same_page || self.prompts.paging.total >= before.prompts.paging.total {
            return Vec::new();
        }
        let is_gone = |id: &PromptId| self.prompts.items.iter().all(|prompt| prompt.id != *id);
        before.prompts.items.iter().map(|prompt| prompt.id).filter(is_gone).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ListedPrompt {
    pub id: PromptId,
    pub slug: String,
    pub kind: PromptKind,
    pub title: Marked,
    /// The passage that a search matched.
    pub snippet: Option<Marked>,
    pub collection: String,
    pub segment: String,
    pub status: Status,
    /// The latest, whose text is shown.
    pub version: i64,
    pub has_unpublished_changes: bool,
    pub is_on_trial: bool,
    /// Each that it has any text in, and whether that is complete.
    pub languages: Vec<(Language, bool)>,
    pub updated_on: String,
}
