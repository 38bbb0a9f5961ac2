//! The Rules Builder, for programs and for `pull`. Its page is tested in `end2end/`.

use std::fs;

use domain::{Role, Word, editors::Editor};
use serde_json::{Value, json};
use testkit::rule;

use crate::{
    harness::{Client, Reply, TestApp},
    programs::pull,
};

const PACKAGE: &str = r#"{"dependencies": {"react": "19", "@acme/ui": "1", "vue-demi": "1"}}"#;

async fn build(client: &Client, rules: Value, editor: &str, single_file: bool) -> Reply {
    client
        .json("POST", "/api/rules/build", json!({ "rules": rules, "editor": editor, "single_file": single_file }))
        .await
}

async fn suggest(client: &Client, name: &str, content: &str) -> Reply {
    client.json("POST", "/api/rules/suggest", json!({ "manifests": [{ "name": name, "content": content }] })).await
}

fn each(list: &Value, field: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap().to_owned()).collect()
}

#[tokio::test]
async fn a_teams_rule_comes_first_for_its_members_and_nobody_else_reaches_it() {
    let app = TestApp::new().await;
    let admin = app.admin("acme").await;
    let ours = admin.create_prompt(&rule("House style", "@acme/ui")).await.unwrap().id.to_string();
    let draft = service::library::PromptInput { publish: false, ..rule("Unready", "react") };
    let draft = admin.create_prompt(&draft).await.unwrap().id.to_string();
    let member = app.person("ala", Role::Member).await;
    assert_eq!(member.get("/api/rules").await.column("id")[0], ours);
    let suggested = suggest(&member, "package.json", PACKAGE).await.data();
    assert_eq!(each(&suggested["rules"], "id"), [&ours, "javascript", "react"]);
    assert_eq!(each(&suggested["rules"], "because"), ["@acme/ui", "package.json", "react"]);
    let files = build(&member, json!(["react", ours]), "cursor", false).await.data();
    assert_eq!(each(&files["files"], "path"), [".cursor/rules/house-style.mdc", ".cursor/rules/react.mdc"]);
    assert_eq!(build(&member, json!([draft]), "cursor", false).await.refusal(), "400 VALIDATION_ERROR rules");

    app.add_org("other").await;
    let foreigner = app.with_session(&app.add_person("olek", &[("other", Role::Admin)]).await);
    for stranger in [app.anonymous(), foreigner.clone()] {
        assert!(stranger.get("/api/rules").await.column("id").len() >= 40);
        for path in ["/api/rules", "/rules", "/rules/download"] {
            let reply = stranger.get(&format!("{path}?org=acme&rules={ours}&file=.cursor/rules/house-style.mdc")).await;
            assert!(!reply.text.contains("House style"), "{path}");
        }
        assert_eq!(build(&stranger, json!([ours]), "zed", false).await.refusal(), "400 VALIDATION_ERROR rules");
        assert_eq!(each(&suggest(&stranger, "", PACKAGE).await.data()["rules"], "id"), ["javascript", "react"]);
    }
    let saved = foreigner.json("POST", "/api/rule-collections", json!({ "name": "A", "libraries": [ours] })).await;
    assert_eq!(saved.refusal(), "400 VALIDATION_ERROR libraries");
}

#[tokio::test]
async fn a_teams_copy_takes_a_built_in_rules_place_while_it_is_published() {
    let app = TestApp::new().await;
    let admin = app.person("ada", Role::Admin).await;
    let text =
        async |client: &Client| each(&build(client, json!(["react"]), "zed", false).await.data()["files"], "content");
    let built_in = text(&admin).await;
    let copy = admin.send("POST", "/api/prompts/admin/rules/react/copy", "").await.data();
    assert_eq!(admin.send("POST", "/api/prompts/admin/rules/react/copy", "").await.data()["id"], copy["id"]);
    admin.json("PUT", "/api/prompts/admin/prompts/react", json!({ "markdown_body": "- Ours." })).await.data();
    assert_eq!(text(&admin).await, built_in);

    admin.send("PATCH", "/api/prompts/admin/prompts/react/publish", "").await.data();
    assert!(text(&admin).await[0].contains("- Ours."));
    assert_eq!(admin.get("/api/rules").await.column("id").iter().filter(|id| *id == "react").count(), 1);
    assert_eq!(text(&app.anonymous()).await, built_in);
    assert_eq!(admin.send("POST", "/api/prompts/admin/rules/nothing/copy", "").await.status, 404);
}

