//! Finds variables. Each attempt stops at the next brace at the latest, so the time is linear in the text.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

/// One use of a variable.
pub struct Slot<'a> {
    pub range: Range<usize>,
    pub name: &'a str,
    pub default: Option<&'a str>,
    pub hint: &'a str,
}

pub fn slots(text: &str) -> impl Iterator<Item = Slot<'_>> {
    let mut braces = text.match_indices('{').map(|(brace, _)| brace);
    std::iter::from_fn(move || braces.find_map(|brace| slot_around(text, brace)))
}

/// The variable whose content follows `brace`.
fn slot_around(text: &str, brace: usize) -> Option<Slot<'_>> {
    let (before, after) = (&text[..brace], &text[brace + 1..]);
    let (content, rest) = after.split_at(after.find(['{', '}', '\n'])?);
    let end = brace + 1 + content.len();
    if before.ends_with('{') && rest.starts_with("}}") {
        // `${{ matrix }}` is GitHub Actions, while `${{price}}` is a price.
        let is_foreign = before.ends_with("${") && content.starts_with(' ');
        let name = content.trim_matches(' ');
        return (!is_foreign && is_name(name)).then_some(Slot {
            range: brace - 1..end + 2,
            name,
            default: None,
            hint: "",
        });
    }
    if !before.ends_with('$') || !rest.starts_with('}') {
        return None;
    }
    let slot = |name, default, hint| is_name(name).then_some(Slot { range: brace - 1..end + 1, name, default, hint });
    match content.split_once(':') {
        None => slot(content, None, ""),
        // The shell's own forms.
        Some((_, default)) if default.trim_start().starts_with(['-', '=', '?', '+']) => None,
        Some((name, default)) => {
            let (input, hint) = default.split_once(':').unwrap_or((default, ""));
            if name == "input" && is_name(input) {
                slot(input, None, hint.trim())
            } else {
                slot(name, Some(default.trim()), "")
            }
        }
    }
}

fn is_name(text: &str) -> bool {
    let is_allowed = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | ' ') || is_combining_mark(c);
    !text.is_empty() && text.trim() == text && text.chars().all(is_allowed)
}
