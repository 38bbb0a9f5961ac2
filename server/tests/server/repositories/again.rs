//! Many sources in one library, imported again and again.

use std::fs;

use serde_json::json;

use super::{Library, files};
use crate::cli::{command, run, succeeds};

const RULE: &str = ".claude/rules/oven.md";

#[tokio::test]
async fn repositories_with_the_same_names_keep_to_their_collections_whatever_their_folders_are_called() {
    let library = Library::new().await;
    let repository = |word: &str| {
        files(&[
            (".claude/commands/git/fix.md", &format!("---\ncategory: Git\n---\n{word}\n")),
            (".claude/commands/same.md", "The same in both.\n"),
            (".claude/skills/testing/SKILL.md", "---\nname: testing\ndescription: Tests\n---\nTest.\n"),
            (&format!(".claude/skills/testing/{word}.txt"), word),
            ("CLAUDE.md", word),
            ("oven/CLAUDE.md", &format!("Inner {word}")),
        ])
    };
    for (folder, collection, word, outcome) in [
        ("a/app", "rye", "rye", "5 created"),
        ("b/app", "oat", "oat", "5 created"),
        ("c/checkout", "rye", "spelt", "0 created, 4 updated"),
    ] {
        repository(word).iter().for_each(|(path, text)| library.write(folder, &[(path, text)]));
        assert!(
            library.import(&format!("{folder} --collection {collection} --prune")).await.contains(outcome),
            "{folder}"
        );
    }
    assert_eq!(
        library.app.database.dump("collections").await.iter().filter(|row| format!("{row:?}").contains("oven")).count(),
        0
    );
    for (collection, word) in [("rye", "spelt"), ("oat", "oat")] {
        library.pull("claude", &format!("{collection} --collection {collection}")).await;
        assert_eq!(library.files(collection), repository(word));
    }

    // With the whole library, each file still gets only its own item's text.
    assert!(library.pull("claude", "b/app").await.contains("testing is left out"));
    library.edit("oat-testing", json!({ "markdown_body": "Once." })).await;
    library.pull("claude", "b/app").await;
    library.edit("oat-testing", json!({ "markdown_body": "Test." })).await;
    library.pull("claude", "b/app").await;
    let mut after = library.files("b/app");
    after.retain(|path, _| !path.starts_with(".claude/rules/"));
    assert_eq!(after, repository("oat"));
}

#[tokio::test]
async fn a_change_and_its_revert_are_taken_unless_the_library_was_edited_since() {
    for has_pulled in [false, true] {
        let library = Library::of(&[(RULE, "Good.\n")]).await;
        if has_pulled {
            library.pull("claude", "shop").await;
        }
        library.edit("oven", json!({ "title": "Our ovens", "title_pl": "Piece", "markdown_body_pl": "Dobrze." })).await;
        let live_after = async |text: &str, flags: &str| {
            library.write("shop", &[(RULE, text)]);
            let report = library.import(&format!("shop {flags}")).await;
            (library.live("markdown_body_en").await.concat(), report.contains("was edited in the library"))
        };
        for text in ["Bad.\n", "Good.\n", "Bad.\n"] {
            assert_eq!(live_after(text, "").await, (text.to_owned(), false));
        }
        library.edit("oven", json!({ "markdown_body": "Ours.\n" })).await;
        for (text, flags, live, is_told) in [
            ("Bad.\n", "", "Ours.\n", false),
            ("Theirs.\n", "", "Ours.\n", true),
            ("Theirs.\n", "", "Ours.\n", true),
            ("Theirs.\n", "--force", "Theirs.\n", false),
        ] {
            assert_eq!(live_after(text, flags).await, (live.to_owned(), is_told), "{text} {flags}");
        }
        // A change on top of a pulled edit is in nobody's way.
        library.edit("oven", json!({ "markdown_body": "Pulled.\n" })).await;
        library.pull("claude", "shop").await;
        assert_eq!(live_after("Pulled, and more.\n", "").await, ("Pulled, and more.\n".to_owned(), false));
        assert_eq!(
            (library.live("title_en").await, library.live("title_pl").await),
            (vec!["Our ovens".into()], vec!["Piece".into()])
        );
    }
}

