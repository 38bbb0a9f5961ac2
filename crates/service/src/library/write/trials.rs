//! Showing a candidate version to a share of the members.

use domain::{Error, Reference, Result, phrase};

use crate::{
    Admin,
    base::now,
    library::{Prompt, Trial},
};

impl Admin {
    /// It replaces any other trial. For the same version it only changes the share, and the counts go on.
    pub async fn start_trial(&self, prompt: &Reference, version: i64, percentage: i64) -> Result<Prompt> {
        self.change_row(prompt, |row| {
            let live =
                row.live_version.ok_or_else(|| Error::conflict("status", phrase!(errors.trial_of_unpublished)))?;
            if version == live {
                return Err(Error::invalid("version", phrase!(errors.trial_of_live_version)));
            }
            if !(1..=100).contains(&percentage) {
                return Err(Error::invalid("percentage", phrase!(errors.number_range, least = 1, most = 100)));
            }
            let started_at = row.trial_started_at.filter(|_| row.trial_version == Some(version)).unwrap_or_else(now);
            row.set_trial(Some(Trial { version, percentage, started_at }));
            Ok(())
        })
        .await
    }

    /// Keeps the live version. To keep the candidate instead, make it live.
    pub async fn end_trial(&self, prompt: &Reference) -> Result<Prompt> {
        self.change_row(prompt, |row| {
            row.set_trial(None);
            Ok(())
        })
        .await
    }
}