#[tokio::test]
async fn each_editor_gets_one_file_or_one_for_each_stack_and_a_warning_past_its_limit() {
    let app = TestApp::new().await;
    let visitor = app.anonymous();
    let all = json!(visitor.get("/api/rules").await.column("id"));
    for editor in Editor::ALL {
        for single_file in [false, true] {
            let files =
                build(&visitor, json!(["rust", "react"]), editor.word, single_file).await.data()["files"].take();
            let wanted = match editor.rules.filter(|_| !single_file) {
                Some(folder) => vec![folder.file("rust"), folder.file("react")],
                None => vec![editor.rules_file.to_owned()],
            };
            assert_eq!(each(&files, "path"), wanted);
            let text = each(&files, "content").concat();
            assert!(text.contains("forwardRef") && text.contains("**/*.rs") && files[0]["warning"].is_null(), "{text}");
        }
    }
    for editor in ["windsurf", "claude", "agents-md"] {
        assert!(build(&visitor, all.clone(), editor, true).await.data()["files"][0]["warning"].is_string(), "{editor}");
    }
    assert_eq!(build(&visitor, json!(["rust"]), "vim", false).await.refusal(), "400 VALIDATION_ERROR editor");
}

#[tokio::test]
async fn the_open_routes_have_limits_and_a_broken_manifest_names_its_line() {
    let app = TestApp::new().await;
    let visitor = app.anonymous();
    let broken = suggest(&visitor, "Cargo.toml", "[dependencies]\naxum = \"1\"\nserde =\n").await;
    assert!(broken.status == 400 && broken.text.contains("Cargo.toml, line 3"), "{broken:?}");
    assert_eq!(suggest(&visitor, "requirements.txt", &"a\n".repeat(600_000)).await.status, 413);
    let many = json!({ "manifests": vec![json!({ "name": "go.mod", "content": "module a" }); 21] });
    assert_eq!(visitor.json("POST", "/api/rules/suggest", many).await.status, 413);
    assert_eq!(build(&visitor, json!(vec!["rust"; 151]), "zed", false).await.status, 400);

    // Twice a limit's number is past it, also if a new minute begins on the way.
    for (method, path, most) in [("POST", "/api/rules/suggest", 120), ("GET", "/api/rules?limit=1", 300)] {
        let mut refused = None;
        for _ in 0..=2 * most {
            refused = Some(visitor.send(method, path, "").await).filter(|reply| reply.status == 429);
            if refused.is_some() {
                break;
            }
        }
        assert!(refused.expect(path).header("retry-after").parse::<u32>().is_ok());
    }
    assert_eq!(app.person("ala", Role::Member).await.get("/api/rules").await.status, 200);
}

#[tokio::test]
async fn with_its_flag_off_nothing_of_it_is_there() {
    let app = TestApp::with(&[("RULES_BUILDER_ENABLED", "false")]).await;
    let admin = app.person("ada", Role::Admin).await;
    for path in ["/rules", "/rules/download?rules=go", "/api/rules", "/api/rule-collections"] {
        assert_eq!(admin.get(path).await.status, 404, "{path}");
    }
    assert!(!admin.get("/prompts").await.text.contains("href=\"/rules"));
}

