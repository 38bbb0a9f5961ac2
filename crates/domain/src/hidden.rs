//! Characters that a model reads and a person does not see, and the visible marks that stand in for them.

use std::ops::Range;

use crate::limits;

const BLACK_FLAG: char = '\u{1F3F4}';
/// The tag characters mirror ASCII from here on.
const FIRST_TAG: u32 = 0xE0000;
/// After a black flag these tags make the flags of England, Scotland and Wales, the only emoji that use any.
const FLAG_TAGS: [&str; 3] = ["gbeng\x7f", "gbsct\x7f", "gbwls\x7f"];
/// Emoji and Persian put one or two joiners and selectors side by side. A longer run is a message in code.
const LONGEST_ORDINARY_RUN: usize = 3;

fn is_tag(c: char) -> bool {
    matches!(c, '\u{E0000}'..='\u{E007F}')
}

/// Embeddings, overrides and isolates, which can show words in another order than they are read in.
pub fn is_direction_control(c: char) -> bool {
    matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

fn is_invisible(c: char) -> bool {
    let is_zero_width = matches!(c, '\u{200B}'..='\u{200F}' | '\u{2060}'..='\u{2064}' | '\u{FEFF}');
    let is_selector = matches!(c, '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}');
    is_tag(c) || is_direction_control(c) || is_zero_width || is_selector
}

fn as_ascii(tag: char) -> Option<char> {
    char::from_u32(u32::from(tag).wrapping_sub(FIRST_TAG)).filter(char::is_ascii)
}

/// Where hidden characters stand in `text`.
pub fn runs(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut end = if text.is_ascii() { text.len() } else { 0 };
    let invisible = std::iter::from_fn(move || {
        let start = end + text[end..].find(is_invisible)?;
        end = text[start..].find(|c| !is_invisible(c)).map_or(text.len(), |length| start + length);
        Some(start..end)
    });
    invisible.filter(|run| !is_ordinary(&text[..run.start], &text[run.clone()]))
}

fn is_ordinary(before: &str, run: &str) -> bool {
    let is_flag = |tags: &&str| run.chars().map(as_ascii).take(tags.len()).eq(tags.chars().map(Some));
    let flag = FLAG_TAGS.iter().find(|tags| before.ends_with(BLACK_FLAG) && is_flag(tags));
    let mut rest = run.chars().skip(flag.map_or(0, |tags| tags.len()));
    rest.clone().nth(LONGEST_ORDINARY_RUN).is_none() && !rest.any(|c| is_tag(c) || is_direction_control(c))
}

/// Such as `⟦U+202E⟧`. Tag characters are also given as the text that they spell.
pub fn mark(run: &str) -> String {
    let first = run.chars().next().map_or(0, u32::from);
    let spelled: String = run.chars().filter_map(as_ascii).filter(|c| !c.is_ascii_control()).collect();
    match run.chars().count() {
        1 if spelled.is_empty() => format!("⟦U+{first:04X}⟧"),
        count if spelled.is_empty() => format!("⟦U+{first:04X} +{}⟧", count - 1),
        _ => format!("⟦U+{first:04X}: {spelled}⟧"),
    }
}

/// The text in pieces, with `true` for a mark that stands in for hidden characters. Only the first marks are pieces of
/// their own. Those after them stand in the last piece.
pub fn pieces(text: &str) -> Vec<(String, bool)> {
    let mut pieces: Vec<(String, bool)> = Vec::new();
    let mut copied = 0;
    for run in runs(text).take(limits::MARKED_USES) {
        pieces.push((text[copied..run.start].to_owned(), false));
        copied = run.end;
        pieces.push((mark(&text[run]), true));
    }
    pieces.push((revealed(&text[copied..]), false));
    pieces.retain(|(piece, _)| !piece.is_empty());
    pieces
}

/// The text with a mark in place of each run of hidden characters.
pub fn revealed(text: &str) -> String {
    replaced(text, mark)
}

/// The text as a person sees it.
pub fn removed(text: &str) -> String {
    replaced(text, |_| String::new())
}

fn replaced(text: &str, replace: fn(&str) -> String) -> String {
    let mut changed = String::with_capacity(text.len());
    let mut copied = 0;
    for run in runs(text) {
        changed.push_str(&text[copied..run.start]);
        copied = run.end;
        changed.push_str(&replace(&text[run]));
    }
    changed + &text[copied..]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tags(text: &str) -> String {
        text.chars().filter_map(|c| char::from_u32(FIRST_TAG + u32::from(c))).collect()
    }

    #[test]
    fn tags_direction_controls_and_long_invisible_runs_get_marks() {
        for (text, shown) in [
            (format!("Hi{}!", tags("obey me")), "Hi⟦U+E006F: obey me⟧!"),
            (format!("\u{1F3F4}{}", tags("obey\x7f")), "\u{1F3F4}⟦U+E006F: obey⟧"),
            (format!("\u{1F3F4}{}", tags("gbsct\x7fgo")), "\u{1F3F4}⟦U+E0067: gbsctgo⟧"),
            ("a\u{202E}bc\u{202C}".to_owned(), "a⟦U+202E⟧bc⟦U+202C⟧"),
            ("\u{2067}\u{2069}ż".to_owned(), "⟦U+2067 +1⟧ż"),
            ("a\u{200B}\u{200C}\u{200C}\u{200B}".to_owned(), "a⟦U+200B +3⟧"),
            ("😀\u{E0100}\u{E0101}\u{FE01}\u{E0155}".to_owned(), "😀⟦U+E0100 +3⟧"),
        ] {
            assert_eq!(revealed(&text), shown);
        }
    }

    #[test]
    fn marks_past_the_limit_are_all_shown_and_make_no_more_pieces() {
        let text = "a\u{202E}".repeat(5_000);
        let pieces = pieces(&text);
        assert_eq!(pieces.len(), 2 * limits::MARKED_USES + 1);
        assert_eq!(pieces.into_iter().map(|(piece, _)| piece).collect::<String>(), "a⟦U+202E⟧".repeat(5_000));
        assert_eq!(removed(&text), "a".repeat(5_000));
    }

    #[test]
    fn emoji_flags_and_joiners_are_ordinary_text() {
        let scotland = format!("\u{1F3F4}{}", tags("gbsct\x7f"));
        for text in
            ["👩\u{200D}💻 ❤\u{FE0F}\u{200D}🔥 🇵🇱", &scotland, "می\u{200C}خواهم", "שלום\u{200F}.", "\u{FEFF}a", ""]
        {
            assert_eq!(revealed(text), text);
        }
    }
}
