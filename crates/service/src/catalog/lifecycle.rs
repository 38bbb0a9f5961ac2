//! A prompt's way from draft to published, to the archive and back.

use domain::{Reference, Result, Status};

use super::{Prompt, record::PromptRecord, versions};
use crate::Admin;

impl Admin {
    /// With no `published`, toggles.
    pub async fn set_published(&self, prompt: &Reference, published: Option<bool>) -> Result<Prompt> {
        self.change(prompt, |record| {
            let is_published = record.status == Status::Published;
            if published.unwrap_or(!is_published) {
                record.publish()?;
            } else if is_published {
                record.withdraw(Status::Draft);
            }
            Ok(())
        })
        .await
    }

    pub async fn archive_prompt(&self, prompt: &Reference) -> Result<Prompt> {
        self.change(prompt, |record| {
            record.withdraw(Status::Archived);
            Ok(())
        })
        .await
    }

    /// An archived prompt comes back as a draft. Any other stays as it is.
    pub async fn restore_prompt(&self, prompt: &Reference) -> Result<Prompt> {
        self.change(prompt, |record| {
            if record.status == Status::Archived {
                record.status = Status::Draft;
            }
            Ok(())
        })
        .await
    }

    pub(super) async fn change(
        &self,
        prompt: &Reference,
        alter: impl FnOnce(&mut PromptRecord) -> Result<()>,
    ) -> Result<Prompt> {
        let mut tx = self.begin().await?;
        let before = self.find_record(&mut tx, prompt).await?;
        let mut record = before.clone();
        alter(&mut record)?;
        for version in record.live_version.into_iter().chain(record.trial_version) {
            versions::require(&mut tx, record.id, version).await?;
        }
        record.store_changes(&mut tx, &before).await?;
        self.finish_change(&mut tx, Some(&before), &record).await?;
        self.commit_and_read(tx, record.id).await
    }
}
