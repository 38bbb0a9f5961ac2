//! Takes erased prompts out of the files of this node's indexes, where a deleted document stays until it is merged away.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use domain::{OrgId, Result};
use search::Index;

use super::on_index;
use crate::{
    Service,
    base::{internal, off_thread},
};

/// In an index's folder, it holds the revision of the last erasure that has left the index.
const PURGED_FILE: &str = "purged";

impl Service {
    /// `erased` is the revision of the organization's last erasure.
    pub(in crate::library) async fn purge_indexes(&self, org: OrgId, erased: i64) -> Result<()> {
        let Some(root) = self.indexes.folder.clone() else { return Ok(()) };
        for folder in off_thread(move || unpurged_folders(&root, org, erased)).await? {
            let is_purged = match self.indexes.slot_in(org, &folder).await {
                Some(slot) => slot.purge(&self.db).await.map(|()| true)?,
                // Nobody has it open, or another process has, which sees to it itself.
                None => {
                    let folder = folder.clone();
                    on_index(move || Index::empty_if_closed(&folder)).await?
                }
            };
            if is_purged {
                tokio::fs::write(folder.join(PURGED_FILE), erased.to_string()).await.map_err(internal)?;
            }
        }
        Ok(())
    }
}

fn unpurged_folders(root: &Path, org: OrgId, erased: i64) -> Vec<PathBuf> {
    let is_unpurged = |folder: &PathBuf| {
        let is_ours = folder.file_name().is_some_and(|name| name.to_string_lossy().starts_with(&org.to_string()));
        is_ours && fs::read_to_string(folder.join(PURGED_FILE)).ok() != Some(erased.to_string())
    };
    let entries = fs::read_dir(root).into_iter().flatten().filter_map(io::Result::ok);
    entries.map(|entry| entry.path()).filter(is_unpurged).collect()
}
