//! Other programs' files of prompts.

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251};
use service::transfer::import::{Options, Outcome};
use testkit::World;

use crate::{
    everything,
    import::{Files, import, read, read_in, zip},
    named,
};

#[tokio::test]
async fn only_a_heading_that_opens_the_text_is_its_title() {
    let world = World::new().await;
    for (body, title) in [
        ("# Own\ntext", "Own"),
        ("\n<!-- made by a tool -->\n### **Own** ##\ntext", "Own"),
        ("Own\n===\ntext", "Own"),
        ("Own\n=== \ntext", "Own"),
        ("Check it.\n\n# Output", "File name"),
        ("Check it.\n   \ntext", "File name"),
        ("Check it.\n\t\t\ntext", "File name"),
        ("Check it.\n== 1\ntext", "File name"),
        ("```sh\n# comment\n```\n# Later", "File name"),
        ("    # indented code\ntext", "File name"),
        ("#hashtag\ntext", "File name"),
    ] {
        let (prompts, _) = read(&world, &[("file-name.md", body.as_bytes())]).await;
        assert_eq!(prompts, [format!("Imported//{title}|||draft|{body}")]);
    }
}

#[tokio::test]
async fn a_value_that_we_cannot_use_is_kept_and_stops_nothing() {
    let world = World::new().await;
    let long = "word ".repeat(500);
    let note = format!(
        "---\ntitle: 1.10\nstatus: evergreen\ntags: [no, 007, issue #4]\nsort_order: first\ndescription: {long}\nprompt: x\nvariables: [a]\n---\nText"
    );
    let (prompts, report) = read(&world, &[("a.md", note.as_bytes())]).await;
    assert_eq!(prompts, ["Imported//1.10||no+007+issue #4|draft|Text"]);
    assert!(report.notes.iter().any(|note| note.to_string().contains("“evergreen” is not one of our statuses")));
    import(&world, "acme", &[("a.md", note.as_bytes())], &Options::default()).await;
    let prompt = everything(&world.admin("acme").await).await.remove(0);
    let kept = service::front_matter::to_object(&prompt.details.front_matter);
    assert_eq!(kept.keys().collect::<Vec<_>>(), ["status", "sort_order", "description", "prompt", "variables"]);
    assert_eq!(kept["description"], long.trim());
    assert_eq!(prompt.texts.en.description.chars().count(), 2_000);
}

/// Comparing each with all before it would take a billion steps.
#[tokio::test]
async fn a_rule_with_far_too_many_globs_is_refused() {
    let globs: String = (0..48_000).map(|number| format!("{number:x},")).collect();
    let rule = format!("---\nglobs: {globs}\n---\nText");
    let (_, lines) = import(&World::new().await, "acme", &[("a.mdc", rule.as_bytes())], &Options::default()).await;
    assert_eq!(lines[0].outcome, Outcome::Refused);
    assert!(lines[0].reason.to_string().contains("200"), "{}", lines[0].reason);
}

#[tokio::test]
async fn each_format_of_one_prompt_gives_its_text_and_keeps_its_other_keys() {
    let world = World::new().await;
    let files: Files = &[
        ("a.prompt", b"# Copyright\n\n---\nmodel: fast\ninput:\n  schema:\n    who?: string\n---\nGreet {{who}}."),
        ("b.prompt.yml", b"name: Bee\nmodel: fast\nmessages:\n  - role: system\n    content: |\n      Be brief.\n  - role: user\n    content: 'Hi {{who}}'\n"),
        ("c.prompty", b"---\r\nname: Sea\r\nmodel:\r\n  api: chat\r\n---\r\nsystem:\r\nBe brief."),
        ("d.toml", b"description = \"Dee\"\nmodel = 'fast'\nprompt = \"\"\"\nGreet {{args}}.\"\"\""),
        ("settings.toml", b"[tool]\nprompt = 'not a command'"),
    ];
    let (report, _) = import(&world, "acme", files, &Options::default()).await;
    assert_eq!(report.to_string(), "4 created, 0 updated, 1 skipped, 0 refused");
    let told = everything(&world.admin("acme").await).await.into_iter().map(|p| {
        assert!(p.details.front_matter.contains("model:"), "{p:?}");
        format!("{}|{}|{}|{}", p.slug, p.texts.en.title, p.texts.en.description, p.texts.en.body)
    });
    let expected = [
        "a|A||Greet {{who}}.",
        "b|Bee||system:\nBe brief.\n\n\nuser:\nHi {{who}}",
        "c|Sea||system:\nBe brief.",
        "d|D|Dee|Greet {{args}}.",
    ];
    assert_eq!(told.collect::<Vec<_>>(), expected);
}

