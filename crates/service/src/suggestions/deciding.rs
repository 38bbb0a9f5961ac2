//! Accepting and declining. Both store under the organization's lock, as an author's edit does.

use domain::{
    Action, Details, DetailsInput, Error, Language, Reference, Result, SuggestionStatus, Timestamp, limits, phrase,
    text,
};
use store::{Conn, sql};

use super::{FIELDS, Fields, GivenTexts, Review, Suggestion, Target, details, merge, notices, texts};
use crate::{
    Admin,
    base::now,
    library::{
        Place, PromptInput,
        model::{content::Content, versions::NewVersion},
        write::{Change, Changes},
    },
};

/// For a new prompt of which neither its author nor the admin says where it goes.
const DEFAULT_COLLECTION: &str = "Suggested";
/// A merge is made again when the prompt or the suggestion changed before it could be stored.
const MOST_MERGES: usize = 20;

#[derive(Clone, Debug, Default)]
pub struct Acceptance {
    pub publish: bool,
    /// Refuses to publish a change to a prompt that members do not get now.
    pub keeps_withdrawn: bool,
    /// The revision of the suggestion that the admin saw.
    pub revision: Option<i64>,
    /// These stand in for the suggestion's own, and settle any clash in their fields.
    pub texts: GivenTexts,
    /// It is refused when the prompt has changed since.
    pub base_updated_at: Option<Timestamp>,
    /// For a new prompt.
    pub collection: Option<Reference>,
}

/// All that accepting stores. It is worked out before the lock is taken, since a merge can be slow and waits its turn.
struct Accepted {
    review: Review,
    fields: Fields,
    /// The number of a draft that is passed over, and what becomes of its text.
    draft: Option<(i64, Content)>,
}

impl Admin {
    pub async fn accept_suggestion(&self, suggestion: &Reference, acceptance: &Acceptance) -> Result<Suggestion> {
        self.require_write()?;
        for _ in 0..MOST_MERGES {
            let accepted = Box::pin(self.merge_accepted(suggestion, acceptance)).await?;
            let mut changes = self.begin_changes().await?;
            let current = self.find_suggestion(changes.tx(), suggestion).await?;
            current.require_open()?;
            let Review { suggestion: merged, target, .. } = &accepted.review;
            let row = match current.prompt_id {
                Some(prompt) => self.find_row(changes.tx(), &prompt.into()).await?,
                None => None,
            };
            if current.revision == merged.revision && row.as_ref() == target.as_ref().map(|target| &target.row) {
                return self.store_accepted(changes, current, accepted, acceptance).await;
            }
        }
        Err(Error::conflict("base_version", phrase!(suggestions.changed_meanwhile)))
    }

    async fn merge_accepted(&self, suggestion: &Reference, acceptance: &Acceptance) -> Result<Accepted> {
        let mut review = self.review(suggestion, acceptance.publish).await?;
        review.suggestion.require_open()?;
        if acceptance.publish && acceptance.keeps_withdrawn && review.target.as_ref().is_some_and(Target::is_withdrawn)
        {
            return Err(Error::conflict("publish", phrase!(suggestions.is_withdrawn)));
        }
        if let Some(clash) = review.details.clashes.first() {
            return Err(Error::conflict(&clash.field, phrase!(suggestions.details_clash)));
        }
        let fields = settled(&review, acceptance).await?;
        if let Some(target) = &mut review.target {
            target.content.details = details::over(&review.details.merged, &target.content.details)?;
            if let Some((_, draft)) =
                target.passed_over.as_mut().filter(|(_, draft)| draft.details.kind == target.content.details.kind)
            {
                draft.details = details::over(&review.details.for_draft, &draft.details)?;
            }
        }
        if acceptance.publish {
            texts::require_polish_title(&review.current, &fields)?;
        }
        let draft = match review.target.as_mut().and_then(|target| target.passed_over.take()) {
            Some((number, draft)) => Some((number, with_what_fits(draft, &review.current, &fields).await?)),
            None => None,
        };
        Ok(Accepted { review, fields, draft })
    }

    async fn store_accepted(
        &self,
        mut changes: Changes,
        suggestion: Suggestion,
        Accepted { review, fields, draft }: Accepted,
        acceptance: &Acceptance,
    ) -> Result<Suggestion> {
        details::store_files(changes.tx(), self.org_id(), &review.details.merged).await?;
        let (change, version) = match review.target {
            Some(target) => accepted_change(&suggestion, target, &fields, draft, acceptance.publish)?,
            None => (Box::pin(self.accepted_prompt(changes.tx(), &suggestion, &fields, acceptance)).await?, 1),
        };
        let prompt = changes.apply(change).await?.id;
        let outcome = "UPDATE suggestions SET prompt_id = $2, accepted_version = $3 WHERE id = $1";
        sql!(outcome, suggestion.id, prompt, version).execute(changes.tx()).await?;
        changes.log(Action::Accepted, &suggestion.title, &format!("version {version}"));
        let closed = self.close(changes.tx(), &suggestion, SuggestionStatus::Accepted, "").await?;
        changes.commit().await.map(|()| closed)
    }

    pub async fn decline_suggestion(&self, suggestion: &Reference, reason: &str) -> Result<Suggestion> {
        let mut tx = self.begin().await?;
        let suggestion = self.find_suggestion(&mut tx, suggestion).await?;
        suggestion.require_open()?;
        let reason = text::required("reason", text::short("reason", reason, limits::NOTE_CHARS)?)?;
        self.log(&mut tx, Action::Declined, &suggestion.title, "").await?;
        let closed = self.close(&mut tx, &suggestion, SuggestionStatus::Declined, &reason).await?;
        tx.commit().await.map(|()| closed)
    }

