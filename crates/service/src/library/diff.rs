//! A word-level comparison of two texts.

use std::time::Duration;

use domain::Result;
use similar::{ChangeTag, TextDiff};

use crate::base::queue::TEXT_WORK;

/// After this the comparison gets coarser instead of slower.
const TIME_LIMIT: Duration = Duration::from_millis(500);
/// The most words and spaces to compare on one side. A longer change is compared by lines, or else not at all.
const MOST_PIECES: usize = 100_000;
/// More would swamp a browser, so the rest is shown as one replacement.
const MOST_RUNS: usize = 5_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Kept,
    Removed,
    Added,
}

/// Runs of words. Those not added make up `old`, and those not removed `new`.
pub async fn words(old: String, new: String) -> Result<Vec<(Change, String)>> {
    TEXT_WORK.run(move || shortened(as_phrases(compare(&old, &new)))).await
}

fn compare(old: &str, new: &str) -> Vec<(Change, String)> {
    let mut runs: Vec<(Change, String)> = Vec::new();
    let mut add = |change: Change, piece: &str| match runs.last_mut() {
        Some((last, text)) if *last == change => text.push_str(piece),
        _ if piece.is_empty() => {}
        _ => runs.push((change, piece.to_owned())),
    };
    let (start, [old, new], end) = without_shared_ends(old, new);
    add(Change::Kept, start);
    let has_few =
        |is_gap: fn(char) -> bool, most: usize| [old, new].iter().all(|text| text.split(is_gap).nth(most).is_none());
    let mut config = TextDiff::configure();
    config.timeout(TIME_LIMIT);
    let diff = match has_few(char::is_whitespace, MOST_PIECES / 2) {
        true => Some(config.diff_words(old, new)),
        false => has_few(|c| c == '\n' || c == '\r', MOST_PIECES).then(|| config.diff_lines(old, new)),
    };
    match diff {
        Some(diff) => diff.iter_all_changes().for_each(|piece| add(piece.tag().into(), piece.value())),
        None => [(Change::Removed, old), (Change::Added, new)].into_iter().for_each(|(change, text)| add(change, text)),
    }
    add(Change::Kept, end);
    runs
}

/// The words that both start with, what each has then, and the words that both end with.
fn without_shared_ends<'a>(old: &'a str, new: &'a str) -> (&'a str, [&'a str; 2], &'a str) {
    let shared = |(one, other): (char, char)| (one == other).then(|| one.len_utf8());
    let start = &old[..old.chars().zip(new.chars()).map_while(shared).sum()];
    let start = start.trim_end_matches(|c: char| !c.is_whitespace()).trim_end();
    let [old, new] = [old, new].map(|text| &text[start.len()..]);
    let end = &old[old.len() - old.chars().rev().zip(new.chars().rev()).map_while(shared).sum::<usize>()..];
    let end = end.trim_start_matches(|c: char| !c.is_whitespace()).trim_start();
    (start, [old, new].map(|text| &text[..text.len() - end.len()]), end)
}

impl From<ChangeTag> for Change {
    fn from(tag: ChangeTag) -> Self {
        match tag {
            ChangeTag::Equal => Self::Kept,
            ChangeTag::Delete => Self::Removed,
            ChangeTag::Insert => Self::Added,
        }
    }
}

fn shortened(mut runs: Vec<(Change, String)>) -> Vec<(Change, String)> {
    let rest = runs.split_off(runs.len().min(MOST_RUNS));
    let all_but =
        |other: Change| rest.iter().filter(|(change, _)| *change != other).map(|(_, text)| text.as_str()).collect();
    let replacement: [(Change, String); 2] =
        [(Change::Removed, all_but(Change::Added)), (Change::Added, all_but(Change::Removed))];
    runs.extend(replacement.into_iter().filter(|(_, text)| !text.is_empty()));
    runs
}

/// Replaced words with only a space between them read better as one replacement.
fn as_phrases(words: Vec<(Change, String)>) -> Vec<(Change, String)> {
    use Change::{Added, Kept, Removed};
    let mut runs: Vec<(Change, String)> = Vec::new();
    for run in words {
        runs.push(run);
        if let [.., (Removed, old), (Added, new), (Kept, gap), (Removed, more_old), (Added, more_new)] = &mut runs[..]
            && gap == " "
        {
            old.extend([" ", more_old]);
            new.extend([" ", more_new]);
            runs.truncate(runs.len() - 3);
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    fn side(runs: &[(Change, String)], without: Change) -> String {
        runs.iter().filter(|(change, _)| *change != without).map(|(_, text)| text.as_str()).collect()
    }

    #[tokio::test]
    async fn long_texts_give_a_bounded_comparison_that_holds_both() {
        let numbered = |word: &str, count: usize| (0..count).map(|n| format!("{n} {word}\n")).collect::<String>();
        let pairs = [
            (numbered("a", 4_000), numbered("b", 4_000)),
            (numbered("a", 30_000), numbered("b", 30_000)),
            ("a\n".repeat(200_000), "b\n".repeat(200_000)),
        ];
        for (old, new) in pairs {
            let runs = words(old.clone(), new.clone()).await.unwrap();
            assert!(runs.len() <= MOST_RUNS + 2);
            assert!(side(&runs, Change::Added) == old && side(&runs, Change::Removed) == new);
        }
    }

    #[test]
    fn one_changed_word_in_a_long_text_is_found() {
        let half = "a ".repeat(200_000);
        let runs = compare(&format!("{half}cart {half}"), &format!("{half}cast {half}"));
        assert_eq!(runs[1..3], [(Change::Removed, "cart".to_owned()), (Change::Added, "cast".to_owned())]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), ..ProptestConfig::default() })]

        #[test]
        fn the_runs_make_up_both_texts(old in "[aż \n]{0,12}", new in "[aż \n]{0,12}") {
            let runs = as_phrases(compare(&old, &new));
            prop_assert_eq!((side(&runs, Change::Added), side(&runs, Change::Removed)), (old, new));
        }
    }
}
