//! Showing a candidate version to a share of the members.

use domain::{Error, PromptId, PromptText, Reference, Result, TextSummary, Timestamp, UserId, flags, phrase};

use super::{Prompt, PromptFilter, PromptSummary};
use crate::{
    Admin, Member,
    db::Row,
    markdown, now,
    paging::{Page, PageRequest},
    weight::weigh_fields,
};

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

impl Member {
    /// Like `prompts`, but where this person is in a prompt's trial, its summary is of the version on trial.
    pub async fn prompts_as_tried(&self, filter: &PromptFilter, request: &PageRequest) -> Result<Page<PromptSummary>> {
        let mut page = self.prompts(filter, request).await?;
        for summary in page.items.iter_mut().filter(|summary| self.tried_version(summary).is_some()) {
            let tried = match self.prompt(&summary.id.into()).await {
                Err(Error::NotFound(_)) => continue,
                tried => tried?,
            };
            summary.version = tried.version;
            summary.excerpt = None;
            summary.texts = tried.texts.map(|PromptText { title, description, body }| TextSummary {
                title,
                description,
                preview: markdown::preview(&body),
                body_bytes: body.len(),
            });
        }
        Ok(page)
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
