//! Finds variables. Each attempt stops at the next brace at the latest, so the time is linear in the text.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use super::{Kind, arguments, foreign, typed};

/// One use of a variable.
#[derive(Default)]
pub struct Slot<'a> {
    pub range: Range<usize>,
    pub name: &'a str,
    pub owner: Owner,
    pub default: Option<&'a str>,
    pub hint: &'a str,
    pub kind: Kind,
    pub choices: Vec<String>,
    pub is_required: bool,
}

/// Whose syntax a slot is.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Owner {
    #[default]
    Ours,
    /// A name such as `${file}` or `{{user.name}}`, which is another program's unless an admin has declared it.
    ForeignUnlessDeclared,
    /// `$ARGUMENTS` or `$1`. With no value it is left for the editor to fill in.
    Argument,
    /// The shell's, an editor's or a template engine's.
    Foreign,
}

pub fn slots<'a>(text: &'a str, argument_hint: Option<&'a str>) -> impl Iterator<Item = Slot<'a>> {
    let engines = foreign::Engines::in_text(text);
    let slots = text.match_indices(['{', '$']).filter_map(move |(place, sign)| match sign {
        "{" => slot_around(text, place, engines),
        _ => arguments::slot(text, place, argument_hint),
    });
    // An argument may stand in another variable's default.
    let mut end = 0;
    slots.filter(move |slot| {
        let is_apart = slot.range.start >= end;
        end = end.max(slot.range.end);
        is_apart
    })
}

/// The variable whose content follows `brace`.
fn slot_around(text: &str, brace: usize, engines: foreign::Engines) -> Option<Slot<'_>> {
    let before = &text[..brace];
    let after = &text[brace + 1..];
    let (content, rest) = after.split_at(after.find(['{', '}', '\n'])?);
    let end = brace + 1 + content.len();
    let (slot, range) = if before.ends_with('{') && rest.starts_with("}}") {
        (in_double_braces(before, content, rest, engines)?, brace - 1..end + 2)
    } else if before.ends_with('$') && rest.starts_with('}') {
        (after_dollar(content)?, brace - 1..end + 1)
    } else {
        return None;
    };
    let is_named = is_name(slot.name) || (slot.owner == Owner::ForeignUnlessDeclared && is_dotted_name(slot.name));
    is_named.then_some(Slot { range, ..slot })
}

fn in_double_braces<'a>(before: &str, content: &'a str, rest: &str, engines: foreign::Engines) -> Option<Slot<'a>> {
    // `${{ matrix }}` is GitHub Actions, while `${{price}}` is a price.
    if before.ends_with("${") && content.starts_with(' ') {
        return None;
    }
    if content.contains('|') {
        return typed::slot(content);
    }
    let name = content.trim_matches(' ');
    let is_triple = before.ends_with("{{") && rest.starts_with("}}}");
    let owner = match name {
        _ if is_triple || engines.has_word(name) => Owner::Foreign,
        _ if name.contains('.') => Owner::ForeignUnlessDeclared,
        _ => Owner::Ours,
    };
    Some(Slot { name, owner, ..Slot::default() })
}

fn after_dollar(content: &str) -> Option<Slot<'_>> {
    if foreign::is_replacement(content) {
        return None;
    }
    let Some((name, argument)) = content.split_once(':') else {
        let owner = if foreign::is_editors_name(content) { Owner::ForeignUnlessDeclared } else { Owner::Ours };
        return Some(Slot { name: content, owner, ..Slot::default() });
    };
    // The shell's defaults and checks.
    if argument.trim_start().starts_with(['-', '=', '?', '+']) {
        return None;
    }
    let (input, hint) = argument.split_once(':').unwrap_or((argument, ""));
    if name == "input" && is_name(input) {
        return Some(Slot { name: input, hint: hint.trim(), ..Slot::default() });
    }
    if name == "input"
        && let Some((input, default)) = argument.split_once('|')
        && is_name(input)
    {
        return Some(Slot { name: input, default: Some(default.trim()), ..Slot::default() });
    }
    if foreign::is_substring(name, argument) || foreign::is_editors_lookup(name, argument) {
        return Some(Slot { name, owner: Owner::Foreign, ..Slot::default() });
    }
    Some(Slot { name, default: Some(argument.trim()), ..Slot::default() })
}

/// Words that `/` or an apostrophe joins are one name, as in `Tone/Style` and `Client's name`.
fn is_name(text: &str) -> bool {
    let is_allowed = |c: char| c.is_alphanumeric() || matches!(c, '_' | '-' | ' ') || is_combining_mark(c);
    let is_plain = |part: &str| !part.is_empty() && part.trim() == part && part.chars().all(is_allowed);
    let mut parts = text.split(['/', '\'', '’']);
    parts.next().is_some_and(is_plain) && parts.all(|part| is_plain(part) && part.starts_with(char::is_alphabetic))
}

fn is_dotted_name(text: &str) -> bool {
    text.split('.').all(|part| is_name(part) && !part.contains(' '))
}
