//! Stores versions. Their texts are written once, and never changed.

use std::borrow::Cow;

use domain::{
    Details, Email, Language, PromptId, PromptText, Result, Timestamp, Translated, UserId, template::Setting,
    weight::Weigh,
};
use store::{Conn, row, sql};

use super::Change;
use crate::{
    base::now,
    library::{
        Config, markdown,
        model::{
            row::PromptRow,
            versions::{NewVersion, fingerprint},
        },
    },
};

/// A long history is stored in portions of this size.
const BYTES_AT_ONCE: usize = 4 * 1024 * 1024;

row! {
    struct VersionColumns {
        prompt_id: PromptId,
        version: i64,
        note: String,
        fingerprint: String,
        created_by: Option<UserId>,
        created_at: Timestamp,
        imported_author: Option<Email>,
        suggested_by: Option<UserId>,
        was_live: bool,
        variables: Vec<Setting>,
        details: Details,
        config: Config,
    }
}

row! {
    struct TextColumns {
        prompt_id: PromptId,
        version: i64,
        language: Language,
        title: String,
        description: String,
        preview: String,
        body: String,
    }
}

/// Rows that wait to be stored together.
#[derive(Default)]
struct Portion {
    versions: Vec<VersionColumns>,
    texts: Vec<TextColumns>,
    bytes: usize,
}

/// Stores the versions that `changes` add.
pub async fn append(tx: &mut Conn, changes: &[Change], saved_by: Option<UserId>) -> Result<()> {
    let mut portion = Portion::default();
    for change in changes {
        for added in &change.versions {
            let mut new: Cow<'_, NewVersion> = added.source.load()?;
            let created_by = match new.copies_authors_from {
                Some(earlier) => copy_note_and_authors(tx, change.row.id, earlier, new.to_mut()).await?,
                // Whoever imports a history did not write it.
                None => saved_by.filter(|_| new.created_at.is_none()),
            };
            portion.add(&change.row, new.into_owned(), created_by, &added.previews);
            if portion.bytes > BYTES_AT_ONCE {
                std::mem::take(&mut portion).store(tx).await?;
            }
        }
    }
    portion.store(tx).await
}

/// Copies the note and the authors of version `earlier` into `new`, and gives who saved it.
async fn copy_note_and_authors(
    tx: &mut Conn,
    prompt: PromptId,
    earlier: i64,
    new: &mut NewVersion,
) -> Result<Option<UserId>> {
    let select = "SELECT note, imported_author, suggested_by, created_by FROM prompt_versions WHERE prompt_id = $1 AND version = $2";
    let created_by;
    (new.note, new.author, new.suggested_by, created_by) = sql!(select, prompt, earlier).one(tx).await?;
    Ok(created_by)
}

impl Portion {
    fn add(&mut self, prompt: &PromptRow, new: NewVersion, created_by: Option<UserId>, previews: &[String]) {
        let (prompt_id, version, content) = (prompt.id, new.number, new.content);
        self.bytes += size_of::<NewVersion>() + content.heap_bytes();
        self.versions.push(VersionColumns {
            prompt_id,
            version,
            note: new.note,
            fingerprint: fingerprint(&content.texts),
            created_by,
            created_at: new.created_at.unwrap_or_else(now),
            imported_author: new.author,
            suggested_by: new.suggested_by,
            was_live: new.was_live || prompt.live_version == Some(version),
            variables: content.variables,
            details: content.details,
            config: content.config,
        });
        for (language, text) in [(Language::En, Some(content.texts.en)), (Language::Pl, content.texts.pl)] {
            let Some(PromptText { title, description, body }) = text else { continue };
            let preview = previews.get(language.pick(0, 1)).cloned().unwrap_or_else(|| markdown::preview(&body));
            self.texts.push(TextColumns { prompt_id, version, language, title, description, preview, body });
        }
    }

    async fn store(self, tx: &mut Conn) -> Result<()> {
        store::insert(tx, "prompt_versions", &self.versions).await?;
        store::insert(tx, "prompt_texts", &self.texts).await?;
        let note_use = "INSERT INTO file_uses (organization_id, sha256, prompt_id, version)
                        VALUES ((SELECT organization_id FROM prompts WHERE id = $1), $3, $1, $2) ON CONFLICT DO NOTHING";
        for VersionColumns { prompt_id, version, details, .. } in &self.versions {
            for file in &details.files {
                sql!(note_use, *prompt_id, *version, file.sha256).execute(tx).await?;
            }
        }
        Ok(())
    }
}

pub async fn set_was_live(tx: &mut Conn, prompt: PromptId, version: i64, was_live: bool) -> Result<()> {
    let update = "UPDATE prompt_versions SET was_live = $3 WHERE prompt_id = $1 AND version = $2";
    sql!(update, prompt, version, was_live).execute(tx).await.map(drop)
}

/// The preview of a prompt with includes shows their text, and so changes with them.
pub async fn change_previews(
    tx: &mut Conn,
    prompt: PromptId,
    version: i64,
    resolved: &Translated<PromptText>,
) -> Result<()> {
    let update = "UPDATE prompt_texts SET preview = $4
                  WHERE prompt_id = $1 AND version = $2 AND language = $3 AND preview <> $4";
    for (language, text) in Vec::from_iter(resolved.iter()) {
        sql!(update, prompt, version, language, markdown::preview(&text.body)).execute(tx).await?;
    }
    Ok(())
}

pub async fn change_settings(tx: &mut Conn, prompt: PromptId, version: i64, settings: Vec<Setting>) -> Result<()> {
    let update = "UPDATE prompt_versions SET variables = $3 WHERE prompt_id = $1 AND version = $2";
    sql!(update, prompt, version, settings).execute(tx).await.map(drop)
}
