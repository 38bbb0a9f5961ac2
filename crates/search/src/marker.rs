//! Shows why a prompt was found: the passage that matches best, with its words marked.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap, VecDeque},
    ops::Range,
};

use domain::search::{Marked, fold};

use crate::{
    store::Slot,
    words::{Word, camel_parts, folded, words},
};

const PASSAGE_CHARS: usize = 150;
/// Of those, how many may come before the first mark. A card shows few lines, and the mark must be in them.
const LEAD_CHARS: usize = 30;
/// The best passage is chosen among the first so many matches of a text.
const MOST_MATCHES: usize = 200;
const ELLIPSIS: &str = "…";

/// Which part of the search a word answers, and how much that says.
#[derive(Clone, Copy, Debug)]
struct Answer {
    wish: usize,
    weight: f32,
}

struct Match {
    span: Range<usize>,
    answer: Answer,
}

#[derive(Debug, Default)]
pub struct Marker {
    words: HashMap<String, Answer>,
    phrases: Vec<(Vec<Slot>, Answer)>,
    symbols: BTreeSet<char>,
    wishes: BTreeSet<usize>,
}

impl Marker {
    pub(crate) fn of_symbols(symbols: BTreeSet<char>) -> Self {
        Self { symbols, ..Self::default() }
    }

    pub(crate) fn add(&mut self, phrase: Vec<Slot>, wish: usize, weight: f32) {
        let answer = Answer { wish, weight };
        self.wishes.insert(wish);
        match <[Slot; 1]>::try_from(phrase) {
            Ok([slot]) => slot.into_iter().for_each(|word| _ = self.words.entry(word).or_insert(answer)),
            Err(phrase) => self.phrases.push((phrase, answer)),
        }
    }

    /// All of a short text.
    pub fn whole(&self, text: &str) -> Marked {
        marked(text, 0..text.len(), &self.matches(text))
    }

    /// The passage that answers most of the search. Of equal ones it is the first.
    pub fn passage<'a>(&self, texts: impl IntoIterator<Item = &'a str>) -> Option<Marked> {
        let mut best: Option<(f32, Marked)> = None;
        for text in texts {
            let matches = self.matches(text);
            let windows = (0..matches.len()).map(|first| (worth(&matches[first..]), first));
            let Some((worth, first)) = windows.reduce(|best, next| if next.0 > best.0 { next } else { best }) else {
                continue;
            };
            if best.as_ref().is_none_or(|(known, _)| worth > *known) {
                best = Some((worth, marked(text, around(text, &matches[first].span), &matches)));
            }
        }
        best.map(|(_, passage)| passage)
    }

    /// The beginning of a text, for a hit that has no words to show.
    pub fn opening(text: &str) -> Marked {
        marked(text, around(text, &(0..0)), &[])
    }

    /// In the order of their starts.
    fn matches(&self, text: &str) -> Vec<Match> {
        if !self.symbols.is_empty() {
            let held = folded(text).filter(|(c, _)| self.symbols.contains(c));
            let answer = |c: char| Answer { wish: c as usize, weight: 1.0 };
            return held
                .take(MOST_MATCHES)
                .map(|(c, at)| Match { span: at..text.ceil_char_boundary(at + 1), answer: answer(c) })
                .collect();
        }
        let longest = self.phrases.iter().map(|(phrase, _)| phrase.len()).max().unwrap_or(1);
        let mut recent: VecDeque<Word> = VecDeque::new();
        let mut matches: Vec<Match> = Vec::new();
        // Past a passage that has it all, there is no better one to find.
        let mut enough_at: Option<usize> = None;
        for word in words(text) {
            let known = matches.len();
            self.match_word(&word, text, &mut matches);
            recent.truncate(longest - 1);
            recent.push_front(word);
            for (phrase, answer) in &self.phrases {
                let fits =
                    |(slot, word): (&Slot, &Word)| slot.contains(&word.text) || slot.contains(word.name_or_text());
                if recent.len() >= phrase.len() && phrase.iter().rev().zip(&recent).all(fits) {
                    matches
                        .push(Match { span: recent[phrase.len() - 1].span.start..recent[0].span.end, answer: *answer });
                }
            }
            if enough_at.is_none() && matches.len() > known && self.ends_with_every_wish(&matches) {
                enough_at = Some(recent[0].span.end + PASSAGE_CHARS * char::MAX_LEN_UTF8);
            }
            if matches.len() >= MOST_MATCHES || enough_at.is_some_and(|end| recent[0].span.end > end) {
                break;
            }
        }
        matches.sort_by_key(|found| found.span.start);
        matches
    }

    fn ends_with_every_wish(&self, matches: &[Match]) -> bool {
        let Some(last) = matches.last() else { return false };
        let near = || matches.iter().rev().take_while(|found| is_in_one_passage(found, last));
        self.wishes.iter().all(|wish| near().any(|found| found.answer.wish == *wish))
    }

    fn match_word(&self, word: &Word, text: &str, matches: &mut Vec<Match>) {
        let matching = |spelling: &str, span: &Range<usize>| {
            self.words.get(spelling).map(|answer| Match { span: span.clone(), answer: *answer })
        };
        let named = word.name.as_ref().and_then(|name| matching(&name.text, &name.span));
        if let Some(found) = named.or_else(|| matching(&word.text, &word.span)) {
            return matches.push(found);
        }
        for part in camel_parts(&text[word.span.clone()]) {
            let span = word.span.start + part.start..word.span.start + part.end;
            matches.extend(matching(&fold(&text[span.clone()]), &span));
        }
    }
}

