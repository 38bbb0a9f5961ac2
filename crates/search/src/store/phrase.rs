//! Finds words that stand in a row.

use std::collections::BTreeSet;

use tantivy::{
    DocId, DocSet, TERMINATED,
    postings::{Postings, TermInfo},
    schema::IndexRecordOption,
};

use super::{Field, Posting, Snapshot, snapshot::Column};
use crate::Result;

/// The words that may stand at one position of a phrase.
pub type Slot = BTreeSet<String>;

/// A document, and the position in it at which the phrase would begin.
type Start = (DocId, u32);

impl Snapshot {
    pub(crate) fn phrase_postings(&self, phrase: &[Slot], mut visit: impl FnMut(Posting)) -> Result<()> {
        for (field, column) in self.columns(Field::WORDS) {
            let starts = starts_in(column, phrase)?;
            let by_document = starts.chunk_by(|one, other| one.0 == other.0);
            by_document.filter_map(|same| column.posting(field, same[0].0, same.len() as u32)).for_each(&mut visit);
        }
        Ok(())
    }
}

fn starts_in(column: &Column, phrase: &[Slot]) -> Result<Vec<Start>> {
    let mut slots: Vec<(u32, Vec<TermInfo>)> = Vec::new();
    for (offset, slot) in (0..).zip(phrase) {
        let terms = slot.iter().filter_map(|word| column.terms.terms().get(word).transpose());
        slots.push((offset, terms.collect::<std::io::Result<_>>()?));
    }
    // The rarest first, so that the common ones are read for few documents.
    slots.sort_by_key(|(_, terms)| terms.iter().map(|term| u64::from(term.doc_freq)).sum::<u64>());
    let mut possible: Option<Vec<Start>> = None;
    for (offset, terms) in slots {
        let mut starts: Vec<Start> = Vec::new();
        for term in &terms {
            add_starts(column, term, offset, possible.as_deref(), &mut starts)?;
        }
        if starts.is_empty() {
            return Ok(starts);
        }
        starts.sort_unstable();
        starts.dedup();
        possible = Some(starts);
    }
    Ok(possible.unwrap_or_default())
}

fn add_starts(
    column: &Column,
    term: &TermInfo,
    offset: u32,
    possible: Option<&[Start]>,
    starts: &mut Vec<Start>,
) -> Result<()> {
    let mut postings = column.terms.read_postings_from_terminfo(term, IndexRecordOption::WithFreqsAndPositions)?;
    let mut positions: Vec<u32> = Vec::new();
    let Some(possible) = possible else {
        while postings.doc() != TERMINATED {
            postings.positions(&mut positions);
            starts.extend(positions.iter().filter_map(|at| Some((postings.doc(), at.checked_sub(offset)?))));
            postings.advance();
        }
        return Ok(());
    };
    for same in possible.chunk_by(|one, other| one.0 == other.0) {
        let document = same[0].0;
        if postings.doc() <= document && postings.seek(document) == document {
            postings.positions(&mut positions);
            starts.extend(same.iter().filter(|(_, start)| positions.binary_search(&(start + offset)).is_ok()));
        }
    }
    Ok(())
}
