use search::{Among, Query};

use crate::{Library, english};

#[test]
fn a_word_counts_most_in_the_title_and_least_in_the_body() {
    let mut documents = ["Body", "Description", "Tag", "Budget notes"].map(|title| english(title, "plain words here"));
    documents[0].texts.en.body = "budget words here".into();
    documents[1].texts.en.description = "budget".into();
    documents[2].tags = vec!["budget".into()];
    assert_eq!(Library::holding(documents).find("budget"), ["Budget notes", "Tag", "Description", "Body"]);
    let library = Library::of(&[("Often", "budget budget budget budget budget"), ("Budget plan", "a b c d e")]);
    assert_eq!(library.find("budget"), ["Budget plan", "Often"]);
}

#[test]
fn more_words_rank_higher_and_not_all_are_needed() {
    let library = Library::of(&[
        ("Apple", "nothing else here"),
        ("Two", "apple banana here"),
        ("Three", "apple banana cherry"),
        ("None", "nothing else here"),
    ]);
    assert_eq!(library.find("apple banana cherry"), ["Three", "Two", "Apple"]);
    assert_eq!(library.find("banana apple"), ["Two", "Three", "Apple"]);
    assert_eq!(library.find("cherry zzqqxx"), ["Three"]);
}

#[test]
fn a_rare_word_and_a_short_text_count_for_more() {
    let long = format!("walrus {}", "filler ".repeat(50));
    let library =
        Library::of(&[("A", "common x"), ("B", "common y"), ("Long", &long), ("C", "common z"), ("Rare", "walrus x")]);
    assert_eq!(library.find("common walrus")[0], "Rare");
    assert_eq!(library.find("walrus"), ["Rare", "Long"]);
}

#[test]
fn an_exact_title_comes_first_whatever_it_reads_as() {
    let library = Library::of(&[
        ("Code review code review", "code review code review"),
        ("Code: review!", "x"),
        ("Code  Review", "x"),
        ("To be", "x"),
        ("Grep -v help", "grep"),
        ("???", "x"),
    ]);
    assert_eq!(library.find("code review"), ["Code  Review", "Code: review!", "Code review code review"]);
    for title in ["Code: review!", "To be", "Grep -v help", "???"] {
        assert_eq!(library.find(&title.to_uppercase())[0], title);
    }
}

#[test]
fn of_titles_that_hold_the_whole_search_the_plainest_leads() {
    let library = Library::of(&[("Fast and thorough tax help for all", "tax tax tax tax"), ("Tax help", "a b c d")]);
    assert_eq!(library.find("taxes"), ["Tax help", "Fast and thorough tax help for all"]);
}

#[test]
fn a_sentence_is_found_by_the_words_that_say_something() {
    let library = Library::of(&[
        ("Help desk", "I want you to help me with a thing, please. Help me for a while."),
        ("Mock interviewer", "Ask questions as in an interview for the job."),
        ("Soup", "Tell me how to cook a soup for a party."),
        ("Poem", "Write a poem for me."),
    ]);
    assert_eq!(library.find("please help me get ready for a job interview"), ["Mock interviewer"]);
    assert_eq!(library.find("help"), ["Help desk"]);
    assert_eq!(library.find("a poem"), ["Poem"]);
    assert_eq!(library.find("for me").len(), 4, "small words count where there are no others");
}

#[test]
fn weak_hits_are_dropped_but_none_that_has_every_word() {
    let long = format!("tax report {}", "filler ".repeat(500));
    let mut prompts = vec![("Tax report", "tax report"), ("Long", &long)];
    prompts.extend([("Other", "report"); 20]);
    assert_eq!(Library::of(&prompts).find("tax report"), ["Tax report", "Long"]);
}

#[test]
fn a_hit_is_weak_only_beside_what_the_filter_lets_through() {
    let library = Library::of(&[("Tax report", "tax report"), ("B", "report"), ("C", "report")]);
    let ranking =
        Query::parse("tax report").unwrap().find(&library.snapshot, Among::Only(&[false, false, true])).unwrap();
    assert_eq!(ranking.hits.iter().map(|hit| hit.place).collect::<Vec<_>>(), [2]);
}

#[test]
fn only_the_last_word_is_a_beginning() {
    let library = Library::of(&[("Articles", "x"), ("Art", "x"), ("Javanese cooking", "x")]);
    library.assert_finds(&[
        ("art", &["Art", "Articles"]),
        ("ar", &["Articles", "Art"]),
        ("ja ar", &["Articles", "Art"]),
    ]);
    for end in 1.."javanese cooking".len() {
        assert_eq!(library.find(&"javanese cooking"[..end]), ["Javanese cooking"], "{end}");
    }
}

#[test]
fn any_script_is_found_whatever_the_case_and_accents() {
    let library = Library::of(&[
        ("zh", "代码审查助手"),
        ("ja", "日本語のテキストを翻訳する"),
        ("ko", "코드를 검토해 주세요"),
        ("ru", "Привет, мир"),
        ("de", "Straße cafe\u{301}"),
    ]);
    library.assert_finds(&[
        ("审查", &["zh"]),
        ("查", &["zh"]),
        ("请帮我审查代码", &["zh"]),
        ("\"代码审\"", &["zh"]),
        ("查审", &[]),
        ("テキスト", &["ja"]),
        ("翻訳", &["ja"]),
        ("코드 검토", &["ko"]),
        ("ПРИВЕТ", &["ru"]),
        ("првиет", &["ru"]),
        ("strasse CAFÉ", &["de"]),
    ]);
}

#[test]
fn a_prompt_scores_the_same_wherever_it_stands_in_a_large_library() {
    let prompts: Vec<(&str, &str)> = (0..1_500).map(|n| ("Same", if n % 7 == 3 { "x" } else { "walrus" })).collect();
    let hits = Library::of(&prompts).ranking("walrus").hits;
    assert_eq!(hits.iter().map(|hit| hit.place).collect::<Vec<_>>(), Vec::from_iter((0..1_500).filter(|n| n % 7 != 3)));
    assert!(hits.iter().all(|hit| hit.rank == hits[0].rank));
}