#[tokio::test]
async fn json_is_read_as_pairs_by_keys_and_in_folders() {
    let world = World::new().await;
    for (json, place) in [
        (r#"[["Pack", "a b"]]"#, "Imported/"),
        (r#"{"zh-CN": [["Pack", "a b"]], "version": 2}"#, "Imported/"),
        (r#"{"pack": "a b"}"#, "Imported/"),
        (r#"{"prompts": {"pack": {"content": "a b"}}}"#, "Imported/"),
        (r#"{"17": {"title": "Pack", "text": "a b"}}"#, "Imported/"),
        (r#"{"data": {"items": [{"name": "Pack", "instructions": "a b", "status": "active"}]}}"#, "Imported/"),
        (r#"{"Trips": {"pack": "a b"}}"#, "Trips/"),
        (r#"{"Trips": [{"title": "Pack", "prompt": "a b"}]}"#, "Trips/"),
        (r#"{"folders": [{"name": "Trips", "prompts": [{"title": "Pack", "prompt": "a b"}]}]}"#, "Trips/"),
        (r#"[{"name": "Trips", "children": [{"name": "Far", "items": [["Pack", "a b"]]}]}]"#, "Trips/Far"),
        (
            r#"{"history": [{"name": "A chat", "prompt": "Be kind."}], "prompts": [{"name": "Pack", "content": "a b", "folderId": 2}],
                "folders": [{"id": 1, "name": "Trips"}, {"id": 2, "name": "Far", "parentId": 1}]}"#,
            "Trips/Far",
        ),
    ] {
        assert_eq!(
            read(&world, &[("a.json", json.as_bytes())]).await.0,
            [format!("{place}/Pack|||draft|a b")],
            "{json}"
        );
    }
}

#[tokio::test]
async fn another_programs_json_is_skipped_among_other_files_and_refused_alone() {
    let world = World::new().await;
    for json in [
        r#"{"name": "app", "version": "1.0.0", "description": "An app", "scripts": {"test": "run it all"}}"#,
        r#"{"mcpServers": {"x": {"command": "npx", "args": ["-y", "x"]}}}"#,
        r#"[{"id": 1}, 2]"#,
        r#"[{"question": "Why so?", "answer": "It is so."}]"#,
        "{\"question\": \"Why so?\"}\n{\"question\": \"Why not?\"}",
        r#"{"tools": {"git": {"linux": "apt install git"}}, "id": 1}"#,
        r#"{"name": 1, "prompt": 2, "slug": 3}"#,
    ] {
        let options = Options { dry_run: true, ..Options::default() };
        let alone = import(&world, "acme", &[("a.json", json.as_bytes())], &options).await.0;
        let beside = import(&world, "acme", &[("a.json", json.as_bytes()), ("b.md", b"x")], &options).await.0;
        assert_eq!(alone.to_string(), "0 created, 0 updated, 0 skipped, 1 refused", "{json}");
        assert_eq!(beside.to_string(), "1 created, 0 updated, 1 skipped, 0 refused", "{json}");
    }
}

#[tokio::test]
async fn different_names_that_give_one_slug_are_different_prompts_in_any_order_and_stay_so() {
    let world = World::new().await;
    for (org, names) in [("one", ["c", "C++", "C#"]), ("two", ["C#", "c", "C++"])] {
        world.add_org(org).await;
        let run = async |names: &[&str], word: &str| {
            let object: serde_json::Map<_, _> =
                names.iter().map(|name| (name.to_string(), format!("{word} {name}").into())).collect();
            let file = serde_json::to_vec(&object).unwrap();
            import(&world, org, &[("a.json", &file)], &Options::default()).await.0.to_string()
        };
        assert_eq!(run(&names, "Old").await, "3 created, 0 updated, 0 skipped, 0 refused");
        for name in names {
            assert_eq!(run(&[name], "New").await, "0 created, 1 updated, 0 skipped, 0 refused");
        }
        let prompts = everything(&world.admin(org).await).await;
        assert_eq!(
            prompts.iter().map(|p| p.texts.en.body.clone()).collect::<Vec<_>>(),
            names.map(|name| format!("New {name}"))
        );
    }
}

#[tokio::test]
async fn a_table_is_read_in_other_code_pages_and_under_other_languages_headers() {
    let world = World::new().await;
    for (encoding, header, title, body) in [
        (WINDOWS_1251, "Название,Промпт", "Привет", "Напиши короткий ответ на это письмо"),
        (GBK, "标题,提示词", "学校", "请为这封电子邮件写一个简短的回复，并且保持礼貌"),
        (BIG5, "title,prompt", "學校", "請為這封電子郵件寫一個簡短的回覆，並且保持禮貌"),
        (SHIFT_JIS, "タイトル,プロンプト", "返信", "このメールに短い返事を書いてください。表の能力"),
        (EUC_KR, "제목,프롬프트", "답장", "이 이메일에 짧은 답장을 작성해 주세요"),
    ] {
        let table = format!("{header}\n{title},{body}\n");
        assert_eq!(
            read_in(&world, &[("a.csv", &encoding.encode(&table).0)], Some(encoding.name())).await.0,
            [format!("Imported//{title}|||draft|{body}")]
        );
        let text = format!("# {title}\n\n{body}\n");
        assert_eq!(
            read_in(&world, &[("a.md", &encoding.encode(&text).0)], Some(encoding.name())).await.0,
            [format!("Imported//{title}|||draft|{text}")]
        );
    }
    for (header, status) in [
        ("Titel;Inhalt;Kategorie;Schlagwörter;Status", "Veröffentlicht"),
        ("Titre;Contenu;Catégorie;Mots-clés;Statut", "Publié"),
        ("Título;Contenido;Categoría;Etiquetas;Estado", "Publicado"),
    ] {
        let table = format!("{header}\nA;x;K;t;{status}\n");
        assert_eq!(read(&world, &[("a.csv", table.as_bytes())]).await.0, ["K//A||t|published|x"]);
    }
}

#[tokio::test]
async fn a_notion_export_is_the_same_as_a_folder_a_zip_and_a_zip_of_zips() {
    let world = World::new().await;
    let id = |digit: char| digit.to_string().repeat(32);
    let table = "\u{feff}Name,Tags,Notes,Prompt\r\nWrite: a plan,\"a, b\",\"one\r\n\r\ntwo\",\r\nShort,,,Be short.\r\nNo page,,,Only a row.\r\n";
    let files = [
        (format!("Team {}.md", id('0')), format!("# Team\n\n[Ideas](Team/Ideas%20{}.csv)\n", id('1'))),
        (format!("Team/Ideas {}.csv", id('1')), "Name,Tags\n".to_owned()),
        (format!("Team/Ideas {}_all.csv", id('1')), table.to_owned()),
        (format!("Team/Ideas/Short {}.md", id('2')), "# Short\n\nPrompt: Be short.\n".to_owned()),
        (
            format!("Team/Ideas/Write a plan {}.md", id('3')),
            "# Write: a plan\n\nTags: a, b\nNotes: one\n\ntwo\n\nRole: planner\n".to_owned(),
        ),
    ];
    let files: Vec<(String, &[u8])> =
        files.iter().map(|(path, text)| (format!("Export-1/{path}"), text.as_bytes())).collect();
    let files: Vec<(&str, &[u8])> = files.iter().map(|(path, text)| (path.as_str(), *text)).collect();
    let expected = [
        "Team/Ideas/Short|||draft|Be short.",
        "Team/Ideas/Write: a plan||a+b|draft|Role: planner\n",
        "Team/Ideas/No page|||draft|Only a row.",
    ];
    let part = zip(&files);
    let nested = zip(&[("Export-1-Part-1.zip", &part)]);
    for given in [&files[..], &[("a.zip", &part)], &[("b.zip", &nested)]] {
        assert_eq!(read(&world, given).await.0, expected);
    }

    import(&world, "acme", &files, &Options::default()).await;
    let renamed = format!("Team/Ideas/Shorter {}.md", id('2'));
    let (report, _) =
        import(&world, "acme", &[(&renamed, b"# Shorter\n\nTags: c\n\nBe brief.")], &Options::default()).await;
    assert_eq!(report.count(Outcome::Updated), 1);
    assert_eq!(world.admin("acme").await.latest_prompt(&named("short")).await.unwrap().texts.en.body, "Be brief.");
}
