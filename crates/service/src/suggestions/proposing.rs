//! What an author does with a suggestion.

use std::collections::HashSet;

use domain::{
    Action, Details, Error, FieldErrors, Language, PromptKind, Reference, Result, SuggestionId, UserId,
    include::{self, Pin},
    limits, phrase, text,
};
use store::{Conn, sql};

use super::{FIELDS, Fields, GivenTexts, Suggestion, details, find, notices, texts};
use crate::{
    Member,
    access::{lock_organization, no_such_organization, present_role},
    activity::{self, Subject},
    base::{new_id, now},
    library::{
        Audience, Collection, Pick, Segment,
        includes::{
            VersionId,
            fetched::{Fetched, restore_includes},
        },
        model::content::Content,
        model::versions,
    },
};

/// A new suggestion, or changes to one: what is left out stays as it is.
#[derive(Clone, Debug, Default)]
pub struct SuggestionInput {
    /// With none it proposes a new prompt. An edit cannot change it.
    pub prompt: Option<Reference>,
    /// The version that the author started from. With none, the live one.
    pub base_version: Option<i64>,
    /// As it was fetched.
    pub resolved_from: Option<String>,
    pub texts: GivenTexts,
    /// In place of all that it had.
    pub details: Option<Fields>,
    pub note: Option<String>,
    /// This and the rest count for a new prompt.
    pub kind: Option<PromptKind>,
    /// `Some(None)` leaves the choice to the admins.
    pub collection: Option<Option<Reference>>,
    pub segment: Option<Reference>,
    pub tags: Option<Vec<String>>,
}

/// The version that the author can read now, which for a new prompt is empty.
///
/// No older one is ever read for an author, since nothing that they send proves that they were shown it. So no answer
/// holds or confirms text that has been replaced.
#[derive(Default)]
struct Base {
    id: Option<VersionId>,
    /// Whether they started from another version.
    is_newer: bool,
    stored: Content,
}

impl Member {
    pub async fn suggest(&self, input: &SuggestionInput) -> Result<Suggestion> {
        let (mut tx, _) = self.begin_as_author().await?;
        let made = self.add_suggestion(&mut tx, input).await?;
        self.announce(&mut tx, &made).await?;
        tx.commit().await.map(|()| made)
    }

