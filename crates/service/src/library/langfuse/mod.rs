//! Prompts as programs written for Langfuse know them: by name, with labels and a config.

pub(crate) mod saving;

use domain::{PromptId, PromptKind, Reference, Result, Role, Timestamp, text, weigh_fields};
use store::{
    Conn, Sql,
    paging::{Key, List, Page, PageRequest},
    row, sql,
};

use super::{
    Audience, Config, Label, Pick, Prompt,
    model::{
        labels::{self, LATEST, PRODUCTION},
        versions,
    },
    read::{self, list},
};
use crate::Member;

#[derive(Clone)]
pub struct NamedVersion {
    pub prompt: Prompt,
    pub name: String,
    /// This version's labels, as far as the caller may fetch by them.
    pub labels: Vec<String>,
    pub note: String,
}

weigh_fields!(NamedVersion { prompt, name, labels, note });

/// Empty text and `None` do not narrow.
#[derive(Default)]
pub struct LangfuseFilter<'a> {
    pub name: &'a str,
    pub label: &'a str,
    pub tag: &'a str,
    pub updated_from: Option<Timestamp>,
    pub updated_before: Option<Timestamp>,
}

/// All that the caller may fetch of one prompt or, in a list by label, of the version that has the label.
pub struct Outline {
    pub name: String,
    pub versions: Vec<i64>,
    pub labels: Vec<String>,
    pub tags: Vec<String>,
    pub updated_at: Timestamp,
    pub kind: PromptKind,
    prompt: PromptId,
}

row! {
    struct Listed {
        prompt_id: PromptId,
        name: String,
        version: i64,
        kind: PromptKind,
        live_version: Option<i64>,
        tags: Vec<String>,
        updated_at: Timestamp,
    }
}

impl Member {
    /// `name` is the name that it was imported with, or else its slug.
    pub async fn langfuse_prompt(&self, name: &str, pick: &Pick, resolves: bool) -> Result<NamedVersion> {
        // Asking for nothing is asking for production, so a program never gets a version on trial.
        let pick = if *pick == Pick::Usual { &Pick::Production } else { pick };
        let read = || async {
            let imported = self.imported_as(name).await?;
            let mut moment = self.read_one_moment().await?;
            let found = self.read_langfuse_prompt(&mut moment, name, imported, pick).await?;
            match resolves {
                true => Ok(NamedVersion { prompt: read::resolved(&mut moment, found.prompt).await?, ..found }),
                false => Ok(found),
            }
        };
        let key = || format!("external {} {resolves} {pick:?} {name}", self.role());
        self.read_in_turn(|| self.cached(key(), Box::pin(read()))).await
    }

    /// `imported` is the prompt that has `name` as its own, if any has. `tx` must see one moment.
    pub(super) async fn read_langfuse_prompt(
        &self,
        tx: &mut Conn,
        name: &str,
        imported: Option<PromptId>,
        pick: &Pick,
    ) -> Result<NamedVersion> {
        let prompt =
            self.read_picked(tx, &imported.map_or_else(|| Reference::new(name), Reference::from), pick).await?;
        let select = "SELECT v.note, p.latest_version FROM prompt_versions v JOIN prompts p ON p.id = v.prompt_id
                      WHERE v.prompt_id = $1 AND v.version = $2";
        let (note, latest): (String, i64) = sql!(select, prompt.id, prompt.version).one(tx).await?;
        let labels = self.fetchable_labels(tx, prompt.id, prompt.live_version, latest).await?;
        Ok(NamedVersion {
            name: if imported.is_some() { name.to_owned() } else { prompt.slug.clone() },
            labels: labels
                .into_iter()
                .filter(|label| label.version == prompt.version)
                .map(|label| label.label)
                .collect(),
            // Notes are written for other admins.
            note: if self.role() == Role::Admin { note } else { String::new() },
            prompt,
        })
    }

