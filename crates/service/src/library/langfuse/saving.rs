//! What programs written for Langfuse save: a new version under a name, and labels on a version.

use std::collections::BTreeSet;

use domain::{
    DetailsInput, Error, FieldErrors, Language, PromptKind, Reference, Result, Status, chat::Message, include::Target,
    limits, text,
};
use serde::{Deserialize, Serialize};
use store::{Conn, sql};

use crate::{
    Admin,
    library::{
        Audience, Config, LATEST, NamedVersion, PRODUCTION, Pick, Place, PromptInput, TextInput,
        includes::{self, Fault, Resolver},
        model::{
            content::Content,
            input::texts_over,
            labels,
            row::{PromptRow, no_such_prompt},
            versions::{self, NewVersion},
        },
        write::{Change, Changes, labels::require_room, sent_back},
    },
};

/// For a prompt that comes from elsewhere and names none.
pub const DEFAULT_COLLECTION: &str = "Imported";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, try_from = "serde_json::Value")]
pub enum LangfuseText {
    Text(String),
    Chat(Vec<Message>),
}

pub struct NewLangfuseVersion {
    pub name: String,
    pub text: LangfuseText,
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
impl TryFrom<serde_json::Value> for LangfuseText {
    type Error = serde_json::Error;

    fn try_from(value: serde_json::Value) -> Result<Self, Self::Error> {
        if value.is_array() {
            serde_json::from_value(value).map(Self::Chat)
        } else {
            serde_json::from_value(value).map(Self::Text)
        }
    }
}

impl LangfuseText {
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
    pub async fn create_langfuse_version(&self, new: &NewLangfuseVersion) -> Result<NamedVersion> {
        let in_their_words = |error: Error| {
            let names = [
                ("title_en", "name"),
                ("markdown_body_en", "prompt"),
                ("messages_en", "prompt"),
                ("note", "commitMessage"),
            ];
            names.into_iter().fold(error, |error, (ours, theirs)| error.renamed(ours, theirs))
        };
        Box::pin(self.save_version(new)).await.map_err(in_their_words)
    }

    /// Each of `added` leaves the version that had it. `production` is what publishes.
    pub async fn relabel_langfuse_version(
        &self,
        name: &str,
        version: i64,
        added: &[String],
        removed: &[String],
    ) -> Result<NamedVersion> {
        let (added, removed) = (normalized("newLabels", added)?, normalized("removeLabels", removed)?);
        if added.iter().chain(&removed).any(|label| label == LATEST) {
            return Err(Error::invalid("labels", "The label latest is always on the latest version."));
        }
        let mut changes = self.begin_changes().await?;
        let mut change = Change::to(self.row_named(changes.tx(), name).await?.ok_or_else(no_such_prompt)?);
        versions::require(changes.tx(), change.row.id, version).await?;
        if change.row.live_version == Some(version) && removed.contains(PRODUCTION) {
            change.row.withdraw(Status::Draft);
        }
        let held = labels::named(changes.tx(), change.row.id).await?.into_iter();
        let leaving = held.filter(|held| held.version == version && removed.contains(&held.label));
        change.labels.extend(leaving.map(|held| (held.label, None)));
        let row = apply_with_labels(&mut changes, change, version, &added).await?;
        self.commit_and_read_version(changes, name, &row, version).await
    }

    async fn commit_and_read_version(
        &self,
        mut changes: Changes,
        name: &str,
        prompt: &PromptRow,
        version: i64,
    ) -> Result<NamedVersion> {
        let imported = prompt.external_name.as_ref().map(|_| prompt.id);
        let saved = self.read_langfuse_prompt(changes.tx(), name, imported, &Pick::Version(version)).await?;
        changes.commit().await.map(|()| saved)
    }

