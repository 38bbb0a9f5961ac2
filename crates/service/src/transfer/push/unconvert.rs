//! Takes what a pull added or respelled out of an edited text, such as a sentence above a rule or an escaped `$1`.

use std::{
    ops::Range,
    time::{Duration, Instant},
};

use editors::diff;
use similar::DiffTag;

/// Past it, a comparison gives larger replacements.
const MOST_TIME: Duration = Duration::from_secs(2);
/// With this many lines, or words in a changed stretch, all of it counts as replaced.
const MOST_PIECES: usize = 100_000;

/// A range of the old text, and what takes its place.
type Edit<'a> = (Range<usize>, &'a str);

/// `own` is the library's text, which a pull wrote as `pulled`. Where a person changed the very words that the pull
/// did, the person's stand. Absent where they changed lines that the pull added, which are no text of the item.
pub fn body(pulled: &str, own: &str, edited: &str) -> Option<String> {
    if pulled == own {
        return Some(edited.to_owned());
    }
    // Or taking the last line end away would join the last line to one that was added after it.
    if !own.ends_with('\n') && pulled.ends_with('\n') {
        let text = body(pulled, &format!("{own}\n"), edited)?;
        return Some(text.strip_suffix('\n').unwrap_or(&text).to_owned());
    }
    let persons = edits(pulled, edited);
    let is_untouched = |(range, _): &Edit<'_>| {
        let next = persons.partition_point(|(other, _)| other.end <= range.start);
        persons.get(next).is_none_or(|(other, _)| other.start >= range.end)
    };
    let (mut all, touched): (Vec<Edit<'_>>, Vec<Edit<'_>>) = edits(pulled, own).into_iter().partition(is_untouched);
    let is_lines = |added: &str| added.contains('\n') && !added.trim().is_empty();
    if touched.into_iter().any(|(range, own)| own.is_empty() && is_lines(&pulled[range])) {
        return None;
    }
    all.extend(persons);
    all.sort_by_key(|(range, _)| (range.start, range.end));
    let (mut text, mut end) = (String::new(), 0);
    for (range, new) in all {
        text.extend([&pulled[end..range.start], new]);
        end = range.end;
    }
    Some(text + &pulled[end..])
}

/// In their order. It compares lines, and then the words of those that differ.
fn edits<'a>(old: &str, new: &'a str) -> Vec<Edit<'a>> {
    let deadline = Instant::now() + MOST_TIME;
    let mut found: Vec<Edit<'a>> = Vec::new();
    for (lines, new) in differences(old, new, lines, deadline) {
        let within = differences(&old[lines.clone()], new, words, deadline).into_iter();
        found.extend(within.map(|(range, new)| (lines.start + range.start..lines.start + range.end, new)));
    }
    found
}

fn differences<'a>(old: &str, new: &'a str, split: fn(&str) -> Vec<&str>, deadline: Instant) -> Vec<Edit<'a>> {
    let (old_pieces, new_pieces) = (split(old), split(new));
    if old_pieces.len().max(new_pieces.len()) >= MOST_PIECES {
        return Vec::from_iter((old != new).then_some((0..old.len(), new)));
    }
    let bytes = |pieces: &[&str]| pieces.iter().map(|piece| piece.len()).sum::<usize>();
    let (mut found, mut old_end, mut new_end): (Vec<Edit<'a>>, usize, usize) = Default::default();
    for operation in diff::operations(&old_pieces, &new_pieces, deadline) {
        let (tag, old_range, new_range) = operation.as_tag_tuple();
        let (old_start, new_start) = (old_end, new_end);
        old_end += bytes(&old_pieces[old_range]);
        new_end += bytes(&new_pieces[new_range]);
        if tag != DiffTag::Equal {
            found.push((old_start..old_end, &new[new_start..new_end]));
        }
    }
    found
}

fn lines(text: &str) -> Vec<&str> {
    text.split_inclusive('\n').take(MOST_PIECES).collect()
}

/// Each character of white space is a piece of its own.
fn words(text: &str) -> Vec<&str> {
    let apart = text.split_inclusive(char::is_whitespace).flat_map(|word| {
        let (letters, space) = word.split_at(word.trim_end().len());
        [letters, space]
    });
    apart.filter(|piece| !piece.is_empty()).take(MOST_PIECES).collect()
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::body;

    #[test]
    fn the_edit_stays_and_the_conversion_goes() {
        for (pulled, own, edited, expected) in [
            ("Only for `a`.\n\nBe short.\n", "Be short.\n", "Only for `a`.\n\nStay short.\n", "Stay short.\n"),
            ("Fix {{args}} now", "Fix $ARGUMENTS now", "Fix {{args}} today", "Fix $ARGUMENTS today"),
            ("id = \\$1\n", "id = $1\n", "First.\nid = \\$1\nLast.\n", "First.\nid = $1\nLast.\n"),
            ("### T\n\n```markdown\nOne\n```\n", "One", "### T\n\n```markdown\nTwo\n```\n", "Two"),
            ("### T\n\nOne\n", "One", "### T\n\nOne\nTwo\n", "One\nTwo"),
            ("### T\n\nOne\n", "One\n", "### T\n\nZero\nOne\n", "Zero\nOne\n"),
            ("a \\$1 b", "a $1 b", "a \\$2 b", "a \\$2 b"),
        ] {
            assert_eq!(body(pulled, own, edited).unwrap(), expected);
        }
        let pulled = "### T\n\nOnly for `a`.\n\nOne\n";
        assert_eq!(body(pulled, "One\n", &pulled.replace("One", "Zero\n\nOne")).unwrap(), "Zero\n\nOne\n");
        for (from, to) in [("`a`", "`b`"), ("`a`", "`a` and `b`"), ("Only", "Mine.\nOnly")] {
            assert_eq!(body(pulled, "One\n", &pulled.replace(from, to)), None, "{to}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), ..ProptestConfig::default() })]

        #[test]
        fn any_texts_give_one_and_no_edit_gives_the_librarys(pulled in "[abż \n]{0,30}", own in "[abż \n]{0,30}", edited in "[abż \n]{0,30}") {
            body(&pulled, &own, &edited);
            prop_assert_eq!(body(&pulled, &own, &pulled), Some(own));
        }
    }
}
