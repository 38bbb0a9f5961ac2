//! Keeping and deleting a prompt's sample values.

use std::collections::BTreeMap;

use domain::{Error, PromptId, Reference, Result, limits, phrase};
use store::{Conn, sql};

use crate::{Admin, library::model::samples};

impl Admin {
    /// Keeps `values` under `name`, in place of any set of that name. With none, deletes the set.
    pub async fn keep_sample_set(
        &self,
        prompt: &Reference,
        name: &str,
        values: Option<BTreeMap<String, String>>,
    ) -> Result<()> {
        let mut changes = self.begin_changes().await?;
        let mut change = changes.open(prompt).await?;
        let id = change.row.id;
        let (sets_before, bytes_before) = size_of_sets(changes.tx(), id).await?;
        change.sample_sets.push((samples::checked_name(name)?, values));
        changes.apply(change).await?;
        let (sets, bytes) = size_of_sets(changes.tx(), id).await?;
        // Sets that are past a limit already may stay, and shrink.
        if sets > sets_before.max(limits::SAMPLE_SETS as i64)
            || bytes > bytes_before.max(limits::SAMPLE_SETS_BYTES as i64)
        {
            return Err(Error::too_large("name", phrase!(errors.too_many_sample_sets, most = limits::SAMPLE_SETS)));
        }
        changes.commit().await
    }
}

/// How many there are, and their bytes.
async fn size_of_sets(conn: &mut Conn, prompt: PromptId) -> Result<(i64, i64)> {
    let select = "SELECT count(*), coalesce(sum(octet_length(sample_values)), 0) FROM sample_sets WHERE prompt_id = $1";
    sql!(select, prompt).one(conn).await
}
