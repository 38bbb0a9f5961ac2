//! The API's `search`, as it was first released: each word must begin a word of the prompt.

use std::collections::BTreeSet;

use domain::{limits, text};

use crate::{
    Among, Hit, Result, Snapshot,
    store::Field,
    words::{Shape, name_key, symbols, words},
};

#[derive(Clone, Debug)]
pub struct Beginnings {
    terms: BTreeSet<String>,
    /// A search with no words looks for its symbols, so that `%` finds the prompts that hold one.
    are_symbols: bool,
    /// A prompt whose name is the search is found too.
    name_key: String,
}

impl Beginnings {
    /// `None` for blank text.
    pub fn parse(typed: &str) -> domain::Result<Option<Self>> {
        Ok(Self::of(&text::short("search", typed, limits::SEARCH_CHARS)?))
    }

    pub(crate) fn of(typed: &str) -> Option<Self> {
        let mut terms: BTreeSet<String> =
            words(typed).filter(|word| word.shape != Shape::End).map(|word| word.text).collect();
        let are_symbols = terms.is_empty();
        if are_symbols {
            terms = symbols(typed).into_iter().map(String::from).collect();
        }
        (!terms.is_empty()).then_some(Self { terms, are_symbols, name_key: name_key(typed, true) })
    }

    /// The rank is 0 for its name, 1 when the title holds every term, 2 when it holds some, and otherwise 3.
    pub fn find(&self, snapshot: &Snapshot, among: Among) -> Result<Vec<Hit>> {
        let (all_fields, title_fields): (&[Field], &[Field]) = match self.are_symbols {
            true => (&[Field::Symbols], &[Field::TitleSymbols]),
            false => (Field::WRITTEN, &[Field::Title, Field::PolishTitle]),
        };
        let anywhere = self.count_held(snapshot, all_fields)?;
        let in_title = self.count_held(snapshot, title_fields)?;
        let all = self.terms.len();
        let mut is_named = vec![false; snapshot.len()];
        snapshot.postings(&self.name_key, &[Field::TitleKeys], |posting| is_named[posting.place as usize] = true)?;
        let rank = |place: usize| match in_title[place] {
            _ if is_named[place] => 0,
            0 => 3,
            held if held < all => 2,
            _ => 1,
        };
        let is_found = |place: usize| is_named[place] || anywhere[place] == all;
        let found = snapshot.places().filter(|place| is_found(*place as usize) && among.has(*place));
        Ok(found.map(|place| Hit { rank: rank(place as usize), place }).collect())
    }

    /// For each place, how many of the terms it holds.
    fn count_held(&self, snapshot: &Snapshot, fields: &[Field]) -> Result<Vec<usize>> {
        let mut counts = vec![0; snapshot.len()];
        for term in &self.terms {
            let holders = snapshot.holders_of_beginning(term, fields)?;
            counts.iter_mut().zip(holders).for_each(|(count, holds)| *count += usize::from(holds));
        }
        Ok(counts)
    }
}
