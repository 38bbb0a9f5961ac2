//! What accepting a suggestion would come to.

use domain::{Details, Error, PromptKind, PromptText, Reference, Result, SuggestionStatus, Timestamp, Translated};
use store::{Conn, sql};

use super::{Clash, FIELDS, Fields, Suggestion, merge, texts};
use crate::{
    Admin,
    library::{
        Warning,
        model::{content::Content, row::PromptRow, versions},
        warnings::Includes,
    },
};

pub struct Review {
    pub suggestion: Suggestion,
    /// Absent for a new prompt.
    pub target: Option<Target>,
    /// The text that its author started from.
    pub(super) base: Fields,
    /// The text that it is merged into.
    pub current: Fields,
    pub merged: Fields,
    pub clashes: Vec<Clash>,
}

/// The version that a suggestion is merged into.
pub struct Target {
    pub version: i64,
    /// The latest version, if members never got it.
    pub waiting: Option<i64>,
    pub(super) row: PromptRow,
    pub(super) content: Content,
    /// The waiting version, where the suggestion is merged into another.
    pub(super) passed_over: Option<(i64, Content)>,
}

impl Target {
    pub fn kind(&self) -> PromptKind {
        self.content.details.kind
    }

    pub fn is_withdrawn(&self) -> bool {
        self.row.live_version.is_none()
    }

    pub fn updated_at(&self) -> Timestamp {
        self.row.updated_at
    }
}

impl Admin {
    /// To `publish`, the suggestion is merged into the text that members get, and otherwise into a draft that is
    /// waiting. A decided suggestion is shown as it was proposed.
    pub async fn review(&self, suggestion: &Reference, publish: bool) -> Result<Review> {
        let mut moment = self.read_one_moment().await?;
        let conn = &mut moment;
        let suggestion = self.find_suggestion(conn, suggestion).await?;
        let (base, target) = match suggestion.prompt_id.zip(suggestion.base_version) {
            Some((prompt, base)) => {
                let row = self.require_row(conn, &prompt.into()).await?;
                let (released, waiting) = released_and_waiting(conn, &row, base).await?;
                let version = match suggestion.status {
                    SuggestionStatus::Open => waiting.filter(|_| !publish).unwrap_or(released),
                    _ => base,
                };
                let content = versions::content(conn, prompt, version).await?;
                let passed_over = match waiting.filter(|waiting| *waiting != version) {
                    Some(waiting) => Some((waiting, versions::content(conn, prompt, waiting).await?)),
                    None => None,
                };
                let target = Target { version, waiting, row, content, passed_over };
                (versions::content(conn, prompt, base).await?, Some(target))
            }
            None => (Content::default(), None),
        };
        // The merge may wait for its turn.
        drop(moment);
        let ours = target.as_ref().map_or(&base, |target| &target.content);
        let current = texts::of(&ours.texts);
        let base = texts::of(&base.texts);
        let merged = merge::fields(base.clone(), current.clone(), suggestion.texts.clone()).await?;
        Ok(Review { suggestion, target, base, current, merged: merged.fields, clashes: merged.clashes })
    }

    /// The warnings for the text that the suggestion's author gave.
    pub async fn suggestion_warnings(&self, suggestion: &Suggestion) -> Result<Vec<Warning>> {
        let [en, pl] = FIELDS.map(|names| {
            let [title, description, body] = names.map(|name| suggestion.texts.get(name).cloned().unwrap_or_default());
            PromptText { title, description, body }
        });
        let texts = Translated { en, pl: Some(pl) };
        let content = Content { texts, details: Details::of_kind(suggestion.kind), ..Content::default() };
        match self.inspect(content, Includes::Unsaved(suggestion.prompt_id.zip(suggestion.base_version))).await {
            // It has too many includes, or its prompt was just erased. Accepting it says so.
            Err(Error::Validation(_) | Error::NotFound(_)) => Ok(Vec::new()),
            inspection => Ok(inspection?.warnings),
        }
    }
}

/// The version that members get or last got, and a later one that they never did.
async fn released_and_waiting(conn: &mut Conn, prompt: &PromptRow, base: i64) -> Result<(i64, Option<i64>)> {
    let select = sql!("SELECT max(version) FROM prompt_versions WHERE prompt_id = $1 AND was_live = 1", prompt.id);
    let last_live: Option<i64> = select.one(conn).await?;
    let released = prompt.live_version.or(prompt.resume_version).or(last_live).unwrap_or(base);
    Ok((released, Some(prompt.latest_version).filter(|latest| *latest != released && Some(*latest) != last_live)))
}
