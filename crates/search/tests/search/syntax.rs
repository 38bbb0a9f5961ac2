use search::Query;

use crate::Library;

#[test]
fn names_with_signs_are_words() {
    let library = Library::of(&[
        ("plus", "Write C++17, or (c++)."),
        ("sharp", "Port it to C#."),
        ("net", "It runs on .NET 8"),
        ("asp", "An ASP.NET site"),
        ("node", "A Node.js server"),
        ("joined", "A nodejs tool, and more"),
        ("plain", "Plan c for cats on the net, at example.net. A node of js, and .netrc"),
    ]);
    library.assert_finds(&[
        ("C++", &["plus"]),
        ("c#", &["sharp"]),
        (".NET", &["asp", "net"]),
        ("asp.net", &["asp"]),
        ("node.js", &["node", "joined"]),
        ("node.j", &["node"]),
        ("F#", &[]),
        ("\"to C#\"", &["sharp"]),
    ]);
    assert_eq!(library.find("nodejs"), ["joined", "node"]);
}

fn pets() -> Library {
    Library::of(&[
        ("A", "black cat and a dog"),
        ("B", "cat, black as night"),
        ("C", "black cats, 100% --force well-known"),
    ])
}

#[test]
fn quotes_ask_for_those_very_words_in_a_row() {
    pets().assert_finds(&[
        ("\"black cat\"", &["A"]),
        ("„BLACK cat”", &["A"]),
        ("night \"cat black\"", &["B"]),
        ("night \"black cat\"", &["A"]),
        ("\"cat and a\"", &["A"]),
        ("\"cats\"", &["C"]),
        ("\"dog black\"", &[]),
        ("night \"dog black\"", &[]),
        ("\"night", &["B"]),
    ]);
}

#[test]
fn a_request_may_quote_what_no_prompt_holds_and_is_told_so() {
    let ranking = pets().ranking("how do I say \"good night\" in French");
    assert_eq!((ranking.hits[0].place, ranking.corrected.as_deref()), (1, Some("how do I say good night in French")));
}

#[test]
fn a_phrase_does_not_run_from_one_field_or_tag_into_the_next() {
    let mut document = crate::english("black", "cat");
    document.tags = vec!["black".into(), "cat".into()];
    Library::holding([document]).assert_finds(&[("\"black cat\"", &[])]);
}

#[test]
fn a_leading_dash_excludes() {
    pets().assert_finds(&[
        ("black -dogs -night", &["C"]),
        ("-dog", &["B", "C"]),
        ("black -\"black cat\" -well-known", &["B"]),
        ("dog -do", &["A"]),
        ("cat -cat", &[]),
        ("--force", &["C"]),
        ("well-known", &["C"]),
        ("dog - x", &["A"]),
    ]);
}

#[test]
fn other_engines_operators_are_only_text() {
    pets().assert_finds(&[
        ("%", &["C"]),
        ("dog*", &["A"]),
        ("title:dog", &["A"]),
        ("(dog\0", &["A"]),
        ("*", &[]),
        ("\"\"", &[]),
    ]);
    assert!(Query::parse(" \t\0").is_none());
    assert_eq!(pets().find(&"dog ".repeat(100_000)), ["A"]);
}
