use proptest::{prelude::*, test_runner::RngSeed};
use serde_json::json;

use super::*;

fn field(line: &str) -> Field {
    // Once in a valid block, and once beside a line that YAML refuses.
    let [alone, beside] =
        ["", "globs2: **/*\n"].map(|other| fields(&format!("{other}{line}\n")).unwrap().pop().unwrap());
    assert_eq!(alone.text(), beside.text(), "{line}");
    alone
}

#[test]
fn a_text_is_what_its_author_wrote() {
    for text in [
        "Rule #4 of the guide",
        "Use when: a release is tagged",
        "1.10",
        "007",
        "no",
        "null",
        "2026-01-02",
        "[WIP] Draft",
        "[Draft]",
        "{{date}}",
        "*Important* note",
        "@team",
        "`code` first",
        "#1 rule",
        "100% sure",
        r#""Quoted" and more"#,
        "C# & F#",
        "> 5 items",
        "Ends with a colon:",
    ] {
        assert_eq!(field(&format!("title: {text}")).text(), text);
    }
    for (written, text) in [
        (r#" "a\tb: \"c\"" # why"#, "a\tb: \"c\""),
        (" 'it''s'", "it's"),
        (" 'it's'", "it's"),
        (r#" "say "hi" now""#, r#"say "hi" now"#),
        (" >-\n  one\n  two", "one two"),
        (" |\n  one # 1\n  two: 2", "one # 1\ntwo: 2\n"),
        (" one\n  two #2", "one two #2"),
        ("\n  below", "below"),
        ("tight", "tight"),
        ("", ""),
    ] {
        assert_eq!(field(&format!("description:{written}")).text(), text);
    }
}

#[test]
fn globs_are_read_however_they_are_listed() {
    for written in [
        "**/*.{ts,tsx}, src/[id]/*",
        "**/*.{ts,tsx},src/[id]/* # both",
        r#""**/*.{ts,tsx}, src/[id]/*""#,
        r#""**/*.{ts,tsx}", "src/[id]/*""#,
        r#"["**/*.{ts,tsx}", 'src/[id]/*'] # both"#,
        "[**/*.{ts,tsx}, src/[id]/*]",
        "[\n  \"**/*.{ts,tsx}\",\n  \"src/[id]/*\",\n]",
        "\n  - **/*.{ts,tsx}\n  # a comment\n  - \"src/[id]/*\"",
        "\n- '**/*.{ts,tsx}'\n- src/[id]/*",
    ] {
        assert_eq!(field(&format!("globs: {written}")).globs(), ["**/*.{ts,tsx}", "src/[id]/*"], "{written}");
    }
    for none in ["", "null", "[]", "\"\""] {
        assert_eq!(field(&format!("globs: {none}")).globs(), [""; 0]);
    }
    assert_eq!(field("globs: [Mm]akefile").globs(), ["[Mm]akefile"]);
}

#[test]
fn kept_keys_are_valid_yaml_in_their_order_and_mean_what_was_written() {
    let source = "z: 1.10\nargument-hint: [a]\ncolor: #f00\n# why\ntools: [a, b]\nup: [[Home]]\nmeta:\n  on: true\nx: *.ts\nz2: 3";
    let stored = checked(source).unwrap();
    let expected = json!({ "z": "1.10", "argument-hint": "[a]", "color": "#f00", "tools": ["a", "b"], "up": "[[Home]]",
        "meta": { "on": true }, "x": "*.ts", "z2": 3 });
    assert_eq!(Value::Object(to_object(&stored)).to_string(), expected.to_string());
    assert_eq!(yaml::parse(&stored).unwrap()["argument-hint"], "[a]");
    assert_eq!(to_object(&checked("a: &shared {x: 1}\nb: *shared").unwrap())["b"], json!({ "x": 1 }));
    assert!(checked("no key here").is_err());
}

#[test]
fn front_matter_never_ends_up_in_the_body() {
    for top in [
        "---\ntitle: A\n---\n",
        "\n\n--- \ntitle: A\n...\n",
        "---\n$schema: x\nDate when it was made: today\n标签: y\ntitle: A\n----\n",
        "---\n# a comment\n  title: A\n  tags: x\n---\n",
        "---\n{\"title\": \"A\"}\n---\n",
        "---\ntitle: B\ntitle: A\n---\n",
        "+++\ntitle = 'A'\ndate = 2026-01-02\n+++\n",
        "---\ndescription:\nglobs:\n---\n---\ntitle: A\n---\n",
        "---\ntitle: A\nglobs: *\n\n",
        "title: A\nglobs: *\n---\n",
        "---\ndescription: Use it. <example>\nContext: x\nuser: y\n</example>\n\nMore.\nuser: z\ntitle: A\n---\n",
    ] {
        let body = "# Heading\nText.\n\n---\nMore: text.\n";
        let document = Document::parse(&format!("{top}{body}")).unwrap();
        assert_eq!((document.get("title").map(Field::text), document.body.as_str()), (Some("A".into()), body), "{top}");
        assert!(document.get("user").is_none());
    }
}

#[test]
fn a_text_that_only_looks_like_it_is_all_body() {
    for text in [
        "---\nJust a rule\n---\nText",
        "---\n# A heading\n---\nText",
        "---\nNote: read this first.\n\nA paragraph.\nAnd more of it.\n---\nText",
        "---\nYou are an expert in these things: all.\n---\nText",
        "title: a setext heading\n---\nText",
        "Text\n---\ntitle: A\n---\n",
    ] {
        assert_eq!(Document::parse(text).unwrap().body, text);
    }
}

#[test]
fn a_key_in_a_mended_block_stays_the_same_key() {
    for (line, key, value) in [
        ("title::", "title", ":"),
        ("name:a: b", "name", "a: b"),
        (r#""a\": b": c"#, "a\": b", "c"),
        (r#""a\\": b"#, "a\\", "b"),
    ] {
        let stored = checked(&format!("x: *\n{line}")).unwrap();
        assert_eq!(Value::Object(to_object(&stored)), json!({ "x": "*", key: value }), "{line}");
        assert_eq!(checked(&stored).unwrap(), stored);
    }
}

#[test]
fn mending_never_takes_it_past_a_limit() {
    let many_keys: String = (0..11_000).map(|number| format!("k{number}:\n")).collect();
    let keys = [40, 190].map(|length| "\u{3}".repeat(length));
    let long_keys = keys.iter().flat_map(|key| [format!("{key}: a"), format!("a: \"b\"\n{key}: c")]);
    for source in long_keys.chain([format!("a: *\n{many_keys}"), format!("a: 1\n? {}\n: b", "k".repeat(1_100))]) {
        let is_sound = |stored: String| !to_object(&stored).is_empty() && checked(&stored) == Ok(stored);
        assert!(checked(&source).ok().is_none_or(is_sound), "{source:.50}");
    }
}

/// With a quadratic scan, each of these would run for a minute or so.
#[test]
fn the_longest_lists_and_blocks_come_through() {
    let list = format!("[{}{}]", " ".repeat(120_000), "a\"".repeat(60_000));
    assert_eq!(fields(&format!("globs: {list}")).unwrap()[0].items().unwrap().len(), 1);
    let block = |letter: char| {
        let keys: String = (0..30_000).map(|number| format!("{letter}{number}:\n")).collect();
        format!("---\nglobs: *\n{keys}---\n")
    };
    assert_eq!(Document::parse(&(block('a') + &block('b'))).unwrap().fields.len(), 60_001);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(15), cases: 1_000, ..ProptestConfig::default() })]

    #[test]
    fn whatever_is_typed_is_stored_as_valid_yaml_that_a_second_save_leaves_alone(
        rest in r##"(\nb: |\nargument-hint: |\n|\n  |\n- |---|: | #|#|\*|&a |\[|\]|\{|\}|"|'|\\|\||>|,|\t|\r|ż|\u{85}|1|a| ){0,14}"##
    ) {
        let stored = checked(&format!("a: {rest}")).unwrap();
        prop_assert!(yaml::parse(&stored).is_ok_and(|value| value.is_object()), "{}", stored);
        prop_assert_eq!(&checked(&stored).unwrap(), &stored);
        prop_assert_eq!(Document::parse(&format!("---\ntitle: t\n{stored}---\nbody")).unwrap().body, "body");
    }

    #[test]
    fn any_text_that_we_write_is_read_back(text in r##"(\PC|\n|\t|---|: | #|"|'|\u{feff}|\u{a0}|no|a| ){0,12}"##) {
        let line = yaml::entry("description", &json!(text));
        prop_assert_eq!(&yaml::parse(&line).unwrap()["description"], &json!(text));
        prop_assert_eq!(fields(&line).unwrap()[0].text(), text);
    }
}
