//! Takes what the readers find.

use std::collections::HashMap;

use domain::{Error, Phrase, Result, limits, phrase, skill::SkillFile};

use super::{Item, Options, Outcome, Record, staged::Staged};
use crate::catalog::{files, warnings::Findings};

pub struct Feed {
    pub staged: Staged,
    pub options: Options,
    /// With those that were refused.
    pub records: usize,
    /// The size and the findings of each content that was sent, by its hash.
    sent_files: HashMap<String, (u64, Findings)>,
    /// The mapped headers that no table has had so far.
    pub unseen_headers: Vec<String>,
}

impl Feed {
    pub fn new(options: &Options) -> Self {
        let unseen_headers = options.mapping.iter().map(|(header, _)| header.clone()).collect();
        Self { staged: Staged::new(), options: options.clone(), records: 0, sent_files: HashMap::new(), unseen_headers }
    }

    pub fn send(&mut self, item: Item) -> Result<()> {
        self.records +=
            usize::from(matches!(item, Item::Record { .. } | Item::SkippedOrRefused { outcome: Outcome::Refused, .. }));
        if self.records > limits::IMPORT_PROMPTS {
            return Err(Error::too_large("file", phrase!(import_report.too_many_prompts)));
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
        if is_new && !self.options.dry_run {
            parts.into_iter().try_for_each(|part| self.send(Item::FilePart(part)))?;
        }
        Ok(file)
    }

    fn with_files(&self, mut record: Record) -> Result<Record> {
        for file in record.versions.iter_mut().flat_map(|version| version.details.files.iter_mut().flatten()) {
            let unknown = || Error::invalid("files", phrase!(import_report.file_missing, path = file.path));
            let (size, findings) = self.sent_files.get(&file.sha256).ok_or_else(unknown)?;
            file.size = *size;
            record.file_findings.insert(file.sha256.clone(), findings.clone());
        }
        Ok(record)
    }

    pub fn record(&mut self, origin: Phrase, record: Result<Record>) -> Result<()> {
        let title = record.as_ref().map(Record::title).unwrap_or_default();
        self.send(match record.and_then(|record| self.with_files(record)?.checked()) {
            Ok(record) => Item::Record { origin, record: Box::new(record) },
            Err(error) => Item::SkippedOrRefused {
                outcome: Outcome::Refused,
                origin,
                title,
                reason: error.phrase_with_field_names(),
            },
        })
    }

    pub fn skip_or_refuse(&mut self, outcome: Outcome, origin: Phrase, reason: Phrase) -> Result<()> {
        self.send(Item::SkippedOrRefused { outcome, origin, title: String::new(), reason })
    }
}
