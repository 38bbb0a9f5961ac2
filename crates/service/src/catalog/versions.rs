//! A prompt's history. A version is written once and never changed.

use domain::{Email, Error, Language, PromptId, PromptText, Reference, Result, Timestamp, Translated, UserId};

use super::{Prompt, TextColumns, read::translated};
use crate::{
    Admin,
    db::{Conn, FromRow, Row, sql},
    markdown,
    paging::{Joined, Key, List, Page, PageRequest},
    secret,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Version<Text = PromptText> {
    pub version: i64,
    pub is_live: bool,
    pub note: String,
    /// JSON, which is `{}` unless the prompt came from Langfuse.
    pub config: String,
    pub created_by: Option<UserId>,
    pub author: Option<Email>,
    pub created_at: Timestamp,
    pub texts: Translated<Text>,
}

impl<Text: TextColumns> FromRow for Version<Text> {
    fn from_row(row: &Row) -> Result<Self> {
        let version: i64 = row.get("version")?;
        Ok(Self {
            version,
            is_live: row.get::<Option<i64>>("live_version")? == Some(version),
            config: row.get("config")?,
            note: row.get("note")?,
            created_by: row.get("created_by")?,
            author: row.get::<Option<Email>>("imported_author")?.or(row.get("email")?),
            created_at: row.get("created_at")?,
            texts: translated(row)?,
        })
    }
}

impl Admin {
    /// Newest first.
    pub async fn versions<Text: TextColumns>(
        &self,
        prompt: &Reference,
        request: &PageRequest,
    ) -> Result<Page<Version<Text>>> {
        let mut conn = self.read().await?;
        let source = sql!("FROM prompt_versions WHERE prompt_id = $1", self.find_record(&mut conn, prompt).await?.id);
        let own =
            "page.version, page.note, page.config, page.created_by, page.created_at, page.imported_author, u.email";
        let columns = vec![own, "p.live_version", Text::COLUMNS];
        let joins = sql!("JOIN prompts p ON p.id = page.prompt_id LEFT JOIN users u ON u.id = page.created_by");
        List { order: "version", columns: "*", source, keys: vec![Key::int(sql!("version"))], descending: true }
            .page_joined(
                &mut conn,
                request,
                Joined { columns, joins: joins.then(sql!(super::read::TEXT_JOINS)), is_short: false },
            )
            .await
    }

    /// Makes any version the one that members see, which publishes a draft.
    pub async fn activate_version(&self, prompt: &Reference, version: i64) -> Result<Prompt> {
        self.change(prompt, |record| {
            if (1..=record.latest_version).contains(&version) {
                record.go_live(version)
            } else {
                Err(no_such_version())
            }
        })
        .await
    }
}

pub(crate) fn no_such_version() -> Error {
    Error::not_found("This prompt has no such version.")
}

pub(crate) struct NewVersion<'a> {
    pub prompt: PromptId,
    pub version: i64,
    pub texts: &'a Translated<PromptText>,
    pub note: &'a str,
    pub author: Option<UserId>,
    pub provenance: &'a super::Provenance,
}

pub(crate) async fn append(tx: &mut Conn, new: NewVersion<'_>) -> Result<()> {
    let insert = "INSERT INTO prompt_versions (prompt_id, version, note, fingerprint, created_by, created_at, imported_author, config)
                  VALUES ($1, $2, $3, $4, $5, $6, $7,
                      coalesce($8, (SELECT config FROM prompt_versions WHERE prompt_id = $1 AND version = $2 - 1), '{}'))";
    let super::Provenance { created_at, author, config } = new.provenance.clone();
    // Whoever imports a history did not write it.
    let (created_by, created_at) = (new.author.filter(|_| created_at.is_none()), created_at.unwrap_or_else(crate::now));
    sql!(insert, new.prompt, new.version, new.note, fingerprint(new.texts), created_by, created_at, author, config)
        .execute(tx)
        .await?;
    let by_language: Vec<(Language, &PromptText)> = new.texts.iter().collect();
    for (language, text) in by_language {
        let insert = "INSERT INTO prompt_texts (prompt_id, version, language, title, description, preview, body)
                      VALUES ($1, $2, $3, $4, $5, $6, $7)";
        let preview = markdown::preview(&text.body);
        sql!(insert, new.prompt, new.version, language, text.title, text.description, preview, text.body)
            .execute(tx)
            .await?;
    }
    Ok(())
}

pub(crate) async fn texts(conn: &mut Conn, prompt: PromptId, version: i64) -> Result<Translated<PromptText>> {
    let select = sql!("SELECT").then(sql!(PromptText::COLUMNS)).then(sql!("FROM prompt_versions page"));
    let which = sql!("WHERE page.prompt_id = $1 AND page.version = $2", prompt, version);
    let rows = select.then(sql!(super::read::TEXT_JOINS)).then(which).rows(conn).await?;
    translated(rows.first().ok_or_else(no_such_version)?)
}

/// It is stored, so its recipe must never change. No text holds a NUL, which makes that a safe separator.
pub(crate) fn fingerprint(texts: &Translated<PromptText>) -> String {
    let parts = texts
        .iter()
        .map(|(language, text)| format!("{language}\0{}\0{}\0{}\0", text.title, text.description, text.body));
    secret::hash(&parts.collect::<String>())
}
