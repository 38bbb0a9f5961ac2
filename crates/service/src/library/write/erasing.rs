//! Deleting a prompt for good. Its rows go at once, and what the files still hold of it soon after.

use domain::{OrgId, Reference, Result};
use store::sql;

use crate::{Admin, Service};

impl Admin {
    /// With all its versions.
    pub async fn erase_prompt(&self, prompt: &Reference) -> Result<()> {
        let mut changes = self.begin_changes().await?;
        let row = self.require_row(changes.tx(), prompt).await?;
        changes.erase(&row).await?;
        changes.commit().await
    }
}

impl Service {
    /// Takes what any node has erased out of SQLite's files and this node's search indexes. With nothing new, it is cheap.
    pub async fn remove_erased_text(&self) -> Result<()> {
        let select = "SELECT id, erased_revision, vacuumed_revision FROM organizations WHERE erased_revision > 0";
        let erasures: Vec<(OrgId, i64, i64)> = sql!(select).all(&mut self.db.read_as_system().await?).await?;
        let mut outcome = Ok(());
        for (org, erased, _) in &erasures {
            outcome = outcome.and(self.purge_indexes(*org, *erased).await);
        }
        if erasures.iter().any(|(_, erased, vacuumed)| erased != vacuumed) && self.db.vacuum().await? {
            for (org, erased, _) in erasures.into_iter().filter(|(_, erased, vacuumed)| erased != vacuumed) {
                let mut tx = self.db.write_as_system().await?;
                let note = "UPDATE organizations SET vacuumed_revision = $2 WHERE id = $1";
                sql!(note, org, erased).execute(&mut tx).await?;
                tx.commit().await?;
            }
        }
        outcome
    }
}
