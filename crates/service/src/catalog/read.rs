//! Reading one prompt.

use domain::{PromptId, Reference, Result};

use super::{
    Audience, Prompt,
    content::{CONTENT_COLUMNS, TEXT_JOINS},
    includes,
    prompt::PROMPT_COLUMNS,
    receipt,
    record::no_such_prompt,
    versions,
};
use crate::{
    Admin, Member,
    db::{Conn, Sql, sql},
};

impl Member {
    /// A published prompt as this person is to see it: the live version, or the one on trial if they are in the trial.
    pub async fn prompt(&self, prompt: &Reference) -> Result<Prompt> {
        let live = self.live_prompt(prompt).await?;
        match self.tried_version(&live) {
            Some(version) => self.resolved(self.at_version(live, version).await?).await,
            None => Ok(live),
        }
    }

    pub(crate) fn tried_version(&self, live: &Prompt) -> Option<i64> {
        let trial = live.trial.filter(|trial| self.user_id.is_some_and(|user| trial.includes(live.id, user)));
        trial.map(|trial| trial.version)
    }

    pub(super) async fn live_prompt(&self, prompt: &Reference) -> Result<Prompt> {
        let read = async { self.resolved(self.stored_live_prompt(prompt).await?).await };
        self.cached(format!("prompt {prompt}"), read).await
    }

    pub(crate) async fn stored_live_prompt(&self, prompt: &Reference) -> Result<Prompt> {
        self.read_prompt(&mut self.read().await?, prompt, Audience::Members).await
    }

    /// With the text of its includes in their place. It must be as it is stored.
    pub async fn resolved(&self, prompt: Prompt) -> Result<Prompt> {
        if !includes::are_mentioned(&prompt.texts) {
            return Ok(prompt);
        }
        let served = [prompt.live_version, prompt.trial.map(|trial| trial.version)];
        let audience = if served.contains(&Some(prompt.version)) { Audience::Members } else { Audience::Admins };
        let stored = prompt.content();
        Ok(
            match Box::pin(includes::resolve(&self.service.db, (prompt.id, prompt.version), &stored, audience)).await? {
                Some(content) => Prompt {
                    resolved_from: Some(receipt::of(prompt.version, &content.texts)),
                    ..prompt.with_content(content)
                },
                None => prompt,
            },
        )
    }

    /// As it is stored.
    pub(super) async fn at_version(&self, prompt: Prompt, version: i64) -> Result<Prompt> {
        if prompt.version == version {
            return Ok(prompt);
        }
        let content = versions::content(&mut self.read().await?, prompt.id, version).await?;
        Ok(Prompt { version, resolved_from: None, ..prompt.with_content(content) })
    }

    pub(crate) async fn read_prompt(&self, conn: &mut Conn, prompt: &Reference, audience: Audience) -> Result<Prompt> {
        let select = sql!("SELECT").then(sql!(PROMPT_COLUMNS)).then(sql!(CONTENT_COLUMNS));
        let from =
            sql!("FROM (SELECT * FROM prompts WHERE organization_id = $1", self.org_id()).then(Sql::named(prompt));
        let listing = sql!(") p JOIN listings page ON page.prompt_id = p.id AND").then(audience.condition());
        let content =
            sql!("JOIN prompt_versions v ON v.prompt_id = p.id AND v.version = page.version").then(sql!(TEXT_JOINS));
        select.then(from).then(listing).then(content).optional(conn).await?.ok_or_else(no_such_prompt)
    }
}

impl Admin {
    /// Any prompt's latest version, as it is stored.
    pub async fn latest_prompt(&self, prompt: &Reference) -> Result<Prompt> {
        self.read_prompt(&mut self.read().await?, prompt, Audience::Admins).await
    }

    pub(crate) async fn commit_and_read(&self, mut tx: Conn, prompt: PromptId) -> Result<Prompt> {
        let prompt = self.read_prompt(&mut tx, &prompt.into(), Audience::Admins).await?;
        tx.commit().await?;
        Ok(prompt)
    }
}
