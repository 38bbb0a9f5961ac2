use crate::Library;

fn library() -> Library {
    Library::of(&[
        ("Kubernetes upgrade", "Plan the cluster work."),
        ("Meeting notes", "Turn the transcript into minutes."),
        ("Frontend audit", "Check the login page."),
        ("Road map", "Draft an e-mail about the next quarter."),
        ("SQL tuning", "Explain the query."),
    ])
}

#[test]
fn any_one_slip_in_a_word_is_forgiven_and_told() {
    let library = library();
    let word = "transcript";
    for at in 0..word.len() {
        let (before, rest) = word.split_at(at);
        let (letter, after) = rest.split_at(1);
        let mut slips = vec![format!("{before}x{after}"), format!("{before}x{rest}"), format!("{before}{after}")];
        slips.extend(after.split_at_checked(1).map(|(next, tail)| format!("{before}{next}{letter}{tail}")));
        for slip in slips {
            let typed = format!("{slip} minutes");
            assert_eq!(library.ranking(&typed).corrected.as_deref(), Some("transcript minutes"), "{slip}");
            assert_eq!(library.find(&slip), ["Meeting notes"], "{slip}");
        }
    }
}

#[test]
fn corrections_keep_the_rest_as_it_was_typed() {
    let library = library();
    for (typed, title, corrected) in [
        ("kubernates upgarde", "Kubernetes upgrade", Some("kubernetes upgrade")),
        ("kuberentis", "Kubernetes upgrade", Some("kubernetes")),
        ("kubren", "Kubernetes upgrade", Some("kubernetes")),
        ("slq Tuning!", "SQL tuning", Some("sql Tuning!")),
        ("roadmap", "Road map", Some("road map")),
        ("email", "Road map", Some("e mail")),
        ("front end", "Frontend audit", Some("frontend")),
        ("log in page", "Frontend audit", Some("login page")),
        ("clusterupgrade", "Kubernetes upgrade", Some("cluster upgrade")),
        ("what happened in the meating that we had", "Meeting notes", Some("what happened in the meeting that we had")),
        ("meetings", "Meeting notes", None),
        ("kuber", "Kubernetes upgrade", None),
    ] {
        assert_eq!(
            (library.find(typed), library.ranking(typed).corrected.as_deref()),
            (vec![title], corrected),
            "{typed}"
        );
    }
}

#[test]
fn a_slip_that_the_library_has_too_finds_the_right_spelling_as_well() {
    let mut prompts = vec![("Slip", "we recieve mail")];
    prompts.extend([("Right", "we receive mail"); 4]);
    let library = Library::of(&prompts);
    assert_eq!(library.find("recieve"), ["Slip", "Right", "Right", "Right", "Right"]);
    assert_eq!(library.ranking("recieve").corrected, None);
    assert_eq!(library.find("receive"), ["Right"; 4]);
}

#[test]
fn nonsense_numbers_and_quoted_words_are_not_guessed_at() {
    let library = Library::of(&[("Error 40412", "The cluster failed. Plan a fix.")]);
    for typed in ["qwzxv", "asdf jkl", "zzqqxx jailed", "40413", "\"clustre\"", "thx", "flan"] {
        let ranking = library.ranking(typed);
        assert_eq!((ranking.hits, ranking.corrected), (vec![], None), "{typed}");
    }
}

#[test]
fn a_real_word_is_not_taken_for_others_by_chance() {
    let mut prompts = vec![("Cards", "poker"), ("Mail", "email"), ("Dice", "pay for a roll of a broad sheet")];
    prompts.extend([("Other", "power"); 20]);
    Library::of(&prompts).assert_finds(&[
        ("poker", &["Cards"]),
        ("payroll", &[]),
        ("payroll email", &["Mail"]),
        ("zzqqxx crads", &["Cards"]),
    ]);
}
