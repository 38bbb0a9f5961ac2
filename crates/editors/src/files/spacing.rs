//! Markdown without what a formatter changes and a reader would not see.

/// Two texts give the same if they differ only in blank lines, runs of spaces, the width of an indent, a table's
/// padding, the sign of a list, a rule, a fence or emphasis, or the quotes and line breaks in front matter's lists. Code keeps its
/// spaces.
pub fn without_spacing(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut lines = text.lines().map(str::trim_end).filter(|line| !line.is_empty()).peekable();
    let has_front_matter = lines.peek() == Some(&"---") && lines.clone().skip(1).any(|line| line == "---");
    let mut indents: Vec<usize> = Vec::new();
    if has_front_matter {
        for line in lines.by_ref().skip(1).take_while(|line| *line != "---") {
            let words = line.split_whitespace().collect::<Vec<&str>>().join(" ").replace('\'', "\"");
            plain.extend([&" ".repeat(depth(&mut indents, line)), &words, "\n"]);
        }
        plain = plain_lists(&plain) + "---\n";
        indents.clear();
    }
    // The marks that opened the code block, and their indent.
    let mut fence = None::<(&str, usize)>;
    let mut is_in_list = false;
    for line in lines {
        let words = line.trim_start();
        if let Some((_, indent)) = fence.filter(|(open, _)| !words.starts_with(open)) {
            plain.extend([&line[indent.min(line.len() - line.trim_start_matches(' ').len())..], "\n"]);
            continue;
        }
        let marks = &words[..words.len() - words.trim_start_matches(['`', '~']).len()];
        fence = (fence.is_none() && marks.len() >= 3).then_some((marks, line.len() - words.len()));

        let item = list_item(words);
        is_in_list = item.is_some() || (is_in_list && words.len() < line.len());
        // A formatter lines the rest of an item up in its own way.
        if item.is_some() || !is_in_list {
            plain.push_str(&" ".repeat(depth(&mut indents, line)));
        }
        let words = match item {
            Some((sign, rest)) => format!("{sign} {rest}"),
            None if is_horizontal_rule(words) => "---".to_owned(),
            None if marks.len() >= 3 => format!("```{}", &words[marks.len()..]),
            None if words.starts_with('|') => words.split('|').map(plain_cell).collect::<Vec<&str>>().join("|"),
            None => words.to_owned(),
        };
        let pieces = words
            .split('`')
            .enumerate()
            .map(|(place, piece)| if place % 2 == 1 { piece.to_owned() } else { plain_words(piece) });
        plain.extend([&pieces.collect::<Vec<String>>().join("`"), "\n"]);
    }
    plain
}

/// How many of the lines above it is indented under. `indents` are theirs.
fn depth(indents: &mut Vec<usize>, line: &str) -> usize {
    let indent = line.len() - line.trim_start().len();
    indents.retain(|outer| *outer < indent);
    indents.push(indent);
    indents.len() - 1
}

/// A formatter puts a long list in brackets on lines of its own, with a comma after its last item.
fn plain_lists(front_matter: &str) -> String {
    let mut plain = String::with_capacity(front_matter.len());
    let mut open = 0_usize;
    for c in front_matter.chars() {
        match c {
            '[' => plain.truncate(plain.trim_end().len()),
            ']' => plain.truncate(plain.trim_end_matches([' ', ',']).len()),
            _ if open > 0 && (c == '\n' || (c == ' ' && plain.ends_with(['[', ',']))) => continue,
            _ => {}
        }
        open = (open + usize::from(c == '[')).saturating_sub(usize::from(c == ']'));
        plain.push(c);
    }
    plain
}

/// Its sign, which is one for all bullets, and its text.
fn list_item(words: &str) -> Option<(&str, &str)> {
    let (sign, rest) = words.split_once([' ', '\t'])?;
    let is_number = sign.strip_suffix(['.', ')']).is_some_and(|number| number.parse::<u32>().is_ok());
    match sign {
        "-" | "*" | "+" => Some(("-", rest.trim_start())),
        _ => is_number.then_some((sign, rest.trim_start())),
    }
}

fn is_horizontal_rule(words: &str) -> bool {
    words.len() >= 3 && ['-', '*', '_'].iter().any(|sign| words.chars().all(|c| c == *sign))
}

fn plain_cell(cell: &str) -> &str {
    let cell = cell.trim();
    if cell.contains('-') && cell.chars().all(|c| "-:".contains(c)) { "-" } else { cell }
}

/// A `_` between a word and what is no word is emphasis. Inside a name, or in a pattern such as `_.ts`, it is not.
fn plain_words(text: &str) -> String {
    // Most lines have nothing to change.
    if !text.contains("  ") && !text.contains(|c: char| c == '_' || c == '\\' || (c != ' ' && c.is_whitespace())) {
        return text.to_owned();
    }
    let letters: Vec<char> = text.replace("\\_", "_").replace("\\*", "*").chars().collect();
    let mut plain = String::with_capacity(text.len());
    let mut start = 0_usize;
    for run in letters.chunk_by(|one, next| one == next || (one.is_whitespace() && next.is_whitespace())) {
        let is_letter =
            |place: Option<usize>| place.and_then(|place| letters.get(place)).is_some_and(|c| c.is_alphanumeric());
        match run[0] {
            '_' if is_letter(start.checked_sub(1)) != is_letter(Some(start + run.len())) => {
                plain.extend(run.iter().map(|_| '*'))
            }
            c if c.is_whitespace() => plain.push(' '),
            _ => plain.extend(run),
        }
        start += run.len();
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::without_spacing;

    #[test]
    fn a_formatter_changes_nothing_and_an_edit_does() {
        for (one, other) in [
            ("---\na: 'b'\n---\nText", "---\r\na: \"b\"\r\n---\r\n\r\nText\r\n"),
            ("# A\n* b  \n    * c *d*.", "# A\n\n- b\n  - c _d_.\n"),
            ("---\nt: ['a', 'b']\n---\n", "---\nt:\n  [\n    \"a\",\n    \"b\",\n  ]\n---\n"),
            ("1. Do\n   - x\n   y\n- a\n    ```\n     b\n    ```", "1. Do\n   - x\n     y\n\n- a\n  ```\n   b\n  ```"),
            ("a\n\n______\n\n~~~sh\nb\n~~~", "a\n\n---\n\n````sh\nb\n````"),
            ("|a|bb|\n|-|-|", "| a   | bb  |\n| --- | --- |\n"),
        ] {
            assert_eq!(without_spacing(one), without_spacing(other));
        }
        for (one, other) in [
            ("- a\n- b", "- a\n  - b"),
            ("```\nif a:\n  b\n  c\n```", "```\nif a:\n  b\nc\n```"),
            ("a b", "ab"),
            ("a_b", "a*b"),
            ("_.ts and a/_", "*.ts and a/*"),
            ("`a b`", "`a  b`"),
            ("---\na:\n  b: 1\n---", "---\na:\nb: 1\n---"),
            ("Say 'a'", "Say \"a\""),
            ("a\nb", "a b"),
        ] {
            assert_ne!(without_spacing(one), without_spacing(other));
        }
    }
}
