//! What a file says of one prompt, and the checks that need nothing but the file.

use std::{collections::BTreeMap, sync::OnceLock};

use domain::{
    DetailsInput, Email, Error, FieldErrors, Language, Origin, PromptKind, PromptText, Result, Status, Timestamp,
    Translated,
    include::{self, Mention, Pin},
    limits, phrase,
    template::Setting,
    text,
};
use editors::files::subagent;
use serde::{Deserialize, Deserializer, Serialize};

use super::{
    digest::Digest,
    history::{Earlier, Kept},
};
use crate::{
    library::{
        Config, Label, Place, SampleSet, TextInput,
        groups::ordering,
        includes::binding,
        model::{
            content::Content,
            details,
            input::{settings_over, texts_over},
            labels,
            lineage::Lineage,
            samples,
            versions::NewVersion,
        },
        warnings::Findings,
    },
    transfer::formats::entries::TrialEntry,
};

/// It is indexed, and PostgreSQL limits an index's rows to about 2,700 bytes.
const SOURCE_NAME_CHARS: usize = 600;
/// Release 0.2.0 stored any config that its JSON parser could read.
pub const STORED_CONFIG_DEPTH: usize = 127;

/// One prompt as a file gives it. What the file does not say stays as it is in an existing prompt.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Record {
    pub shape: Shape,
    /// Whether one of our own exports wrote it, in any format.
    pub is_ours: bool,
    /// The version with the highest number, which is mostly the only one.
    pub last: GivenVersion,
    pub earlier: Earlier,
    pub slug: Option<String>,
    pub source_name: Option<SourceName>,
    pub external_name: Option<String>,
    /// What the list of a pull says of its file.
    pub pulled: Option<PulledFile>,
    /// Whether the program that it comes from kept it from some of its users.
    pub is_private: bool,
    /// For the versions that do not list their includes.
    pub includes: binding::Reading,
    /// The secrets and hidden characters in each of a skill's files, by the file's hash.
    pub file_findings: BTreeMap<String, Findings>,
    /// The hash of each of those that ignores line ends and spacing.
    pub loose_hashes: BTreeMap<String, String>,
    pub status: Option<Status>,
    pub collection: Option<Place>,
    /// The collection that its folder or its fields name, where it goes into its repository's instead.
    pub own_collection: Option<Place>,
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "given")]
    pub segment: Option<Option<Place>>,
    pub tags: Option<Vec<String>>,
    pub sort_order: Option<i64>,
    /// This and every other version number are the file's own. With none, the last version is meant.
    pub live_version: Option<i64>,
    pub labels: Vec<Label>,
    /// Whether it says that it is pinned to a version which its file does not hold.
    #[serde(skip)]
    pub lacks_pinned_version: bool,
    #[serde(skip)]
    pub digest: OnceLock<Digest>,
}

/// Tells a null from a field that is left out.
fn given<'de, D: Deserializer<'de>>(field: D) -> Result<Option<Option<Place>>, D::Error> {
    Option::deserialize(field).map(Some)
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PulledFile {
    /// Of the prompt that it was written from.
    pub slug: String,
    /// As it was written, ignoring line ends and spacing.
    pub loose_hash: String,
    pub is_untouched: bool,
}

/// What its source calls a prompt, where that is no slug: a file's path, or another program's name.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SourceName {
    pub name: String,
    /// For a new prompt, the best first. There is at least one.
    pub slugs: Vec<String>,
    pub claim: Claim,
    /// For a file, its path in the import and then those of its copies. `name` ends with the first.
    pub paths: Vec<String>,
}

impl SourceName {
    /// For a name that is no path.
    pub fn new(name: &str, slug: String, claim: Claim) -> Self {
        Self { name: name.to_owned(), slugs: vec![slug], claim, paths: Vec::new() }
    }

    /// Its own name, and those that it would have at the path of each copy.
    pub fn names(&self) -> Vec<String> {
        let Some(start) = self.paths.first().and_then(|path| self.name.strip_suffix(path)) else {
            return vec![self.name.clone()];
        };
        self.paths.iter().map(|path| format!("{start}{path}")).collect()
    }
}

