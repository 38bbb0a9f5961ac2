//! Scores each prompt by BM25F, and keeps the hits that are not weak.

use super::{
    lookup::Usage,
    reading::{Role, Wish},
    tally::Tally,
};
use crate::Place;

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
    held: u16,
    surely_held: u16,
    held_in_title: u16,
    required_held: u16,
}

/// The hits among the places that `is_allowed`, each with its score.
pub fn hits(
    wishes: &[Wish],
    places: usize,
    is_sentence: bool,
    is_allowed: impl Fn(Place) -> bool,
) -> Vec<(Place, f32)> {
    let count = |roles: &[Role]| wishes.iter().filter(|wish| roles.contains(&wish.role)).count() as u16;
    let required = count(&[Role::Required]);
    let wanted = count(&[Role::Required, Role::Wanted]);
    let mut totals = totals(wishes, places);
    totals.retain(|(place, total)| total.held > 0 && total.required_held == required && is_allowed(*place));

    let mut best: f32 = 0.0;
    for (_, total) in &mut totals {
        let share = total.title_share.min(1.0);
        let whole_search = if total.held_in_title == wanted { WHOLE_SEARCH_BONUS * share } else { 0.0 };
        total.score += total.title_weight * (TITLE_BONUS * share.sqrt() + whole_search);
        // Each word of a short search was chosen, so lacking one costs more than its score.
        if !is_sentence {
            total.score *= (f32::from(total.held) / f32::from(wanted)).sqrt();
        }
        best = best.max(total.score);
    }
    let past_the_first = match totals.len() > ALWAYS_KEPT {
        true => {
            totals.select_nth_unstable_by(ALWAYS_KEPT, |one, other| other.1.score.total_cmp(&one.1.score)).1.1.score
        }
        false => 0.0,
    };
    let is_strong = |total: &Total| {
        total.surely_held == wanted
            || total.score >= best * WEAKEST
            || total.surely_held > 0 && total.score > past_the_first
    };
    totals.into_iter().filter(|(_, total)| is_strong(total)).map(|(place, total)| (place, total.score)).collect()
}

fn totals(wishes: &[Wish], places: usize) -> Vec<(Place, Total)> {
    let mut totals: Tally<Total> = Tally::new(places);
    let mut matches: Tally<Match> = Tally::new(places);
    for wish in wishes {
        for reading in &wish.readings {
            for (place, Usage { frequency, title_share }) in reading.holders.usages.iter().copied() {
                let score = reading.weight * (PRESENCE + frequency * (SATURATION + 1.0) / (frequency + SATURATION));
                let best = matches.entry(place);
                best.is_sure |= reading.is_sure;
                if score > best.score {
                    *best = Match { score, weight: reading.weight, title_share, is_sure: best.is_sure };
                }
            }
        }
        let counts = wish.role != Role::Minor;
        for (place, found) in matches.take() {
            let total = totals.entry(place);
            total.score += found.score;
            total.title_weight += if found.title_share > 0.0 { found.weight } else { 0.0 };
            total.title_share += found.title_share;
            total.held += u16::from(counts);
            total.surely_held += u16::from(counts && found.is_sure);
            total.held_in_title += u16::from(counts && found.title_share > 0.0);
            total.required_held += u16::from(wish.role == Role::Required);
        }
    }
    totals.take()
}
