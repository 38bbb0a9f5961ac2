use search::{Among, Beginnings};

use crate::Library;

pub fn finds(typed: &str, text: &str) -> bool {
    let library = Library::of(&[("", text)]);
    let words = Beginnings::parse(typed).unwrap().unwrap_or_else(|| panic!("{typed:?} has no words"));
    !words.find(&library.snapshot, Among::All).unwrap().is_empty()
}

#[test]
fn matches_word_beginnings_whatever_the_case_and_accents() {
    for (typed, text) in [
        ("zolc", "Żółć"),
        ("ŻÓŁ", "z\u{307}o\u{301}łc\u{301}"),
        ("strasse", "Straße"),
        ("прив", "ПРИВЕТ"),
        ("审查", "代码审查助手"),
        ("手", "代码审查助手"),
        ("rust", "用Rust写"),
        ("%", "100% sure"),
        ("C++", "cats"),
    ] {
        assert!(finds(typed, text), "{typed} in {text}");
    }
    for (typed, text) in [
        ("view", "review"),
        ("%", "plain"),
        ("查审", "代码审查"),
        ("a AND b", "a b"),
        ("tests", "testing"),
        ("revew", "review"),
    ] {
        assert!(!finds(typed, text), "{typed} in {text}");
    }
}

#[test]
fn the_parts_of_a_word_in_a_title_are_no_words_here() {
    let library = Library::of(&[("CodeView", "x")]);
    assert_eq!(library.find("view"), ["CodeView"]);
    assert_eq!(Beginnings::parse("view").unwrap().unwrap().find(&library.snapshot, Among::All).unwrap(), []);
}
