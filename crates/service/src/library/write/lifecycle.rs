//! A prompt's way from draft to published, to the archive and back.

use domain::{Error, Reference, Result, Status, phrase};

use crate::{
    Admin,
    library::{Prompt, model::row::PromptRow},
};

impl Admin {
    /// With no `published`, toggles.
    pub async fn set_published(&self, prompt: &Reference, published: Option<bool>) -> Result<Prompt> {
        self.change_row(prompt, |row| {
            let is_published = row.status == Status::Published;
            if published.unwrap_or(!is_published) {
                row.publish()?;
            } else if is_published {
                row.withdraw(Status::Draft);
            }
            Ok(())
        })
        .await
    }

    /// For a list that shows the latest version, which was `shown` when it was drawn. No other text goes live.
    pub async fn publish_as_listed(&self, prompt: &Reference, shown: Option<i64>) -> Result<Prompt> {
        self.change_row(prompt, |row| {
            let (latest, last_live) = (row.latest_version, row.version_to_publish());
            if row.status == Status::Draft && shown.is_some_and(|shown| shown != latest) {
                return Err(Error::conflict("base_version", phrase!(prompts.changed_since_listed)));
            }
            if row.status == Status::Draft && last_live != latest {
                return Err(Error::conflict("version", phrase!(prompts.choose_version, last_live, latest)));
            }
            row.publish()
        })
        .await
    }

    pub async fn archive_prompt(&self, prompt: &Reference) -> Result<Prompt> {
        self.change_row(prompt, |row| {
            row.withdraw(Status::Archived);
            Ok(())
        })
        .await
    }

    pub async fn restore_prompt(&self, prompt: &Reference) -> Result<Prompt> {
        self.change_row(prompt, |row| {
            row.restore();
            Ok(())
        })
        .await
    }

    /// Makes any version the one that members see, which publishes a draft.
    pub async fn activate_version(&self, prompt: &Reference, version: i64) -> Result<Prompt> {
        self.change_row(prompt, |row| row.go_live(version)).await
    }

    /// For a use case that changes only one prompt's own row.
    pub(super) async fn change_row(
        &self,
        prompt: &Reference,
        alter: impl FnOnce(&mut PromptRow) -> Result<()>,
    ) -> Result<Prompt> {
        let mut changes = self.begin_changes().await?;
        let mut change = changes.open(prompt).await?;
        alter(&mut change.row)?;
        let id = changes.apply(change).await?.id;
        changes.commit_and_read(id).await
    }
}