#[tokio::test]
async fn a_saved_choice_is_its_owners_alone() {
    let app = TestApp::new().await;
    let (ala, olek) = (app.person("ala", Role::Member).await, app.person("olek", Role::Admin).await);
    let create = async |client: &Client, name: &str| {
        client.json("POST", "/api/rule-collections", json!({ "name": name, "libraries": ["go", "go", "vue"] })).await
    };
    let saved = create(&ala, "Web").await.data();
    assert_eq!(saved["libraries"], json!(["go", "vue"]));
    assert_eq!([create(&ala, "WEB").await.status, create(&ala, " ").await.status], [409, 400]);
    let path = format!("/api/rule-collections/{}", saved["id"].as_str().unwrap());
    for method in ["PUT", "DELETE"] {
        assert_eq!(olek.json(method, &path, json!({ "name": "Mine" })).await.status, 404);
    }
    assert!(olek.get("/api/rule-collections").await.column("id").is_empty());
    let renamed = ala.json("PUT", &path, json!({ "name": "Shop" })).await.data();
    assert_eq!((&renamed["name"], &renamed["libraries"]), (&json!("Shop"), &saved["libraries"]));
    assert_eq!(ala.send("DELETE", &path, "").await.status, 204);
    assert!(ala.get("/api/rule-collections").await.column("id").is_empty());
}

