//! Names that point at versions.

use domain::{Error, PromptId, Reference, Result, limits, phrase};

use super::{
    includes::{self, Touched},
    lineage::{self, Aspect},
    record::PromptRecord,
    versions,
};
use crate::{
    Admin,
    activity::Action,
    db::{Conn, record, sql},
};

pub const PRODUCTION: &str = "production";
pub const LATEST: &str = "latest";
const LABEL_CHARS: usize = 36;

record! {
    #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize, utoipa::ToSchema)]
    pub struct Label {
        pub label: String,
        pub version: i64,
    }
}

/// Which version a program asks for.
#[derive(Clone, Debug, PartialEq)]
pub enum Pick {
    /// What the person would see in the library, which may be a version on trial.
    Usual,
    /// The live version, whatever is on trial.
    Production,
    Label(String),
    Version(i64),
}

impl Pick {
    pub fn new(version: Option<i64>, label: Option<&str>) -> Result<Self> {
        match (version, label.map(normalized)) {
            (Some(_), Some(_)) => Err(Error::invalid("label", "Give a version or a label, not both.")),
            (Some(version), None) => Ok(Self::Version(version)),
            (None, Some(label)) if label == PRODUCTION => Ok(Self::Production),
            (None, Some(label)) => Ok(Self::Label(label)),
            (None, None) => Ok(Self::Usual),
        }
    }
}

impl Admin {
    /// `production`, if it is published, and `latest`, then the named ones.
    pub async fn labels(&self, prompt: &Reference) -> Result<Vec<Label>> {
        let mut conn = self.read_one_moment().await?;
        let record = self.find_record(&mut conn, prompt).await?;
        let built_in = [(PRODUCTION, record.live_version), (LATEST, Some(record.latest_version))];
        let built_in = built_in
            .into_iter()
            .filter_map(|(label, version)| Some(Label { label: label.to_owned(), version: version? }));
        Ok(built_in.chain(named(&mut conn, record.id).await?).collect())
    }

    /// Points `label` at `version`, moving it if it exists. With none, removes it.
    pub async fn set_label(&self, prompt: &Reference, label: &str, version: Option<i64>) -> Result<()> {
        let mut tx = self.begin().await?;
        let record = self.find_record(&mut tx, prompt).await?;
        self.move_label(&mut tx, &record, label, version).await?;
        includes::settle(&mut tx, &[Touched::relabelled(record.id)]).await?;
        tx.commit().await
    }

    pub(super) async fn move_label(
        &self,
        tx: &mut Conn,
        record: &PromptRecord,
        label: &str,
        version: Option<i64>,
    ) -> Result<()> {
        let label = checked(label)?;
        if version.is_some() && find(tx, record.id, &label).await?.is_none() {
            let count = sql!("SELECT count(*) FROM prompt_labels WHERE prompt_id = $1", record.id);
            check_count("label", usize::try_from(count.one::<i64>(tx).await?).unwrap_or_default() + 1)?;
        }
        store(tx, record.id, &label, version).await?;
        let detail =
            version.map_or(format!("label {label} removed"), |version| format!("label {label} on version {version}"));
        self.log_about(tx, Action::Changed, record, &detail).await
    }
}

pub(crate) async fn named(conn: &mut Conn, prompt: PromptId) -> Result<Vec<Label>> {
    sql!("SELECT label, version FROM prompt_labels WHERE prompt_id = $1 ORDER BY label", prompt).all(conn).await
}

pub(super) async fn version_of(conn: &mut Conn, prompt: PromptId, label: &str) -> Result<i64> {
    find(conn, prompt, label).await?.ok_or_else(no_such_label)
}

async fn find(conn: &mut Conn, prompt: PromptId, label: &str) -> Result<Option<i64>> {
    let select = "SELECT version FROM prompt_labels WHERE prompt_id = $1 AND label = $2";
    sql!(select, prompt, label.replace('\0', "?")).optional(conn).await
}

/// For a change that adds a label. A prompt that has more already may keep and move them.
pub(crate) fn check_count(field: &str, labels: usize) -> Result<()> {
    match labels <= limits::LABELS {
        true => Ok(()),
        false => Err(Error::invalid(field, phrase!(errors.too_many_labels, most = limits::LABELS))),
    }
}

/// Gives the label as it is stored.
pub(crate) fn checked(label: &str) -> Result<String> {
    let label = normalized(label);
    if [PRODUCTION, LATEST].contains(&label.as_str()) {
        return Err(Error::invalid("label", phrase!(errors.label_reserved)));
    }
    if !(1..=LABEL_CHARS).contains(&label.len())
        || !label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
    {
        return Err(Error::invalid("label", phrase!(errors.label_shape, most = LABEL_CHARS)));
    }
    Ok(label)
}

/// `label` must be [`checked`].
pub(crate) async fn store(tx: &mut Conn, prompt: PromptId, label: &str, version: Option<i64>) -> Result<()> {
    let upsert = "INSERT INTO prompt_labels (prompt_id, label, version) VALUES ($1, $2, $3)
                  ON CONFLICT (prompt_id, label) DO UPDATE SET version = $3";
    let change = match version {
        Some(version) => versions::require(tx, prompt, version).await.map(|()| sql!(upsert, prompt, label, version))?,
        None => sql!("DELETE FROM prompt_labels WHERE prompt_id = $1 AND label = $2", prompt, label),
    };
    if change.execute(tx).await? == 0 {
        return Err(no_such_label());
    }
    lineage::mark(tx, prompt, &Aspect::Label(label.to_owned())).await
}

pub(super) fn normalized(label: &str) -> String {
    label.trim().to_ascii_lowercase()
}

fn no_such_label() -> Error {
    Error::not_found(phrase!(errors.no_such_label))
}
