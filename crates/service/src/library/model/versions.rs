//! Reading versions. A version's texts are written once and never changed. Numbers may have gaps, where an import did
//! not bring every version.

use domain::{Email, Error, PromptId, PromptText, Result, Timestamp, Translated, UserId, phrase};
use store::{Conn, FromRow, Row, sql};

use super::content::{CONTENT_COLUMNS, Content, TEXT_JOINS};
use crate::base::secret;

pub(crate) fn no_such_version() -> Error {
    Error::not_found(phrase!(errors.no_such_version))
}

/// All that is stored of a version.
pub(crate) struct VersionRow {
    pub version: i64,
    pub note: String,
    pub was_live: bool,
    pub author: Option<Email>,
    pub created_at: Timestamp,
    pub content: Content,
}

impl FromRow for VersionRow {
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
    pub suggested_by: Option<UserId>,
    /// The earlier version whose note and authors it takes, where it only carries that version's text on.
    pub copies_authors_from: Option<i64>,
}

pub(crate) async fn content(conn: &mut Conn, prompt: PromptId, version: i64) -> Result<Content> {
    let select = sql!("SELECT").then(sql!(CONTENT_COLUMNS)).then(sql!("FROM prompt_versions page"));
    let which = sql!("WHERE page.prompt_id = $1 AND page.version = $2", prompt, version);
    select.then(sql!(TEXT_JOINS)).then(which).optional(conn).await?.ok_or_else(no_such_version)
}

/// Reads one version. A long history would not fit in memory at once.
pub(crate) async fn row(conn: &mut Conn, prompt: PromptId, version: i64) -> Result<VersionRow> {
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

/// It is stored, so its recipe must never change. No text holds a NUL, which makes that a safe separator.
pub(crate) fn fingerprint(texts: &Translated<PromptText>) -> String {
    let parts = texts
        .iter()
        .map(|(language, text)| format!("{language}\0{}\0{}\0{}\0", text.title, text.description, text.body));
    secret::hash(&parts.collect::<String>())
}
