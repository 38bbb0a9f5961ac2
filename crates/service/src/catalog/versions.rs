//! Storing and reading versions. A version's texts are written once and never changed. Its number may skip those of
//! versions that an import did not bring.

use domain::{Email, Error, PromptId, PromptText, Result, Timestamp, Translated, UserId, phrase, template::Setting};

use super::{
    content::{CONTENT_COLUMNS, Content, TEXT_JOINS},
    files,
    lineage::{self, Aspect},
};
use crate::{
    db::{Batched, Conn, FromRow, Row, Value, sql, values},
    markdown, now, secret,
};

pub(crate) fn no_such_version() -> Error {
    Error::not_found(phrase!(errors.no_such_version))
}

/// All that is stored of a version.
pub(crate) struct VersionRecord {
    pub version: i64,
    pub note: String,
    pub was_live: bool,
    pub author: Option<Email>,
    pub created_at: Timestamp,
    pub content: Content,
}

impl FromRow for VersionRecord {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            version: row.get("version")?,
            note: row.get("note")?,
            was_live: row.get("was_live")?,
            author: row.get("author")?,
            created_at: row.get("created_at")?,
            content: Content::from_row(row)?,
        })
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct NewVersion {
    pub number: i64,
    pub content: Content,
    pub note: String,
    pub was_live: bool,
    /// When it was written and by whom, if that was in another library.
    pub created_at: Option<Timestamp>,
    pub author: Option<Email>,
}

pub(crate) async fn append(tx: &mut Conn, added: &[(PromptId, &NewVersion)], saved_by: Option<UserId>) -> Result<()> {
    let (mut versions, mut texts): (Vec<Vec<Value>>, Vec<Vec<Value>>) = Default::default();
    for &(prompt, new) in added {
        versions.push(values![
            prompt,
            new.number,
            new.note,
            fingerprint(&new.content.texts),
            // Whoever imports a history did not write it.
            saved_by.filter(|_| new.created_at.is_none()),
            new.created_at.unwrap_or_else(now),
            new.author,
            new.content.variables,
            new.was_live,
            new.content.details,
            new.content.config
        ]);
        texts.extend(new.content.texts.iter().map(|(language, text)| {
            values![
                prompt,
                new.number,
                language,
                text.title,
                text.description,
                markdown::preview(&text.body),
                text.body
            ]
        }));
    }
    let into_versions = "INSERT INTO prompt_versions (prompt_id, version, note, fingerprint, created_by, created_at,
                             imported_author, variables, was_live, details, config)";
    Batched(into_versions, "").rows(tx, versions).await?;
    let into_texts = "INSERT INTO prompt_texts (prompt_id, version, language, title, description, preview, body)";
    Batched(into_texts, "").rows(tx, texts).await?;
    for &(prompt, new) in added {
        files::note_uses(tx, prompt, new.number, &new.content.details.files).await?;
    }
    Ok(())
}

pub(crate) async fn content(conn: &mut Conn, prompt: PromptId, version: i64) -> Result<Content> {
    let select = sql!("SELECT").then(sql!(CONTENT_COLUMNS)).then(sql!("FROM prompt_versions page"));
    let which = sql!("WHERE page.prompt_id = $1 AND page.version = $2", prompt, version);
    select.then(sql!(TEXT_JOINS)).then(which).optional(conn).await?.ok_or_else(no_such_version)
}

/// One at a time, since a long history would not fit in memory.
pub(crate) async fn record(conn: &mut Conn, prompt: PromptId, version: i64) -> Result<VersionRecord> {
    let select = sql!(
        "SELECT page.version, page.note, page.was_live, page.created_at, coalesce(page.imported_author, u.email) AS author,"
    );
    let from = sql!("FROM prompt_versions page LEFT JOIN users u ON u.id = page.created_by").then(sql!(TEXT_JOINS));
    let which = sql!("WHERE page.prompt_id = $1 AND page.version = $2", prompt, version);
    select.then(sql!(CONTENT_COLUMNS)).then(from).then(which).optional(conn).await?.ok_or_else(no_such_version)
}

/// Oldest first.
pub(crate) async fn numbers(conn: &mut Conn, prompt: PromptId) -> Result<Vec<i64>> {
    sql!("SELECT version FROM prompt_versions WHERE prompt_id = $1 ORDER BY version", prompt).all(conn).await
}

pub(crate) async fn require(conn: &mut Conn, prompt: PromptId, version: i64) -> Result<()> {
    let select = sql!("SELECT 1 FROM prompt_versions WHERE prompt_id = $1 AND version = $2", prompt, version);
    if select.exists(conn).await? { Ok(()) } else { Err(no_such_version()) }
}

pub(crate) async fn was_live(conn: &mut Conn, prompt: PromptId, version: i64) -> Result<bool> {
    let select = "SELECT 1 FROM prompt_versions WHERE prompt_id = $1 AND version = $2 AND was_live = 1";
    sql!(select, prompt, version).exists(conn).await
}

pub(crate) async fn set_was_live(tx: &mut Conn, prompt: PromptId, version: i64, was_live: bool) -> Result<()> {
    let update = "UPDATE prompt_versions SET was_live = $3 WHERE prompt_id = $1 AND version = $2";
    sql!(update, prompt, version, was_live).execute(tx).await.map(drop)
}

/// A preview is derived, and that of a whole shows the text of its parts.
pub(crate) async fn change_previews(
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

/// Gives versions that exist other variable settings.
pub(crate) async fn change_settings(tx: &mut Conn, prompt: PromptId, changes: &[(i64, Vec<Setting>)]) -> Result<()> {
    for (version, settings) in changes {
        let update = "UPDATE prompt_versions SET variables = $3 WHERE prompt_id = $1 AND version = $2";
        sql!(update, prompt, *version, *settings).execute(tx).await?;
    }
    if changes.is_empty() { Ok(()) } else { lineage::mark(tx, prompt, &Aspect::Settings).await }
}

/// It is stored, so its recipe must never change. No text holds a NUL, which makes that a safe separator.
pub(crate) fn fingerprint(texts: &Translated<PromptText>) -> String {
    let parts = texts
        .iter()
        .map(|(language, text)| format!("{language}\0{}\0{}\0{}\0", text.title, text.description, text.body));
    secret::hash(&parts.collect::<String>())
}
