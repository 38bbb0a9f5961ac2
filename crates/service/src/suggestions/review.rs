//! What accepting a suggestion would come to.

use domain::{Details, Error, PromptKind, PromptText, Reference, Result, SuggestionStatus, Timestamp, Translated};
use store::{Conn, sql};

use super::{Clash, FIELDS, Fields, Suggestion, details, merge, texts};
use crate::{
    Admin,
    base::queue::text_work,
    library::{
        Warning,
        model::{content::Content, row::PromptRow, versions},
        warnings::{Findings, Includes, MOST_WARNINGS},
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
    pub details: MergedDetails,
}

/// The same for the [`details`] that the suggestion has. The editor cannot settle a clash in one, so its author has to
/// pull, and push again.
pub struct MergedDetails {
    pub current: Fields,
    pub merged: Fields,
    pub clashes: Vec<Clash>,
    /// Those of `merged` that a draft which is passed over has not changed itself.
    pub(super) for_draft: Fields,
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
        let ours = target.as_ref().map_or(&base, |target| &target.content);
        let draft = target.as_ref().and_then(|target| target.passed_over.as_ref()).map_or(ours, |(_, draft)| draft);
        let (org, suggested) = (self.org_id(), &suggestion.details);
        let in_base = details::present(conn, org, &base.details, suggested).await?;
        let in_ours = details::present(conn, org, &ours.details, suggested).await?;
        let in_draft = details::present(conn, org, &draft.details, suggested).await?;
        // The merge may wait for its turn.
        drop(moment);
        let merge::Merged { fields: mut merged, clashes } =
            merge::fields(in_base, in_ours.clone(), suggested.clone()).await?;
        merged.retain(|field, value| in_ours.get(field) != Some(value));
        let mut for_draft = merged.clone();
        for_draft.retain(|field, _| in_draft.get(field) == in_ours.get(field));
        let details = MergedDetails { current: in_ours, merged, clashes, for_draft };
        let current = texts::of(&ours.texts);
        let base = texts::of(&base.texts);
        let merged = merge::fields(base.clone(), current.clone(), suggestion.texts.clone()).await?;
        Ok(Review { suggestion, target, base, current, merged: merged.fields, clashes: merged.clashes, details })
    }

    /// The warnings for the text that the suggestion's author gave.
    pub async fn suggestion_warnings(&self, suggestion: &Suggestion) -> Result<Vec<Warning>> {
        let [en, pl] = FIELDS.map(|names| {
            let [title, description, body] = names.map(|name| suggestion.texts.get(name).cloned().unwrap_or_default());
            PromptText { title, description, body }
        });
        let texts = Translated { en, pl: Some(pl) };
        let mut details = details::over(&suggestion.details, &Details::of_kind(suggestion.kind)).unwrap_or_default();
        details.kind = suggestion.kind;
        let content = Content { texts, details, ..Content::default() };
        let includes = Includes::Unsaved(suggestion.prompt_id.zip(suggestion.base_version));
        let mut warnings = match self.inspect(content, includes).await {
            // It has too many includes, or its prompt was just erased. Accepting it says so.
            Err(Error::Validation(_) | Error::NotFound(_)) => Vec::new(),
            inspection => inspection?.warnings,
        };
        for (path, text) in details::file_texts(&suggestion.details) {
            let text = text.to_owned();
            let findings = text_work(text.len(), move || Findings::in_file(text.as_bytes())).await?;
            let unseen: Vec<Warning> = findings.warnings(&path.into()).filter(|new| !warnings.contains(new)).collect();
            warnings.extend(unseen);
        }
        warnings.truncate(MOST_WARNINGS);
        Ok(warnings)
    }
}

/// The version that members get or last got, and a later one that they never did.
async fn released_and_waiting(conn: &mut Conn, prompt: &PromptRow, base: i64) -> Result<(i64, Option<i64>)> {
    let select = sql!("SELECT max(version) FROM prompt_versions WHERE prompt_id = $1 AND was_live = 1", prompt.id);
    let last_live: Option<i64> = select.one(conn).await?;
    let released = prompt.live_version.or(prompt.resume_version).or(last_live).unwrap_or(base);
    Ok((released, Some(prompt.latest_version).filter(|latest| *latest != released && Some(*latest) != last_live)))
}
