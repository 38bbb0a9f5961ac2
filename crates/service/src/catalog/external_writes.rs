//! What programs written for Langfuse save: a new version under a name, and labels on a version.

use std::collections::BTreeSet;

use domain::{
    Error, FieldErrors, Language, PromptKind, Reference, Result, Status, chat::Message, include::Target, limits, text,
};
use serde::{Deserialize, Serialize};

use super::{
    Audience, Config, DetailsInput, ExternalPrompt, LATEST, PRODUCTION, Pick, Place, PromptInput, TextInput,
    content::Content,
    includes::{self, Fault, Resolver, Touched},
    input::texts_over,
    labels,
    record::{PromptRecord, no_such_prompt},
    sent_back,
    versions::{self, NewVersion},
};
use crate::{
    Admin,
    db::{Conn, sql},
};

/// For a prompt that comes from elsewhere and names none.
pub const DEFAULT_COLLECTION: &str = "Imported";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, try_from = "serde_json::Value")]
pub enum ExternalText {
    Text(String),
    Chat(Vec<Message>),
}

pub struct ExternalVersion {
    pub name: String,
    pub text: ExternalText,
    pub config: Config,
    pub labels: Vec<String>,
    /// With none, they stay as they are.
    pub tags: Option<Vec<String>>,
    pub note: String,
}

/// The folders in a name become a collection and a segment.
pub struct Filed<'a> {
    pub title: &'a str,
    pub collection: Option<Place>,
    pub segment: Option<Place>,
}

impl<'a> Filed<'a> {
    pub fn of(name: &'a str) -> Self {
        let mut folders: Vec<&str> = name.split('/').filter(|part| !part.trim().is_empty()).collect();
        Self {
            title: folders.pop().unwrap_or_default(),
            collection: folders.first().map(|folder| Place::Titled((*folder).to_owned())),
            segment: (folders.len() > 1).then(|| Place::Titled(folders[1..].join(" / "))),
        }
    }
}

/// An untagged enum would hide what is wrong with a message.
impl TryFrom<serde_json::Value> for ExternalText {
    type Error = serde_json::Error;

    fn try_from(value: serde_json::Value) -> Result<Self, Self::Error> {
        if value.is_array() {
            serde_json::from_value(value).map(Self::Chat)
        } else {
            serde_json::from_value(value).map(Self::Text)
        }
    }
}

impl ExternalText {
    pub fn is_chat(&self) -> bool {
        matches!(self, Self::Chat(_))
    }

    pub(crate) fn body(&self) -> Result<String> {
        match self {
            Self::Text(body) => Ok(body.clone()),
            Self::Chat(messages) => sent_back::written(Language::En, messages.clone()),
        }
    }
}

impl Admin {
    /// It always makes a version, as Langfuse does, also for the same text.
    pub async fn create_external(&self, new: &ExternalVersion) -> Result<ExternalPrompt> {
        let in_their_words = |error: Error| {
            let names = [
                ("title_en", "name"),
                ("markdown_body_en", "prompt"),
                ("messages_en", "prompt"),
                ("note", "commitMessage"),
            ];
            names.into_iter().fold(error, |error, (ours, theirs)| error.renamed(ours, theirs))
        };
        Box::pin(self.save_external(new)).await.map_err(in_their_words)
    }

    /// Each of `added` leaves the version that had it. `production` is what publishes.
    pub async fn relabel_external(
        &self,
        name: &str,
        version: i64,
        added: &[String],
        removed: &[String],
    ) -> Result<ExternalPrompt> {
        let (added, removed) = (normalized("newLabels", added)?, normalized("removeLabels", removed)?);
        if added.iter().chain(&removed).any(|label| label == LATEST) {
            return Err(Error::invalid("labels", "The label latest is always on the latest version."));
        }
        let mut tx = self.begin().await?;
        let before = self.record_named(&mut tx, name).await?.ok_or_else(no_such_prompt)?;
        versions::require(&mut tx, before.id, version).await?;
        let mut record = before.clone();
        if before.live_version == Some(version) && removed.iter().any(|label| label == PRODUCTION) {
            record.withdraw(Status::Draft);
        }
        for held in labels::named(&mut tx, record.id).await? {
            if held.version == version && removed.contains(&held.label) {
                self.move_label(&mut tx, &record, &held.label, None).await?;
            }
        }
        self.store_labelled(&mut tx, &before, record, version, &added).await?;
        self.commit_and_read_external(tx, name, &before, version).await
    }

    async fn commit_and_read_external(
        &self,
        mut tx: Conn,
        name: &str,
        prompt: &PromptRecord,
        version: i64,
    ) -> Result<ExternalPrompt> {
        let imported = prompt.external_name.as_ref().map(|_| prompt.id);
        let saved = self.read_external(&mut tx, name, imported, &Pick::Version(version)).await?;
        tx.commit().await.map(|()| saved)
    }

