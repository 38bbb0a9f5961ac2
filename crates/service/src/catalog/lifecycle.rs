//! A prompt's way from draft to published, to the archive and back.

use domain::{Error, PromptId, Reference, Result, Status, phrase};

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

    /// For a list that shows the latest version, which was `shown` when it was drawn. No other text goes live.
    pub async fn publish_as_listed(&self, prompt: &Reference, shown: Option<i64>) -> Result<Prompt> {
        self.change(prompt, |record| {
            let (latest, last_live) = (record.latest_version, record.version_to_publish());
            if record.status == Status::Draft && shown.is_some_and(|shown| shown != latest) {
                return Err(Error::conflict("base_version", phrase!(prompts.changed_since_listed)));
            }
            if record.status == Status::Draft && last_live != latest {
                return Err(Error::conflict("version", phrase!(prompts.choose_version, last_live, latest)));
            }
            record.publish()
        })
        .await
    }

    /// The version that members get, or got until it was withdrawn.
    pub async fn released_version(&self, prompt: PromptId) -> Result<Option<i64>> {
        let record = self.find_record(&mut self.read().await?, &prompt.into()).await?;
        Ok(record.live_version.or(record.resume_version))
    }

    pub async fn archive_prompt(&self, prompt: &Reference) -> Result<Prompt> {
        self.change(prompt, |record| {
            record.withdraw(Status::Archived);
            Ok(())
        })
        .await
    }

    pub async fn restore_prompt(&self, prompt: &Reference) -> Result<Prompt> {
        self.change(prompt, |record| {
            record.restore();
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
