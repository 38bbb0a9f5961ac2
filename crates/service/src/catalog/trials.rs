//! Showing a candidate version to a share of the members.

use domain::{Error, PromptId, Reference, Result, Timestamp, UserId, flags, phrase};

use super::Prompt;
use crate::{Admin, db::Row, now, weight::weigh_fields};

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, utoipa::ToSchema)]
pub struct Trial {
    pub version: i64,
    pub percentage: i64,
    pub started_at: Timestamp,
}

weigh_fields!(Trial { version, percentage, started_at });

impl Trial {
    pub fn includes(self, prompt: PromptId, user: UserId) -> bool {
        i64::from(flags::bucket(&format!("trial-{prompt}"), user)) <= self.percentage
    }

    pub(super) fn from_columns(row: &Row) -> Result<Option<Self>> {
        let Some(version) = row.get("trial_version")? else { return Ok(None) };
        Ok(Some(Self { version, percentage: row.get("trial_percentage")?, started_at: row.get("trial_started_at")? }))
    }
}

impl Admin {
    /// It replaces any other trial. For the same version it only changes the share, and the counts go on.
    pub async fn start_trial(&self, prompt: &Reference, version: i64, percentage: i64) -> Result<Prompt> {
        self.change(prompt, |record| {
            let live =
                record.live_version.ok_or_else(|| Error::conflict("status", phrase!(errors.trial_of_unpublished)))?;
            if version == live {
                return Err(Error::invalid("version", phrase!(errors.trial_of_live_version)));
            }
            if !(1..=100).contains(&percentage) {
                return Err(Error::invalid("percentage", phrase!(errors.number_range, least = 1, most = 100)));
            }
            let started_at =
                record.trial_started_at.filter(|_| record.trial_version == Some(version)).unwrap_or_else(now);
            record.set_trial(Some(Trial { version, percentage, started_at }));
            Ok(())
        })
        .await
    }

    /// Keeps the live version. To keep the candidate instead, make it live.
    pub async fn end_trial(&self, prompt: &Reference) -> Result<Prompt> {
        self.change(prompt, |record| {
            record.set_trial(None);
            Ok(())
        })
        .await
    }
}
