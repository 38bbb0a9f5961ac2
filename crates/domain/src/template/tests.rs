use proptest::{prelude::*, test_runner::RngSeed};

use super::*;

fn filled(text: &str, values: &[(&str, &str)], missing: Missing) -> Result<Filled> {
    fill(text, &[], &values.iter().map(|(name, value)| ((*name).into(), (*value).into())).collect(), missing)
}

#[test]
fn every_form_is_filled_also_inside_code() {
    let text = "{{a}} {{ a }} ${a} ${a:x} ${input:a} ${input:a:hint} `{{żółć 2}}` ${हिन्दी} ${{a}} {{{a}}}";
    let values = [("a", "1"), ("żółć 2", "2"), ("हिन्दी", "3")];
    assert_eq!(filled(text, &values, Missing::Error).unwrap().text, "1 1 1 1 1 1 `2` 3 $1 {1}");
}

#[test]
fn everything_else_is_plain_text() {
    let plain = r#"{{ "a": 1 }} {{#each x}} ${{ secrets.KEY }} ${{ a }} ${user.email} ${PORT:-80} ${a:=b} ${a:?b} ${a:+b} ${#a}
        {{}} ${} ${ a } {a} {{a} {{a
        }} ${a"#;
    assert_eq!(variables(plain, &[]), []);
}

#[test]
fn values_go_in_exactly_and_once() {
    let values = [("a", r"<b> $1 \n {{b}} ${b}"), ("b", "")];
    assert_eq!(filled("{{a}}|${b:default}", &values, Missing::Keep).unwrap().text, r"<b> $1 \n {{b}} ${b}|");
}

#[test]
fn a_variable_with_no_value_takes_its_default_or_follows_the_mode() {
    let text = "${a} ${a:one} ${a:two} {{ b }} ${input:b:hint}";
    let kept = filled(text, &[], Missing::Keep).unwrap();
    assert_eq!((kept.text.as_str(), kept.missing), ("one one two {{ b }} ${input:b:hint}", vec!["b".to_owned()]));
    assert_eq!(filled(text, &[], Missing::Empty).unwrap().text, "one one two  ");
    assert_eq!(filled(text, &[], Missing::Error).unwrap_err().to_string(), "variables: Give a value for: b.");
    assert_eq!(variables(text, &[])[1].setting.description, "hint");
}

#[test]
fn an_ignored_variable_stays_as_written() {
    let settings = [Setting { name: "HOME".into(), kind: Kind::Ignored, ..Setting::default() }];
    let values = [("HOME".to_owned(), "x".to_owned())].into();
    assert_eq!(fill("${HOME:a}", &settings, &values, Missing::Error).unwrap().text, "${HOME:a}");
}

/// With a quadratic scan, each of these would run for hours.
#[test]
fn a_mebibyte_of_openings_comes_through() {
    for piece in ["{{", "${", "${a:", "{{a "] {
        let text = piece.repeat((1 << 20) / piece.len());
        assert_eq!(filled(&text, &[], Missing::Error).unwrap().text, text);
    }
    assert!(filled(&"{{a}}".repeat(1000), &[("a", &"x".repeat(20_000))], Missing::Keep).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

    #[test]
    fn with_no_values_and_no_defaults_any_text_comes_through(text in r"(\{|\}|\$|\{\{|\}\}|a|ż| |\.|\n){0,40}") {
        prop_assert_eq!(filled(&text, &[], Missing::Keep).unwrap().text, text);
    }

    #[test]
    fn slots_never_overlap(text in r"(\{|\}|\$|\{\{|\}\}|a|:|input| ){0,40}") {
        let ranges: Vec<_> = scan::slots(&text).map(|slot| slot.range).collect();
        prop_assert!(ranges.windows(2).all(|pair| pair[0].end <= pair[1].start));
    }

    #[test]
    fn any_value_lands_between_its_neighbours(before in "[^{$]{0,9}", value in ".{0,20}", after in "[^{$]{0,9}") {
        let text = filled(&format!("{before}{{{{v}}}}{after}"), &[("v", &value)], Missing::Error).unwrap().text;
        prop_assert_eq!(text, format!("{before}{value}{after}"));
    }
}