    async fn save_external(&self, new: &ExternalVersion) -> Result<ExternalPrompt> {
        if text::title("name", &new.name)? != new.name || new.name.contains('|') {
            return Err(Error::invalid("name", "Use no |, no line break, and no space at either end."));
        }
        let labels = normalized("labels", &new.labels)?;
        let mut tx = self.begin().await?;
        let (before, record) = match self.record_named(&mut tx, &new.name).await? {
            Some(before) => {
                let record = self.add_external_version(&mut tx, &before, new).await?;
                (before, record)
            }
            None => {
                let record = self.insert_external(&mut tx, new).await?;
                (record.clone(), record)
            }
        };
        let version = record.latest_version;
        refuse_broken_includes(&mut tx, &record).await?;
        self.store_labelled(&mut tx, &before, record, version, &labels).await?;
        self.commit_and_read_external(tx, &new.name, &before, version).await
    }

    /// A prompt that has a name of its own is not found by its slug, which may be another name.
    async fn record_named(&self, tx: &mut Conn, name: &str) -> Result<Option<PromptRecord>> {
        let select = "SELECT * FROM prompts WHERE organization_id = $1 AND external_name = $2";
        match sql!(select, self.org_id(), name.replace('\0', "?")).optional(tx).await? {
            Some(named) => Ok(Some(named)),
            None => Ok(self.record(tx, &Reference::new(name)).await?.filter(|record| record.external_name.is_none())),
        }
    }

    async fn insert_external(&self, tx: &mut Conn, new: &ExternalVersion) -> Result<PromptRecord> {
        let Filed { title, collection, segment } = Filed::of(&new.name);
        let input = PromptInput {
            en: TextInput::new(title, "", &new.text.body()?),
            details: DetailsInput { kind: new.text.is_chat().then_some(PromptKind::Chat), ..DetailsInput::default() },
            config: Some(new.config.clone()),
            tags: new.tags.clone(),
            collection: collection.or(Some(Place::Titled(DEFAULT_COLLECTION.to_owned()))),
            segment: Some(segment),
            note: new.note.clone(),
            ..PromptInput::default()
        };
        let record = PromptRecord { external_name: Some(new.name.clone()), ..self.insert_prompt(tx, &input).await? };
        record.store(tx).await?;
        self.log_change(tx, None, &record).await?;
        Ok(record)
    }

    /// Its title and its Polish text are the live version's, or a label would publish those of a waiting draft.
    async fn add_external_version(
        &self,
        tx: &mut Conn,
        before: &PromptRecord,
        new: &ExternalVersion,
    ) -> Result<PromptRecord> {
        let base = before.shown_version();
        let current = versions::content(tx, before.id, base).await?;
        if (current.details.kind == PromptKind::Chat) != new.text.is_chat() {
            return Err(Error::invalid("type", "Its earlier versions have the other type. Use another name."));
        }
        let mut problems = FieldErrors::default();
        let en = TextInput { body: Some(new.text.body()?), ..TextInput::default() };
        let texts = texts_over([&en, &TextInput::default()], &current.texts, &mut problems)?;
        problems.finish()?;
        let mut record = before.clone();
        if let Some(tags) = &new.tags {
            record.tags = text::tags("tags", tags)?;
        }
        let version = NewVersion {
            note: text::line("note", &new.note, limits::NOTE_CHARS)?,
            content: Content { texts, config: Config::over(Some(&new.config), &current.config)?, ..current },
            ..NewVersion::default()
        };
        self.add_version(tx, &mut record, base, version).await?;
        Ok(record)
    }

    async fn store_labelled(
        &self,
        tx: &mut Conn,
        before: &PromptRecord,
        mut record: PromptRecord,
        version: i64,
        labels: &BTreeSet<String>,
    ) -> Result<()> {
        for label in labels {
            match label.as_str() {
                PRODUCTION => record.go_live(version)?,
                LATEST => {}
                label => self.move_label(tx, &record, label, Some(version)).await?,
            }
        }
        record.store_changes(tx, before).await?;
        self.log_change(tx, Some(before), &record).await?;
        includes::settle(tx, &[Touched::between(Some(before), &record).unwrap_or(Touched::relabelled(record.id))]).await
    }
}

/// Too many are refused here, before the lock is taken.
fn normalized(field: &str, given: &[String]) -> Result<BTreeSet<String>> {
    let all: BTreeSet<String> = given.iter().map(|label| labels::normalized(label)).collect();
    labels::check_count(field, all.iter().filter(|label| ![PRODUCTION, LATEST].contains(&label.as_str())).count())?;
    Ok(all)
}

/// Langfuse refuses these at once, and not only when the version goes live.
async fn refuse_broken_includes(tx: &mut Conn, record: &PromptRecord) -> Result<()> {
    let stored = versions::content(tx, record.id, record.latest_version).await?;
    let mut resolver = Resolver::new(tx, Audience::Admins);
    resolver.stored((record.id, record.latest_version), stored).await?;
    // Langfuse knows nothing of partials, and lets a draft include an unpublished prompt.
    resolver.faults.retain(|fault| !matches!(fault, Fault::Unpublished { .. } | Fault::Missing(Target::Slug(_))));
    let faults = resolver.faults;
    match includes::explain(tx, record.organization_id, &faults).await?.into_iter().next() {
        Some(reason) => Err(Error::invalid("prompt", reason)),
        None => Ok(()),
    }
}
