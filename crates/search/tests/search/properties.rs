use proptest::{collection::vec, prelude::*, test_runner::RngSeed};
use search::{Among, Document, Index, Query};

use crate::{Library, beginnings, english, fill};

const AWKWARD: &str = r#"(\PC|"|„|-|\.|\+\+|#| |\n|\u{301}|ß|ﬁ|㍿|½|代|码|한|net|cat|the){0,14}"#;
const WORDS: &str = "((test|tests|tester|tset|ing|testing|plan|planet|road|map|roadmap|the|c\\+\\+) ){1,6}";

#[test]
fn a_title_with_a_control_character_finds_itself() {
    let controls = ('\u{1}'..='\u{9f}').filter(|c| c.is_control());
    let titles: Vec<String> = controls.map(|c| format!("cat{0}{c}-cat{0}", u32::from(c))).collect();
    let library = Library::holding(titles.iter().map(|title| english(title, "")));
    for title in &titles {
        assert_eq!(library.find(title).first(), Some(&title.as_str()));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), cases: 64, ..ProptestConfig::default() })]

    #[test]
    fn any_text_begins_its_own_words(text in "\\PC{0,80}") {
        // Only text with neither a word nor a symbol is no search.
        prop_assume!(text.contains(|c: char| c.is_ascii_graphic() || c.is_uppercase() || c.is_lowercase()));
        prop_assert!(beginnings::finds(&text, &text));
    }

    #[test]
    fn any_title_finds_itself_first_and_any_search_marks_whole_characters(title in AWKWARD, searches in vec(AWKWARD, 30)) {
        let library = Library::of(&[("other words", "cat net the"), (&title, &title.repeat(20))]);
        if Query::parse(&title).is_some() {
            prop_assert_eq!(library.find(&title)[0], &title);
        }
        for typed in searches.iter().chain([&title]).filter(|typed| Query::parse(typed).is_some()) {
            let marker = library.ranking(typed).marker;
            for marked in marker.passage([title.repeat(20).as_str()]).into_iter().chain([marker.whole(&title)]) {
                let ends: Vec<usize> = marked.marks.concat();
                prop_assert!(ends.is_sorted_by(|one, next| one < next), "{marked:?}");
                prop_assert!(ends.last().is_none_or(|end| *end <= marked.text.chars().count()), "{marked:?}");
            }
        }
    }

    /// Two nodes, or two engines, come to the same prompts by different ways.
    #[test]
    fn an_answer_does_not_depend_on_what_the_index_once_held(
        prompts in vec((WORDS, WORDS, any::<bool>()), 1..12),
        searches in vec(WORDS, 6),
    ) {
        let documents: Vec<Document> =
            prompts.iter().zip(0..).map(|((title, body, _), key)| Document { key, ..english(title, body) }).collect();
        let (kept, gone): (Vec<u64>, Vec<u64>) = (0..prompts.len() as u64).partition(|key| prompts[*key as usize].2);
        let worn = Index::in_memory().unwrap();
        documents.rchunks(5).for_each(|some| fill(&worn, &[], some));
        fill(&worn, &gone[..gone.len() / 2], &[]);
        let worn = Library { snapshot: worn.snapshot(&kept).unwrap(), titles: Vec::new() };
        let fresh = Library::holding(documents.into_iter().filter(|document| kept.contains(&document.key)));
        for typed in searches {
            let [one, other] = [&worn, &fresh].map(|library| library.ranking(&typed));
            prop_assert_eq!((one.hits, one.corrected), (other.hits, other.corrected));
            prop_assert!(Query::parse(&typed).unwrap().find(&worn.snapshot, Among::Only(&[])).unwrap().hits.is_empty());
        }
    }
}
