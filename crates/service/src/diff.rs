//! A word-level comparison of two texts.

use std::time::Duration;

use domain::Result;
use similar::{ChangeTag, TextDiff};

use crate::off_thread_one_at_a_time;

/// After this the comparison gets coarser instead of slower.
const TIME_LIMIT: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    Kept,
    Removed,
    Added,
}

/// Runs of words. Those not added make up `old`, and those not removed `new`.
pub async fn words(old: String, new: String) -> Result<Vec<(Change, String)>> {
    off_thread_one_at_a_time(move || {
        let mut runs: Vec<(Change, String)> = Vec::new();
        for word in TextDiff::configure().timeout(TIME_LIMIT).diff_words(&old, &new).iter_all_changes() {
            let change = match word.tag() {
                ChangeTag::Equal => Change::Kept,
                ChangeTag::Delete => Change::Removed,
                ChangeTag::Insert => Change::Added,
            };
            match runs.last_mut() {
                Some((last, text)) if *last == change => text.push_str(word.value()),
                _ => runs.push((change, word.value().to_owned())),
            }
        }
        as_phrases(runs)
    })
    .await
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
