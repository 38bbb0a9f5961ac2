//! From a text with its fields, and where it was filed, to a record.

use std::collections::BTreeMap;

use domain::{
    DetailsInput, Origin, Outcome, PromptKind, Result, Word, phrase,
    skill::{self, SkillFile},
    template::Setting,
};
use editors::front_matter::{self, Document};

use super::{
    Feed, Item,
    files::{Around, ShortText},
    filing::{Filing, Purpose},
    layout::purpose_of_keys,
    naming::{Whereabouts, name, with_source_name},
    other_formats,
    record::{PulledFile, Record},
    scope::{narrowed, take_scope},
    sorting::Sorted,
    titles::{in_words, opening_heading},
};
use crate::{
    library::{Config, includes::binding::Partials},
    transfer::formats::Column,
};

#[derive(Default)]
pub struct Given {
    pub english: Document,
    pub polish: Option<Document>,
    /// A skill's files. With none, an existing skill keeps its files.
    pub files: Option<Vec<SkillFile>>,
    /// This and the next are what its format says, in keys that would mean something else in another.
    pub config: Option<Config>,
    pub variables: Vec<Setting>,
    /// This and all below are for a file among an editor's.
    pub origin: Option<Origin>,
    pub whereabouts: Whereabouts,
    pub pulled: Option<PulledFile>,
    /// The inner folder of its repository that it is for, as a glob with its last slash.
    pub applies_in: String,
    /// Of a skill's files, by their exact hashes.
    pub loose_hashes: BTreeMap<String, String>,
}

impl Given {
    /// Notes that it was read from this `text`, at `path`.
    pub fn with_file(self, around: &Around, path: &str, text: &ShortText, is_skill: bool) -> Self {
        let paths = around.origins.paths(path);
        let origin = Some(around.origins.origin(path, text, &self.english.body, is_skill));
        Self {
            origin,
            pulled: around.pulled.file(&paths),
            whereabouts: Whereabouts { paths, is_in_repository: around.origins.is_in_repository(path) },
            ..self
        }
    }
}

impl From<Document> for Given {
    fn from(english: Document) -> Self {
        Self { english, ..Self::default() }
    }
}

