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

#[tokio::test]
async fn the_longest_texts_are_saved_in_any_script_and_a_longer_one_is_told_so() {
    let shelf = crate::includes::Shelf::new().await;
    let longest = "ж".repeat(domain::limits::BODY_BYTES / 2);
    let form = |body: &str| {
        let texts =
            [("title_en", "Long"), ("title_pl", "Długi"), ("markdown_body_en", body), ("markdown_body_pl", body)];
        let start = Params::default().with("org", "acme").with("form[collection_id]", "all");
        texts.iter().fold(start, |form, (name, text)| form.with(&format!("form[{name}]"), text)).encode()
    };
    assert_eq!(shelf.admin.call("admin/editor/save", &form(&longest)).await.status, 200);
    assert_eq!(shelf.admin.submit("/prompts/admin", "admin/editor/save", &form(&longest)).await.status, 303);
    assert!(shelf.stored("long").await == longest);
    let preview = Params::default().with("org", "acme").with("source", &longest).encode();
    assert_eq!(shelf.member.call("library/preview", &preview).await.status, 200);
    for too_long in [format!("{longest}ж"), longest.repeat(4)] {
        let refusal = shelf.admin.call("admin/editor/save", &form(&too_long)).await.json();
        assert!(refusal["is_outdated"] == false && refusal["message"].as_str().unwrap().contains("MiB"), "{refusal}");
    }
}
