//! A record that is known by the path of its file, or by another program's name for it.

use domain::{CollectionId, LastImport, Origin, PromptId, Reference, Result};
use editors::paths::{self, NO_EDITOR};
use store::sql;

use super::{Decider, Decision, after_earlier};
use crate::{
    library::{
        Collection, DEFAULT_COLLECTION, Place,
        model::{row::PromptRow, versions},
    },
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
        if let Some(own) = self.own_prompt(db, record, Some(source)).await? {
            return self.update(db, record, own).await;
        }
        if let Some(slug) = source.slugs.first().filter(|_| source.claim != Claim::Nothing)
            && let Some(holder) = self.holder(db, &Reference::new(slug)).await?.filter(|holder| self.is_free(holder))
            && (source.paths.is_empty() || self.is_within_reach(db, record, &holder).await?)
            && !self.is_of_another_source(db, record, &holder).await?
            && is_claimed(db, record, source, &holder).await?
        {
            return self.update(db, record, holder).await;
        }
        self.by_text(db, record, Some(source)).await
    }

    fn is_free(&self, prompt: &PromptRow) -> bool {
        !self.by_slug.contains_key(&hash(&prompt.slug))
    }

    /// The prompt that an earlier import made of the same file.
    pub(super) async fn own_prompt(
        &self,
        db: &mut Connection<'_>,
        record: &Record,
        source: Option<&SourceName>,
    ) -> Result<Option<PromptRow>> {
        let Some(source) = source else { return Ok(None) };
        for name in source.names() {
            if let Some(own) = self.imported_from(db, &name).await?.filter(|own| self.is_free(own)) {
                return Ok(Some(own));
            }
        }
        if let Some((own, Some(origin))) = self.pulled_from(db, record).await?
            && record.origin().is_some_and(|given| origin.paths().any(|path| *path == given.path))
            && self.is_free(&own)
        {
            // It was renamed here, and a pull moved its file.
            return Ok(Some(own));
        }
        let Some(by_path) = self.by_path.as_ref().filter(|_| !source.paths.is_empty()) else { return Ok(None) };
        // Within one collection the checkout's folder may be called anything.
        for id in
            source.paths.iter().filter(|_| !self.source.is_loose_files()).filter_map(|path| by_path.get(&hash(path)))
        {
            if let Some(own) =
                self.admin.find_row(db.get().await?, &(*id).into()).await?.filter(|own| self.is_free(own))
            {
                return Ok(Some(own));
            }
        }
        // It may have been imported with no collection named, or by a release that did not note the collection.
        for name in source.names() {
            let name = name.strip_prefix(&self.source.collection_key).unwrap_or(&name);
            for own in self.all_imported_from(db, name).await? {
                let fingerprint = &record.digest().first()?.fingerprint;
                let twin = sql!(
                    "SELECT 1 FROM prompt_versions WHERE prompt_id = $1 AND fingerprint = $2",
                    own.id,
                    fingerprint
                );
                if self.is_free(&own)
                    && self.is_within_reach(db, record, &own).await?
                    && (own.last_said().is_none() || twin.exists(db.get().await?).await?)
                {
                    return Ok(Some(own));
                }
            }
        }
        Ok(None)
    }

    /// The prompt of this source that a pull wrote the record's file from, with its origin as edits have left it.
    pub(super) async fn pulled_from(
        &self,
        db: &mut Connection<'_>,
        record: &Record,
    ) -> Result<Option<(PromptRow, Option<Origin>)>> {
        let Some(pulled) = &record.pulled else { return Ok(None) };
        let is_of_this_source = |last: &LastImport| match self.source.collection_key.as_str() {
            "" => last.source == self.source.name(),
            key => last.source.starts_with(key),
        };
        let prompt = self.holder(db, &Reference::Slug(pulled.slug.clone())).await?;
        let Some(prompt) = prompt.filter(|prompt| prompt.last_said().is_some_and(is_of_this_source)) else {
            return Ok(None);
        };
        let origin =
            versions::content(db.get().await?, prompt.id, prompt.shown_version()).await?.entry().current_origin();
        Ok(Some((prompt, origin)))
    }

    /// An import that names a collection changes only what is in it, or where the record would have gone without it.
    pub(super) async fn is_within_reach(
        &self,
        db: &mut Connection<'_>,
        record: &Record,
        prompt: &PromptRow,
    ) -> Result<bool> {
        let Some(named) = &self.options.collection else { return Ok(true) };
        let unnamed = record.own_collection.clone().unwrap_or_else(|| Place::Titled(DEFAULT_COLLECTION.to_owned()));
        for place in [Place::Titled(named.clone()), unnamed] {
            if self.collection(db, &place).await? == Some(prompt.collection_id) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the import names a collection, and `prompt` came by another import into another one.
    pub(super) async fn is_of_another_source(
        &self,
        db: &mut Connection<'_>,
        record: &Record,
        prompt: &PromptRow,
    ) -> Result<bool> {
        let Some(named) = &self.options.collection else { return Ok(false) };
        if prompt.last_said().is_none_or(|last| last.source.starts_with(&self.source.collection_key)) {
            return Ok(false);
        }
        let own = record.collection.clone().unwrap_or_else(|| Place::Titled(named.clone()));
        Ok(self.collection(db, &own).await? != Some(prompt.collection_id))
    }

    pub(super) async fn collection(&self, db: &mut Connection<'_>, place: &Place) -> Result<Option<CollectionId>> {
        let found: Option<Collection> = self.admin.all_collections().look_up(db.get().await?, place).await?;
        Ok(found.map(|found| found.id))
    }

    pub(super) async fn read_paths(&mut self, db: &mut Connection<'_>, record: &Record) -> Result<()> {
        let is_file = record.source_name.as_ref().is_some_and(|source| !source.paths.is_empty());
        let Some(title) = self.options.collection.as_ref().filter(|_| is_file && self.by_path.is_none()) else {
            return Ok(());
        };
        let collection = self.collection(db, &Place::Titled(title.clone())).await?;
        let select = "SELECT id, source_name, collection_id FROM prompts WHERE organization_id = $1 AND source_name IS NOT NULL ORDER BY id DESC";
        let named: Vec<(PromptId, String, CollectionId)> =
            sql!(select, self.admin.org_id()).all(db.get().await?).await?;
        // One that an admin has moved out of the collection still counts, and before one that was moved in.
        let moved_in = named.iter().filter(|(.., place)| Some(*place) == collection);
        let own = moved_in.chain(named.iter().filter(|(_, name, _)| name.starts_with(&self.source.collection_key)));
        self.by_path = Some(own.filter_map(|(id, name, _)| Some((hash(name.split_once('/')?.1), *id))).collect());
        Ok(())
    }

    pub(super) async fn imported_from(&self, db: &mut Connection<'_>, name: &str) -> Result<Option<PromptRow>> {
        Ok(self.all_imported_from(db, name).await?.into_iter().next())
    }

    /// The oldest first.
    async fn all_imported_from(&self, db: &mut Connection<'_>, name: &str) -> Result<Vec<PromptRow>> {
        if self.unused.source_names.contains(name) {
            return Ok(Vec::new());
        }
        let select = "SELECT * FROM prompts WHERE organization_id = $1 AND source_name = $2";
        let mut prompts: Vec<PromptRow> = sql!(select, self.admin.org_id(), name).all(db.get().await?).await?;
        prompts.sort_by_key(|prompt| prompt.id);
        Ok(prompts)
    }
}

async fn is_claimed(db: &mut Connection<'_>, record: &Record, source: &SourceName, holder: &PromptRow) -> Result<bool> {
    let latest = versions::content(db.get().await?, holder.id, holder.latest_version).await?;
    let title = record.last.en.title.as_deref();
    let folder = |name: &str| name.split('/').next().map(str::to_owned);
    let is_another_download = |name: &str| {
        folder(name) != folder(&source.name)
            && paths::editor_of(name.split_once('/').unwrap_or_default().1) == NO_EDITOR
    };
    Ok(match source.claim {
        Claim::Nothing => false,
        Claim::Slug => holder.source_name.is_none(),
        Claim::SlugAndTitle => {
            holder.source_name.is_none() && title.is_none_or(|title| title.trim() == latest.texts.en.title)
        }
        Claim::UnnamedSkill => latest.details.kind.has_files() && holder.source_name.is_none(),
        Claim::Skill => {
            latest.details.kind.has_files() && holder.source_name.as_deref().is_none_or(is_another_download)
        }
    })
}