/// Of the passage that begins with the first of `matches`. Each wish counts once.
fn worth(matches: &[Match]) -> f32 {
    let Some(first) = matches.first() else { return 0.0 };
    let mut weights: BTreeMap<usize, f32> = BTreeMap::new();
    for Match { answer, .. } in matches.iter().take_while(|found| is_in_one_passage(first, found)) {
        let weight = weights.entry(answer.wish).or_default();
        *weight = weight.max(answer.weight);
    }
    weights.values().sum()
}

fn is_in_one_passage(earlier: &Match, later: &Match) -> bool {
    later.span.start < earlier.span.start + PASSAGE_CHARS - LEAD_CHARS
}

/// The bytes of a passage that shows `mark`, cut at spaces where it has some.
fn around(text: &str, mark: &Range<usize>) -> Range<usize> {
    let lead = text[..mark.start].char_indices().nth_back(LEAD_CHARS).map(|(at, _)| at);
    let start = lead.map_or(0, |at| at + text[at..mark.start].find(char::is_whitespace).unwrap_or(0));
    let Some((length, _)) = text[start..].char_indices().nth(PASSAGE_CHARS) else { return start..text.len() };
    let limit = start + length;
    let last_space = text.get(mark.end..limit).and_then(|after| after.rfind(char::is_whitespace));
    start..last_space.map_or(limit, |at| mark.end + at)
}

/// The `part` of `text` on one line.
fn marked(text: &str, part: Range<usize>, matches: &[Match]) -> Marked {
    let mut shown: Vec<char> = Vec::new();
    let mut marks: Vec<[usize; 2]> = Vec::new();
    if !text[..part.start].trim_start().is_empty() {
        shown.extend(ELLIPSIS.chars());
    }
    let mut matches = matches.iter().peekable();
    let mut marked_until = 0;
    let inside = &text[part.clone()];
    let start = part.end - inside.trim_start().len();
    for (at, c) in inside.trim().char_indices().map(|(at, c)| (start + at, c)) {
        if c.is_whitespace() && shown.last() == Some(&' ') {
            continue;
        }
        while let Some(begun) = matches.next_if(|found| found.span.start <= at) {
            marked_until = marked_until.max(begun.span.end);
        }
        if at < marked_until {
            match marks.last_mut() {
                Some([_, end]) if *end == shown.len() => *end += 1,
                _ => marks.push([shown.len(), shown.len() + 1]),
            }
        }
        shown.push(if c.is_whitespace() { ' ' } else { c });
    }
    if !text[part.end..].trim_end().is_empty() {
        shown.extend(ELLIPSIS.chars());
    }
    Marked { text: shown.into_iter().collect(), marks }
}