pub fn send(path: &str, filing: &Filing, given: Given, feed: &mut Feed) -> Result<()> {
    let Given {
        mut english,
        polish,
        files,
        config,
        variables,
        mut origin,
        whereabouts,
        pulled,
        applies_in,
        loose_hashes,
    } = given;
    let is_ours = english.is_ours();
    // A pull writes one language, so a translation beside it is someone's work. Release 0.2.0 named a file by its slug.
    let pulled = pulled.filter(|_| polish.is_none()).map(|pulled| match pulled.slug.is_empty() {
        true => PulledFile { slug: filing.name.clone(), ..pulled },
        false => pulled,
    });
    if let Some(origin) = &mut origin {
        origin.hashes.extend(files.iter().flatten().map(|file| format!("{:.32}", file.sha256)));
    }
    let is_chat = english.get("kind").is_some_and(|kind| kind.word() == PromptKind::Chat.as_str());
    let config = config.or_else(|| other_formats::model_settings(&english)).filter(|_| !is_ours);
    let purpose = purpose(filing, &mut english);
    if english.body.trim().is_empty()
        && let Some(prompt) = english.take("prompt")
    {
        english.body = prompt.text();
    }
    let states_its_name = purpose == Purpose::Skill || (purpose == Purpose::Subagent && !is_ours);
    let stated_name = states_its_name.then(|| english.take("name")).flatten().map(|name| name.text());
    let stated_name = stated_name.filter(|name| !name.trim().is_empty());
    let details = match purpose {
        Purpose::Rule { is_always } => {
            narrowed(take_scope(&mut english, is_always), if is_ours { "" } else { &applies_in })
        }
        Purpose::Subagent => DetailsInput { kind: Some(PromptKind::Subagent), ..DetailsInput::default() },
        Purpose::Skill => DetailsInput { kind: Some(PromptKind::Skill), files, ..DetailsInput::default() },
        _ if is_chat => DetailsInput { kind: Some(PromptKind::Chat), ..DetailsInput::default() },
        _ => DetailsInput { kind: is_ours.then_some(PromptKind::Prompt), ..DetailsInput::default() },
    };
    let Sorted { mut cells, kept, notes } = Sorted::of(english.fields, is_ours, purpose == Purpose::Command);
    // A rule or a skill may say all that it has to say there.
    let description = cells
        .written(Column::Description)
        .filter(|_| details.kind.is_some_and(|kind| kind.has_only_declared_variables()));
    let Some(body) = Some(english.body).filter(|body| !body.trim().is_empty()).or(description.map(str::to_owned))
    else {
        return feed.skip_or_refuse(Outcome::Skipped, path.into(), phrase!(import_report.no_text));
    };
    if purpose == Purpose::Skill && !is_ours && skill::check_description("", description.unwrap_or_default()).is_err() {
        feed.send(Item::Note(phrase!(import_report.skill_description, path)))?;
    }
    notes.into_iter().try_for_each(|note| feed.send(Item::Note(note)))?;

    let heading = |body: &str| opening_heading(body).filter(|_| !filing.is_nameless).map(str::to_owned);
    let title =
        cells.written(Column::Title).map(str::to_owned).or_else(|| stated_name.clone()).or_else(|| heading(&body));
    let title = title.unwrap_or_else(|| in_words(&filing.name));
    if let Some(Document { fields, body }) = polish {
        let own = Sorted::of(fields, is_ours, false).cells;
        // Our export writes an empty title for a translation that has none yet.
        let title = own.0.get(&Column::Title).cloned().or_else(|| heading(&body)).unwrap_or_else(|| title.clone());
        let description = own.written(Column::Description).unwrap_or_default().to_owned();
        cells.0.extend([(Column::TitlePl, title), (Column::DescriptionPl, description), (Column::BodyPl, body)]);
    }
    cells.0.extend([(Column::Title, title), (Column::Body, body)]);
    cells.file_under(&filing.folders);
    let front_matter = cells.0.remove(&Column::FrontMatter).unwrap_or_default() + &front_matter::joined(&kept);
    let record = cells.into_record().map(|mut record| {
        let name = name(filing, purpose, stated_name.as_deref()).filter(|_| origin.is_some());
        let (name, origin) =
            if is_ours { (record.last.details.name, record.last.details.origin) } else { (name, origin) };
        record.last.details = DetailsInput { front_matter: Some(front_matter), name, origin, ..details };
        record.last.config = config.or(record.last.config);
        record.last.variables.splice(..0, variables);
        if purpose != Purpose::Note && !is_ours {
            record.includes = Partials::Text.into();
        }
        with_source_name(
            Record { pulled, loose_hashes, ..record },
            filing,
            purpose,
            whereabouts,
            feed.options.collection.as_deref(),
        )
    });
    feed.record(path.into(), record)
}

/// Our own `kind` comes first, then the path, and then the other keys.
fn purpose(filing: &Filing, document: &mut Document) -> Purpose {
    let stated = document.get("kind").and_then(|kind| PromptKind::parse(&kind.word()));
    if stated.is_some() {
        document.take("kind");
    }
    match (stated, filing.purpose) {
        (Some(PromptKind::Rule), Purpose::Rule { .. }) => filing.purpose,
        (Some(PromptKind::Rule), _) => Purpose::Rule { is_always: false },
        (Some(PromptKind::Skill), _) => Purpose::Skill,
        (Some(PromptKind::Subagent), _) => Purpose::Subagent,
        (Some(PromptKind::Chat), Purpose::Command) if !document.is_ours() => Purpose::Command,
        (Some(PromptKind::Prompt | PromptKind::Chat), _) => Purpose::Note,
        _ if document.is_ours() => Purpose::Note,
        (None, Purpose::Note) => purpose_of_keys(document).unwrap_or(Purpose::Note),
        // Any project may have a folder called `agents`.
        (None, Purpose::Subagent) if !filing.is_in_tool_folder && document.get("description").is_none() => {
            Purpose::Command
        }
        (None, purpose) => purpose,
    }
}