/// Which existing prompt with the same slug a new file may update.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Claim {
    Nothing,
    /// A prompt that has no source name.
    Slug,
    /// A prompt that has no source name, and has the record's title.
    SlugAndTitle,
    /// A skill that has no source name.
    UnnamedSkill,
    /// The same, or one that came from another folder and from no editor's, as an earlier download does.
    Skill,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub enum Shape {
    /// One text with no history: a row, a Markdown file or a plain object.
    #[default]
    Flat,
    Langfuse,
    Export(Exported),
}

/// What only our JSON export holds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Exported {
    pub source_name: Option<String>,
    pub resume_version: Option<i64>,
    pub trial: Option<TrialEntry>,
    pub sample_sets: Vec<SampleSet>,
    pub created_at: Option<Timestamp>,
    pub updated_at: Option<Timestamp>,
    /// Absent from the exports of 0.1.0.
    pub lineage: Option<Lineage>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct GivenVersion {
    pub number: i64,
    pub en: TextInput,
    pub pl: TextInput,
    pub variables: Vec<Setting>,
    pub details: DetailsInput,
    pub note: String,
    pub config: Option<Config>,
    /// Only our JSON export has them.
    pub includes: Option<binding::Exported>,
    pub was_live: bool,
    pub created_at: Option<Timestamp>,
    pub author: Option<Email>,
    /// Where it can be read again. Absent for a version that is only in memory.
    #[serde(skip)]
    pub kept: Option<Kept>,
}

impl GivenVersion {
    /// Its includes that name a version or a label.
    pub fn pins(&self) -> impl Iterator<Item = Mention> {
        let mentions = [&self.en.body, &self.pl.body].into_iter().flatten().flat_map(|body| include::mentions(body));
        mentions.filter(|mention| matches!(mention.pin, Pin::Version(_) | Pin::Label(_)))
    }

    /// Puts it in the form that is stored. Our own export may hold what an earlier release allowed.
    pub fn check(&mut self, is_ours: bool) -> Result<()> {
        // What is far too long is refused here, before it is copied again and again.
        for (language, text) in [(Language::En, &self.en), (Language::Pl, &self.pl)] {
            let is_long = |text: &&String| text.len() > limits::BODY_BYTES;
            if let Some(title) = text.title.as_ref().filter(is_long) {
                text::short(&format!("title_{language}"), title, limits::TITLE_CHARS)?;
            }
            if let Some(description) = text.description.as_ref().filter(is_long) {
                text::short(&format!("description_{language}"), description, limits::DESCRIPTION_CHARS)?;
            }
            if let Some(body) = text.body.as_ref().filter(is_long) {
                text::body(&format!("markdown_body_{language}"), body)?;
            }
        }
        self.note = text::line("note", &self.note, limits::NOTE_CHARS)?;
        let origin = self.details.origin.take();
        self.details = details::checked(&self.details)?;
        if self.details.tools.is_none() && self.details.kind.is_some_and(PromptKind::has_tools) {
            subagent::take_own_fields(&mut self.details);
            self.details = details::checked(&self.details)?;
        }
        self.details.origin = origin;
        if self.details.origin.as_ref().is_some_and(|origin| origin.is_known() && origin.fields.is_none()) {
            self.details.origin =
                Some(self.over(&Content::default())?.content.entry().agreeing_with_origin().details.origin);
        }
        match &self.config {
            Some(config) if is_ours => config.check_depth(STORED_CONFIG_DEPTH),
            Some(config) => config.check(),
            None => Ok(()),
        }
    }

    pub fn texts_over(&self, base: &Translated<PromptText>) -> Result<Translated<PromptText>> {
        let mut problems = FieldErrors::default();
        let texts = texts_over([&self.en, &self.pl], base, &mut problems)?;
        problems.finish().map(|()| texts)
    }

    /// The version to store, with what the file leaves out taken from `base`.
    pub fn over(&self, base: &Content) -> Result<NewVersion> {
        let details = self.details.over(&base.details)?;
        let content = Content {
            texts: self.texts_over(&base.texts)?,
            variables: settings_over(&self.variables, &base.variables, details.kind)?,
            details,
            config: self.config.as_ref().unwrap_or(&base.config).clone(),
        };
        content.check_messages()?;
        Ok(NewVersion {
            number: self.number,
            content,
            note: self.note.clone(),
            was_live: false,
            created_at: self.created_at,
            author: self.author.clone(),
            ..NewVersion::default()
        })
    }
}

