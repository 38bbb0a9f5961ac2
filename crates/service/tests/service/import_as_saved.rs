//! Files as people and other tools really save them.

use domain::{
    PromptKind,
    template::{self, Missing},
};
use encoding_rs::{BIG5, EUC_KR, GBK, ISO_8859_2, KOI8_U, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use service::{
    library::Prompt,
    transfer::import::{Column, Options},
};
use testkit::World;

use crate::{
    import::{import, read, read_in, xlsx_with},
    import_again::run,
    named,
};

async fn imported(name: &str, text: &str) -> Prompt {
    let world = World::new().await;
    let lines = run(&world, name, text, true).await;
    let slug = name.split('.').next().unwrap();
    world.admin("acme").await.latest_prompt(&named(slug)).await.unwrap_or_else(|_| panic!("{lines:#?}"))
}

fn filled(prompt: &Prompt, values: &[(&str, &str)]) -> template::Filled {
    let values = values.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
    template::fill(&prompt.texts.en.body, &prompt.syntax(), &values, Missing::Keep).unwrap()
}

#[tokio::test]
async fn a_file_in_a_code_page_is_refused_with_samples_and_read_once_its_encoding_is_named() {
    let world = World::new().await;
    for (encoding, word) in [
        (WINDOWS_1250, "Gęś"),
        (ISO_8859_2, "Śląsk"),
        (WINDOWS_1252, "Café"),
        (WINDOWS_1251, "Да"),
        (KOI8_U, "Привіт"),
        (GBK, "你好"),
        (BIG5, "謝謝"),
        (SHIFT_JIS, "表示"),
        (EUC_KR, "안녕"),
    ] {
        let table = encoding.encode(&format!("title,prompt\n{word},x\n")).0.into_owned();
        let (report, lines) = import(&world, "acme", &[("a.csv", &table)], &Options::default()).await;
        let reason = lines[0].reason.to_string();
        assert!(
            !report.is_saved && ["not UTF-8", "--encoding"].iter().all(|words| reason.contains(words)),
            "{lines:?}"
        );
        let sample = report.encoding_samples.iter().find(|sample| sample.encoding == encoding.name());
        assert!(sample.is_some_and(|sample| sample.text.starts_with(word)), "{:?}", report.encoding_samples);

        let marked = format!("\u{feff}title,prompt\n{word},y\n");
        let files = [("a.csv", &table[..]), ("b.csv", marked.as_bytes())];
        let expected = ["x", "y"].map(|body| format!("Imported//{word}|||draft|{body}"));
        assert_eq!(read_in(&world, &files, Some(encoding.name())).await.0, expected);
    }
}

#[tokio::test]
async fn tables_that_stand_side_by_side_are_refused_by_their_repeated_headers() {
    let world = World::new().await;
    let mapping = vec![("Topic".to_owned(), Some(Column::Title))];
    for (header, mapping) in [("Title", Vec::new()), ("Topic", mapping)] {
        let table = format!("{header},Prompt,,{header},Prompt\nTea,Brew it,,Jam,Spread it\n");
        let options = Options { mapping, ..Options::default() };
        let (report, lines) = import(&world, "acme", &[("a.csv", table.as_bytes())], &options).await;
        assert!(!report.is_saved && lines[0].reason.to_string().contains(&format!("{header}, Prompt")), "{lines:?}");
    }
}

#[tokio::test]
async fn a_sheet_may_lack_titles_and_a_merged_cell_counts_in_each_of_its_rows() {
    let world = World::new().await;
    let rows: [&[&str]; 4] = [&["Category", "Prompt"], &["Food", "Brew tea"], &["", "Make jam"], &["", "Walk"]];
    let sheet = xlsx_with(&rows, r#"<mergeCells><mergeCell ref="B2:B3"/></mergeCells>"#);
    let (prompts, report) = read(&world, &[("a.xlsx", &sheet)]).await;
    assert_eq!(
        prompts,
        ["Food//Brew tea|||draft|Brew tea", "Food//Make jam|||draft|Make jam", "Imported//Walk|||draft|Walk"]
    );
    assert!(report.notes.iter().any(|note| note.to_string().contains("opening words")));
}

#[tokio::test]
async fn a_notion_relation_gives_its_name() {
    let world = World::new().await;
    let id = "0123456789abcdef0123456789abcdef";
    for relation in [
        format!("Home/Hot%20food%20{id}.md"),
        format!("Hot food (https://www.notion.so/Hot-food-{id}?pvs=21)"),
        format!("Hot food (../Home/Hot%20food%20{id}.md)"),
    ] {
        let table = format!("Name,Category\nSoup,{relation}\n");
        let page = format!("# Soup\n\nCategory: {relation}\n\nBoil it.\n");
        let [table_path, page_path] = [format!("Prompts {id}.csv"), format!("Prompts {id}/Soup {id}.md")];
        let prompts = read(&world, &[(&table_path, table.as_bytes()), (&page_path, page.as_bytes())]).await.0;
        assert!(prompts.len() == 1 && prompts[0].starts_with("Hot food//Soup|"), "{relation}: {prompts:?}");
    }
}

#[tokio::test]
async fn dotprompt_and_prompty_keep_their_defaults_settings_and_roles() {
    let head = "---\nconfig:\n  temperature: 0.4\ninput:\n  default:\n    dish: soup\n---\n";
    let plain = imported("cook.prompt", &format!("{head}Cook {{{{dish}}}}.")).await;
    assert_eq!(
        (filled(&plain, &[]).text.as_str(), filled(&plain, &[("dish", "rice")]).text.as_str()),
        ("Cook soup.", "Cook rice.")
    );
    assert_eq!(plain.config.value().unwrap(), serde_json::json!({ "temperature": 0.4 }));

    let roles = imported(
        "cook.prompt",
        &format!("{head}{{{{role \"system\"}}}}\nBe brief.\n{{{{role \"user\"}}}}\nCook {{{{dish}}}}."),
    )
    .await;
    let prompty =
        "---\ninputs:\n  dish:\n    type: string\n    default: soup\n---\nsystem:\nBe brief.\n\nuser:\nCook {{dish}}.";
    for chat in [roles, imported("cook.prompty", prompty).await] {
        let messages = serde_json::json!([{ "role": "system", "content": "Be brief." }, { "role": "user", "content": "Cook soup." }]);
        assert_eq!((chat.details.kind, serde_json::json!(filled(&chat, &[]).messages)), (PromptKind::Chat, messages));
    }
}

#[tokio::test]
async fn a_dotted_name_is_filled_when_it_has_a_value_and_is_otherwise_text() {
    let prompt = imported("call.md", "Call {{ guest.name }} about {{topic}}.").await;
    assert_eq!(filled(&prompt, &[("guest.name", "Ola"), ("topic", "tea")]).text, "Call Ola about tea.");
    let unfilled = filled(&prompt, &[]);
    assert_eq!(
        (unfilled.text.as_str(), unfilled.missing),
        ("Call {{ guest.name }} about {{topic}}.", vec!["topic".to_owned()])
    );
}

#[tokio::test]
async fn the_one_unknown_column_of_words_beside_the_prompts_is_asked_about() {
    let world = World::new().await;
    for (cell, mapping, is_saved) in [("Tea", None, false), ("1", None, true), ("Tea", Some(None), true)] {
        let table = format!("Day,Prompt\n{cell},Brew it\n");
        let options = Options {
            mapping: mapping.map(|column| ("Day".to_owned(), column)).into_iter().collect(),
            ..Options::default()
        };
        let (report, lines) = import(&world, "acme", &[("a.csv", table.as_bytes())], &options).await;
        assert_eq!((report.is_saved, lines[0].reason.to_string().contains("“Day”")), (is_saved, !is_saved));
    }
}

#[tokio::test]
async fn a_second_table_is_refused_beside_the_first_and_read_by_its_own_header_below_it() {
    let world = World::new().await;
    let beside = b"Title,Prompt,,Name,Text\nTea,Brew it,,Jam,Spread it\n";
    let (report, lines) = import(&world, "acme", &[("a.csv", beside)], &Options::default()).await;
    assert!(!report.is_saved && lines[0].reason.to_string().contains("Name, Text"), "{lines:?}");
    let below = b"Title,Prompt\nTea,Brew it\n\nPrompt,Title\nSpread it,Jam\n";
    assert_eq!(
        read(&world, &[("a.csv", below)]).await.0,
        ["Imported//Tea|||draft|Brew it", "Imported//Jam|||draft|Spread it"]
    );
}
