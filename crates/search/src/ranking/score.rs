//! Scores each prompt by BM25F, and keeps the hits that are not weak.
//!
//! The sums are columns of numbers, and the loops over them have no branches, so the compiler vectorises them.

use super::{
    lookup::Usage,
    reading::{Role, Wish},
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

/// A number for each place of a window.
type Column = [f32; WINDOW];

/// How each prompt meets one wish: by the best reading that it holds.
struct Matches {
    score: Column,
    weight: Column,
    title_share: Column,
    is_sure: Column,
}

struct Totals {
    score: Column,
    title_weight: Column,
    title_share: Column,
    /// These four count wishes.
    held: Column,
    surely_held: Column,
    held_in_title: Column,
    required_held: Column,
}

const ZEROS: Column = [0.0; WINDOW];

impl Matches {
    fn of(wish: &Wish, start: usize) -> Self {
        let mut best = Self { score: ZEROS, weight: ZEROS, title_share: ZEROS, is_sure: ZEROS };
        for reading in &wish.readings {
            for (place, Usage { frequency, title_share }) in reading.holders.within(start..start + WINDOW) {
                let at = *place as usize % WINDOW;
                let score = reading.weight * (PRESENCE + frequency * (SATURATION + 1.0) / (frequency + SATURATION));
                if reading.is_sure {
                    best.is_sure[at] = 1.0;
                }
                if score > best.score[at] {
                    (best.score[at], best.weight[at], best.title_share[at]) = (score, reading.weight, *title_share);
                }
            }
        }
        best
    }
}

impl Totals {
    fn of(wishes: &[Wish], start: usize) -> Self {
        let mut totals = Self {
            score: ZEROS,
            title_weight: ZEROS,
            title_share: ZEROS,
            held: ZEROS,
            surely_held: ZEROS,
            held_in_title: ZEROS,
            required_held: ZEROS,
        };
        for wish in wishes {
            totals.add(&Matches::of(wish, start), wish.role);
        }
        totals
    }

    fn add(&mut self, matches: &Matches, role: Role) {
        let counts = f32::from(role != Role::Minor);
        let is_required = f32::from(role == Role::Required);
        for at in 0..WINDOW {
            let is_held = f32::from(matches.score[at] > 0.0);
            let is_in_title = f32::from(matches.title_share[at] > 0.0);
            self.score[at] += matches.score[at];
            self.title_weight[at] += is_in_title * matches.weight[at];
            self.title_share[at] += matches.title_share[at];
            self.held[at] += counts * is_held;
            self.surely_held[at] += counts * matches.is_sure[at];
            self.held_in_title[at] += counts * is_in_title;
            self.required_held[at] += is_required * is_held;
        }
    }

    fn add_bonuses(&mut self, wanted: f32, is_sentence: bool) {
        for at in 0..WINDOW {
            let share = self.title_share[at].min(1.0);
            let whole_search = f32::from(self.held_in_title[at] == wanted) * WHOLE_SEARCH_BONUS * share;
            self.score[at] += self.title_weight[at] * (TITLE_BONUS * share.sqrt() + whole_search);
        }
        // Each word of a short search was chosen, so lacking one costs more than its score.
        if !is_sentence {
            self.score.iter_mut().zip(&self.held).for_each(|(score, held)| *score *= (held / wanted).sqrt());
        }
    }
}

/// The hits among the places that `is_allowed`. Their ranks are far above those of exact titles.
pub fn hits(wishes: &[Wish], places: usize, is_sentence: bool, is_allowed: impl Fn(Place) -> bool) -> Vec<Hit> {
    let count = |roles: &[Role]| wishes.iter().filter(|wish| roles.contains(&wish.role)).count() as f32;
    let required = count(&[Role::Required]);
    let wanted = count(&[Role::Required, Role::Wanted]);
    let holders: usize = wishes.iter().flat_map(|wish| &wish.readings).map(|reading| reading.holders.count()).sum();
    let mut hits: Vec<Hit> = Vec::with_capacity(holders.min(places));
    let mut surely_held: Vec<u8> = Vec::with_capacity(holders.min(places));
    // The highest scores, falling.
    let mut leading = [0.0_f32; ALWAYS_KEPT + 1];
    for start in (0..places).step_by(WINDOW) {
        let mut totals = Totals::of(wishes, start);
        totals.add_bonuses(wanted, is_sentence);
        for (at, score) in totals.score.iter().copied().enumerate() {
            let place = (start + at) as Place;
            if totals.held[at] == 0.0 || totals.required_held[at] < required || !is_allowed(place) {
                continue;
            }
            if score > leading[ALWAYS_KEPT] {
                leading[ALWAYS_KEPT] = score;
                leading.sort_by(|one, other| other.total_cmp(one));
            }
            hits.push(Hit { rank: rank(score), place });
            surely_held.push(totals.surely_held[at] as u8);
        }
    }
    let (weakest, past_the_first) = (rank(leading[0] * WEAKEST), rank(leading[ALWAYS_KEPT]));
    let mut surely_held = surely_held.into_iter();
    hits.retain(|hit| {
        let held = surely_held.next().unwrap_or_default();
        held == wanted as u8 || hit.rank <= weakest || hit.rank < past_the_first && held > 0
    });
    hits
}

/// The bits of a positive number rise with it.
pub fn rank(score: f32) -> u32 {
    !score.to_bits()
}
