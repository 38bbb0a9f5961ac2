use search::Wording;

use crate::Library;

const TEXT: &str = "You are an editor. Read the draft below, list each claim that has no source, and say which reader \
    would doubt it. Then suggest the shortest change that would settle the matter.";

#[test]
fn a_few_changed_words_leave_a_text_nearly_the_same_and_a_shared_opening_does_not() {
    let library = Library::of(&[("Other", "You are a cook. Read the recipe."), ("Editor", TEXT), ("Empty", "")]);
    for (new, is_alike) in [
        (TEXT.to_uppercase().replace(' ', "\n"), true),
        (TEXT.replace("editor", "auditor").replace("shortest", "smallest"), true),
        (format!("{TEXT} Answer in Polish."), true),
        ("You are an editor. Read the draft below, and give it a better title and a warmer ending.".to_owned(), false),
        (TEXT.split(' ').rev().collect::<Vec<_>>().join(" "), false),
        (String::new(), false),
    ] {
        let wording = Wording::of(&new);
        assert_eq!(wording.likeness(&Wording::of(TEXT)).is_some(), is_alike, "{new}");
        assert!(!is_alike || wording.candidates(&library.snapshot).unwrap()[0] == 1, "{new}");
    }
    assert_eq!(Wording::of("").likeness(&Wording::of("!")), None);
}
