use proptest::{prelude::*, test_runner::RngSeed};

use super::*;

fn filled(text: &str, values: &[(&str, &str)], missing: Missing) -> Result<Filled> {
    fill(
        text,
        &Syntax::default(),
        &values.iter().map(|(name, value)| ((*name).into(), (*value).into())).collect(),
        missing,
    )
}

#[test]
fn every_form_is_filled_also_inside_code() {
    let text = "{{a}} {{ a }} ${a} ${a:x} ${input:a} ${input:a:hint} `{{żółć 2}}` ${हिन्दी} ${{a}} {{{a}}}";
    let values = [("a", "1"), ("żółć 2", "2"), ("हिन्दी", "3")];
    assert_eq!(filled(text, &values, Missing::Error).unwrap().text, "1 1 1 1 1 1 `2` 3 $1 {1}");
}

#[test]
fn each_input_is_a_variable_of_its_own_whatever_follows_its_name() {
    let text = "${input:a} ${input:b:x|y} ${input:c|docs/spikes} ${input:d|at 9:30} ${input:e|}";
    let names: Vec<String> = variables(text, &Syntax::default()).into_iter().map(|one| one.setting.name).collect();
    assert_eq!(names, ["a", "b", "c", "d", "e"]);
    let values = [("a", "1"), ("b", "2"), ("e", "3")];
    assert_eq!(filled(text, &values, Missing::Error).unwrap().text, "1 2 docs/spikes at 9:30 3");
}

#[test]
fn a_slash_or_an_apostrophe_may_join_the_words_of_a_name() {
    let text = "{{tone/style}} ${product/service} ${Low/Mid/High:Mid} ${client's name} {{it’s}}";
    let names: Vec<String> = variables(text, &Syntax::default()).into_iter().map(|found| found.setting.name).collect();
    assert_eq!(names, ["tone/style", "product/service", "Low/Mid/High", "client's name", "it’s"]);
    let others = "${file/old/new} ${PATH/a} ${my_var/x} ${a//b} ${width/2} ${a / b} {{/each}} {{a/}} {{'a'}}";
    assert_eq!(variables(others, &Syntax::default()), []);
}

