//! What deciding asks of a record's texts again and again. It is worked out once, on another thread than the writing.

use domain::{Details, Result, skill::SkillFile, slug};
use serde_json::{Value, json};
use sha2::{Digest as _, Sha256};

use super::record::{Record, SourceName};
use crate::{
    base::slugs::Slugged,
    library::model::{content::Content, versions::fingerprint},
};

/// Stands for a text of any length.
pub type Hash = [u8; 16];

pub fn hash(text: &(impl AsRef<[u8]> + ?Sized)) -> Hash {
    Sha256::digest(text).first_chunk().copied().unwrap_or_default()
}

#[derive(Clone, Debug)]
pub struct Digest {
    /// A hash of the texts and details of the record's last version.
    pub text: Hash,
    /// Stands for what the source says. It is stored, and ignores the line ends and the spacing of an editor's file.
    pub said: String,
    first: Result<AsNew>,
}

/// A record's first version, as a new prompt would have it.
#[derive(Clone, Debug)]
pub struct AsNew {
    pub fingerprint: String,
    pub details: Details,
    pub title_slug: String,
}

impl Digest {
    pub fn of(record: &Record) -> Self {
        Self { text: last_text(record), said: said(record), first: first_as_new(record) }
    }

    pub fn first(&self) -> Result<&AsNew> {
        self.first.as_ref().map_err(Clone::clone)
    }
}

fn last_text(record: &Record) -> Hash {
    let last = &record.last;
    let parts = [&last.en, &last.pl].map(|text| [&text.title, &text.description, &text.body]);
    let parts: Vec<&str> = parts.as_flattened().iter().map(|part| part.as_deref().unwrap_or_default()).collect();
    let details = last.details.over(&Details::default()).unwrap_or_default();
    hash(&format!("{}\0{details:?}", parts.join("\0")))
}

fn said(record: &Record) -> String {
    let last = &record.last;
    let said = match record.origin() {
        Some(origin) => {
            let file = |file: &SkillFile| json!([file.path, file.executable, record.loose_hashes.get(&file.sha256)]);
            let files: Vec<Value> = last.details.files.iter().flatten().map(file).collect();
            json!([
                origin.hashes.first(),
                origin.paths().collect::<Vec<&String>>(),
                origin.pointer_words(),
                files,
                last.pl
            ])
        }
        None => json!([last.en, last.pl, last.details.over(&Details::default()).ok(), last.config]),
    };
    format!("{:x}", u128::from_be_bytes(hash(&said.to_string())) >> 64)
}

fn first_as_new(record: &Record) -> Result<AsNew> {
    let first = record.versions().next().map(|given| given?.over(&Content::default())).transpose()?;
    let Content { texts, details, .. } = first.unwrap_or_default().content;
    let title_slug = slug::from_title(&texts.en.title, Slugged::Prompt.as_str());
    Ok(AsNew { fingerprint: fingerprint(&texts), details, title_slug })
}

/// Two records with the same one are the same prompt.
pub fn content_key(fingerprint: &str, details: &Details, source: Option<&SourceName>) -> Hash {
    let name = source.and_then(|source| source.slugs.first());
    hash(&format!("{fingerprint}{name:?}{details:?}"))
}