#[tokio::test]
async fn pruning_archives_only_what_this_source_no_longer_holds_and_a_file_that_returns_comes_back() {
    let library = Library::new().await;
    library.write("shop", &[(RULE, "Hot.\n"), (".claude/commands/a.md", "A"), (".claude/commands/b.md", "B")]);
    library.write(".", &[("sheet.csv", "title,prompt\nRow,Text\n"), ("other/.claude/commands/c.md", "C")]);
    for source in ["shop", "sheet.csv", "other"] {
        library.import(&format!("{source} --collection shop")).await;
    }
    fs::remove_file(library.path("shop").join(RULE)).unwrap();
    for source in ["shop", "shop/.claude/commands --prune", "shop/.claude/commands/a.md --prune"] {
        library.import(&format!("{source} --collection shop")).await;
    }
    fs::write(library.path("shop/.claude/commands/b.md"), b"\xff").unwrap();
    assert!(library.import("shop --collection shop --prune --skip-refused").await.contains("Nothing was archived"));
    assert_eq!(library.live("slug").await, ["a", "b", "oven", "row", "c"]);

    library.write("shop", &[(".claude/commands/b.md", "B")]);
    assert!(library.import("shop --collection shop --prune").await.contains("no longer holds it"));
    assert_eq!(library.live("slug").await, ["a", "b", "row", "c"]);
    library.write("shop", &[(RULE, "Hot.\n")]);
    library.archive("a").await;
    library.import("shop --collection shop --prune").await;
    assert_eq!(library.live("slug").await, ["b", "oven", "row", "c"]);
}

#[tokio::test]
async fn a_row_whose_title_is_unique_updates_its_prompt_whichever_cell_changed() {
    let library = Library::new().await;
    let import = async |file: &str, rows: &str| {
        library.write(
            ".",
            &[(file, &format!("title,prompt,category,tags\nTwice,one,A,\nTwice,two,A,\nOnce,other,B,\n{rows}"))],
        );
        library.import(&format!("{file} --prune")).await
    };
    import("sheet.csv", "Once,good,A,x\n").await;
    for (file, row, body, tag) in [
        ("sheet.csv", "Once,bad,A,x", "bad", "x"),
        ("sheet-2.csv", "Once,good,A,x", "good", "x"),
        ("sheet-2.csv", "Once,good,A,y", "good", "y"),
        ("sheet-2.csv", "Once,good,C,y", "good", "y"),
    ] {
        assert!(import(file, row).await.contains("0 created, 1 updated"), "{row}");
        assert!(import(file, row).await.contains("0 created, 0 updated"), "{row}");
        assert_eq!(library.live("markdown_body_en").await, ["one", "two", "other", body]);
        assert_eq!(library.prompt("once-2").await["tags"], json!([tag]));
    }
    import("sheet-2.csv", "Twice,three,A,").await;
    assert_eq!(library.live("markdown_body_en").await, ["one", "two", "other", "three"]);
}

#[tokio::test]
async fn a_json_record_keeps_its_other_keys_and_each_export_its_model_settings_or_says_so() {
    let library = Library::new().await;
    let records = json!([
        { "title": "A", "prompt": "a", "audience": { "team": ["x"] }, "stars": 4 },
        { "command": "/b", "title": "B", "content": "b", "user": { "email": "ala@example.com" }, "access_control": null },
    ]);
    library.write("in", &[("prompts.json", &records.to_string()), ("s/SKILL.md", "S"), ("s/x.txt", "x")]);
    library.import("in").await;
    assert_eq!(library.prompt("a").await["front_matter"], json!({ "audience": { "team": ["x"] }, "stars": 4 }));
    assert_eq!(library.prompt("b").await["front_matter"], json!({}));

    let config = json!({ "temperature": 0.25, "model": "m" });
    library.edit("a", json!({ "config": config })).await;
    let csv = run(command(&library.app.database, "export --org acme --format csv"), "").await.stderr;
    assert!(
        csv.contains("s: its files (1)") && csv.contains("a: its model settings") && csv.lines().count() == 2,
        "{csv}"
    );
    succeeds(&library.app.database, "export --org acme --format markdown --out all").await;
    library.edit("a", json!({ "config": { "temperature": 1 } })).await;
    library.import("all --force").await;
    assert_eq!(library.prompt("a").await["config"].to_string(), config.to_string());
}

#[tokio::test]
async fn a_search_for_a_name_gives_that_item_first() {
    let library = Library::of(&[
        (".claude/commands/a.md", "# Unfluff it\n\nUnfluff, unfluff. Orders fill. Fill orders.\n"),
        (".claude/commands/orders/fill.md", "# Ten more\n"),
        (".claude/commands/unfluff.md", "# Cut words\n"),
    ])
    .await;
    for (typed, slug) in [
        ("unfluff", "unfluff"),
        ("/Unfluff", "unfluff"),
        ("/orders:fill", "fill"),
        ("orders-fill", "fill"),
        ("/fill", "fill"),
    ] {
        let found = library.app.with_token(&library.token).get(&format!("/api/prompts?q={typed}")).await.column("slug");
        assert_eq!(found.first().and_then(|slug| slug.as_str()), Some(slug), "{typed}");
    }
    assert_eq!(
        library.app.with_token(&library.token).get("/api/prompts?search=unfluff").await.column("slug"),
        ["unfluff", "a"]
    );
}

