//! Takes what the readers find.

use std::collections::{HashMap, HashSet};

use domain::{Error, Outcome, Phrase, Result, limits, phrase, skill::SkillFile};

use super::{Item, Record, record::GivenVersion, source::SourceFacts, staged::Staged};
use crate::{
    library::{Place, files, model::details, warnings::Findings},
    transfer::import::Options,
};

pub struct Feed {
    pub staged: Staged,
    pub options: Options,
    pub source: SourceFacts,
    /// Whether the files are an editor's. All then goes into the one collection that the import names.
    pub is_repository: bool,
    /// How many records were read, with the refused ones.
    pub records: usize,
    /// The size and the findings of each content that was sent, by its hash.
    sent_files: HashMap<String, (u64, Findings)>,
    /// Each collection that a record names, alone and with a segment.
    places: HashSet<(Option<Place>, Option<Place>)>,
    /// The mapped headers that no table has had so far.
    pub unseen_headers: Vec<String>,
}

impl Feed {
    pub fn new(options: &Options) -> Self {
        let unseen_headers = options.mapping.iter().map(|(header, _)| header.clone()).collect();
        Self {
            staged: Staged::new(),
            options: options.clone(),
            source: SourceFacts::default(),
            is_repository: false,
            records: 0,
            sent_files: HashMap::new(),
            places: HashSet::new(),
            unseen_headers,
        }
    }

    pub fn send(&mut self, item: Item) -> Result<()> {
        self.records +=
            usize::from(matches!(item, Item::Record { .. } | Item::SkippedOrRefused { outcome: Outcome::Refused, .. }));
        check_prompt_count(self.records)?;
        // Release 0.2.0 had no such limit, so its exports have none.
        if let Some(record) = item.record().filter(|record| !record.is_ours) {
            self.places
                .extend([None, record.given_segment().cloned()].map(|segment| (record.collection.clone(), segment)));
            if self.places.len() > limits::IMPORT_PLACES {
                return Err(Error::too_large(
                    "file",
                    phrase!(import_report.too_many_places, most = limits::IMPORT_PLACES),
                ));
            }
        }
        self.staged.add(&item)
    }

    pub fn refuse_unseen_headers(&mut self) -> Result<()> {
        std::mem::take(&mut self.unseen_headers).iter().try_for_each(|header| {
            self.skip_or_refuse(
                Outcome::Refused,
                phrase!(import_report.mapping),
                phrase!(import_report.no_such_column, header),
            )
        })
    }

    /// Sends the content of a skill's file, and gives what a record names it by.
    pub fn file(&mut self, content: &[u8]) -> Result<SkillFile> {
        let (file, parts) = files::in_parts(content);
        let is_new = self.sent_files.insert(file.sha256.clone(), (file.size, Findings::in_file(content))).is_none();
        if self.sent_files.len() > limits::IMPORT_FILES {
            return Err(Error::too_large("file", phrase!(import_report.too_many_files, most = limits::IMPORT_FILES)));
        }
        if is_new && !self.options.dry_run {
            parts.into_iter().try_for_each(|part| self.send(Item::FilePart(part)))?;
        }
        Ok(file)
    }

    pub fn record(&mut self, origin: Phrase, record: Result<Record>) -> Result<()> {
        self.history(origin, record, std::iter::empty())
    }

    /// A record that has versions before its last.
    pub fn history(
        &mut self,
        origin: Phrase,
        record: Result<Record>,
        earlier: impl ExactSizeIterator<Item = Result<GivenVersion>>,
    ) -> Result<()> {
        let title = record.as_ref().map(Record::title).unwrap_or_default();
        let item = match record.and_then(|record| self.completed(record, earlier)) {
            Ok(record) => Item::Record { origin, record: Box::new(record) },
            Err(error) if error.fields().is_empty() => return Err(error),
            Err(error) => Item::SkippedOrRefused {
                outcome: Outcome::Refused,
                origin,
                title,
                reason: error.phrase_with_field_names(),
            },
        };
        self.send(item)
    }

    fn completed(
        &mut self,
        mut record: Record,
        earlier: impl ExactSizeIterator<Item = Result<GivenVersion>>,
    ) -> Result<Record> {
        check_version_count(earlier.len() + 1)?;
        record.earlier.keep_in(&self.staged.versions);
        let last = std::mem::take(&mut record.last);
        for version in earlier {
            let version = self.checked(version?, &mut record)?;
            record.earlier.push(&version)?;
        }
        record.last = self.checked(last, &mut record)?;
        if let Some(collection) = self.options.collection.as_ref().filter(|_| self.is_repository && !record.is_ours) {
            record.file_under(collection);
        }
        if let Some(source) = record.source_name.as_mut().filter(|source| !source.paths.is_empty()) {
            source.name.insert_str(0, &self.source.collection_key);
        }
        self.source.note_title(&record);
        record.checked()
    }

    /// Checks a version, and notes what is known of its files and its pinned includes.
    fn checked(&mut self, mut version: GivenVersion, record: &mut Record) -> Result<GivenVersion> {
        for file in version.details.files.iter_mut().flatten() {
            let unknown = || Error::invalid("files", phrase!(import_report.file_missing, path = file.path));
            let (size, findings) = self.sent_files.get(&file.sha256).ok_or_else(unknown)?;
            file.size = *size;
            record.file_findings.insert(file.sha256.clone(), findings.clone());
        }
        version.check(record.is_ours)?;
        if let Some(origin) = version.details.origin.as_mut().filter(|origin| details::origin(origin).is_err()) {
            let path = std::mem::take(origin).path;
            self.send(Item::Note(phrase!(import_report.origin_not_kept, path = format!("{path:.300}"))))?;
        }
        self.staged.pinned.note(record, &version)?;
        Ok(version)
    }

    pub fn skip_or_refuse(&mut self, outcome: Outcome, origin: Phrase, reason: Phrase) -> Result<()> {
        self.send(Item::SkippedOrRefused { outcome, origin, title: String::new(), reason })
    }
}

pub fn check_version_count(versions: usize) -> Result<()> {
    match versions <= limits::IMPORT_VERSIONS {
        true => Ok(()),
        false => {
            Err(Error::invalid("versions", phrase!(import_report.too_many_versions, most = limits::IMPORT_VERSIONS)))
        }
    }
}

pub fn check_prompt_count(prompts: usize) -> Result<()> {
    match prompts <= limits::IMPORT_PROMPTS {
        true => Ok(()),
        false => Err(Error::too_large("file", phrase!(import_report.too_many_prompts))),
    }
}