    async fn save_version(&self, new: &NewLangfuseVersion) -> Result<NamedVersion> {
        if text::title("name", &new.name)? != new.name || new.name.contains('|') {
            return Err(Error::invalid("name", "Use no |, no line break, and no space at either end."));
        }
        let labels = normalized("labels", &new.labels)?;
        let mut changes = self.begin_changes().await?;
        let change = match self.row_named(changes.tx(), &new.name).await? {
            Some(before) => next_version(changes.tx(), before, new).await?,
            None => self.first_version(changes.tx(), new).await?,
        };
        let row = changes.apply(change).await?;
        changes.bind_includes().await?;
        refuse_broken_includes(changes.tx(), &row).await?;
        let version = row.latest_version;
        let row = apply_with_labels(&mut changes, Change::to(row), version, &labels).await?;
        self.commit_and_read_version(changes, &new.name, &row, version).await
    }

    /// A prompt that has a name of its own is not found by its slug, which may be another name.
    async fn row_named(&self, tx: &mut Conn, name: &str) -> Result<Option<PromptRow>> {
        let select = "SELECT * FROM prompts WHERE organization_id = $1 AND external_name = $2";
        match sql!(select, self.org_id(), name.replace('\0', "?")).optional(tx).await? {
            Some(named) => Ok(Some(named)),
            None => Ok(self.find_row(tx, &Reference::new(name)).await?.filter(|row| row.external_name.is_none())),
        }
    }

    async fn first_version(&self, tx: &mut Conn, new: &NewLangfuseVersion) -> Result<Change> {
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
        let mut change = self.new_prompt(tx, &input, None).await?;
        change.row.external_name = Some(new.name.clone());
        Ok(change)
    }
}

/// The new version takes its title and its Polish text from the live one, or a label would publish the texts of a
/// waiting draft.
async fn next_version(tx: &mut Conn, before: PromptRow, new: &NewLangfuseVersion) -> Result<Change> {
    let base = before.shown_version();
    let current = versions::content(tx, before.id, base).await?;
    if current.details.kind.has_messages() != new.text.is_chat() {
        return Err(Error::invalid("type", "Its earlier versions have the other type. Use another name."));
    }
    let mut problems = FieldErrors::default();
    let en = TextInput { body: Some(new.text.body()?), ..TextInput::default() };
    let texts = texts_over([&en, &TextInput::default()], &current.texts, &mut problems)?;
    problems.finish()?;
    let mut change = Change::to(before);
    if let Some(tags) = &new.tags {
        change.row.tags = text::tags("tags", tags)?;
    }
    let version = NewVersion {
        note: text::line("note", &new.note, limits::NOTE_CHARS)?,
        content: Content { texts, config: Config::over(Some(&new.config), &current.config)?, ..current },
        ..NewVersion::default()
    };
    change.add_version(Some(base), version)?;
    Ok(change)
}

/// Applies `change` with `added` on `version`. The label `production` publishes it.
async fn apply_with_labels(
    changes: &mut Changes,
    mut change: Change,
    version: i64,
    added: &BTreeSet<String>,
) -> Result<PromptRow> {
    for label in added {
        match label.as_str() {
            PRODUCTION => change.row.go_live(version)?,
            LATEST => {}
            label => change.labels.push((labels::checked(label)?, Some(version))),
        }
    }
    require_room(changes.tx(), &change).await?;
    changes.apply(change).await
}

/// Too many are refused here, before the lock is taken.
fn normalized(field: &str, given: &[String]) -> Result<BTreeSet<String>> {
    let all: BTreeSet<String> = given.iter().map(|label| labels::normalized(label)).collect();
    labels::check_count(field, all.iter().filter(|label| ![PRODUCTION, LATEST].contains(&label.as_str())).count())?;
    Ok(all)
}

/// Langfuse refuses these at once, and not only when the version goes live.
async fn refuse_broken_includes(tx: &mut Conn, row: &PromptRow) -> Result<()> {
    let stored = versions::content(tx, row.id, row.latest_version).await?;
    let mut resolver = Resolver::new(tx, Audience::Admins);
    resolver.stored((row.id, row.latest_version), stored).await?;
    // Langfuse knows nothing of partials, and lets a draft include an unpublished prompt.
    resolver.faults.retain(|fault| !matches!(fault, Fault::Unpublished { .. } | Fault::Missing(Target::Slug(_))));
    let faults = resolver.faults;
    match includes::explain(tx, row.organization_id, &faults).await?.into_iter().next() {
        Some(reason) => Err(Error::invalid("prompt", reason)),
        None => Ok(()),
    }
}
