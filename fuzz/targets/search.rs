//! What is typed into the search, and after a NUL a text to mark. Some inputs are also indexed, which takes far longer.
#![no_main]

use std::{collections::BTreeSet, sync::LazyLock};

use domain::{PromptText, Translated, search::Marked};
use search::{Among, Beginnings, Document, Index, Marker, Query, Ranking, Snapshot, Wording};

const INDEXED_ONE_IN: u64 = 128;
const PROMPTS: [(&str, &str); 6] = [
    ("Code review", "Review the tests of a road map. Testing the roadmap, the planet and the plan."),
    ("C++ and C# for ASP.NET", "Use node.js, nodejs or .env with --force, 100% sure."),
    ("Zażółć gęślą jaźń", "Napisz testy dla tego kodu, który jest w pliku. Przegląd testów się nie udał."),
    ("代码审查", "用代码审查吧 字 코드를 검토 ทดสอบ"),
    ("PDFReaderPro", "The black cat's \"quoted words\" in der Straße, ﬁne ½ ㍿."),
    ("🐢 -draft", "cat cats category e-mail email"),
];

static LIBRARY: LazyLock<Snapshot> = LazyLock::new(|| library(&PROMPTS));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = String::from_utf8_lossy(bytes);
    let (typed, text) = input.split_once('\0').unwrap_or((&input, &input));
    check_marks(&Marker::opening(text));
    let wording = Wording::of(text);
    wording.candidates(&LIBRARY).unwrap();
    assert!(wording.likeness(&wording).is_none_or(|likeness| likeness == 1.0));
    if let Ok(Some(beginnings)) = Beginnings::parse(typed) {
        beginnings.find(&LIBRARY, Among::All).unwrap();
    }
    let Some(query) = Query::parse(typed) else { return };
    ranking(&query, &LIBRARY, text);

    if fuzz::is_one_in(INDEXED_ONE_IN, bytes)
        && let Ok(title) = domain::text::title("title", typed)
    {
        let own = library(&[(&title, text), PROMPTS[0]]);
        let first = ranking(&query, &own, text).hits.into_iter().min_by_key(|hit| hit.key());
        assert_eq!(first.map(|hit| hit.place), Some(0), "a title must find itself first");
        if let Ok(Some(beginnings)) = Beginnings::parse(&title) {
            assert!(beginnings.find(&own, Among::All).unwrap().iter().any(|hit| hit.place == 0));
        }
    }
});

fn library(prompts: &[(&str, &str)]) -> Snapshot {
    let index = Index::in_memory().unwrap();
    let mut writer = index.writer([]).unwrap();
    let keys: Vec<u64> = (0..prompts.len() as u64).collect();
    for (key, (title, body)) in keys.iter().zip(prompts) {
        let en = PromptText { title: (*title).to_owned(), description: String::new(), body: (*body).to_owned() };
        writer
            .add(&Document { key: *key, name: String::new(), texts: Translated { en, pl: None }, tags: Vec::new() })
            .unwrap();
    }
    writer.finish().unwrap();
    index.snapshot(&keys).unwrap()
}

fn ranking(query: &Query, library: &Snapshot, text: &str) -> Ranking {
    let ranking = query.find(library, Among::All).unwrap();
    let places: BTreeSet<u32> = ranking.hits.iter().map(|hit| hit.place).collect();
    assert_eq!(places.len(), ranking.hits.len(), "a prompt was found twice");
    let filtered = query.find(library, Among::Only(&[false, true])).unwrap();
    assert!(filtered.hits.iter().all(|hit| hit.place == 1), "a hit got past the filter");

    let whole = ranking.marker.whole(text);
    assert!(whole.text.split_whitespace().eq(text.split_whitespace()));
    check_marks(&whole);
    if let Some(passage) = ranking.marker.passage([text]) {
        check_marks(&passage);
        assert!(!passage.marks.is_empty(), "a passage must show what matched");
    }
    ranking
}

fn check_marks(marked: &Marked) {
    let ends = marked.marks.concat();
    assert!(ends.is_sorted_by(|one, next| one < next), "{marked:?}");
    assert!(ends.last().is_none_or(|end| *end <= marked.text.chars().count()), "{marked:?}");
}
