//! From a text with its fields, and where it was filed, to a record.

use domain::{
    DetailsInput, Outcome, PromptKind, Result, Word, phrase,
    skill::{self, SkillFile},
    template::Setting,
};
use editors::front_matter::{self, Document};

use super::{
    Feed, Item,
    columns::usable_slug,
    filing::{Filing, Purpose},
    layout::purpose_of_keys,
    other_formats,
    record::{Claim, Record, SourceName},
    scope::take_scope,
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
}

impl From<Document> for Given {
    fn from(english: Document) -> Self {
        Self { english, ..Self::default() }
    }
}

pub fn send(path: &str, filing: &Filing, given: Given, feed: &mut Feed) -> Result<()> {
    let Given { mut english, polish, files, config, variables } = given;
    let is_ours = english.is_ours();
    // A pull writes one language, so a translation beside it is someone's work.
    let pulled_as = (filing.is_as_pulled && polish.is_none()).then(|| filing.name.clone());
    let is_chat = english.get("kind").is_some_and(|kind| kind.word() == PromptKind::Chat.as_str());
    let config = config.or_else(|| other_formats::model_settings(&english)).filter(|_| !is_ours);
    let purpose = purpose(filing, &mut english);
    if english.body.trim().is_empty()
        && let Some(prompt) = english.take("prompt")
    {
        english.body = prompt.text();
    }
    let skill_name = if purpose == Purpose::Skill { english.take("name").map(|name| name.text()) } else { None };
    let skill_name = skill_name.filter(|name| !name.trim().is_empty());
    let details = match purpose {
        Purpose::Rule { is_always } => take_scope(&mut english, is_always),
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
        cells.written(Column::Title).map(str::to_owned).or_else(|| skill_name.clone()).or_else(|| heading(&body));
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
        record.last.details = DetailsInput { front_matter: Some(front_matter), ..details };
        record.last.config = config;
        record.last.variables.splice(..0, variables);
        if purpose != Purpose::Note && !is_ours {
            record.includes = Partials::Text.into();
        }
        named(Record { pulled_as, ..record }, filing, purpose, skill_name)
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
        (Some(PromptKind::Chat), Purpose::Command) if !document.is_ours() => Purpose::Command,
        (Some(PromptKind::Prompt | PromptKind::Chat), _) => Purpose::Note,
        _ if document.is_ours() => Purpose::Note,
        (None, Purpose::Note) => purpose_of_keys(document).unwrap_or(Purpose::Note),
        (None, purpose) => purpose,
    }
}

/// Gives it the name that its editor knows it by, unless it states a slug.
fn named(record: Record, filing: &Filing, purpose: Purpose, skill_name: Option<String>) -> Record {
    if purpose == Purpose::Note || record.is_ours || (purpose != Purpose::Skill && record.has_name()) {
        return record;
    }
    let (slug_of, claim): (fn(&str) -> String, Claim) =
        if purpose == Purpose::Skill { (skill::name_from, Claim::Skill) } else { (usable_slug, Claim::Nothing) };
    let name = skill_name.as_ref().unwrap_or(&filing.name);
    let with_folder =
        filing.folders.iter().rfind(|folder| !["skills", "commands", "rules", "agents"].contains(&folder.as_str()));
    let with_folder = with_folder.filter(|folder| !name.starts_with(*folder)).map(|folder| format!("{folder} {name}"));
    let slugs = [name].into_iter().chain(&with_folder).map(|name| slug_of(name)).collect();
    Record { slug: None, source_name: Some(SourceName { name: filing.source.clone(), slugs, claim }), ..record }
}
