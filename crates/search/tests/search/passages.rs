use crate::{Library, bracketed};

fn passage(typed: &str, body: &str) -> String {
    bracketed(&Library::of(&[("x", body)]).ranking(typed).marker.passage([body]).unwrap())
}

#[test]
fn marks_cover_what_matched_as_it_is_written() {
    for (typed, body, shown) in [
        ("zolc", "🐢 Żółć, z\u{307}o\u{301}łc\u{301}!", "🐢 [Żółć], [z\u{307}o\u{301}łc\u{301}]!"),
        ("strasse", "Die Straße", "Die [Straße]"),
        ("the tests", "Test the\n\n testing", "[Test] the [testing]"),
        ("revew", "<b>review</b>", "<b>[review]</b>"),
        ("c++", "C or C++.", "C or [C++]."),
        ("\"black cat\"", "black dog, black  cat", "black dog, [black cat]"),
        ("代码审查", "用代码审查吧", "用[代码审查]吧"),
        ("roadmap", "a road map", "a [road map]"),
        ("%", "100% sure", "100[%] sure"),
    ] {
        assert_eq!(passage(typed, body), shown);
    }
}

#[test]
fn the_passage_is_the_one_with_most_of_the_search() {
    let filler = "lorem ipsum ".repeat(100);
    let shown = passage("apple pear", &format!("apple apple {filler} a pear and an apple {filler}"));
    let (before, after) = shown.split_once("a [pear] and an [apple]").unwrap();
    assert!(before.starts_with("…lorem") || before.starts_with("…ipsum"), "{shown}");
    assert!(after.ends_with("lorem…") || after.ends_with("ipsum…"), "{shown}");
    assert!(before.len() < 40 && shown.len() < 170, "{shown}");
}

#[test]
fn a_word_at_the_end_of_a_long_text_with_no_spaces_is_shown() {
    let shown = passage("审查", &format!("{}审查", "字".repeat(100_000)));
    assert!(shown.starts_with("…字") && shown.ends_with("字[审查]") && shown.chars().count() < 50, "{shown}");
}
