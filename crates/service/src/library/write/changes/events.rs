//! What happened to each prompt, as events in the activity log.

use std::collections::HashMap;

use domain::{Action, PromptId, Result, Status};
use store::{Conn, Sql, sql};
use strum::IntoStaticStr;

use super::Change;
use crate::{
    Admin,
    activity::{NewEntry, Subject},
    library::model::row::PromptRow,
};

/// How many prompts of one transaction get events, and how many labels. Only an import changes more, which would flood the log.
const MOST_LOGGED: usize = 1_000;

/// Its name is stored.
#[derive(Clone, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
enum Event {
    Created,
    VersionAdded {
        version: i64,
    },
    Published {
        version: i64,
    },
    Unpublished,
    Archived,
    Restored,
    TrialStarted {
        version: i64,
    },
    TrialShareChanged {
        version: i64,
        percentage: i64,
    },
    TrialEnded,
    LabelMoved {
        label: String,
        version: i64,
    },
    LabelRemoved {
        label: String,
    },
    /// Its place, its tags, its slug or its variable settings.
    DetailsChanged,
    Erased,
}

impl Event {
    fn entry(self, prompt: PromptId, title: &str) -> NewEntry {
        let (action, version, detail) = match &self {
            Self::Created => (Action::Created, None, String::new()),
            Self::VersionAdded { version } => (Action::Changed, Some(*version), format!("version {version}")),
            Self::Published { version } => (Action::Published, Some(*version), format!("version {version}")),
            Self::Unpublished => (Action::Unpublished, None, String::new()),
            Self::Archived => (Action::Archived, None, String::new()),
            Self::Restored => (Action::Restored, None, String::new()),
            Self::TrialStarted { version } => (Action::Changed, Some(*version), format!("version {version} on trial")),
            Self::TrialShareChanged { version, percentage } => {
                (Action::Changed, Some(*version), format!("trial at {percentage}%"))
            }
            Self::TrialEnded => (Action::Changed, None, "trial ended".to_owned()),
            Self::LabelMoved { label, version } => {
                (Action::Changed, Some(*version), format!("label {label} on version {version}"))
            }
            Self::LabelRemoved { label } => (Action::Changed, None, format!("label {label} removed")),
            Self::DetailsChanged => (Action::Changed, None, "place, tags or variables".to_owned()),
            Self::Erased => (Action::Erased, None, String::new()),
        };
        let entry = NewEntry::new(action, Subject::Thing(title), &detail);
        NewEntry { event: Some(self.into()), prompt_id: Some(prompt), version, ..entry }
    }
}

/// The entries that a commit is to append.
#[derive(Default)]
pub struct Log {
    prompts: Vec<Logged>,
    /// Where each prompt is in `prompts`.
    places: HashMap<PromptId, usize>,
    label_count: usize,
    others: Vec<NewEntry>,
}

/// One prompt, from its first change in the transaction to its last.
struct Logged {
    before: Option<PromptRow>,
    after: PromptRow,
    has_new_settings: bool,
    label_events: Vec<Event>,
}

impl Log {
    pub fn note(&mut self, change: &Change) {
        let Change { before, row, .. } = change;
        let is_full = self.prompts.len() == MOST_LOGGED && !self.places.contains_key(&row.id);
        if is_full || (!change.is_updated() && change.labels.is_empty()) {
            return;
        }
        let place = *self.places.entry(row.id).or_insert_with(|| {
            self.prompts.push(Logged {
                before: before.clone(),
                after: row.clone(),
                has_new_settings: false,
                label_events: Vec::new(),
            });
            self.prompts.len() - 1
        });
        let logged = &mut self.prompts[place];
        logged.after.clone_from(row);
        logged.has_new_settings |= !change.settings.is_empty();
        let labels = change.labels.iter().take(MOST_LOGGED - self.label_count);
        self.label_count += labels.len();
        logged.label_events.extend(labels.cloned().map(|(label, version)| match version {
            Some(version) => Event::LabelMoved { label, version },
            None => Event::LabelRemoved { label },
        }));
    }

    pub fn note_erased(&mut self, prompt: PromptId, title: &str) {
        self.others.push(Event::Erased.entry(prompt, title));
    }

    pub fn note_other(&mut self, action: Action, subject: &str, detail: &str) {
        self.others.push(NewEntry::new(action, Subject::Thing(subject), detail));
    }

    pub async fn store(self, tx: &mut Conn, admin: &Admin) -> Result<()> {
        let titles = latest_titles(tx, &Vec::from_iter(self.places.into_keys())).await?;
        let mut entries: Vec<NewEntry> = Vec::new();
        for logged in self.prompts {
            let id = logged.after.id;
            let title = titles.get(&id).map_or("", String::as_str);
            entries.extend(logged.events().into_iter().map(|event| event.entry(id, title)));
        }
        entries.extend(self.others);
        admin.log_all(tx, entries).await
    }
}

impl Logged {
    fn events(self) -> Vec<Event> {
        let Self { before, after, has_new_settings, label_events } = self;
        let live =
            after.live_version.filter(|live| before.as_ref().is_none_or(|before| before.live_version != Some(*live)));
        let published = live.map(|version| Event::Published { version });
        let mut events: Vec<Event> = match &before {
            None => vec![Event::Created],
            Some(before) => {
                let is_added = before.latest_version != after.latest_version;
                let added = is_added.then_some(Event::VersionAdded { version: after.latest_version });
                added.into_iter().chain(status_event(before, &after)).chain(trial_event(before, &after)).collect()
            }
        };
        let has_new_details = has_new_settings || before.is_some_and(|before| !have_same_details(&before, &after));
        events.extend((has_new_details && events.is_empty() && published.is_none()).then_some(Event::DetailsChanged));
        events.into_iter().chain(label_events).chain(published).collect()
    }
}

fn status_event(before: &PromptRow, after: &PromptRow) -> Option<Event> {
    match (before.status, after.status) {
        (before, after) if before == after => None,
        (_, Status::Archived) => Some(Event::Archived),
        (Status::Archived, _) => Some(Event::Restored),
        (_, Status::Draft) => Some(Event::Unpublished),
        (_, Status::Published) => None,
    }
}

/// A trial that ends because another version goes live, or none is, gets no event of its own.
fn trial_event(before: &PromptRow, after: &PromptRow) -> Option<Event> {
    match (before.release().trial, after.release().trial) {
        (before, after) if before == after => None,
        (_, None) => (before.live_version == after.live_version).then_some(Event::TrialEnded),
        (Some((tried, _)), Some((version, percentage))) if tried == version => {
            Some(Event::TrialShareChanged { version, percentage })
        }
        (_, Some((version, _))) => Some(Event::TrialStarted { version }),
    }
}

/// Whether they differ in nothing but their versions, their release, their times and their source.
fn have_same_details(before: &PromptRow, after: &PromptRow) -> bool {
    let details = |row: &PromptRow| {
        (
            row.collection_id,
            row.segment_id,
            row.sort_order,
            row.slug.clone(),
            row.tags.clone(),
            row.external_name.clone(),
        )
    };
    details(before) == details(after)
}

/// In English.
async fn latest_titles(tx: &mut Conn, prompts: &[PromptId]) -> Result<HashMap<PromptId, String>> {
    if prompts.is_empty() {
        return Ok(HashMap::new());
    }
    let select = "SELECT p.id, t.title FROM prompts p CROSS JOIN prompt_texts t
                  WHERE t.prompt_id = p.id AND t.version = p.latest_version AND t.language = 'en' AND";
    Ok(sql!(select).then(Sql::one_of("p.id", prompts)).all(tx).await?.into_iter().collect())
}
