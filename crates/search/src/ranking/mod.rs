//! The ranked search: a query is read as wishes, each wish is looked up in several ways, and prompts are scored.

mod lookup;
mod query;
mod reading;
mod score;
mod spelling;
mod tally;

use lookup::Lookup;
pub use query::Query;
use reading::{Correction, Reader, Role, Wish};

use crate::{
    Among, Beginnings, Hit, Marker, Place, Result, Snapshot,
    store::Field,
    words::{name_key, symbols, title_keys},
};

/// The ranks of a name that is the search, of a title that is, of a name that is but for its folders, and of a title
/// that has just its words. Those of scores are far above.
const EXACT_NAME: u32 = 0;
const EXACT_TITLE: u32 = 1;
const NAME_IN_FOLDER: u32 = 2;
const SAME_WORDS: u32 = 3;

pub struct Ranking {
    /// In no order.
    pub hits: Vec<Hit>,
    /// The search with its slips mended, if the hits are for other words than were typed.
    pub corrected: Option<String>,
    pub marker: Marker,
}

impl Query {
    pub fn find(&self, snapshot: &Snapshot, among: Among) -> Result<Ranking> {
        if self.sought.is_empty() && self.excluded.is_empty() {
            return self.find_symbols(snapshot, among);
        }
        let mut reader = Reader { lookup: Lookup::new(snapshot), query: self };
        let mut is_excluded = vec![false; snapshot.len()];
        for part in &self.excluded {
            reader.holders_of_excluded(part)?.usages.iter().for_each(|(place, _)| is_excluded[*place as usize] = true);
        }
        let is_allowed = |place: Place| among.has(place) && !is_excluded[place as usize];
        let mut wishes = reader.wishes()?;
        if wishes.iter().any(|wish| wish.role == Role::Required && wish.readings.is_empty())
            && let Some(unquoted) = self.without_quotes()
        {
            let ranking = unquoted.find(snapshot, among)?;
            let corrected = ranking.corrected.or((!ranking.hits.is_empty()).then_some(unquoted.typed));
            return Ok(Ranking { corrected, ..ranking });
        }
        if is_nonsense(&wishes) {
            wishes.clear();
        }
        let unscored = |place: Place| Hit { rank: score::rank(0.0), place };
        let mut hits: Vec<Hit> = match self.sought.is_empty() {
            true => snapshot.places().filter(|place| is_allowed(*place)).map(unscored).collect(),
            false => score::hits(&wishes, snapshot.len(), self.is_sentence(), is_allowed),
        };
        self.put_titles_first(snapshot, among, &mut hits)?;
        let corrected = self.corrected(&wishes, &hits);
        Ok(Ranking { hits, corrected, marker: marker(wishes) })
    }

    fn find_symbols(&self, snapshot: &Snapshot, among: Among) -> Result<Ranking> {
        let hits = Beginnings::of(&self.typed).map(|symbols| symbols.find(snapshot, among)).transpose()?;
        // Its ranks follow those of exact titles.
        let mut hits: Vec<Hit> =
            hits.into_iter().flatten().map(|hit| Hit { rank: SAME_WORDS + 1 + hit.rank, ..hit }).collect();
        self.put_titles_first(snapshot, among, &mut hits)?;
        Ok(Ranking { hits, corrected: None, marker: Marker::of_symbols(symbols(&self.typed)) })
    }

    /// A name or a title that is pasted is found, even if it reads as an exclusion or a phrase.
    fn put_titles_first(&self, snapshot: &Snapshot, among: Among, hits: &mut Vec<Hit>) -> Result<()> {
        let holders = |key: &str| -> Result<Vec<Place>> {
            let mut places: Vec<Place> = Vec::new();
            snapshot.postings(key, &[Field::TitleKeys], |posting| places.push(posting.place))?;
            places.sort_unstable();
            places.dedup();
            Ok(places)
        };
        let [written, joined] = title_keys(&self.typed);
        let same_words = holders(&joined)?;
        for hit in hits.iter_mut().filter(|hit| same_words.binary_search(&hit.place).is_ok()) {
            hit.rank = SAME_WORDS;
        }
        let [whole_name, last_name] = [true, false].map(|is_whole| name_key(&self.typed, is_whole));
        for (key, rank) in [(last_name, NAME_IN_FOLDER), (written, EXACT_TITLE), (whole_name, EXACT_NAME)] {
            let exact = holders(&key)?;
            if !exact.is_empty() {
                hits.retain(|hit| exact.binary_search(&hit.place).is_err());
                hits.extend(exact.into_iter().filter(|place| among.has(*place)).map(|place| Hit { rank, place }));
            }
        }
        Ok(())
    }

    /// Each word is read as the best hit has it. One that the hit lacks is read as most prompts have it.
    fn corrected(&self, wishes: &[Wish], hits: &[Hit]) -> Option<String> {
        let mut corrected = String::new();
        let mut end = 0;
        for wish in wishes.iter().filter(|wish| wish.readings.iter().any(|reading| reading.correction.is_some())) {
            let best = hits.iter().min_by_key(|hit| hit.key())?.place;
            let held = wish.readings.iter().find(|reading| reading.holders.has(best));
            let reading = held.or(wish.readings.first().filter(|_| !self.is_sentence()));
            if let Some(Correction { span, spelling }) = reading.and_then(|reading| reading.correction.as_ref())
                && span.start >= end
            {
                corrected.extend([&self.typed[end..span.start], spelling]);
                end = span.end;
            }
        }
        (end > 0).then(|| corrected + &self.typed[end..])
    }
}

/// Whether some word is like none in the library, and the rest are only guesses that could be chance.
fn is_nonsense(wishes: &[Wish]) -> bool {
    let main = || wishes.iter().filter(|wish| wish.role != Role::Minor);
    main().any(|wish| wish.readings.is_empty()) && !main().any(|wish| wish.is_telling)
}

fn marker(wishes: Vec<Wish>) -> Marker {
    let mut marker = Marker::default();
    for (index, wish) in wishes.into_iter().enumerate().filter(|(_, wish)| wish.role != Role::Minor) {
        for reading in wish.readings {
            marker.add(reading.holders.phrase, index, reading.weight);
        }
    }
    marker
}
