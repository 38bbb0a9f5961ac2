//! Titles for texts that are given none.

use domain::limits;

/// The heading that opens `body`, if it is short enough for a title. Any later one is a section's.
pub fn opening_heading(body: &str) -> Option<&str> {
    let mut lines = after_comments(body).lines().skip_while(|line| line.trim().is_empty());
    let first = lines.next()?.trim_end();
    let line = first.trim_start_matches(' ');
    // Deeper in, it is code.
    if first.len() - line.len() > 3 || line.starts_with(['\t', '`', '~']) {
        return None;
    }
    let is_underline = |next: &str| next.starts_with("==") && next.trim_end().bytes().all(|byte| byte == b'=');
    let text = line.trim_start_matches('#');
    let heading = match line.len() - text.len() {
        0 => lines.next().is_some_and(is_underline).then_some(line)?,
        1..=6 if text.starts_with([' ', '\t']) => {
            Some(text.trim_end_matches('#')).filter(|text| text.ends_with(' ')).unwrap_or(text)
        }
        _ => return None,
    };
    Some(heading.trim().trim_matches('*')).filter(|text| (1..=limits::TITLE_CHARS).contains(&text.chars().count()))
}

fn after_comments(mut text: &str) -> &str {
    while let Some((_, rest)) = text.trim_start().strip_prefix("<!--").and_then(|rest| rest.split_once("-->")) {
        text = rest;
    }
    text
}

/// `write_pull-request` gives `Write pull request`.
pub fn in_words(name: &str) -> String {
    let words = if name.contains(' ') { name.to_owned() } else { name.replace(['_', '-'], " ") };
    let words = Some(words.trim()).filter(|words| !words.is_empty()).unwrap_or(name);
    let mut letters = words.chars().take(limits::TITLE_CHARS - 2);
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// The heading that opens `body`, or else its first words.
pub fn opening_words(body: &str) -> String {
    const MOST_CHARS: usize = 60;
    let line = opening_heading(body).or(body.trim().lines().next()).unwrap_or_default().trim();
    let Some((end, _)) = line.char_indices().nth(MOST_CHARS) else { return line.to_owned() };
    let whole_words = line[..end].rsplit_once(char::is_whitespace).map_or(&line[..end], |(words, _)| words);
    format!("{}…", whole_words.trim_end_matches([' ', ',', ';', ':', '.']))
}
