//! Tells the server which versions a repository's default branch holds.

use std::collections::{BTreeMap, HashSet};

use anyhow::Result;
use domain::{
    CollectionId, PromptId,
    client::{ReportedItem, RepositoryReport},
};
use editors::files::lock::LockedItem;

use super::{
    state::{File, State},
    survey::Survey,
};
use crate::{git::DefaultBranch, server::Server};

impl Survey {
    pub fn report(&self, server: &Server, branch: DefaultBranch) -> Result<()> {
        let mut items: BTreeMap<PromptId, ReportedItem> = BTreeMap::new();
        let mut note = |id: &str, version: Option<i64>, behind: bool, edited: bool| {
            let Some(id) = PromptId::parse(id) else { return };
            let item = items.entry(id).or_insert(ReportedItem { id, version, behind, edited });
            item.version = item.version.into_iter().chain(version).min();
            (item.behind, item.edited) = (item.behind || behind, item.edited || edited);
        };
        for file in self.files.iter().filter(|file| file.counts()) {
            let wanted = file.wanted.as_ref().map_or(&[][..], |wanted| &wanted.entry.items);
            let pulled = if file.is_behind() { pulled_items(file) } else { wanted };
            let edited: Option<HashSet<&str>> =
                file.edits().map(|edits| edits.iter().map(|edit| edit.item.id.as_str()).collect());
            // The other items of a section are not behind because one of them is.
            let has_same_piece = |item: &LockedItem, others: &[LockedItem]| {
                item.piece.is_some() && others.iter().any(|other| (&other.id, &other.piece) == (&item.id, &item.piece))
            };
            for item in pulled {
                let is_edited =
                    file.is_edited() && edited.as_ref().is_none_or(|edited| edited.contains(item.id.as_str()));
                note(&item.id, Some(item.version), file.is_behind() && !has_same_piece(item, wanted), is_edited);
            }
            for item in wanted.iter().filter(|item| file.is_behind() && !has_same_piece(item, pulled)) {
                note(&item.id, None, true, file.state == State::Both && pulled.is_empty());
            }
        }
        for id in self.selection.items.iter().map(|item| &item.listed.id).chain(&self.selection.left_out) {
            note(id, None, false, false);
        }
        let collections = self.selection.collection_ids.iter().filter_map(|id| CollectionId::parse(id)).collect();
        let report = RepositoryReport {
            name: branch.repository,
            branch: branch.name,
            collections,
            items: items.into_values().collect(),
        };
        server.tell(&["repositories", "report"], &report)
    }
}

/// There are none where the file has been deleted.
fn pulled_items(file: &File) -> &[LockedItem] {
    file.locked.as_ref().filter(|_| file.present.is_some()).map_or(&[], |locked| &locked.items)
}
