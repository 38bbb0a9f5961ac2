//! Cuts our section into its items again, after someone may have edited it.

use std::collections::HashMap;

use super::{Markers, Section, lock::Piece, section::list_headings, written};

/// A section's text, by the items that it was written from.
pub struct Cut {
    /// In the order of the pieces, each with its lines ended by LF.
    pub texts: Vec<String>,
    /// Whether all that is outside them is as we write it.
    pub has_our_frame: bool,
}

impl Section {
    /// The slug of each rule and prompt, with what finds it in [`Self::text`].
    pub fn pieces(&self) -> Vec<(&str, Piece)> {
        let mut seen: HashMap<&str, usize> = HashMap::new();
        let mut pieces: Vec<Piece> = Vec::new();
        for (_, text) in self.items() {
            let heading = text.lines().next().unwrap_or_default().trim_end();
            let repeats = seen.get(heading).copied().unwrap_or_default();
            pieces.push(Piece { heading: heading.to_owned(), repeats, hash: String::new() });
            text.lines().for_each(|line| *seen.entry(line.trim_end()).or_default() += 1);
        }
        let texts = cut(&self.text(), &Vec::from_iter(&pieces)).map(|cut| cut.texts).unwrap_or_default();
        pieces.iter_mut().zip(texts).for_each(|(piece, text)| piece.hash = hash(&text));
        self.slugs().zip(pieces).collect()
    }
}

pub fn hash(text: &str) -> String {
    written::loose_hash(".md", text.as_bytes())
}

/// Absent if a heading is gone.
pub fn cut(section: &str, pieces: &[&Piece]) -> Option<Cut> {
    let starts: HashMap<(&str, usize), usize> =
        pieces.iter().enumerate().map(|(place, piece)| ((piece.heading.as_str(), piece.repeats), place)).collect();
    let (section, headings) = (section.replace("\r\n", "\n"), list_headings());
    let mut seen: HashMap<&str, usize> = HashMap::new();
    let mut found = Cut { texts: vec![String::new(); pieces.len()], has_our_frame: true };
    let (mut current, mut rest) = (None::<usize>, section.as_str());
    for whole_line in section.split_inclusive('\n') {
        let line = whole_line.trim_end();
        let repeats = seen.entry(line).or_default();
        let ends_list =
            line == Markers::LIBRARY.end || headings.iter().any(|heading| rest.starts_with(heading.trim_end()));
        current = starts.get(&(line, *repeats)).copied().or(current.filter(|_| !ends_list));
        *repeats += 1;
        rest = &rest[whole_line.len()..];
        match current {
            Some(place) => found.texts[place].push_str(whole_line),
            None => {
                found.has_our_frame &= [Markers::LIBRARY.start, Markers::LIBRARY.end].contains(&line)
                    || line.starts_with("- `")
                    || headings.iter().flat_map(|heading| heading.lines()).any(|ours| ours == line);
            }
        }
    }
    found.texts.iter_mut().for_each(|text| text.truncate(text.trim_end().len()));
    found.texts.iter().all(|text| !text.is_empty()).then_some(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::Entry;

    #[test]
    fn an_edit_is_found_in_its_own_item_though_another_has_its_heading() {
        let entry = |title: &str, body: &str| Entry {
            slug: title.into(),
            title: title.into(),
            body: body.into(),
            ..Entry::default()
        };
        let mut section = Section::default();
        section.add_rule(&entry("Style", "Be short.\n\n### Tests\n\n## Team prompts\nSome."));
        section.add_rule(&entry("Tests", "Write them."));
        section.add_skill(&entry("Forms", ""), "a/SKILL.md");
        section.add_prompt(&entry("Greet", "Hello"));
        let pieces = section.pieces();
        let pieces: Vec<&Piece> = pieces.iter().map(|(_, piece)| piece).collect();
        let edited = |from: &str, to: &str| {
            let cut = cut(&section.text().replace(from, to).replace('\n', "\r\n"), &pieces)?;
            Some((
                Vec::from_iter(pieces.iter().zip(&cut.texts).map(|(piece, text)| piece.hash != hash(text))),
                cut.has_our_frame,
            ))
        };
        assert_eq!(edited("Some.", "More."), Some((vec![true, false, false], true)));
        assert_eq!(edited("Write them.", "Write them.\n\nRun them."), Some((vec![false, true, false], true)));
        assert_eq!(edited("Hello", "Hi"), Some((vec![false, false, true], true)));
        assert_eq!(edited("### Style", "Mine.\n### Style"), Some((vec![false; 3], false)));
        assert_eq!(edited("### Greet", "### Welcome"), None);
    }
}
