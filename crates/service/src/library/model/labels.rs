//! Names that point at versions.

use domain::{Error, PromptId, Result, limits, phrase};
use store::{Conn, row, sql};

pub const PRODUCTION: &str = "production";
pub const LATEST: &str = "latest";
const LABEL_CHARS: usize = 36;

row! {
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

pub(crate) async fn named(conn: &mut Conn, prompt: PromptId) -> Result<Vec<Label>> {
    sql!("SELECT label, version FROM prompt_labels WHERE prompt_id = $1 ORDER BY label", prompt).all(conn).await
}

pub(crate) async fn version_of(conn: &mut Conn, prompt: PromptId, label: &str) -> Result<i64> {
    let select = "SELECT version FROM prompt_labels WHERE prompt_id = $1 AND label = $2";
    sql!(select, prompt, label.replace('\0', "?")).optional(conn).await?.ok_or_else(no_such_label)
}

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

pub(crate) fn normalized(label: &str) -> String {
    label.trim().to_ascii_lowercase()
}

pub(crate) fn no_such_label() -> Error {
    Error::not_found(phrase!(errors.no_such_label))
}