#[tokio::test]
async fn no_text_that_a_pull_composed_is_taken_for_a_change_in_the_source() {
    let library = Library::of(&[(RULE, "Hot.\n")]).await;
    library.edit("oven", json!({ "title_pl": "Piec", "markdown_body_pl": "Gorąco." })).await;
    testkit::publish(&library.app.admin("acme").await, "Note", "First").await;
    library.pull("claude", "shop --language pl").await;
    assert_eq!(library.files("shop")[RULE], "Gorąco.\n");
    library.pull("markdown", "notes --collection general").await;
    for source in ["shop", "notes"] {
        let report = library.import(&format!("{source} --prune")).await;
        assert!(report.contains("a pull wrote it") && report.contains("0 created, 0 updated"), "{report}");
    }
}

#[tokio::test]
async fn an_export_prunes_what_it_gave_and_a_part_of_a_source_never_prunes_the_rest() {
    let library = Library::new().await;
    library.write("sheets", &[("a.csv", "title,prompt\nA,a\nB,b\nC,c\n"), ("d.csv", "title,prompt\nD,d\n")]);
    library.import("sheets").await;
    library.import("sheets/a.csv --prune").await;
    for title in ["Kept", "Gone"] {
        testkit::publish(&library.app.admin("acme").await, title, "Text").await;
    }
    succeeds(&library.app.database, "export --org acme --format markdown --out all").await;
    library.import("all").await;
    fs::remove_file(library.path("all/general/gone.md")).unwrap();
    library.import("all --prune").await;
    assert_eq!(library.live("slug").await, ["a", "b", "c", "d", "kept"]);
}

#[tokio::test]
async fn a_file_that_a_pull_moved_is_still_its_items() {
    const SHIP: &str = ".claude/commands/release.md";
    let library = Library::new().await;
    library.write(
        "shop",
        &[
            (".claude/commands/ship.md", "Ship.\n"),
            (".claude/skills/a/SKILL.md", "A\n"),
            ("oven/CLAUDE.md", "Hot.\n"),
            ("CLAUDE.md", "All.\n"),
        ],
    );
    library.import("shop --collection shop").await;
    library.pull("claude", "shop").await;
    library.edit("ship", json!({ "name": "release" })).await;
    library.edit("a", json!({ "name": "b", "description": "B" })).await;
    library.edit("oven-claude", json!({ "globs": ["oven/*.py"] })).await;
    library.pull("claude", "shop").await;
    library.write("shop", &[(SHIP, "Ship it.\n")]);
    assert!(library.import("shop --collection shop --prune").await.contains("0 created, 1 updated"));
    assert!(library.import("shop --collection shop --prune").await.contains("0 created, 0 updated"));
    let before = library.files("shop");
    library.pull("claude", "shop").await;
    assert_eq!((library.files("shop"), library.live("slug").await.len()), (before, 4));
}

#[tokio::test]
async fn a_copy_that_is_changed_becomes_an_item_with_that_file_and_spacing_counts_only_by_force() {
    let (claude, cursor, other) = (".claude/commands/a.md", ".cursor/commands/a.md", ".kiro/steering/b.md");
    let library = Library::of(&[(claude, "One\n"), (cursor, "One\n"), (other, "# B\nText\n")]).await;
    library.edit("a", json!({ "markdown_body": "Two" })).await;
    for editor in ["claude", "cursor"] {
        library.pull(editor, "shop").await;
    }
    library.write("shop", &[(cursor, "Three\n"), (other, "# B\n\nText\n")]);
    assert!(library.import("shop").await.contains("1 created, 1 updated"));
    for editor in ["claude", "cursor"] {
        library.pull(editor, "shop --force").await;
    }
    assert_eq!(library.files("shop"), files(&[(claude, "Two\n"), (cursor, "Three\n"), (other, "# B\n\nText\n")]));
    assert!(library.import("shop --force").await.contains("0 created, 1 updated"));
}

#[tokio::test]
async fn a_slug_in_one_collections_import_never_changes_anothers_item() {
    let library = Library::new().await;
    library.write("shop", &[(RULE, "Hot.\n")]);
    library.import("shop --collection shop").await;
    for (collection, text, outcome) in
        [("a", "One", "1 created"), ("b", "Two", "1 created"), ("a", "Three", "1 updated")]
    {
        library.write(".", &[("sheet.csv", &format!("slug,title,prompt\noven,Oven,{text}\n"))]);
        assert!(library.import(&format!("sheet.csv --collection {collection}")).await.contains(outcome), "{text}");
    }
    assert_eq!(library.live("markdown_body_en").await, ["Hot.\n", "Three", "Two"]);
}
