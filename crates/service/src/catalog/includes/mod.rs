//! Prompts that include others.
//!
//! A save [binds](binding) each include to a prompt, a read [puts the text in](resolver), and every change to what
//! members get is [settled](settling) before it commits.

pub(crate) mod binding;
mod editing;
mod fault;
mod resolver;
mod settling;

use domain::{PromptId, PromptText, Result, Translated, include};
pub use editing::{Composed, UsedIn};
pub(crate) use fault::Fault;
pub(crate) use resolver::Resolver;
pub(crate) use settling::{Touched, faults_of, refuse_if_included, settle};

use super::{Audience, content::Content};
use crate::db::Db;

/// A prompt and one of its versions.
pub(crate) type VersionId = (PromptId, i64);

pub(crate) fn are_mentioned(texts: &Translated<PromptText>) -> bool {
    texts.iter().any(|(_, text)| !include::mentions(&text.body).is_empty())
}

/// `None` where nothing is put in. It looks past row security, since a pinned version need not be live.
pub(super) async fn resolve(
    db: &Db,
    whole: VersionId,
    stored: &Content,
    audience: Audience,
) -> Result<Option<Content>> {
    let mut conn = db.read_as_system().await?;
    let content = Resolver::new(&mut conn, audience).stored(whole, stored.clone()).await?;
    Ok(Some(content).filter(|content| content.texts != stored.texts))
}
