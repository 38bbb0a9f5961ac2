//! Scores each prompt by BM25F, and keeps the hits that are not weak.

use super::{
    lookup::Usage,
    reading::{Role, Wish},
    tally::Tally,
};
use crate::{Hit, Place};

/// BM25's `k1`: how long more uses of a word go on counting.
const SATURATION: f32 = 1.5;
/// What holding a word at all adds, however long the prompt is.
const PRESENCE: f32 = 0.25;
/// What words add for being in the title, when they are all of it.
const TITLE_BONUS: f32 = 0.9;
/// The same again for a title that holds the whole search, so that of such prompts the plainest title leads.
const WHOLE_SEARCH_BONUS: f32 = 2.0;
/// A prompt that lacks a word is a hit when it has this part of the best score.
const WEAKEST: f32 = 0.4;
/// So few hits bury nothing, however weak they are.
const ALWAYS_KEPT: usize = 5;
/// So many places are scored at a time, which keeps their sums in the processor's cache.
const WINDOW: usize = 1024;

/// How a prompt meets one wish.
#[derive(Clone, Copy, Default)]
struct Match {
    score: f32,
    weight: f32,
    title_share: f32,
    is_sure: bool,
}

#[derive(Clone, Copy, Default)]
struct Total {
    score: f32,
    title_weight: f32,
    title_share: f32,
    held: u8,
    surely_held: u8,
    held_in_title: u8,
    required_held: u8,
}

impl Total {
    fn add(&mut self, found: Match, role: Role) {
        let counts = role != Role::Minor;
        let is_in_title = found.title_share > 0.0;
        self.score += found.score;
        self.title_weight += if is_in_title { found.weight } else { 0.0 };
        self.title_share += found.title_share;
        self.held += u8::from(counts);
        self.surely_held += u8::from(counts && found.is_sure);
        self.held_in_title += u8::from(counts && is_in_title);
        self.required_held += u8::from(role == Role::Required);
    }

    fn with_bonuses(&self, wanted: u8, is_sentence: bool) -> f32 {
        let mut score = self.score;
        if self.title_share > 0.0 {
            let share = self.title_share.min(1.0);
            let whole_search = if self.held_in_title == wanted { WHOLE_SEARCH_BONUS * share } else { 0.0 };
            score += self.title_weight * (TITLE_BONUS * share.sqrt() + whole_search);
        }
        // Each word of a short search was chosen, so lacking one costs more than its score.
        if self.held < wanted && !is_sentence {
            score *= (f32::from(self.held) / f32::from(wanted)).sqrt();
        }
        score
    }
}

/// The hits among the places that `is_allowed`. Their ranks are far above those of exact titles.
pub fn hits(wishes: &[Wish], places: usize, is_sentence: bool, is_allowed: impl Fn(Place) -> bool) -> Vec<Hit> {
    let count = |roles: &[Role]| wishes.iter().filter(|wish| roles.contains(&wish.role)).count() as u8;
    let required = count(&[Role::Required]);
    let wanted = count(&[Role::Required, Role::Wanted]);
    let holders: usize = wishes.iter().flat_map(|wish| &wish.readings).map(|reading| reading.holders.count()).sum();
    let mut hits: Vec<Hit> = Vec::with_capacity(holders.min(places));
    let mut surely_held: Vec<u8> = Vec::with_capacity(holders.min(places));
    // The highest scores, falling.
    let mut leading = [0.0_f32; ALWAYS_KEPT + 1];
    each_total(wishes, places, |place, total| {
        if total.held > 0 && total.required_held == required && is_allowed(place) {
            let score = total.with_bonuses(wanted, is_sentence);
            if score > leading[ALWAYS_KEPT] {
                leading[ALWAYS_KEPT] = score;
                leading.sort_by(|one, other| other.total_cmp(one));
            }
            hits.push(Hit { rank: rank(score), place });
            surely_held.push(total.surely_held);
        }
    });
    let (weakest, past_the_first) = (rank(leading[0] * WEAKEST), rank(leading[ALWAYS_KEPT]));
    let mut surely_held = surely_held.into_iter();
    hits.retain(|hit| {
        let held = surely_held.next().unwrap_or_default();
        held == wanted || hit.rank <= weakest || held > 0 && hit.rank < past_the_first
    });
    hits
}

/// The bits of a positive number rise with it.
pub fn rank(score: f32) -> u32 {
    !score.to_bits()
}

fn each_total(wishes: &[Wish], places: usize, mut take: impl FnMut(Place, Total)) {
    let mut totals: Tally<Total> = Tally::new(WINDOW);
    let mut matches: Tally<Match> = Tally::new(WINDOW);
    for start in (0..places).step_by(WINDOW) {
        for wish in wishes {
            for reading in &wish.readings {
                for (place, usage) in reading.holders.within(start..start + WINDOW) {
                    let Usage { frequency, title_share } = *usage;
                    let score = reading.weight * (PRESENCE + frequency * (SATURATION + 1.0) / (frequency + SATURATION));
                    let best = matches.entry(*place as usize - start);
                    best.is_sure |= reading.is_sure;
                    if score > best.score {
                        *best = Match { score, weight: reading.weight, title_share, is_sure: best.is_sure };
                    }
                }
            }
            matches.drain(|offset, found| totals.entry(offset).add(found, wish.role));
        }
        totals.drain(|offset, total| take((start + offset) as Place, total));
    }
}
