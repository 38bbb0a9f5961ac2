//! A record that is known by the path of its file, or by another program's name for it.

use domain::{Reference, Result};
use store::sql;

use super::{Decider, Decision, after_earlier};
use crate::{
    library::model::{row::PromptRow, versions},
    transfer::import::{
        connection::Connection,
        read::{
            digest::hash,
            record::{Claim, Record, SourceName},
        },
    },
};

impl Decider<'_> {
    pub(super) async fn by_source(
        &self,
        db: &mut Connection<'_>,
        record: &Record,
        source: &SourceName,
    ) -> Result<Decision> {
        if let Some(earlier) = self.by_source.get(&hash(&source.name)) {
            return after_earlier(earlier, record, &source.name);
        }
        let is_free = |prompt: &PromptRow| !self.by_slug.contains_key(&hash(&prompt.slug));
        if let Some(own) = self.imported_from(db, &source.name).await?.filter(is_free) {
            return self.update(db, record, own).await;
        }
        if let Some(slug) = source.slugs.first().filter(|_| source.claim != Claim::Nothing)
            && let Some(holder) = self.holder(db, &Reference::new(slug)).await?.filter(is_free)
            && is_claimed(db, record, source, &holder).await?
        {
            return self.update(db, record, holder).await;
        }
        self.by_text(db, record, Some(source)).await
    }

    pub(super) async fn imported_from(&self, db: &mut Connection<'_>, name: &str) -> Result<Option<PromptRow>> {
        if self.unused.source_names.contains(name) {
            return Ok(None);
        }
        let select = "SELECT * FROM prompts WHERE organization_id = $1 AND source_name = $2";
        Ok(sql!(select, self.admin.org_id(), name)
            .all::<PromptRow>(db.get().await?)
            .await?
            .into_iter()
            .min_by_key(|prompt| prompt.id))
    }
}

async fn is_claimed(db: &mut Connection<'_>, record: &Record, source: &SourceName, holder: &PromptRow) -> Result<bool> {
    let latest = versions::content(db.get().await?, holder.id, holder.latest_version).await?;
    let title = record.last.en.title.as_deref();
    let folder = |name: &str| name.split('/').next().map(str::to_owned);
    Ok(match source.claim {
        Claim::Nothing => false,
        Claim::Slug => holder.source_name.is_none(),
        Claim::SlugAndTitle => {
            holder.source_name.is_none() && title.is_none_or(|title| title.trim() == latest.texts.en.title)
        }
        Claim::Skill => {
            latest.details.kind.has_files() && holder.source_name.as_deref().and_then(folder) != folder(&source.name)
        }
    })
}