#[test]
fn everything_else_is_plain_text() {
    let plain = r#"{{ "a": 1 }} {{#each x}} ${{ secrets.KEY }} ${{ a }} ${user.email} ${PORT:-80} ${a:=b} ${a:?b} ${a:+b} ${#a}
        {{}} ${} ${ a } {a} {{a} {{a
        }} ${a"#;
    assert_eq!(variables(plain, &Syntax::default()), []);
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
    assert_eq!(variables(text, &Syntax::default())[1].setting.description, "hint");
}

#[test]
fn an_ignored_variable_stays_as_written() {
    let settings = Syntax::from(vec![Setting { name: "HOME".into(), kind: Kind::Ignored, ..Setting::default() }]);
    let values = [("HOME".to_owned(), "x".to_owned())].into();
    assert_eq!(fill("${HOME:a}", &settings, &values, Missing::Error).unwrap().text, "${HOME:a}");
}

#[test]
fn arguments_are_filled_if_given_and_are_never_missing() {
    let hinted = Syntax { argument_hint: Some("[a] [b]".into()), ..Syntax::default() };
    let text = "$1, $2. $ARGUMENTS! ${x:$1}";
    let values = [("1".to_owned(), "$2".to_owned()), ("ARGUMENTS".to_owned(), "all".to_owned())].into();
    for missing in [Missing::Keep, Missing::Empty, Missing::Error] {
        assert_eq!(fill(text, &hinted, &values, missing).unwrap().text, "$2, $2. all! $1");
        let unfilled = fill(text, &hinted, &BTreeMap::new(), missing).unwrap();
        assert_eq!((unfilled.text.as_str(), unfilled.missing), ("$1, $2. $ARGUMENTS! $1", vec![]));
        assert_eq!(fill(text, &Syntax::default(), &values, missing).unwrap().text, "$1, $2. all! $1");
    }
    assert_eq!(variables(text, &hinted)[0].setting.description, "[a] [b]");
    assert_eq!(variables(r"$10 $1.50 $1,000 $1k \$1 $$1 $ARGUMENTS_2 $ARGUMENTS[0] $ $", &hinted), []);
}

#[test]
fn where_only_declared_variables_count_the_rest_is_text_even_with_a_value() {
    let settings = vec![Setting { name: "team".into(), ..Setting::default() }];
    let syntax = Syntax { is_chat: false, settings, only_declared: true, argument_hint: None };
    let values = ["team", "a", "ARGUMENTS"].map(|name| (name.to_owned(), "x".to_owned())).into();
    let filled = fill("{{team}} {{a}} ${b:1} {{c}} $ARGUMENTS", &syntax, &values, Missing::Error).unwrap();
    assert_eq!(filled.text, "x {{a}} ${b:1} {{c}} $ARGUMENTS");
}

#[test]
fn other_programs_forms_are_not_variables_and_stay_as_written() {
    let shell =
        "${SHA::8} ${WORD:0:3} ${word:0:3} ${NAME:2} ${NAME:4:2} ${s:$i:1} ${s:i:1} ${s:0:-1} ${s:(-3)} ${s::$n}";
    let editor = "${env:PATH} ${env:ProgramFiles} ${env:http_proxy} ${workspaceFolder} ${workspaceFolder:web} ${file} \
        ${selection} ${config:files.eol} ${command:askForName} ${command:python.interpreterPath}";
    let handlebars =
        "{{#each rows}}{{this}} {{{html}}} {{{ html }}} {{lookup a b}} {{log a}}{{else}}{{else if a}}{{/each}}";
    let others =
        r#"{{range .Items}}{{- else -}}{{end}} {{ due | date }} {{due|date:"Y"}} {{ a | upper }} {{a|default("b")}}"#;
    for text in [shell, editor, handlebars, others] {
        assert_eq!(variables(text, &Syntax::default()), [], "{text}");
        for missing in [Missing::Keep, Missing::Empty, Missing::Error] {
            assert_eq!(filled(text, &[("other", "x")], missing).unwrap().text, text);
        }
    }
}

#[test]
fn defaults_and_names_that_only_resemble_those_are_still_ours() {
    let defaults = "${count:5} ${aspect_ratio:16:9} ${env:staging} ${env:Production} ${PORT:8080} ${at:09:30} \
        ${price:$200-$600} ${config:app.yaml} ${command:ls} ${file:a.txt}";
    let expected = "5 16:9 staging Production 8080 09:30 $200-$600 app.yaml ls a.txt";
    assert_eq!(filled(defaults, &[], Missing::Error).unwrap().text, expected);
    let names = filled(r#"{{start}} {{end}} {{log file}} {{file}} {"a":{{b}}}"#, &[], Missing::Keep).unwrap().missing;
    assert_eq!(names, ["start", "end", "log file", "file", "b"]);
    let described =
        Syntax::from(vec![Setting { name: "file".into(), description: "Which one".into(), ..Setting::default() }]);
    assert_eq!(variables("${file}", &described).len(), 1);
}

#[test]
fn a_value_under_the_very_name_still_fills_another_programs_form() {
    let text = "${SHA::8} ${env:PATH} ${file} {{else}} {{{a}}}";
    let values = [("SHA", "1"), ("env", "2"), ("file", "3"), ("else", "4"), ("a", "5")];
    assert_eq!(filled(text, &values, Missing::Error).unwrap().text, "1 2 3 4 {5}");
    let names = values.map(|(name, _)| name);
    assert_eq!(fillable_among(&names.into_iter().chain(["b"]).collect(), text, &Syntax::default()), names.into());
    assert_eq!(filled("${env:PATH} ${env}", &[], Missing::Empty).unwrap().text, "${env:PATH} ");
}

#[test]
fn open_webuis_types_give_kinds_choices_defaults_and_hints() {
    let text = r#"{{size}} {{size | select:options=["S", "M: 12\"", 3]:default="S"}} {{why | textarea:placeholder="Say: why":required}}
        {{ n | number:min=1:default=2 }} {{ok | type=checkbox:label="Agreed"}} {{due | date}}"#;
    let told = |Variable { setting, default, is_required, .. }: Variable| {
        format!(
            "{} {} {:?} {default:?} {:?} {is_required}",
            setting.name, setting.kind, setting.choices, setting.description
        )
    };
    assert_eq!(
        variables(text, &Syntax::default()).into_iter().map(told).collect::<Vec<_>>(),
        [
            r#"size choice ["S", "M: 12\"", "3"] Some("S") "" false"#,
            r#"why multiline [] None "Say: why" true"#,
            r#"n line [] Some("2") "" false"#,
            r#"ok choice ["true", "false"] None "Agreed" false"#,
            r#"due line [] None "" false"#,
        ]
    );
    let text = filled(text, &[("why", "so")], Missing::Empty).unwrap().text;
    assert_eq!(text.split_whitespace().collect::<Vec<_>>(), ["S", "S", "so", "2"]);
}

#[test]
fn a_value_outside_the_choices_is_put_in_and_reported_or_if_asked_refused() {
    let settings = Syntax::from(vec![Setting {
        name: "a".into(),
        kind: Kind::Choice,
        choices: vec!["x".into()],
        ..Setting::default()
    }]);
    for (value, is_invalid) in [("x", false), ("usual", false), ("X", true)] {
        let values = [("a".to_owned(), value.to_owned())].into();
        let filled = fill("${a:usual}", &settings, &values, Missing::Keep).unwrap();
        assert_eq!((filled.text.as_str(), filled.invalid.len()), (value, usize::from(is_invalid)));
        assert_eq!(fill("${a:usual}", &settings, &values, Missing::Error).is_err(), is_invalid);
    }
}

/// With a quadratic scan, each of these would run for hours.
#[test]
fn a_mebibyte_of_openings_comes_through() {
    for piece in ["{{", "${", "${a:", "{{a ", "{{a|", "{{- "] {
        let text = piece.repeat((1 << 20) / piece.len());
        assert_eq!(filled(&text, &[], Missing::Error).unwrap().text, text);
    }
    assert!(filled(&"{{a}}".repeat(1000), &[("a", &"x".repeat(20_000))], Missing::Keep).is_err());
}

#[test]
fn our_variables_are_marked_as_written_or_as_filled() {
    let settings = Syntax::from(vec![Setting { name: "HOME".into(), kind: Kind::Ignored, ..Setting::default() }]);
    let values = [("a".to_owned(), "1".to_owned()), ("b".to_owned(), String::new())].into();
    let shown = |text: &str, values| -> String {
        let pieces = marked(text, &settings, values).unwrap().into_iter();
        pieces.map(|(piece, is_use)| if is_use { format!("«{piece}»") } else { piece }).collect()
    };
    let text = "{{a}}${b} ${c:x} {{d}} ${HOME} ${file}";
    assert_eq!(shown(text, None), "«{{a}}»«${b}» «${c:x}» «{{d}}» ${HOME} ${file}");
    assert_eq!(shown(text, Some(&values)), "«1» «x» «{{d}}» ${HOME} ${file}");
    for values in [None, Some(&values)] {
        assert_eq!(shown(&"{{a}} ".repeat(1_500), values).matches('«').count(), 1_000);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

    #[test]
    fn with_no_values_and_no_defaults_any_text_comes_through(text in r"(\{|\}|\$|\{\{|\}\}|a|ż| |\.|\n){0,40}") {
        prop_assert_eq!(filled(&text, &[], Missing::Keep).unwrap().text, text);
    }

    #[test]
    fn marked_pieces_join_to_the_text_or_to_the_filled_text(
        text in r"(\{\{a\}\}|\$\{b:ż\}|\$\{file\}|\{|\}|\$|\{\{|\}\}|a|:|ż| |\n){0,30}",
        values in prop::collection::btree_map("a|b|file", "(ż|\\{\\{a\\}\\}){0,2}", 0..3),
    ) {
        let filled = fill(&text, &Syntax::default(), &values, Missing::Keep).unwrap().text;
        for (values, expected) in [(None, &text), (Some(&values), &filled)] {
            let pieces = marked(&text, &Syntax::default(), values).unwrap();
            prop_assert!(pieces.iter().all(|(piece, _)| !piece.is_empty()));
            prop_assert_eq!(&pieces.into_iter().map(|(piece, _)| piece).collect::<String>(), expected);
        }
    }

    #[test]
    fn slots_never_overlap(text in r"(\{|\}|\$|\{\{|\}\}|a|1|ARGUMENTS|:|input|\|text| ){0,40}") {
        let ranges: Vec<_> = scan::slots(&text, Some("")).map(|slot| slot.range).collect();
        prop_assert!(ranges.windows(2).all(|pair| pair[0].end <= pair[1].start));
    }

    #[test]
    fn any_value_lands_between_its_neighbours(before in "[^{$]{0,9}", value in ".{0,20}", after in "[^{$]{0,9}") {
        let text = filled(&format!("{before}{{{{v}}}}{after}"), &[("v", &value)], Missing::Error).unwrap().text;
        prop_assert_eq!(text, format!("{before}{value}{after}"));
    }
}