    pub(super) async fn add_suggestion(&self, tx: &mut Conn, input: &SuggestionInput) -> Result<Suggestion> {
        let author = self.user_id;
        let open = "SELECT count(*) FROM suggestions WHERE user_id = $1 AND organization_id = $2 AND status = 'open'";
        if sql!(open, author, self.org_id()).one::<i64>(tx).await? >= limits::OPEN_SUGGESTIONS {
            return Err(Error::conflict("suggestions", phrase!(suggestions.too_many, most = limits::OPEN_SUGGESTIONS)));
        }
        let id: SuggestionId = new_id();
        let insert = "INSERT INTO suggestions (id, organization_id, user_id, title, note, kind, tags, status, revision,
                          reason, created_at, updated_at, texts)
                      VALUES ($1, $2, $3, '', '', 'prompt', '[]', 'open', 0, '', $4, $4, '{}')";
        sql!(insert, id, self.org_id(), author, now()).execute(tx).await?;
        let blank = find(tx, self.own(), &id.into()).await?;
        self.write_suggestion(tx, blank, input.prompt.clone(), input).await
    }

    pub(super) async fn announce(&self, tx: &mut Conn, made: &Suggestion) -> Result<()> {
        activity::log(tx, (self.org_id(), self.user_id), Action::Suggested, Subject::Thing(&made.title), "").await?;
        if self.service.policy.sends_mail { notices::queue_digests(tx, made).await } else { Ok(()) }
    }

    pub async fn edit_suggestion(&self, suggestion: &Reference, input: &SuggestionInput) -> Result<Suggestion> {
        let (mut tx, _) = self.begin_as_author().await?;
        let before = find(&mut tx, self.own(), suggestion).await?;
        before.require_open()?;
        let prompt = before.prompt_id.map(Reference::from);
        let edited = self.write_suggestion(&mut tx, before, prompt, input).await?;
        tx.commit().await.map(|()| edited)
    }

    /// Its text goes, and the rest stays in the lists.
    pub async fn withdraw_suggestion(&self, suggestion: &Reference) -> Result<()> {
        let (mut tx, _) = self.begin_as_author().await?;
        let found = find(&mut tx, self.own(), suggestion).await?;
        found.require_open()?;
        let update =
            "UPDATE suggestions SET status = 'withdrawn', texts = '{}', details = '{}', updated_at = $2 WHERE id = $1";
        sql!(update, found.id, now()).execute(&mut tx).await?;
        activity::log(&mut tx, (self.org_id(), self.user_id), Action::Withdrew, Subject::Thing(&found.title), "")
            .await?;
        tx.commit().await
    }

    /// The organization's lock puts an edit before or after a decision. A member's own scope can neither take it nor log.
    pub(super) async fn begin_as_author(&self) -> Result<(Conn, UserId)> {
        self.require_suggesting()?;
        let author = self.user_id.ok_or_else(Error::signed_out)?;
        let mut tx = self.service.db.write_as_system().await?;
        lock_organization(&mut tx, self.org_id()).await?;
        present_role(&mut tx, self.org_id(), author).await?.ok_or_else(no_such_organization)?;
        Ok((tx, author))
    }

    pub(super) async fn write_suggestion(
        &self,
        tx: &mut Conn,
        mut suggestion: Suggestion,
        prompt: Option<Reference>,
        input: &SuggestionInput,
    ) -> Result<Suggestion> {
        let fetched = Fetched::new(input.resolved_from.as_deref());
        let base = match prompt {
            Some(prompt) => {
                self.take_base(tx, &mut suggestion, &prompt, input.base_version.or(fetched.version)).await?
            }
            None => self.take_new_prompt(tx, &mut suggestion, input).await?,
        };
        if let Some(note) = &input.note {
            suggestion.note = text::line("note", note, limits::NOTE_CHARS)?;
        }
        take_texts(tx, &mut suggestion.texts, &input.texts, &base, fetched).await?;
        let proposed = Content { texts: texts::over(&suggestion.texts, &base.stored.texts)?, ..base.stored.clone() };
        if let Some(given) = &input.details {
            details::over(given, &base.stored.details)?;
            suggestion.details.clone_from(given);
        }
        // Against an older version, the same text as today's is a change.
        let has_same_texts = proposed.texts == base.stored.texts && (!base.is_newer || suggestion.texts.is_empty());
        if has_same_texts && suggestion.details.is_empty() {
            return Err(Error::invalid("texts", phrase!(suggestions.no_change)));
        }
        check(&proposed, &base.stored)?;
        let mut checked = texts::of(&proposed.texts);
        checked.retain(|field, _| suggestion.texts.contains_key(field));
        let update = sql!(
            "UPDATE suggestions SET prompt_id = $2, base_version = $3, title = $4, note = $5, kind = $6, collection_id = $7,
                 segment_id = $8, tags = $9, texts = $10, updated_at = $11, details = $12, revision = revision + 1 WHERE id = $1",
            suggestion.id,
            suggestion.prompt_id,
            suggestion.base_version,
            if suggestion.prompt_id.is_some() { suggestion.title } else { proposed.texts.en.title },
            suggestion.note,
            base.stored.details.kind,
            suggestion.collection_id,
            suggestion.segment_id,
            suggestion.tags,
            checked,
            now(),
            suggestion.details
        );
        update.execute(tx).await?;
        find(tx, self.own(), &suggestion.id.into()).await
    }

    /// Finds the version that the author started from. A version that members never got is refused like one that does
    /// not exist.
    async fn take_base(
        &self,
        tx: &mut Conn,
        suggestion: &mut Suggestion,
        prompt: &Reference,
        given: Option<i64>,
    ) -> Result<Base> {
        let live = self.read_prompt(tx, prompt, Audience::Members).await?;
        let version = given.or(suggestion.base_version).unwrap_or(live.version);
        let is_known =
            [Some(live.version), self.tried_version(&live), suggestion.base_version].contains(&Some(version));
        if !is_known && !versions::was_live(tx, live.id, version).await? {
            return Err(Error::invalid("base_version", phrase!(suggestions.unknown_base)));
        }
        let pick = if version == live.version { Pick::Production } else { Pick::Usual };
        let served = self.read_picked(tx, prompt, &pick).await?;
        let id = (served.id, served.version);
        suggestion.prompt_id = Some(live.id);
        suggestion.base_version = Some(version);
        suggestion.title = live.texts.en.title;
        Ok(Base { id: Some(id), is_newer: served.version != version, stored: served.content() })
    }

    async fn take_new_prompt(
        &self,
        tx: &mut Conn,
        suggestion: &mut Suggestion,
        input: &SuggestionInput,
    ) -> Result<Base> {
        if input.collection == Some(None) {
            (suggestion.collection_id, suggestion.segment_id) = (None, None);
        }
        if let Some(Some(collection)) = &input.collection {
            let found: Option<Collection> = self.all_collections().find(tx, collection).await?;
            let id = found.ok_or_else(|| Error::invalid("collection_id", phrase!(errors.unknown_collection)))?.id;
            suggestion.segment_id = suggestion.segment_id.filter(|_| suggestion.collection_id == Some(id));
            suggestion.collection_id = Some(id);
        }
        if let Some(segment) = &input.segment {
            let unknown = || Error::invalid("segment_id", phrase!(errors.unknown_segment));
            let siblings = self.segments_of(suggestion.collection_id.ok_or_else(unknown)?);
            suggestion.segment_id = Some(siblings.find::<Segment>(tx, segment).await?.ok_or_else(unknown)?.id);
        }
        if let Some(tags) = &input.tags {
            suggestion.tags = text::tags("tags", tags)?;
        }
        let has_messages = input.texts.messages.iter().flatten().any(|list| !list.is_empty());
        let kind = input.kind.or(has_messages.then_some(PromptKind::Chat)).unwrap_or(suggestion.kind);
        Ok(Base { stored: Content { details: Details::of_kind(kind), ..Content::default() }, ..Base::default() })
    }
}

