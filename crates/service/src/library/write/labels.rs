//! Pointing labels at versions.

use std::collections::BTreeSet;

use domain::{Reference, Result};
use store::Conn;

use super::Change;
use crate::{Admin, library::model::labels};

impl Admin {
    /// Points `label` at `version`, moving it if it exists. With none, removes it.
    pub async fn set_label(&self, prompt: &Reference, label: &str, version: Option<i64>) -> Result<()> {
        let mut changes = self.begin_changes().await?;
        let mut change = changes.open(prompt).await?;
        change.labels.push((labels::checked(label)?, version));
        require_room(changes.tx(), &change).await?;
        changes.apply(change).await?;
        changes.commit().await
    }
}

/// Refuses a change that adds a label past the limit. A prompt that has more already may keep and move them.
pub(crate) async fn require_room(conn: &mut Conn, change: &Change) -> Result<()> {
    let stored = labels::named(conn, change.row.id).await?;
    let mut names: BTreeSet<&String> = stored.iter().map(|stored| &stored.label).collect();
    for (label, version) in &change.labels {
        if version.is_none() {
            names.remove(label);
        } else if names.insert(label) {
            labels::check_count("label", names.len())?;
        }
    }
    Ok(())
}
