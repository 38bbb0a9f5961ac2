//! Markdown without what a formatter changes and a reader would not see.

/// Two texts give the same if they differ only in blank lines, runs of spaces, the width of an indent, a table's
/// padding, the sign of a list or of emphasis, or the kind of quotes in front matter. Fenced code keeps its spaces.
pub fn without_spacing(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut is_in_front_matter = text.starts_with("---");
    let mut fence = None::<&str>;
    let mut indents: Vec<usize> = Vec::new();
    for (number, line) in text.lines().map(str::trim_end).filter(|line| !line.is_empty()).enumerate() {
        let words = line.trim_start();
        if let Some(open) = fence.filter(|open| !words.starts_with(open)) {
            fence = Some(open);
            plain.extend([line, "\n"]);
            continue;
        }
        let marks = &words[..words.len() - words.trim_start_matches(['`', '~']).len()];
        fence = Some(marks).filter(|marks| fence.is_none() && marks.len() >= 3);
        is_in_front_matter &= number == 0 || line != "---";

        let indent = line.len() - words.len();
        indents.retain(|outer| *outer < indent);
        plain.extend(indents.iter().map(|_| ' '));
        indents.push(indent);
        let words = match words {
            _ if is_in_front_matter => words.replace('\'', "\"").replace(", ", ","),
            _ if words.starts_with('|') => words.split('|').map(plain_cell).collect::<Vec<&str>>().join("|"),
            _ => words
                .strip_prefix("* ")
                .or(words.strip_prefix("+ "))
                .map_or(words.to_owned(), |item| format!("- {item}")),
        };
        let words = words.split_whitespace().map(plain_word);
        plain.extend([&words.collect::<Vec<String>>().join(" "), "\n"]);
    }
    plain
}

fn plain_cell(cell: &str) -> &str {
    let cell = cell.trim();
    if cell.contains('-') && cell.chars().all(|c| "-:".contains(c)) { "-" } else { cell }
}

/// A `_` at the edge of a word is emphasis. Inside one it is a part of a name.
fn plain_word(word: &str) -> String {
    let is_edge = |c: char| !c.is_alphanumeric() && c != '`';
    let core = word.trim_matches(is_edge);
    let start = word.len() - word.trim_start_matches(is_edge).len();
    format!("{}{core}{}", word[..start].replace('_', "*"), word[start + core.len()..].replace('_', "*"))
}

#[cfg(test)]
mod tests {
    use super::without_spacing;

    #[test]
    fn a_formatter_changes_nothing_and_an_edit_does() {
        for (one, other) in [
            ("---\na: 'b'\n---\nText", "---\r\na: \"b\"\r\n---\r\n\r\nText\r\n"),
            ("# A\n* b  \n    * c *d*.", "# A\n\n- b\n  - c _d_.\n"),
            ("|a|bb|\n|-|-|", "| a   | bb  |\n| --- | --- |\n"),
        ] {
            assert_eq!(without_spacing(one), without_spacing(other));
        }
        for (one, other) in [
            ("- a\n- b", "- a\n  - b"),
            ("```\nif a:\n  b\n  c\n```", "```\nif a:\n  b\nc\n```"),
            ("a b", "ab"),
            ("a_b", "a*b"),
            ("Say 'a'", "Say \"a\""),
            ("a\nb", "a b"),
        ] {
            assert_ne!(without_spacing(one), without_spacing(other));
        }
    }
}