/// A program gets resolved text. What it sends back keeps the includes whose text it left alone.
async fn take_texts(
    tx: &mut Conn,
    texts: &mut Fields,
    given: &GivenTexts,
    base: &Base,
    mut fetched: Fetched,
) -> Result<()> {
    let Some(id) = base.id else {
        texts.extend(given.fields(|language, body| fetched.is_unedited(language, body))?);
        return Ok(());
    };
    fetched.add(tx, id, &base.stored, &[Audience::Members]).await?;
    let is_unedited = |language: Language, body: &str| fetched.is_unedited(language, body);
    if base.is_newer {
        given.refuse_two_unknown_forms(is_unedited)?;
    }
    let mut given = given.fields(is_unedited)?;
    for ((language, stored), [.., field]) in base.stored.texts.iter().zip(FIELDS) {
        let Some(body) = given.remove(field) else { continue };
        if fetched.is_in_receipt(language, &body) {
            texts.remove(field);
            continue;
        }
        let body = match fetched.stored_body(language, &body) {
            Some(stored) => stored.to_owned(),
            None => restore_includes(tx, id, language, &stored.body, &body).await?,
        };
        given.insert(field.to_owned(), body);
    }
    texts.extend(given);
    Ok(())
}

fn check(proposed: &Content, base: &Content) -> Result<()> {
    let pins = |body: &str| {
        let pinned = include::mentions(body).filter(|mention| mention.pin != Pin::Live);
        pinned.map(|mention| (mention.target, mention.pin)).collect::<HashSet<_>>()
    };
    let known: HashSet<_> = base.texts.iter().flat_map(|(_, text)| pins(&text.body)).collect();
    let mut problems = FieldErrors::default();
    problems.check(proposed.check_messages())?;
    // A pin can name a draft, which would reach members if an admin overlooked it.
    for (language, _) in proposed.texts.iter().filter(|(_, text)| !pins(&text.body).is_subset(&known)) {
        problems
            .check::<()>(Err(Error::invalid(&format!("markdown_body_{language}"), phrase!(suggestions.no_pins))))?;
    }
    problems.finish()
}
