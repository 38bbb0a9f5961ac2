use std::io::{Cursor, Write};

use domain::{ErrorCode, Status};
use encoding_rs::{WINDOWS_1250, WINDOWS_1252, WINDOWS_1253};
use service::transfer::import::{Column, Line, Options, Outcome, Report, Source};
use testkit::{World, new_body};

use crate::{code, named};

pub type Files<'a> = &'a [(&'a str, &'a [u8])];

pub async fn try_import(
    world: &World,
    org: &str,
    files: Files<'_>,
    options: &Options,
) -> domain::Result<(Report, Vec<Line>)> {
    let folder = tempfile::tempdir().unwrap();
    for (path, content) in files {
        let path = folder.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    let mut lines = Vec::new();
    let report = world
        .admin(org)
        .await
        .import(Source::Path(folder.path().into()), options, &mut |line| lines.push(line))
        .await?;
    Ok((report, lines))
}

pub async fn import(world: &World, org: &str, files: Files<'_>, options: &Options) -> (Report, Vec<Line>) {
    try_import(world, org, files, options).await.unwrap()
}

/// Each prompt that `files` give, as `collection/segment/title|Polish title|tags|status|body`.
pub async fn read(world: &World, files: Files<'_>) -> (Vec<String>, Report) {
    read_in(world, files, None).await
}

pub async fn read_in(world: &World, files: Files<'_>, encoding: Option<&str>) -> (Vec<String>, Report) {
    let options = Options { encoding: encoding.map(str::to_owned), ..Options::default() };
    let org = format!("org-{}", world.database.count("organizations").await);
    world.add_org(&org).await;
    let (report, lines) = import(world, &org, files, &options).await;
    assert!(report.is_saved, "{lines:#?}");
    let admin = world.admin(&org).await;
    let facets = admin.all_facets().await.unwrap();
    let page = crate::all_of(admin.full_latest_prompts(&Default::default(), &Default::default()).await).await;
    let told = page.into_iter().map(|p| {
        let (collection, segment) = facets.place(p.collection_id, p.segment_id).unwrap();
        let segment = segment.map_or("", |segment| &segment.title);
        let pl = p.texts.pl.unwrap_or_default().title;
        format!(
            "{}/{segment}/{}|{pl}|{}|{}|{}",
            collection.title,
            p.texts.en.title,
            p.tags.join("+"),
            p.status,
            p.texts.en.body
        )
    });
    (told.collect(), report)
}

pub fn zip(files: Files<'_>) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, content) in files {
        zip.start_file(*path, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn xlsx(rows: &[&[&str]]) -> Vec<u8> {
    xlsx_with(rows, "")
}

/// The rows start at B1. `after_rows` is more of the sheet's XML.
pub fn xlsx_with(rows: &[&[&str]], after_rows: &str) -> Vec<u8> {
    let cell = |row: usize, (text, column): (&&str, char)| {
        format!(r#"<c r="{column}{row}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>"#)
    };
    let rows: String = (1..)
        .zip(rows)
        .map(|(n, cells)| {
            format!(r#"<row r="{n}">{}</row>"#, cells.iter().zip('B'..).map(|c| cell(n, c)).collect::<String>())
        })
        .collect();
    let relation = |kind: &str, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="r1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    zip(&[
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml").as_bytes()),
        ("xl/workbook.xml", br#"<workbook xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><sheets><sheet name="S" sheetId="1" r:id="r1"/></sheets></workbook>"#),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml").as_bytes()),
        ("xl/worksheets/sheet1.xml", format!("<worksheet><sheetData>{rows}</sheetData>{after_rows}</worksheet>").as_bytes()),
    ])
}

#[tokio::test]
async fn a_table_reads_the_same_however_it_was_saved() {
    let world = World::new().await;
    let body = "Zażółć gęślą jaźń; proszę,\n\"już\" ";
    let table = |header: &str, s: &str| {
        format!(
            "{}\nŻółw{s}\"{}\"{s}Kod{s}\"a, b\"{s}Opublikowany\n",
            header.replace(',', s),
            body.replace('"', "\"\"")
        )
    };
    let clean = table("title,prompt,collection,tags,status", ",");
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>();
    let json = serde_json::json!({ "Name": "Żółw", "content": body, "category": "Kod", "tags": ["a", "b"], "status": "published" });
    for (name, file, encoding) in [
        ("clean.csv", clean.clone().into_bytes(), "UTF-8"),
        ("typed.csv", table("title,prompt,collection,tags,status", ", ").into_bytes(), "UTF-8"),
        ("aligned.csv", table("\"title\",\"prompt\",collection,tags,status", ";   ").into_bytes(), "UTF-8"),
        ("bom-crlf.CSV", format!("\u{feff}{}", clean.replace('\n', "\r\n")).into_bytes(), "UTF-8"),
        (
            "utf16.tsv",
            utf16(u16::to_le_bytes, &format!("\u{feff}{}", table("act,text,category,tags,status", "\t"))),
            "UTF-16LE",
        ),
        ("unmarked.csv", utf16(u16::to_be_bytes, &clean), "UTF-16BE"),
        (
            "excel.csv",
            WINDOWS_1250.encode(&table(" TYTUŁ ,Treść,Kolekcja,Tagi,Stan", ";")).0.into_owned(),
            "windows-1250",
        ),
        (
            "sep.csv",
            format!("sep=;\n{}", table("Title EN,Markdown Body,collection,tags,status", ";")).into_bytes(),
            "UTF-8",
        ),
        ("titled.csv", format!("Our prompts, 2026\n\n,,\n{clean},,,\n\n").into_bytes(), "UTF-8"),
        ("array.json", format!("[{json}]").into_bytes(), "UTF-8"),
        ("wrapped.json", format!("\u{feff}{{\"count\": 1, \"prompts\": [{json}]}}").into_bytes(), "UTF-8"),
        ("lines.jsonl", format!("{json}\r\n\r\n{json}\n").into_bytes(), "UTF-8"),
        (
            "book.xlsx",
            xlsx(&[
                &["Our prompts"],
                &[],
                &["Title", "Prompt", "Collection", "Tags", "Status"],
                &["Żółw", body, "Kod", "a; b", "Published"],
            ]),
            "",
        ),
    ] {
        let must_be_named = ["unmarked.csv", "excel.csv"].contains(&name);
        let (prompts, report) = read_in(&world, &[(name, &file)], must_be_named.then_some(encoding)).await;
        assert_eq!(prompts, [format!("Kod//Żółw||a+b|published|{body}")], "{name}");
        assert!(
            domain::Phrase::joined(report.notes.clone(), " ").to_string().contains(encoding),
            "{name}: {:?}",
            report.notes
        );
    }
    let french = "title,prompt\nCafé,Écrivez une réponse très brève — s’il vous plaît\n";
    assert!(
        read_in(&world, &[("fr.csv", &WINDOWS_1252.encode(french).0)], Some("latin1")).await.0[0]
            .ends_with("très brève — s’il vous plaît")
    );
}

#[tokio::test]
async fn markdown_takes_titles_and_places_the_same_from_a_folder_and_a_zip() {
    let world = World::new().await;
    let files: Files = &[
        ("Kod/Review/deep/a.md", b"---\ntitle: 'From: front'\ntags: [x, no]\nstatus: published\n---\n# Heading\n"),
        ("Kod/b.prompt.md", b"\n## Learn C#\n```\n# comment\n```"),
        ("Kod/b.prompt.pl.md", "# Nagłówek\ntekst".as_bytes()),
        ("Kod/write_pull-request/system.md", b"# IDENTITY\r\n"),
        ("__MACOSX/Kod/._b.md", b"\0\0"),
        ("empty.md", b" \n"),
        ("logo.png", b"\x89PNG"),
        ("plain notes.txt", b"---\nNot front matter, just a rule\n---\n"),
        ("skill/SKILL.md", b"---\nname: tidy\n---\n# Other"),
    ];
    let expected = [
        "Imported//tidy|||draft|# Other",
        "Kod/Review / deep/From: front||x+no|published|# Heading\n",
        "Kod//Learn C#|Nagłówek||draft|\n## Learn C#\n```\n# comment\n```",
        "Kod//Write pull request|||draft|# IDENTITY\n",
        "Imported//Plain notes|||draft|---\nNot front matter, just a rule\n---\n",
    ];
    assert_eq!(read(&world, files).await.0, expected);
    let wrapped: Vec<(String, &[u8])> =
        files.iter().map(|(path, content)| (format!("../library/{path}"), *content)).collect();
    let wrapped: Vec<(&str, &[u8])> = wrapped.iter().map(|(path, content)| (path.as_str(), *content)).collect();
    assert_eq!(read(&world, &[("library.zip", &zip(&wrapped))]).await.0, expected);
}

#[tokio::test]
async fn langfuse_and_open_webui_exports_keep_their_names_versions_and_labels() {
    let world = World::new().await;
    let version = |number: i64, labels: &[&str]| serde_json::json!({ "name": "team/critic", "version": number, "type": "text", "prompt": format!("v{number}"), "config": { "n": number }, "tags": ["t"], "labels": labels, "commitMessage": null });
    let chat = serde_json::json!({ "name": "chatty", "version": 1, "type": "chat", "prompt": [{ "role": "user", "content": "x" }], "labels": [] });
    let langfuse =
        serde_json::json!([version(2, &["latest", "staging"]), chat, version(1, &["production"])]).to_string();
    let webui = br#"[{"command": "/sum_up", "title": "Old", "content": "a"}, {"command": "new", "name": "New", "content": "b", "tags": null, "is_active": false, "data": {}}]"#;
    let files: Files = &[("langfuse.json", langfuse.as_bytes()), ("webui.json", webui)];
    let options = Options { publish: true, ..Options::default() };
    assert_eq!(
        import(&world, "acme", files, &options).await.0.to_string(),
        "4 created, 0 updated, 0 skipped, 0 refused"
    );
    assert_eq!(import(&world, "acme", files, &options).await.0.count(Outcome::Skipped), 4);
    let admin = world.admin("acme").await;
    assert_eq!(admin.prompt(&named("critic")).await.unwrap().texts.en.body, "v1");
    assert_eq!(
        admin.labels(&named("critic")).await.unwrap().pop().map(|label| (label.label, label.version)),
        Some(("staging".into(), 2))
    );
    assert_eq!(
        [
            admin.latest_prompt(&named("sum_up")).await.unwrap().status,
            admin.latest_prompt(&named("new")).await.unwrap().status
        ],
        [Status::Published, Status::Draft]
    );
}

#[tokio::test]
async fn repeats_are_skipped_namesakes_kept_and_a_known_slug_gets_a_version() {
    let world = World::new().await;
    let admin = world.admin("acme").await;
    let run = async |csv: &str, publish: bool| {
        import(&world, "acme", &[("a.csv", csv.as_bytes())], &Options { publish, ..Options::default() })
            .await
            .0
            .to_string()
    };
    let first = "title,prompt,status\nA,one,\nA,one,\nA,other,draft\n";
    assert_eq!(run(first, false).await, "2 created, 0 updated, 1 skipped, 0 refused");
    assert_eq!(run(first, false).await, "0 created, 0 updated, 3 skipped, 0 refused");
    assert_eq!(run(first, true).await, "0 created, 1 updated, 2 skipped, 0 refused");

    let second = "slug,title,prompt\na,A,two\n";
    assert_eq!(run(second, false).await, "0 created, 1 updated, 0 skipped, 0 refused");
    assert_eq!(
        admin.latest_prompt(&named("a")).await.map(|prompt| (prompt.version, prompt.live_version)),
        Ok((2, Some(1)))
    );
    admin.update_prompt(&named("a"), &new_body("edited since", Some(true))).await.unwrap();
    assert_eq!(run(second, true).await, "0 created, 0 updated, 1 skipped, 0 refused");
}

#[tokio::test]
async fn what_is_wrong_or_ambiguous_is_refused_by_its_place_and_cause_and_nothing_is_saved() {
    let world = World::new().await;
    let aliases = (1..30)
        .fold("---\na0: &a0 [x, x]\n".to_owned(), |yaml, n| format!("{yaml}a{n}: &a{n} [*a{0}, *a{0}]\n", n - 1))
        + "---\nx";
    let greek = WINDOWS_1253.encode("title,prompt\nΓειά,Γράψε μια σύντομη απάντηση σε αυτό το γράμμα\n").0.into_owned();
    for (name, file, origin, cause) in [
        ("a.csv", b"title,prompt\nA,x\nB,\n".to_vec(), "a.csv, row 3", "Prompt: Fill in"),
        ("a.csv", b"title,prompt\nA,x, y\n".to_vec(), "a.csv, row 2", "more cells"),
        ("a.csv", b"title,prompt\nA,\"x\nB,y\n".to_vec(), "a.csv", "row 2 is never closed"),
        (
            "a.csv",
            format!("title,prompt\nA,\"{}", "x,y\n".repeat(2_200_000)).into_bytes(),
            "a.csv",
            "Row 2 is over 8 MiB",
        ),
        ("a.csv", b"title,prompt,status\nA,x,maybe\n".to_vec(), "a.csv, row 2", "draft, published"),
        ("a.csv", b"question;answer\nA;x\n".to_vec(), "a.csv", "question, answer"),
        ("a.csv", ["title,prompt\nA,żółw\nB,".as_bytes(), b"\xbf\xf3\n"].concat(), "a.csv", "line 3"),
        ("a.csv", greek, "a.csv", "It is not UTF-8 (see line 2)"),
        ("a.json", br#"[{"title": "A", "prompt": "x"}, {"title""#.to_vec(), "a.json", "not valid JSON"),
        ("a.json", br#"[{"title": "A", "prompt": ["x"]}]"#.to_vec(), "a.json, item 1", "must be text"),
        ("a.json", br#"{"promptshelf_export": 99, "prompts": []}"#.to_vec(), "a.json", "newer"),
        ("a.md", aliases.into_bytes(), "a.md", "aliases"),
        ("a.md", format!("---\na: {}\n---\nx", "[".repeat(5000)).into_bytes(), "a.md", "levels"),
        ("a.md", vec![b'x'; 3 << 20], "a.md", "1 MiB"),
        ("a.xlsx", b"title,prompt".to_vec(), "a.xlsx", "damaged"),
    ] {
        let (report, lines) = import(&world, "acme", &[("0.md", b"fine"), (name, &file)], &Options::default()).await;
        let refused =
            lines.iter().find(|line| line.outcome == Outcome::Refused).unwrap_or_else(|| panic!("{cause}: {lines:?}"));
        assert!(
            !report.is_saved && refused.origin.to_string() == origin && refused.reason.to_string().contains(cause),
            "{cause}: {refused:?}"
        );
    }
    assert_eq!(world.database.count("prompts").await + world.database.count("collections").await, 0);
}

#[tokio::test]
async fn a_mapping_a_dry_run_and_leaving_refusals_out() {
    let world = World::new().await;
    let files: Files = &[("a.csv", b"Question,Answer,name,category\nA,x,wrong,Good\nB,y,wrong,Bad\0\n")];
    let mapping = vec![("question".to_owned(), Some(Column::Title)), ("Answer".to_owned(), Some(Column::Body))];
    let options = Options { mapping, skip_refused: true, dry_run: true, ..Options::default() };
    assert_eq!(import(&world, "acme", files, &options).await.1[0].title, "A");
    assert_eq!(world.database.count("prompts").await, 0);
    import(&world, "acme", files, &Options { dry_run: false, ..options }).await;
    assert_eq!(
        (world.database.count("prompts").await, world.database.texts("SELECT title FROM collections").await),
        (1, vec!["Good".to_owned()])
    );
}

#[tokio::test]
async fn an_archive_that_unpacks_past_the_limit_is_refused() {
    let world = World::new().await;
    let mut bomb = zip(&[("a.md", b"x")]);
    // The size that the central directory declares.
    let entry = bomb.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    bomb[entry + 24..entry + 28].copy_from_slice(&(300_u32 << 20).to_le_bytes());
    for name in ["a.zip", "a.xlsx"] {
        assert_eq!(code(try_import(&world, "acme", &[(name, &bomb)], &Options::default()).await), ErrorCode::TooLarge);
    }
}

#[tokio::test]
async fn front_matter_is_found_whatever_the_line_ends_and_a_whole_number_may_have_a_point() {
    let world = World::new().await;
    for end in ["\n", "\r\n", "\r"] {
        let file = "---\ntitle: Own\nsort_order: 3.0\n---\none\ntwo".replace('\n', end);
        assert_eq!(read(&world, &[("a.md", file.as_bytes())]).await.0, ["Imported//Own|||draft|one\ntwo"]);
    }
}

#[tokio::test]
async fn a_stray_byte_among_utf8_on_one_line_is_refused_and_not_taken_for_a_code_page() {
    let world = World::new().await;
    for (name, start, end) in [
        ("a.json", r#"[{"title": "Süß "#, r#"", "prompt": "café"}]"#),
        ("a.csv", "title,prompt\nSüß ", ",café"),
        ("a.md", "Süß ", " café"),
    ] {
        let file = [start.as_bytes(), b"\xEB", end.as_bytes()].concat();
        let (report, lines) = import(&world, "acme", &[(name, &file)], &Options::default()).await;
        assert!(!report.is_saved && lines[0].reason.to_string().contains("It is not UTF-8"), "{lines:?}");
    }
}

#[tokio::test]
async fn too_many_prompts_are_refused_before_the_first_is_saved() {
    let world = World::new().await;
    let file = world.database.folder.path().join("all.csv");
    std::fs::write(&file, format!("title,prompt\n{}", "A,x\n".repeat(domain::limits::IMPORT_PROMPTS + 1))).unwrap();
    let mut taken = 0;
    let outcome = world.admin("acme").await.import(Source::Path(file), &Options::default(), &mut |_| taken += 1).await;
    assert_eq!((code(outcome), taken), (ErrorCode::TooLarge, 0));
}

#[tokio::test]
async fn a_langfuse_export_too_large_to_hold_in_memory_keeps_each_version_with_its_prompt() {
    let world = World::new().await;
    let body = |name: &str, number: i64| format!("{name}{number} {}", "x".repeat(800_000));
    let rows = [3, 1, 2].map(|number| {
        ["b", "a"].map(
            |name| serde_json::json!({ "name": name, "version": number, "prompt": body(name, number), "labels": [] }),
        )
    });
    let file = serde_json::json!(rows.concat()).to_string();
    import(&world, "acme", &[("a.json", file.as_bytes())], &Options::default()).await;
    let stored = world.database.texts("SELECT body FROM prompt_texts ORDER BY title, version").await;
    assert!(stored == ["a", "b"].map(|name| [1, 2, 3].map(|number| body(name, number))).concat());
}

#[tokio::test]
async fn a_very_long_line_is_read_exactly_wherever_its_characters_fall() {
    let world = World::new().await;
    for lead in ["", "a", "ab", "abc"] {
        let body = format!("{lead}{}", "🐢".repeat(60_000));
        let file = serde_json::json!({ "title": "A", "prompt": body }).to_string();
        assert!(read(&world, &[("a.json", file.as_bytes())]).await.0[0].ends_with(&format!("|{body}")));
    }
}

#[tokio::test]
async fn a_category_or_a_tag_may_be_an_object_or_a_list() {
    let world = World::new().await;
    for category in
        [r#"{"id": 4, "name": "Art"}"#, r#"{"title": "Art"}"#, r#"["Art", "Other"]"#, r#"[{"name": "Art"}]"#]
    {
        let file = format!(
            r#"[{{"title": "A", "content": "x", "category": {category}, "tags": [{{"name": "Ink"}}, {{"label": "Oil"}}]}}]"#
        );
        assert_eq!(read(&world, &[("a.json", file.as_bytes())]).await.0, ["Art//A||Ink+Oil|draft|x"], "{category}");
    }
}
