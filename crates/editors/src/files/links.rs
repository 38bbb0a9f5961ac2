//! The files that a text names by a relative path: in Markdown links, and in `@` imports.

use std::ops::Range;

/// Starts a link of Cursor's that leads from the repository's root.
pub const FROM_ROOT: &str = "mdc:";

pub struct Mention {
    /// Of the path, without a `#fragment`.
    pub span: Range<usize>,
    pub is_import: bool,
}

/// Those outside code, in their order.
pub fn mentions(text: &str) -> Vec<Mention> {
    let mut found: Vec<Mention> = Vec::new();
    let (mut line_start, mut is_in_fence) = (0, false);
    for line in text.split_inclusive('\n') {
        let is_fence = ["```", "~~~"].iter().any(|marks| line.trim_start().starts_with(marks));
        is_in_fence ^= is_fence;
        let mut is_in_code = false;
        for (place, sign) in line.match_indices(['`', '(', '@', ':']).filter(|_| !is_fence && !is_in_fence) {
            is_in_code ^= sign == "`";
            let before = &line[..place];
            let start = place + 1 + usize::from(sign == ":");
            let opens_one = match sign {
                "(" => before.ends_with(']'),
                "@" => before.chars().next_back().is_none_or(char::is_whitespace),
                // As in `[name]: path`.
                ":" => before.starts_with('[') && before.ends_with(']') && line[place + 1..].starts_with(' '),
                _ => false,
            };
            if opens_one
                && !is_in_code
                && let Some(path) = relative_path(&line[start..], sign == "(")
            {
                found.push(Mention {
                    span: line_start + start..line_start + start + path.len(),
                    is_import: sign == "@",
                });
            }
        }
        line_start += line.len();
    }
    found
}

/// The path that `text` starts with. Outside a link's brackets it must end as a file does, unlike `@types/node`.
fn relative_path(text: &str, is_in_brackets: bool) -> Option<&str> {
    let path = text.split(|c: char| c.is_whitespace() || "()#`@".contains(c)).next()?;
    let path = if is_in_brackets { path } else { path.trim_end_matches(['.', ',', ';', ':', '!', '?']) };
    let has_ending = path
        .rsplit_once('.')
        .is_some_and(|(_, ending)| (1..=4).contains(&ending.len()) && ending.chars().all(|c| c.is_ascii_lowercase()));
    let is_relative = !path.starts_with(['/', '~'])
        && !path.trim_start_matches(FROM_ROOT).contains([':', '$', '{', '<', '*', '[', '"']);
    (is_relative && (has_ending || (is_in_brackets && path.contains('/')))).then_some(path)
}

/// The paths that `text` imports, as they are written.
pub fn imports(text: &str) -> impl Iterator<Item = &str> {
    mentions(text).into_iter().filter(|mention| mention.is_import).map(|mention| &text[mention.span])
}