    /// By name. A member gets what is published, and an admin drafts too.
    pub async fn outlines(&self, filter: &LangfuseFilter<'_>, request: &PageRequest) -> Result<Page<Outline>> {
        [("name", filter.name), ("label", filter.label), ("tag", filter.tag)]
            .iter()
            .try_for_each(|(field, text)| text::refuse_nul(field, text))?;
        let is_admin = self.role() == Role::Admin;
        let from = "FROM listings l JOIN prompts p ON p.id = l.prompt_id WHERE l.organization_id = $1 AND l.status <> 'archived' AND";
        let mut source =
            sql!(from, self.org_id()).then(if is_admin { Audience::Admins } else { Audience::Members }.condition());
        let label = labels::normalized(filter.label);
        source.push(match label.as_str() {
            "" => sql!(""),
            PRODUCTION => sql!("AND l.status = 'published'"),
            _ if !is_admin => sql!("AND 1 = 0"),
            LATEST => sql!(""),
            label => sql!("AND EXISTS (SELECT 1 FROM prompt_labels WHERE prompt_id = p.id AND label = $1)", label),
        });
        let named = match filter.name {
            "" => None,
            name => Some(
                self.imported_as(name).await?.map_or(sql!("AND p.slug = $1", name), |id| sql!("AND p.id = $1", id)),
            ),
        };
        let conditions: [Option<Sql>; 4] = [
            named,
            Some(filter.tag).filter(|tag| !tag.is_empty()).map(|tag| list::tagged(self.org_id(), tag)),
            filter.updated_from.map(|time| sql!("AND l.updated_at >= $1", time)),
            filter.updated_before.map(|time| sql!("AND l.updated_at < $1", time)),
        ];
        let source = conditions.into_iter().flatten().fold(source, |source, condition| source.then(condition));
        let columns = "l.prompt_id, coalesce(p.external_name, p.slug) AS name, l.version, l.kind, p.live_version, p.tags, l.updated_at";
        let mut conn = self.read_one_moment().await?;
        let list = List { order: "name", columns, source, keys: vec![Key::text(sql!("p.slug"))], descending: false };
        let Page { items, next_cursor, total, .. } = list.page::<Listed>(&mut conn, request).await?;
        let mut outlines: Vec<Outline> = Vec::new();
        for listed in items {
            outlines.push(self.outline(&mut conn, listed, &label).await?);
        }
        Ok(Page { next_cursor, total, ..Page::single(outlines) })
    }

    /// The config of the outline's last version. It is read apart from the list, since a page of configs would not fit
    /// in memory. It looks past row security, since the prompt may have been published anew after it was listed.
    pub async fn last_config(&self, outline: &Outline) -> Result<Config> {
        let select = "SELECT config FROM prompt_versions WHERE prompt_id = $1 AND version = $2";
        let select = sql!(select, outline.prompt, outline.versions.last().copied());
        Ok(select.optional(&mut self.service.db.read_as_system().await?).await?.unwrap_or_default())
    }

    /// It looks past row security, or the name of an unpublished prompt would pass on to whichever has it as its slug.
    async fn imported_as(&self, name: &str) -> Result<Option<PromptId>> {
        let select = "SELECT id FROM prompts WHERE organization_id = $1 AND external_name = $2";
        sql!(select, self.org_id(), name.replace('\0', "?"))
            .optional(&mut self.service.db.read_as_system().await?)
            .await
    }

    async fn outline(&self, conn: &mut Conn, listed: Listed, wanted_label: &str) -> Result<Outline> {
        let Listed { prompt_id, name, version, kind, live_version, tags, updated_at } = listed;
        let mut labels = self.fetchable_labels(conn, prompt_id, live_version, version).await?;
        let versions = match labels.iter().find(|known| known.label == wanted_label) {
            Some(labelled) => vec![labelled.version],
            None if self.role() == Role::Admin => versions::numbers(conn, prompt_id).await?,
            None => vec![version],
        };
        labels.retain(|label| versions.binary_search(&label.version).is_ok());
        Ok(Outline {
            name,
            versions,
            labels: labels.into_iter().map(|label| label.label).collect(),
            tags,
            updated_at,
            kind,
            prompt: prompt_id,
        })
    }

    async fn fetchable_labels(
        &self,
        conn: &mut Conn,
        prompt: PromptId,
        live: Option<i64>,
        latest: i64,
    ) -> Result<Vec<Label>> {
        let mut all: Vec<Label> =
            live.map(|version| Label { label: PRODUCTION.to_owned(), version }).into_iter().collect();
        if self.role() == Role::Admin {
            all.push(Label { label: LATEST.to_owned(), version: latest });
            all.extend(labels::named(conn, prompt).await?);
        }
        Ok(all)
    }
}
