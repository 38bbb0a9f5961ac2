//! Prompts as programs written for Langfuse know them: by name, with labels and a config.

use domain::{PromptId, Reference, Result, Role, Timestamp, text};

use super::{
    Audience, Label, Pick, Prompt,
    labels::{self, LATEST, PRODUCTION},
};
use crate::{
    Member,
    db::{Conn, record, sql},
    paging::{Key, List, Page, PageRequest},
};

pub struct ExternalPrompt {
    pub prompt: Prompt,
    pub name: String,
    /// Those of this version that the caller may fetch by.
    pub labels: Vec<String>,
    pub note: String,
    pub config: String,
}

/// Empty text and `None` do not narrow.
#[derive(Default)]
pub struct ExternalFilter<'a> {
    pub name: &'a str,
    pub label: &'a str,
    pub tag: &'a str,
    pub updated_from: Option<Timestamp>,
    pub updated_before: Option<Timestamp>,
}

/// All that the caller may fetch of one prompt.
pub struct Outline {
    pub name: String,
    pub versions: Vec<i64>,
    pub labels: Vec<String>,
    pub tags: Vec<String>,
    pub updated_at: Timestamp,
    pub config: String,
}

record! {
    struct Listed {
        prompt_id: PromptId,
        name: String,
        version: i64,
        live_version: Option<i64>,
        tags: Vec<String>,
        updated_at: Timestamp,
        config: String,
    }
}

impl Member {
    /// `name` is the name that it was imported with, or else its slug.
    pub async fn external_prompt(&self, name: &str, pick: &Pick) -> Result<ExternalPrompt> {
        let imported = sql!(
            "SELECT id FROM prompts WHERE organization_id = $1 AND external_name = $2",
            self.org_id(),
            name.replace('\0', "?")
        );
        let imported: Option<PromptId> = imported.optional(&mut self.read().await?).await?;
        let prompt = self.pick_prompt(&imported.map_or_else(|| Reference::new(name), Reference::from), pick).await?;
        let mut conn = self.read().await?;
        let select =
            "SELECT v.note, v.config, p.latest_version FROM prompt_versions v JOIN prompts p ON p.id = v.prompt_id
                      WHERE v.prompt_id = $1 AND v.version = $2";
        let (note, config, latest): (String, String, i64) =
            sql!(select, prompt.id, prompt.version).one(&mut conn).await?;
        let labels = self.fetchable_labels(&mut conn, prompt.id, prompt.live_version, latest).await?;
        Ok(ExternalPrompt {
            name: if imported.is_some() { name.to_owned() } else { prompt.slug.clone() },
            labels: labels
                .into_iter()
                .filter(|label| label.version == prompt.version)
                .map(|label| label.label)
                .collect(),
            // Notes are written for other admins.
            note: if self.role() == Role::Admin { note } else { String::new() },
            config,
            prompt,
        })
    }

    /// By name. A member gets what is published, and an admin drafts too.
    pub async fn outlines(&self, filter: &ExternalFilter<'_>, request: &PageRequest) -> Result<Page<Outline>> {
        [("name", filter.name), ("label", filter.label), ("tag", filter.tag)]
            .iter()
            .try_for_each(|(field, text)| text::refuse_nul(field, text))?;
        let is_admin = self.role() == Role::Admin;
        let from = "FROM listings l JOIN prompts p ON p.id = l.prompt_id WHERE l.organization_id = $1 AND l.status <> 'archived' AND";
        let mut source =
            sql!(from, self.org_id()).then(if is_admin { Audience::Admins } else { Audience::Members }.condition());
        source.push(match filter.label {
            "" => sql!(""),
            PRODUCTION => sql!("AND l.status = 'published'"),
            _ if !is_admin => sql!("AND 1 = 0"),
            LATEST => sql!(""),
            label => sql!("AND EXISTS (SELECT 1 FROM prompt_labels WHERE prompt_id = p.id AND label = $1)", label),
        });
        let conditions = [
            Some(filter.name)
                .filter(|name| !name.is_empty())
                .map(|name| sql!("AND (p.external_name = $1 OR p.slug = $1)", name)),
            Some(filter.tag).filter(|tag| !tag.is_empty()).map(|tag| super::list::tagged(self.org_id(), tag)),
            filter.updated_from.map(|time| sql!("AND l.updated_at >= $1", time)),
            filter.updated_before.map(|time| sql!("AND l.updated_at < $1", time)),
        ];
        let source = conditions.into_iter().flatten().fold(source, |source, condition| source.then(condition));
        let columns =
            "l.prompt_id, coalesce(p.external_name, p.slug) AS name, l.version, p.live_version, p.tags, l.updated_at,
                       (SELECT config FROM prompt_versions WHERE prompt_id = p.id AND version = l.version) AS config";
        let mut conn = self.read().await?;
        let list = List { order: "name", columns, source, keys: vec![Key::text(sql!("p.slug"))], descending: false };
        let Page { items, next_cursor, total } = list.page::<Listed>(&mut conn, request).await?;
        let mut outlines: Vec<Outline> = Vec::new();
        for Listed { prompt_id, name, version, live_version, tags, updated_at, config } in items {
            let labels = self
                .fetchable_labels(&mut conn, prompt_id, live_version, version)
                .await?
                .into_iter()
                .map(|label| label.label)
                .collect();
            outlines.push(Outline {
                name,
                versions: (if is_admin { 1 } else { version }..=version).collect(),
                labels,
                tags,
                updated_at,
                config,
            });
        }
        Ok(Page { items: outlines, next_cursor, total })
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
