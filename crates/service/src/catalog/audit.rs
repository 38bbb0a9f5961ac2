//! Turns a change to a prompt into entries of the audit log.

use domain::{Result, Status};

use super::record::PromptRecord;
use crate::{Admin, activity::Action, db::Conn};

impl Admin {
    /// Writes to the audit log what became of a prompt. With no `before`, it is new.
    pub(crate) async fn log_change(
        &self,
        tx: &mut Conn,
        before: Option<&PromptRecord>,
        after: &PromptRecord,
    ) -> Result<()> {
        for (action, detail) in entries(before, after) {
            self.log_about(tx, action, after, &detail).await?;
        }
        Ok(())
    }

    pub(crate) async fn log_about(
        &self,
        tx: &mut Conn,
        action: Action,
        prompt: &PromptRecord,
        detail: &str,
    ) -> Result<()> {
        let title = prompt.latest_title(tx).await?;
        self.log(tx, action, &title, detail).await
    }
}

/// The actions that the log gets for a change, each with its detail. With no `before`, the prompt is new.
pub(crate) fn entries(before: Option<&PromptRecord>, after: &PromptRecord) -> Vec<(Action, String)> {
    let version = |number: i64| format!("version {number}");
    let mut entries: Vec<(Action, String)> = Vec::new();
    match before {
        None => entries.push((Action::Created, String::new())),
        Some(before) if before == after => {}
        Some(before) if before.latest_version != after.latest_version => {
            entries.push((Action::Changed, version(after.latest_version)))
        }
        Some(before) if before.status != after.status => entries.extend(match (before.status, after.status) {
            (_, Status::Archived) => Some((Action::Archived, String::new())),
            (Status::Archived, _) => Some((Action::Restored, String::new())),
            (_, Status::Draft) => Some((Action::Unpublished, String::new())),
            (_, Status::Published) => None,
        }),
        Some(before) if before.live_version != after.live_version => {}
        Some(before) if before.trial_started_at != after.trial_started_at => {
            entries.push((
                Action::Changed,
                after.trial_version.map_or("trial ended".to_owned(), |tried| format!("{} on trial", version(tried))),
            ));
        }
        Some(before) if before.trial_percentage != after.trial_percentage => {
            entries.extend(after.trial_percentage.map(|share| (Action::Changed, format!("trial at {share}%"))));
        }
        Some(_) => entries.push((Action::Changed, "place, tags or variables".to_owned())),
    }
    if after.live_version != before.and_then(|before| before.live_version) {
        entries.extend(after.live_version.map(|live| (Action::Published, version(live))));
    }
    entries
}