#[tokio::test]
async fn a_pull_follows_the_manifests_or_a_saved_choice_and_leaves_the_rest_alone() {
    let app = TestApp::new().await;
    let ala = app.person("ala", Role::Member).await;
    app.admin("acme").await.create_prompt(&rule("House style", "@acme/ui")).await.unwrap();
    let token = app.token("ala", "acme", false).await;
    let root = app.database.folder.path().join("shop");
    for folder in ["web/node_modules/x", "web/scratch", ".cursor/rules"] {
        fs::create_dir_all(root.join(folder)).unwrap();
    }
    let write = |path: &str, text: &str| fs::write(root.join(path), text).unwrap();
    write("web/package.json", PACKAGE);
    write("web/node_modules/x/package.json", r#"{"dependencies": {"vue": "3"}}"#);
    write("web/scratch/package.json", r#"{"dependencies": {"svelte": "5"}}"#);
    write("web/.gitignore", "\u{feff}scratch/\r\n");
    write(".cursor/rules/own.mdc", "Own.");
    write("web/business-requirements.txt", "The system shall be fast.");
    write("AGENTS.md", "# Ours\n");
    let run = async |flags: &str| pull(&app, &token, &format!("--dir shop {flags}")).await;
    let rules = || {
        let files = fs::read_dir(root.join(".cursor/rules")).unwrap();
        let mut names: Vec<String> = files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
        names.retain(|name| !name.starts_with('.'));
        names.sort();
        names.join(" ").replace(".mdc", "")
    };
    assert!(run("--format cursor --detect").await.succeeded);
    assert_eq!(rules(), "house-style javascript own react");
    assert!(run("--format cursor --detect --check").await.succeeded);

    let nowhere = pull(&app, &token, "--dir nowhere --format cursor --detect").await;
    assert_eq!(nowhere.stderr.matches("nowhere").count(), 1, "{}", nowhere.stderr);

    write("web/package.json", "{\n\"dependencies\": {\n");
    let broken = run("--format cursor --detect").await;
    assert!(!broken.succeeded && broken.stderr.contains("web/package.json, line"), "{}", broken.stderr);
    write("web/package.json", "{}");
    assert!(!run("--format cursor --detect --check").await.succeeded);
    assert!(run("--format cursor --detect").await.succeeded);
    assert_eq!(rules(), "javascript own");

    ala.json("POST", "/api/rule-collections", json!({ "name": "Web", "libraries": ["react"] })).await.data();
    for flags in ["--rule-collection web", "", "--rule-collection Web --check", "--check"] {
        let outcome = run(&format!("--format agents-md {flags}")).await;
        assert!(outcome.succeeded, "{flags}: {}", outcome.stderr);
    }
    let text = fs::read_to_string(root.join("AGENTS.md")).unwrap();
    assert!(text.starts_with("# Ours\n") && text.contains("forwardRef") && text.contains("House style"), "{text}");
    assert!(run("--format zed --rule-collection other").await.stderr.contains("“Web”"));
}

#[tokio::test]
async fn the_librarys_pull_and_the_builders_never_want_one_file() {
    let app = TestApp::new().await;
    app.person("ala", Role::Member).await;
    app.admin("acme").await.create_prompt(&rule("React", "preact")).await.unwrap();
    let token = app.token("ala", "acme", false).await;
    for Editor { word, .. } in Editor::ALL {
        let root = app.database.folder.path().join(word);
        fs::create_dir(&root).unwrap();
        fs::write(root.join("package.json"), PACKAGE).unwrap();
        for flags in ["", "--detect", "--check"] {
            let outcome = pull(&app, &token, &format!("--format {word} --dir {word} {flags}")).await;
            assert!(outcome.succeeded, "{word} {flags}: {}{}", outcome.stdout, outcome.stderr);
        }
    }
}

#[tokio::test]
async fn a_point_is_left_out_only_where_the_manifest_allows_an_older_version() {
    let app = TestApp::new().await;
    let visitor = app.anonymous();
    let npm = |name: &str| format!(r#"{{"dependencies": {{"{name}": "^VERSION"}}}}"#);
    let boot = "<project><parent><groupId>org.springframework.boot</groupId>\
                <artifactId>spring-boot-starter-parent</artifactId><version>VERSION</version></parent></project>";
    for (id, name, manifest, [old, new], product, point) in [
        ("express", "package.json", npm("express"), ["4.21.2", "5.1.0"], "Express 4", "async handlers throw"),
        ("tailwind", "package.json", npm("tailwindcss"), ["3.4.1", "4"], "Tailwind CSS 3", "@theme"),
        ("react", "package.json", npm("react"), ["18.3.1", "19.2.0"], "React 18", "forwardRef"),
        ("nextjs", "package.json", npm("next"), ["15.5.0", "16.0.0"], "Next.js 15", "exported `proxy`"),
        ("svelte", "package.json", npm("svelte"), ["4.2.0", "5.0.0"], "Svelte 4", "$props()"),
        ("vue", "package.json", npm("vue"), ["3.4.0", "3.5.0"], "Vue 3.4", "useTemplateRef"),
        ("axum", "Cargo.toml", "[dependencies]\naxum = 'VERSION'".into(), ["0.7.9", "0.8"], "axum 0.7", "/users/{id}"),
        (
            "fastapi",
            "requirements.txt",
            "fastapi\npydantic==VERSION".into(),
            ["1.10", "2.9"],
            "Pydantic 1",
            "model_dump",
        ),
        (
            "python",
            "pyproject.toml",
            "project.requires-python = '>=VERSION'".into(),
            ["3.10", "3.11"],
            "Python 3.10",
            "TaskGroup",
        ),
        ("go", "go.mod", "module a\ngo VERSION".into(), ["1.21", "1.25"], "Go 1.21", "v := v"),
        ("rails", "Gemfile", "gem 'rails', '~> VERSION'".into(), ["7.2", "8.0"], "Rails 7", "params.expect"),
        ("spring", "pom.xml", boot.into(), ["2.7.18", "4.0.0"], "Spring Boot 2", "jakarta"),
    ] {
        let text_for = async |version: &str| {
            let found = suggest(&visitor, name, &manifest.replace("VERSION", version)).await.data();
            let own = found["rules"].as_array().unwrap().iter().find(|rule| rule["id"] == id).unwrap();
            let chosen = own["version"].as_str().map_or(id.to_owned(), |version| format!("{id}@{version}"));
            each(&build(&visitor, json!([chosen]), "claude", true).await.data()["files"], "content").concat()
        };
        let (older, newer) = (text_for(old).await, text_for(new).await);
        assert!(
            !older.contains(point) && older.contains(&format!("For {product}. ")) && older.contains("\n- "),
            "{older}"
        );
        assert!(newer.contains(point) && newer.contains("Written for ") && !newer.contains("- (from"), "{newer}");
        assert_eq!(text_for("*").await, newer);
    }
    assert_eq!(build(&visitor, json!(["express@old"]), "claude", true).await.refusal(), "400 VALIDATION_ERROR rules");
}

#[tokio::test]
async fn a_version_counts_in_a_pull_a_saved_choice_a_copy_and_over_mcp() {
    let app = TestApp::new().await;
    let ala = app.person("ala", Role::Admin).await;
    let token = app.token("ala", "acme", false).await;
    let is_for_4 =
        |text: &str| text.contains("For Express 4.") && text.contains("trust proxy") && !text.contains("splat");
    let root = app.database.folder.path().join("shop");
    let package = |version: &str| format!(r#"{{"dependencies": {{"express": "{version}"}}}}"#);
    crate::pull_kinds::write(&root, &[("package.json", &package("5.1.0")), ("old/package.json", &package("^4.18.0"))]);
    let pulled = async |flags: &str| {
        let outcome = pull(&app, &token, &format!("--dir shop --format agents-md {flags}")).await;
        assert!(outcome.succeeded, "{}", outcome.stderr);
        fs::read_to_string(root.join("AGENTS.md")).unwrap()
    };
    assert!(is_for_4(&pulled("--detect").await));
    fs::write(root.join("old/package.json"), package("^4.21.0")).unwrap();
    pulled("--detect --check").await;
    fs::remove_file(root.join("old/package.json")).unwrap();
    assert!(pulled("--detect").await.contains("splat"));
    ala.json("POST", "/api/rule-collections", json!({ "name": "Old", "libraries": ["express@4"] })).await.data();
    assert!(is_for_4(&pulled("--rule-collection old").await));
    assert!(is_for_4(&pulled("--rules express@4,docker").await));

    let assistant = app
        .with_token(&token)
        .with("content-type", "application/json")
        .with("accept", "application/json, text/event-stream");
    let ask = async |dependency: &str| {
        let params = json!({ "name": "get_rules", "arguments": { "dependencies": [dependency] } });
        assistant
            .json("POST", "/mcp", json!({ "jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": params }))
            .await
            .text
    };
    assert!(is_for_4(&ask("express@^4.18").await) && ask("express").await.contains("splat"));
    assert!(ask("Django[argon2]>=4.2").await.contains("For Django 4."));
    assert!(ask("next@12.3.4").await.contains("is on Next.js 12. Use nothing that came"));
    assert!(ask("org.springframework.boot:spring-boot-starter-web:2.7.1").await.contains("For Spring Boot 2."));

    let copy = app.admin("acme").await.copy_built_in_rule("express@4").await.unwrap();
    assert!(copy.slug == "express" && is_for_4(&copy.texts.en.body));
}

#[tokio::test]
async fn a_frameworks_own_package_for_a_database_or_for_tests_counts_as_the_plain_one() {
    let app = TestApp::new().await;
    let gradle = |packages: [&str; 2]| packages.map(|package| format!("implementation(\"{package}:1.0\")\n")).concat();
    for (name, content, expected) in [
        (
            "build.gradle.kts",
            gradle(["io.quarkus:quarkus-jdbc-postgresql", "io.quarkus:quarkus-junit5"]),
            ["postgresql", "junit"],
        ),
        (
            "build.gradle.kts",
            gradle(["androidx.room:room-runtime", "io.micronaut.test:micronaut-test-junit5"]),
            ["sqlite", "junit"],
        ),
        (
            "package.json",
            json!({ "dependencies": { "@mikro-orm/postgresql": "6", "@nx/jest": "21" } }).to_string(),
            ["postgresql", "jest"],
        ),
    ] {
        let suggested = each(&suggest(&app.anonymous(), name, &content).await.data()["rules"], "id");
        assert!(expected.iter().all(|id| suggested.iter().any(|found| found == id)), "{content}: {suggested:?}");
    }
}