impl Record {
    /// Short enough for a report.
    pub fn title(&self) -> String {
        self.last.en.title.as_deref().unwrap_or_default().trim().chars().take(80).collect()
    }

    /// For a record that is complete.
    pub fn digest(&self) -> &Digest {
        self.digest.get_or_init(|| Digest::of(self))
    }

    pub fn given_segment(&self) -> Option<&Place> {
        self.segment.as_ref()?.as_ref()
    }

    pub fn origin(&self) -> Option<&Origin> {
        self.last.details.origin.as_ref().filter(|origin| origin.is_known())
    }

    /// Puts it into `collection`. The collection that it names itself becomes the start of its segment.
    pub fn file_under(&mut self, collection: &str) {
        self.own_collection = self.collection.replace(Place::Titled(collection.to_owned()));
        let titles =
            [self.own_collection.as_ref(), self.given_segment()].into_iter().flatten().filter_map(
                |place| match place {
                    Place::Titled(title) | Place::Slugged { title, .. } => Some(title.as_str()),
                    Place::Existing(_) => None,
                },
            );
        let title: String = titles.collect::<Vec<&str>>().join(" / ").chars().take(limits::TITLE_CHARS).collect();
        if self.own_collection.is_some() {
            self.segment = Some(Some(Place::Titled(title)));
        }
    }

    pub fn has_name(&self) -> bool {
        self.slug.is_some() || self.source_name.is_some()
    }

    /// Checks the record, and puts it in the form that is stored. Its versions are checked one by one.
    pub fn checked(mut self) -> Result<Self> {
        if let Some(name) = &self.external_name {
            text::line("name", name, limits::TITLE_CHARS)?;
        }
        for (field, place) in [("collection", &self.collection), ("segment", &self.segment.clone().flatten())] {
            if let Some(Place::Titled(title) | Place::Slugged { title, .. }) = place {
                text::title(field, title)?;
            }
        }
        if let Some(source) = &mut self.source_name {
            source.name = text::line("slug", &source.name, SOURCE_NAME_CHARS)?;
        }
        self.tags = self.tags.map(|tags| text::tags("tags", &tags)).transpose()?;
        self.sort_order.map(ordering::check).transpose()?;
        labels::check_count("labels", if self.is_ours { 0 } else { self.labels.len() })?;
        for label in &mut self.labels {
            label.label = labels::checked(&label.label)?;
        }
        if let Shape::Export(exported) = &mut self.shape {
            exported.check()?;
        }
        self.check_numbers().map(|()| self)
    }

    fn check_numbers(&self) -> Result<()> {
        let numbers: Vec<i64> = self.numbers().collect();
        if let Some([repeated, _]) = numbers.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::invalid("version", phrase!(import_report.version_twice, repeated)));
        }
        let most = if self.is_ours { 2 * limits::VERSION_NUMBER } else { limits::VERSION_NUMBER };
        if numbers.iter().any(|number| !(1..=most).contains(number)) {
            return Err(Error::invalid("version", phrase!(errors.number_range, least = 1, most)));
        }
        let tried = if let Shape::Export(exported) = &self.shape { exported.trial } else { None };
        let labelled = self.labels.iter().map(|label| label.version);
        let mut named = labelled.chain(self.live_version).chain(tried.map(|trial| trial.version));
        match named.find(|number| numbers.binary_search(number).is_err()) {
            Some(missing) => Err(Error::invalid("version", phrase!(import_report.version_missing, missing))),
            None => Ok(()),
        }
    }
}

impl Exported {
    fn check(&mut self) -> Result<()> {
        if self.trial.is_some_and(|trial| !(1..=100).contains(&trial.percentage)) {
            return Err(Error::invalid("trial", phrase!(import_report.trial_percentage)));
        }
        self.source_name.as_ref().map(|name| text::line("source_name", name, SOURCE_NAME_CHARS)).transpose()?;
        for set in &mut self.sample_sets {
            set.name = samples::checked_name(&set.name)?;
        }
        self.lineage.as_ref().map_or(Ok(()), Lineage::check)
    }
}
