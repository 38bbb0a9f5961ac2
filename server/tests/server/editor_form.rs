//! The editor's form, as a browser sends it.

use areas::writing::PromptForm;
use domain::link::Params;
use proptest::{prelude::*, test_runner::RngSeed};

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

    #[test]
    fn any_text_and_any_number_of_variables_are_read_as_typed(text in r"(\[|\]|%5B|%|&|=|\+| |\n|ż|a|0){0,12}", count in 0..13_usize) {
        let mut sent = Params::default().with("form[markdown_body_en]", &text).with("form[note]", "n");
        for index in 0..count {
            sent = sent.with(&format!("form[variables][{index}][name]"), &format!("{index}{text}"));
        }
        let form = PromptForm::sent(&sent.encode()).unwrap();
        prop_assert_eq!(&form.markdown_body_en, &text);
        let names: Vec<String> = form.variables.into_iter().map(|variable| variable.name).collect();
        prop_assert_eq!(names, (0..count).map(|index| format!("{index}{text}")).collect::<Vec<_>>());
    }
}
