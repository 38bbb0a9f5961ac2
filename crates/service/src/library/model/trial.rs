//! A candidate version that a share of the members get in place of the live one.

use domain::{PromptId, Result, Timestamp, UserId, flags, weigh_fields};
use store::Row;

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

    pub(crate) fn from_columns(row: &Row) -> Result<Option<Self>> {
        let Some(version) = row.get("trial_version")? else { return Ok(None) };
        Ok(Some(Self { version, percentage: row.get("trial_percentage")?, started_at: row.get("trial_started_at")? }))
    }
}
