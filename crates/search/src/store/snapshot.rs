//! Reads the words of one set of prompts, and where they stand.

use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
};

use strum::VariantArray;
use tantivy::{
    DocId, InvertedIndexReader, SegmentReader, Term, fieldnorm::FieldNormReader, postings::TermInfo,
    query::FuzzyTermQuery, schema::IndexRecordOption,
};

use super::field::{Field, KEY_NAME};
use crate::{Key, Place, Result};

/// No text has this byte, so it sorts after whatever can follow a beginning.
const PAST_ALL_TEXT: u8 = 0xFF;

pub struct Snapshot {
    length: usize,
    /// By field.
    columns: Vec<Vec<Column>>,
    usual_lengths: Vec<f32>,
}

/// One field of one of Tantivy's segments.
pub(super) struct Column {
    pub terms: Arc<InvertedIndexReader>,
    lengths: FieldNormReader,
    /// By document. One that is deleted or was not asked for has none.
    places: Arc<[Option<Place>]>,
}

/// That a field of a prompt holds a word or a phrase.
#[derive(Clone, Copy)]
pub struct Posting {
    pub place: Place,
    pub field: Field,
    pub count: u32,
    /// The words in that field.
    pub length: u32,
}

impl Column {
    pub fn posting(&self, field: Field, document: DocId, count: u32) -> Option<Posting> {
        let place = (*self.places.get(document as usize)?)?;
        Some(Posting { place, field, count, length: self.lengths.fieldnorm(document) })
    }

    fn visit(&self, field: Field, term: &TermInfo, visit: &mut impl FnMut(Posting)) -> Result<()> {
        let mut block = self.terms.read_block_postings_from_terminfo(term, IndexRecordOption::WithFreqs)?;
        while !block.docs().is_empty() {
            let pairs = block.docs().iter().zip(block.freqs());
            pairs.filter_map(|(document, count)| self.posting(field, *document, *count)).for_each(&mut *visit);
            block.advance();
        }
        Ok(())
    }

    fn each_beginning_with(
        &self,
        beginning: &str,
        mut visit: impl FnMut(&[u8], &TermInfo) -> Result<()>,
    ) -> Result<()> {
        let mut terms = self.terms.terms().range().ge(beginning).lt(past(beginning)).into_stream()?;
        while let Some((word, term)) = terms.next() {
            visit(word, term)?;
        }
        Ok(())
    }
}

impl Snapshot {
    pub(super) fn new(segments: &[SegmentReader], keys: &[Key]) -> Result<Self> {
        let mut unplaced: HashMap<Key, Place> = keys.iter().copied().zip(0..).collect();
        let mut columns: Vec<Vec<Column>> = Field::VARIANTS.iter().map(|_| Vec::new()).collect();
        for segment in segments {
            let keys = segment.fast_fields().u64(KEY_NAME)?;
            let place = |document| unplaced.remove(&keys.first(document).filter(|_| !segment.is_deleted(document))?);
            let places: Arc<[Option<Place>]> = (0..segment.max_doc()).map(place).collect();
            for field in Field::VARIANTS {
                let terms = segment.inverted_index(field.id())?;
                if terms.terms().num_terms() > 0 {
                    let lengths = segment.get_fieldnorms_reader(field.id())?;
                    columns[*field as usize].push(Column { terms, lengths, places: places.clone() });
                }
            }
        }
        let usual_lengths = columns.iter().map(|columns| usual_length(columns)).collect();
        Ok(Self { length: keys.len(), columns, usual_lengths })
    }

    pub(crate) fn len(&self) -> usize {
        self.length
    }

    pub(crate) fn places(&self) -> impl Iterator<Item = Place> + use<> {
        (0..).take(self.length)
    }

    /// The mean among the prompts that have the field.
    pub(crate) fn usual_length(&self, field: Field) -> f32 {
        self.usual_lengths[field as usize]
    }

    pub(super) fn columns<'a>(&'a self, fields: &'a [Field]) -> impl Iterator<Item = (Field, &'a Column)> {
        fields.iter().flat_map(|field| self.columns[*field as usize].iter().map(|column| (*field, column)))
    }

    pub(crate) fn has_any(&self, fields: &[Field]) -> bool {
        self.columns(fields).next().is_some()
    }

    pub(crate) fn postings(&self, word: &str, fields: &[Field], mut visit: impl FnMut(Posting)) -> Result<()> {
        for (field, column) in self.columns(fields) {
            if let Some(term) = column.terms.terms().get(word)? {
                column.visit(field, &term, &mut visit)?;
            }
        }
        Ok(())
    }

    /// For each place, whether it has a word that begins so.
    pub(crate) fn holders_of_beginning(&self, beginning: &str, fields: &[Field]) -> Result<Vec<bool>> {
        let mut holders = vec![false; self.length];
        let mut note = |posting: Posting| holders[posting.place as usize] = true;
        for (field, column) in self.columns(fields) {
            column.each_beginning_with(beginning, |_, term| column.visit(field, term, &mut note))?;
        }
        Ok(holders)
    }

    /// How many fields hold `word`, at most. This and the lists of words below may count prompts that have gone.
    pub(crate) fn rough_count(&self, word: &str, fields: &[Field]) -> Result<u32> {
        let count = |(_, column): (Field, &Column)| Ok(column.terms.terms().get(word)?.map_or(0, |term| term.doc_freq));
        self.columns(fields).map(count).sum()
    }

    pub(crate) fn words_beginning(&self, beginning: &str, fields: &[Field]) -> Result<BTreeSet<String>> {
        let mut words: BTreeSet<String> = BTreeSet::new();
        for (_, column) in self.columns(fields) {
            column.each_beginning_with(beginning, |word, _| {
                words.insert(String::from_utf8_lossy(word).into_owned());
                Ok(())
            })?;
        }
        Ok(words)
    }

    /// Those within `mistakes` of `word` that begin with `anchor`. A swap of two letters is one mistake.
    pub(crate) fn words_near(&self, word: &str, mistakes: u8, is_open: bool, anchor: &str) -> Result<BTreeSet<String>> {
        let near = if is_open { FuzzyTermQuery::new_prefix } else { FuzzyTermQuery::new };
        let automaton = near(Term::from_field_text(Field::Body.id(), word), mistakes, true).automaton()?;
        let mut words: BTreeSet<String> = BTreeSet::new();
        for (_, column) in self.columns(Field::WORDS) {
            let mut terms = column.terms.terms().search(&automaton).ge(anchor).lt(past(anchor)).into_stream()?;
            while let Some((word, _)) = terms.next() {
                words.insert(String::from_utf8_lossy(word).into_owned());
            }
        }
        Ok(words)
    }
}

fn past(beginning: &str) -> Vec<u8> {
    [beginning.as_bytes(), &[PAST_ALL_TEXT]].concat()
}

fn usual_length(columns: &[Column]) -> f32 {
    let mut words: u64 = 0;
    let mut prompts: u64 = 0;
    for column in columns {
        for (document, _) in (0..).zip(column.places.iter()).filter(|(_, place)| place.is_some()) {
            let length = column.lengths.fieldnorm(document);
            words += u64::from(length);
            prompts += u64::from(length > 0);
        }
    }
    (words as f32 / prompts.max(1) as f32).max(1.0)
}
