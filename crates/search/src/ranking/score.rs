//! Scores each prompt by BM25F, and keeps the hits that are not weak.
//!
//! The sums are kept in columns, whose loops the compiler vectorises.

use std::ops::AddAssign;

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

/// A value for each place of a window.
type Column<T> = [T; WINDOW];

struct Totals {
    score: Column<f32>,
    title_weight: Column<f32>,
    title_share: Column<f32>,
    /// These four count wishes.
    held: Column<u8>,
    surely_held: Column<u8>,
    held_in_title: Column<u8>,
    required_held: Column<u8>,
}

impl Totals {
    const NONE: Self = Self {
        score: [0.0; WINDOW],
        title_weight: [0.0; WINDOW],
        title_share: [0.0; WINDOW],
        held: [0; WINDOW],
        surely_held: [0; WINDOW],
        held_in_title: [0; WINDOW],
        required_held: [0; WINDOW],
    };

    /// A prompt scores by the best reading that it holds, and its title by the first that it holds.
    fn add(&mut self, wish: &Wish, start: usize) {
        let mut best: Column<f32> = [0.0; WINDOW];
        let mut is_sure: Column<bool> = [false; WINDOW];
        let mut is_in_title: Column<bool> = [false; WINDOW];
        for reading in &wish.readings {
            for (place, Usage { frequency, title_share }) in reading.holders.within(start..start + WINDOW) {
                let at = *place as usize % WINDOW;
                let score = reading.weight * (PRESENCE + frequency * (SATURATION + 1.0) / (frequency + SATURATION));
                best[at] = best[at].max(score);
                if reading.is_sure {
                    is_sure[at] = true;
                }
                if *title_share > 0.0 && !is_in_title[at] {
                    is_in_title[at] = true;
                    self.title_weight[at] += reading.weight;
                    self.title_share[at] += title_share;
                }
            }
        }
        add_each(&mut self.score, &best, |score| score);
        if wish.role != Role::Minor {
            add_each(&mut self.held, &best, |score| u8::from(score > 0.0));
            add_each(&mut self.surely_held, &is_sure, u8::from);
            add_each(&mut self.held_in_title, &is_in_title, u8::from);
        }
        if wish.role == Role::Required {
            add_each(&mut self.required_held, &best, |score| u8::from(score > 0.0));
        }
    }

    fn add_bonuses(&mut self, wanted: u8, is_sentence: bool) {
        for at in 0..WINDOW {
            let share = self.title_share[at].min(1.0);
            let whole_search = f32::from(self.held_in_title[at] == wanted) * WHOLE_SEARCH_BONUS * share;
            self.score[at] += self.title_weight[at] * (TITLE_BONUS * share.sqrt() + whole_search);
        }
        // Each word of a short search was chosen, so lacking one costs more than its score.
        if wanted > 1 && !is_sentence {
            for (score, held) in self.score.iter_mut().zip(self.held) {
                *score *= (f32::from(held) / f32::from(wanted)).sqrt();
            }
        }
    }
}

fn add_each<Sum: AddAssign, T: Copy>(sums: &mut Column<Sum>, values: &Column<T>, term: impl Fn(T) -> Sum) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += term(*value));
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
    for start in (0..places).step_by(WINDOW) {
        let mut totals = Totals::NONE;
        wishes.iter().for_each(|wish| totals.add(wish, start));
        totals.add_bonuses(wanted, is_sentence);
        for (at, score) in totals.score.iter().copied().enumerate() {
            let place = (start + at) as Place;
            if totals.held[at] == 0 || totals.required_held[at] < required || !is_allowed(place) {
                continue;
            }
            if score > leading[ALWAYS_KEPT] {
                leading[ALWAYS_KEPT] = score;
                leading.sort_by(|one, other| other.total_cmp(one));
            }
            hits.push(Hit { rank: rank(score), place });
            surely_held.push(totals.surely_held[at]);
        }
    }
    let (weakest, past_the_first) = (rank(leading[0] * WEAKEST), rank(leading[ALWAYS_KEPT]));
    let mut surely_held = surely_held.into_iter();
    hits.retain(|hit| {
        let held = surely_held.next().unwrap_or_default();
        held == wanted || hit.rank <= weakest || hit.rank < past_the_first && held > 0
    });
    hits
}

/// The bits of a positive number rise with it.
pub fn rank(score: f32) -> u32 {
    !score.to_bits()
}
