//! A record that is known by the path of its file, or by another program's name for it.

use domain::{PromptKind, Reference, Result};

use super::{Decider, Decision, after_earlier};
use crate::{
    catalog::{record::PromptRecord, versions},
    db::{Conn, sql},
    import::{
        pairing::hash,
        record::{Claim, Record, SourceName},
    },
};

impl Decider<'_> {
    pub(super) async fn by_source(&self, conn: &mut Conn, record: &Record, source: &SourceName) -> Result<Decision> {
        if let Some(earlier) = self.by_source.get(&hash(&source.name)) {
            return after_earlier(earlier, record, &source.name);
        }
        let is_free = |prompt: &PromptRecord| !self.by_slug.contains_key(&hash(&prompt.slug));
        if let Some(own) = self.imported_from(conn, &source.name).await?.filter(is_free) {
            return self.update(conn, record, own).await;
        }
        if let Some(slug) = source.slugs.first().filter(|_| source.claim != Claim::Nothing)
            && let Some(holder) = self.holder(conn, &Reference::new(slug)).await?.filter(is_free)
            && is_claimed(conn, record, source, &holder).await?
        {
            return self.update(conn, record, holder).await;
        }
        self.by_text(conn, record, Some(source)).await
    }

    pub(super) async fn imported_from(&self, conn: &mut Conn, name: &str) -> Result<Option<PromptRecord>> {
        if self.vacant.source_names.contains(name) {
            return Ok(None);
        }
        let select = "SELECT * FROM prompts WHERE organization_id = $1 AND source_name = $2";
        Ok(sql!(select, self.admin.org_id(), name)
            .all::<PromptRecord>(conn)
            .await?
            .into_iter()
            .min_by_key(|prompt| prompt.id))
    }
}

async fn is_claimed(conn: &mut Conn, record: &Record, source: &SourceName, holder: &PromptRecord) -> Result<bool> {
    let latest = versions::content(conn, holder.id, holder.latest_version).await?;
    let title = record.last.en.title.as_deref();
    let folder = |name: &str| name.split('/').next().map(str::to_owned);
    Ok(match source.claim {
        Claim::Nothing => false,
        Claim::Slug => holder.source_name.is_none(),
        Claim::SlugAndTitle => {
            holder.source_name.is_none() && title.is_none_or(|title| title.trim() == latest.texts.en.title)
        }
        Claim::Skill => {
            latest.details.kind == PromptKind::Skill
                && holder.source_name.as_deref().and_then(folder) != folder(&source.name)
        }
    })
}
