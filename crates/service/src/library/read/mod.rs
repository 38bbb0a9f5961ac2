//! Reading one prompt. Its row, its version, its labels and its includes all come from one moment.

pub(crate) mod full_page;
pub(crate) mod history;
pub(crate) mod list;
mod locate;

use domain::{Error, Reference, Result, Role, phrase};
use store::{Conn, Sql, sql};

use super::{
    Audience, LATEST, Pick, Prompt,
    includes::{self, Resolver, fetched},
    model::{
        content::{CONTENT_COLUMNS, TEXT_JOINS},
        labels,
        prompt::PROMPT_COLUMNS,
        row::no_such_prompt,
        versions,
    },
};
use crate::{Admin, Member};

impl Member {
    /// A published prompt as this person is to see it: the live version, or the one on trial if they are in the trial.
    pub async fn prompt(&self, prompt: &Reference) -> Result<Prompt> {
        self.pick_prompt(prompt, &Pick::Usual).await
    }

    async fn usual_prompt(&self, prompt: &Reference) -> Result<Prompt> {
        let live = self.live_prompt(prompt).await?;
        match self.tried_version(&live) {
            Some(_) => Box::pin(self.read_resolved(prompt, &Pick::Usual)).await,
            None => Ok(live),
        }
    }

    /// With its includes resolved.
    pub async fn pick_prompt(&self, prompt: &Reference, pick: &Pick) -> Result<Prompt> {
        let read = || async {
            match pick {
                Pick::Usual => self.usual_prompt(prompt).await,
                Pick::Production => self.live_prompt(prompt).await,
                _ => Box::pin(self.read_resolved(prompt, pick)).await,
            }
        };
        self.read_in_turn(read).await
    }

    /// With its includes as they are written.
    pub async fn stored_prompt(&self, prompt: &Reference, pick: &Pick) -> Result<Prompt> {
        self.read_picked(&mut self.read_one_moment().await?, prompt, pick).await
    }

    pub(crate) fn tried_version<Text>(&self, live: &Prompt<Text>) -> Option<i64> {
        let trial = live.trial.filter(|trial| self.user_id.is_some_and(|user| trial.includes(live.id, user)));
        trial.map(|trial| trial.version)
    }

    async fn live_prompt(&self, prompt: &Reference) -> Result<Prompt> {
        let read = async {
            // Most prompts include nothing, and need only this one query.
            let stored = self.read_prompt(&mut self.read().await?, prompt, Audience::Members).await?;
            match includes::are_mentioned(&stored.texts) {
                true => Box::pin(self.read_resolved(prompt, &Pick::Production)).await,
                false => Ok(stored),
            }
        };
        self.cached(format!("prompt {prompt}"), read).await
    }

    async fn read_resolved(&self, prompt: &Reference, pick: &Pick) -> Result<Prompt> {
        let mut moment = self.read_one_moment().await?;
        let stored = self.read_picked(&mut moment, prompt, pick).await?;
        resolved(&mut moment, stored).await
    }

    /// Any version but the live one and the one on trial is for admins. `tx` must see one moment.
    pub(crate) async fn read_picked(&self, tx: &mut Conn, prompt: &Reference, pick: &Pick) -> Result<Prompt> {
        let audience = match pick {
            Pick::Usual | Pick::Production => Audience::Members,
            Pick::Label(_) | Pick::Version(_) if self.role() == Role::Admin => Audience::Admins,
            Pick::Label(_) | Pick::Version(_) => return Err(Error::forbidden(phrase!(errors.version_for_admins))),
        };
        let listed = self.read_prompt(tx, prompt, audience).await?;
        let version = match pick {
            Pick::Usual => self.tried_version(&listed).unwrap_or(listed.version),
            Pick::Production => listed.version,
            Pick::Label(label) if label == LATEST => listed.version,
            Pick::Label(label) => labels::version_of(tx, listed.id, label).await?,
            Pick::Version(version) => *version,
        };
        if version == listed.version {
            return Ok(listed);
        }
        let content = versions::content(tx, listed.id, version).await?;
        Ok(Prompt { version, ..listed.with_content(content) })
    }

    pub(crate) async fn read_prompt(&self, conn: &mut Conn, prompt: &Reference, audience: Audience) -> Result<Prompt> {
        let named = sql!("organization_id = $1", self.org_id()).then(Sql::named(prompt));
        listed(conn, named, audience).await?.ok_or_else(no_such_prompt)
    }
}

impl Admin {
    /// Any prompt's latest version, as it is stored.
    pub async fn latest_prompt(&self, prompt: &Reference) -> Result<Prompt> {
        self.read_prompt(&mut self.read().await?, prompt, Audience::Admins).await
    }
}

/// The prompt that meets `condition`, in the version that `audience` lists.
pub(crate) async fn listed(conn: &mut Conn, condition: Sql, audience: Audience) -> Result<Option<Prompt>> {
    let select = sql!("SELECT").then(sql!(PROMPT_COLUMNS)).then(sql!(CONTENT_COLUMNS));
    let from = sql!("FROM (SELECT * FROM prompts WHERE").then(condition);
    let listing = sql!(") p JOIN listings page ON page.prompt_id = p.id AND").then(audience.condition());
    let content =
        sql!("JOIN prompt_versions v ON v.prompt_id = p.id AND v.version = page.version").then(sql!(TEXT_JOINS));
    select.then(from).then(listing).then(content).optional(conn).await
}

/// Puts in the text of its includes. `moment` is the transaction that read `stored`. From here on it looks past row
/// security, since a pinned version need not be live.
pub(crate) async fn resolved(moment: &mut Conn, stored: Prompt) -> Result<Prompt> {
    if !includes::are_mentioned(&stored.texts) {
        return Ok(stored);
    }
    let served = [stored.live_version, stored.trial.map(|trial| trial.version)];
    let audience = if served.contains(&Some(stored.version)) { Audience::Members } else { Audience::Admins };
    moment.widen_to_system().await?;
    let mut resolver = Resolver::new(moment, audience);
    let content = Box::pin(resolver.stored((stored.id, stored.version), stored.content())).await?;
    if content.texts == stored.texts {
        return Ok(stored);
    }
    Ok(Prompt {
        resolved_from: Some(fetched::receipt(stored.version, &content.texts)),
        included: resolver.included.into_iter().collect(),
        ..stored.with_content(content)
    })
}