    async fn close(
        &self,
        tx: &mut Conn,
        suggestion: &Suggestion,
        status: SuggestionStatus,
        reason: &str,
    ) -> Result<Suggestion> {
        let update = "UPDATE suggestions SET status = $2, reason = $3, updated_at = $4 WHERE id = $1";
        sql!(update, suggestion.id, status, reason, now()).execute(tx).await?;
        if self.service.policy.sends_mail && suggestion.user_id != self.user_id {
            notices::queue_decision(tx, suggestion).await?;
        }
        self.find_suggestion(tx, &suggestion.id.into()).await
    }

    async fn accepted_prompt(
        &self,
        tx: &mut Conn,
        suggestion: &Suggestion,
        fields: &Fields,
        acceptance: &Acceptance,
    ) -> Result<Change> {
        let [en, pl] = texts::as_input(fields);
        let suggested = suggestion.collection_id.map(Reference::from);
        let is_moved = acceptance.collection.is_some() && acceptance.collection != suggested;
        let collection = acceptance.collection.clone().or(suggested).map(Place::Existing);
        let input = PromptInput {
            en,
            pl,
            details: DetailsInput {
                kind: Some(suggestion.kind),
                ..details::as_input(&suggestion.details, &Details::default())
            },
            tags: Some(suggestion.tags.clone()),
            collection: collection.or(Some(Place::Titled(DEFAULT_COLLECTION.to_owned()))),
            segment: Some(suggestion.segment_id.filter(|_| !is_moved).map(|id| Place::Existing(id.into()))),
            note: suggestion.note.clone(),
            publish: acceptance.publish,
            ..PromptInput::default()
        };
        self.new_prompt(tx, &input, suggestion.user_id).await
    }
}

/// Also gives the number of the version that holds the suggestion.
fn accepted_change(
    suggestion: &Suggestion,
    target: Target,
    fields: &Fields,
    draft: Option<(i64, Content)>,
    publish: bool,
) -> Result<(Change, i64)> {
    let mut change = Change::to(target.row);
    let content = Content { texts: texts::over(fields, &target.content.texts)?, ..target.content };
    let new = NewVersion {
        content,
        note: suggestion.note.clone(),
        suggested_by: suggestion.user_id,
        ..NewVersion::default()
    };
    let version = change.add_version(Some(target.version), new)?;
    if publish {
        change.row.go_live(version)?;
    }
    // A draft that was passed over becomes the latest version again.
    if let Some((waiting, content)) = draft {
        change.add_version(
            Some(waiting),
            NewVersion { content, copies_authors_from: Some(waiting), ..NewVersion::default() },
        )?;
    }
    Ok((change, version))
}

/// The draft with as much as fits into it of the changes from `before` to `accepted`.
async fn with_what_fits(draft: Content, before: &Fields, accepted: &Fields) -> Result<Content> {
    let mut merged = merge::fields(before.clone(), texts::of(&draft.texts), accepted.clone()).await?;
    merged.fields.extend(merged.clashes.into_iter().map(|clash| (clash.field, clash.what_fits)));
    Ok(Content { texts: texts::over(&merged.fields, &draft.texts)?, ..draft })
}

/// The fields to save, unless the admin has not seen something that they depend on.
async fn settled(review: &Review, acceptance: &Acceptance) -> Result<Fields> {
    if acceptance.revision.is_some_and(|seen| seen != review.suggestion.revision) {
        return Err(Error::conflict("revision", phrase!(suggestions.edited_meanwhile)));
    }
    let updated_at = review.target.as_ref().map(Target::updated_at);
    if acceptance.base_updated_at.zip(updated_at).is_some_and(|(seen, now)| seen != now) {
        return Err(Error::conflict("base_version", phrase!(suggestions.changed_meanwhile)));
    }
    let is_merged = |language: Language, body: &str| {
        review.merged.get(language.pick(FIELDS[0][2], FIELDS[1][2])).is_some_and(|merged| merged == body)
    };
    let mut edited = acceptance.texts.fields(is_merged)?;
    if acceptance.base_updated_at.is_none() {
        edited.extend(with_unseen_changes(review, &edited).await?);
    }
    let unsettled =
        review.clashes.iter().find(|clash| edited.get(&clash.field).is_none_or(|text| clash.is_marked_in(text)));
    match unsettled {
        Some(clash) if edited.contains_key(&clash.field) => {
            Err(Error::conflict(&clash.field, phrase!(suggestions.markers_left)))
        }
        Some(clash) => Err(Error::conflict(&clash.field, phrase!(suggestions.clash))),
        None => Ok(review.merged.clone().into_iter().chain(edited).collect()),
    }
}

/// Whoever does not say which text they saw may have edited the suggestion's own, and must not undo a later change.
async fn with_unseen_changes(review: &Review, edited: &Fields) -> Result<Fields> {
    let mut plain_edits = edited.clone();
    plain_edits.retain(|field, _| review.clashes.iter().all(|clash| clash.field != *field));
    let mut merged = merge::fields(review.base.clone(), review.current.clone(), plain_edits.clone()).await?;
    if let Some(clash) = merged.clashes.first() {
        return Err(Error::conflict(&clash.field, phrase!(suggestions.changed_meanwhile)));
    }
    merged.fields.retain(|field, _| plain_edits.contains_key(field));
    Ok(merged.fields)
}
