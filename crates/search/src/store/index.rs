//! Opening an index, and changing it.

use std::{collections::HashSet, io, panic, path::Path, sync::Arc};

use tantivy::{
    Directory, IndexSettings, IndexWriter, SegmentMeta, SegmentReader, Term,
    directory::RamDirectory,
    index::SegmentId,
    indexer::{IndexWriterOptions, LogMergePolicy, NoMergePolicy},
};

use super::{
    Document, Snapshot,
    claim::Claim,
    field::{KEY, KEY_NAME, WORDS_TOKENIZER, WordsTokenizer, schema},
    folder::Folder,
};
use crate::{Error, Key, Result};

/// An index with any other mark is made again. Raise the first number when words are cut or stored differently.
const FORMAT: &str = concat!("3 ", env!("CARGO_PKG_VERSION"));
/// Tantivy queues 10,000 documents of any size, so it is made to catch up after this much text.
const UNWRITTEN_BYTES: usize = 4 * 1024 * 1024;

/// It is cheap to clone, and there must be one [`Writer`] at a time.
#[derive(Clone)]
pub struct Index {
    inner: tantivy::Index,
    /// Absent in memory.
    claim: Option<Arc<Claim>>,
}

impl Index {
    pub fn in_memory() -> Result<Self> {
        Self::create(RamDirectory::create(), None)
    }

    /// The index at `path` if it is sound, and otherwise an empty one there. It fails while another process has it.
    pub fn in_folder(path: &Path) -> Result<Self> {
        let claim = Arc::new(Claim::of(path)?);
        // Tantivy panics on some damage, such as a file that is shorter than its footer.
        let opened = panic::catch_unwind(|| Self::open(&claim)).ok().and_then(Result::ok);
        opened.map_or_else(|| Self::anew(&claim), Ok)
    }

    /// An empty index in this one's folder. It fails if there is none, or that has gone.
    pub fn emptied(&self) -> Result<Self> {
        Self::anew(self.claim.as_ref().ok_or_else(|| Error::SystemError("the index has no folder".to_owned()))?)
    }

    /// Empties the folder at `path`. Gives `false` if an index is open in it.
    pub fn empty_if_closed(path: &Path) -> Result<bool> {
        match Claim::of(path) {
            Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => Ok(false),
            claim => Ok(claim?.empty_folder().map(|()| true)?),
        }
    }

    /// Leaves nothing of the deleted documents in its files.
    pub fn purge(&self) -> Result<()> {
        let mut writer = self.writer([])?.inner;
        writer.set_merge_policy(Box::new(NoMergePolicy));
        let with_deleted = self.inner.searchable_segment_metas()?.into_iter().filter(SegmentMeta::has_deletes);
        for segment in with_deleted.map(|segment| segment.id()).collect::<Vec<SegmentId>>() {
            writer.merge(&[segment]).wait()?;
        }
        writer.garbage_collect_files().wait()?;
        writer.wait_merging_threads()
    }

    pub fn folder(&self) -> Option<&Path> {
        self.claim.as_ref().map(|claim| claim.path.as_path())
    }

    pub fn is_in_memory(&self) -> bool {
        self.claim.is_none()
    }

    fn anew(claim: &Arc<Claim>) -> Result<Self> {
        claim.empty_folder()?;
        Self::create(Folder::at(&claim.path), Some(claim.clone()))
    }

    fn create(directory: impl Directory, claim: Option<Arc<Claim>>) -> Result<Self> {
        let settings = IndexSettings { docstore_compress_dedicated_thread: false, ..IndexSettings::default() };
        Ok(Self::with_words(tantivy::Index::create(directory, schema(), settings)?, claim))
    }

    fn open(claim: &Arc<Claim>) -> Result<Self> {
        let inner = tantivy::Index::open(Folder::at(&claim.path))?;
        let meta = inner.load_metas()?;
        let mut is_sound = meta.payload.as_deref() == Some(FORMAT) && meta.schema == schema();
        let segments: Vec<String> = meta.segments.iter().map(|segment| segment.id().uuid_string()).collect();
        for name in claim.file_names()? {
            if segments.iter().any(|segment| name.to_string_lossy().starts_with(segment)) {
                is_sound = is_sound && inner.directory().validate_checksum(&name)?;
            }
        }
        if !is_sound {
            return Err(Error::SystemError("the index is damaged, or is another release's".to_owned()));
        }
        let index = Self::with_words(inner, Some(claim.clone()));
        // Reading it notices a file that has gone.
        index.snapshot(&[]).map(|_| index)
    }

    fn with_words(inner: tantivy::Index, claim: Option<Arc<Claim>>) -> Self {
        inner.tokenizers().register(WORDS_TOKENIZER, WordsTokenizer);
        Self { inner, claim }
    }

    pub fn keys(&self) -> Result<HashSet<Key>> {
        let mut keys: HashSet<Key> = HashSet::new();
        for segment in self.segments()? {
            let column = segment.fast_fields().u64(KEY_NAME)?;
            keys.extend(segment.doc_ids_alive().filter_map(|document| column.first(document)));
        }
        Ok(keys)
    }

    /// The prompts with these keys. Any others that the index holds count for nothing.
    pub fn snapshot(&self, keys: &[Key]) -> Result<Snapshot> {
        Snapshot::new(&self.segments()?, keys)
    }

    fn segments(&self) -> Result<Vec<SegmentReader>> {
        self.claim.as_deref().map(Claim::check).transpose()?;
        self.inner.searchable_segments()?.iter().map(SegmentReader::open).collect()
    }

    /// Starts a change, in which the prompts with the `stale` keys go.
    pub fn writer(&self, stale: impl IntoIterator<Item = Key>) -> Result<Writer> {
        let inner = self.inner.writer_with_options(IndexWriterOptions::builder().num_merge_threads(1).build())?;
        let mut policy = LogMergePolicy::default();
        // By default a few edits would have all of a small library written again, and deleted text would stay for ever.
        policy.set_min_layer_size(100);
        policy.set_del_docs_ratio_before_merge(0.2);
        inner.set_merge_policy(Box::new(policy));
        for key in stale {
            inner.delete_term(Term::from_field_u64(KEY, key));
        }
        Ok(Writer { inner, unwritten_bytes: 0 })
    }
}

pub struct Writer {
    inner: IndexWriter,
    unwritten_bytes: usize,
}

impl Writer {
    pub fn add(&mut self, document: &Document) -> Result<()> {
        self.inner.add_document(document.fields())?;
        self.unwritten_bytes += document.bytes();
        if self.unwritten_bytes >= UNWRITTEN_BYTES { self.commit() } else { Ok(()) }
    }

    pub fn finish(mut self) -> Result<()> {
        self.commit()?;
        self.inner.wait_merging_threads()
    }

    fn commit(&mut self) -> Result<()> {
        self.unwritten_bytes = 0;
        let mut commit = self.inner.prepare_commit()?;
        commit.set_payload(FORMAT);
        commit.commit().map(drop)
    }
}
