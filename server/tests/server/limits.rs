//! Requests that would cost far more than their length. `scripts/bench --run costs` has their memory and time.

use futures_util::future::select_all;
use serde_json::{Value, json};
use service::queue::TurnHolder;
use testkit::PASSWORD;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use crate::{
    harness::{Client, Reply},
    includes::{PROMPTS, Shelf},
};

const MIB: usize = 1 << 20;
const LANGFUSE: &str = "/api/public/v2/prompts";

#[track_caller]
fn assert_names(reply: &Reply, status: u16, limit: &str) {
    let start = format!("{} {:.400}", reply.status, reply.text);
    assert!(reply.status == status && reply.text.replace(',', "").contains(limit), "{start}");
}

async fn suggest(client: &Client, name: &str, content: &str) -> Reply {
    client.json("POST", "/api/rules/suggest", json!({ "manifests": [{ "name": name, "content": content }] })).await
}

fn including(slug: &str, times: usize) -> String {
    format!("{{{{> {slug}}}}}").repeat(times)
}

#[tokio::test]
async fn every_route_that_takes_json_counts_its_values_first() {
    let shelf = Shelf::new().await;
    shelf.publish("greet", "Hello {{name}}").await.data();
    let program = shelf.app.with_token(&shelf.app.token("boss", "acme", true).await);
    let with_values = |count: usize| json!({ "variables": { "name": vec![json!([]); count - 5] } });

    for (client, path) in [
        (&program, "/api/prompts/greet/render"),
        (&program, "/mcp"),
        (&program, PROMPTS),
        (&program, LANGFUSE),
        (&shelf.admin, "/fn/admin/prompts/bulk"),
        (&shelf.app.anonymous(), "/api/auth/login"),
        (&shelf.app.anonymous(), "/fn/rules/suggest"),
    ] {
        assert_names(&client.json("POST", path, with_values(200_001)).await, 413, "200000 keys and values");
    }
    program.json("POST", "/api/prompts/greet/render", with_values(200_000)).await.data();
    let in_a_text = json!({ "variables": { "name": "[],".repeat(300_000) } });
    program.json("POST", "/api/prompts/greet/render", in_a_text).await.data();
}

#[tokio::test]
async fn a_form_has_a_limit_on_its_fields() {
    let shelf = Shelf::new().await;
    let fields: String = (0..20_000).map(|n| format!("&form[variables][{n}][name]=a")).collect();
    assert_names(&shelf.admin.call("admin/editor/save", &format!("org=acme{fields}")).await, 413, "20000 fields");
    assert_names(&shelf.admin.submit("/prompts/admin", "admin/editor/save", &fields).await, 413, "20000 fields");
}

#[tokio::test]
async fn a_manifest_with_too_many_values_is_refused_by_its_name() {
    let shelf = Shelf::new().await;
    let visitor = shelf.app.anonymous();
    let dotted = |keys: usize| (0..keys).map(|n| format!("k{n}{} = 1\n", ".a".repeat(50))).collect::<String>();
    for name in ["Cargo.toml", "pyproject.toml", "libs.versions.toml"] {
        assert_names(
            &suggest(&visitor, name, &dotted(1_001)).await,
            413,
            &format!("{name}: This has over 50000 tables"),
        );
    }
    let numbers = json!({ "a": vec![0; 200_000] }).to_string();
    assert_names(&suggest(&visitor, "package.json", &numbers).await, 413, "package.json: This has over 200000 keys");
    let dots_in_a_text = format!("[dependencies]\naxum = \"{}\"", ".[{".repeat(60_000));
    suggest(&visitor, "Cargo.toml", &dots_in_a_text).await.data();
}

#[tokio::test]
async fn visitors_large_requests_share_a_room_that_is_nobody_elses() {
    let shelf = Shelf::new().await;
    let mut unfinished: Vec<TcpStream> = Vec::new();
    for _ in 0..5 {
        let mut stream = TcpStream::connect(shelf.app.url.trim_start_matches("http://")).await.unwrap();
        let head = format!("POST /api/rules/suggest HTTP/1.1\r\nHost: x\r\nContent-Length: {}\r\n\r\n", 8 * MIB);
        // The one that is refused may be cut off.
        let _ = stream.write_all((head + &" ".repeat(7 * MIB)).as_bytes()).await;
        unfinished.push(stream);
    }
    let answer = async |stream: &mut TcpStream| {
        let mut text = String::new();
        while !text.ends_with("}}") {
            text.push(char::from(stream.read_u8().await.unwrap()));
        }
        text
    };
    let refusal = select_all(unfinished.iter_mut().map(|stream| Box::pin(answer(stream)))).await.0;
    assert!(refusal.starts_with("HTTP/1.1 503") && refusal.contains("retry-after: 2"), "{refusal}");
    assert!(refusal.contains("at most 32 MiB"), "{refusal}");

    let visitor = shelf.app.anonymous();
    let sign_in = json!({ "email": "reader@example.com", "password": PASSWORD });
    assert_eq!(visitor.json("POST", "/api/auth/login", sign_in).await.status, 200);
    let large = r#"{"manifests":[{"name":"go.mod","content":"module a"}]}"#.to_owned() + &" ".repeat(7 * MIB);
    shelf.member.send("POST", "/api/rules/suggest", large.clone()).await.data();

    for mut stream in unfinished {
        let _ = stream.shutdown().await;
        let _ = stream.read_to_end(&mut Vec::new()).await;
    }
    for _ in 0..6 {
        visitor.send("POST", "/api/rules/suggest", large.clone()).await.data();
    }
}

#[tokio::test]
async fn a_prompt_takes_a_hundred_labels_by_any_route() {
    let shelf = Shelf::new().await;
    let labels = |count: usize| (0..count).map(|n| format!("l{n}")).chain(["production".into()]).collect::<Vec<_>>();
    let create = |labels: Vec<String>| {
        shelf.admin.json("POST", LANGFUSE, json!({ "name": "greet", "prompt": "Hello", "labels": labels }))
    };
    assert_names(&create(labels(100_000)).await, 400, "at most 100 labels");
    assert_eq!(shelf.app.database.count("prompts").await, 0);
    assert_eq!(create(labels(100)).await.status, 201);
    assert_eq!(create(labels(100)).await.status, 201);

    let version = format!("{LANGFUSE}/greet/versions/1");
    for refused in [
        create(vec!["more".into()]).await,
        shelf.admin.json("PATCH", &version, json!({ "newLabels": ["more"] })).await,
        shelf.admin.json("PUT", &format!("{PROMPTS}/greet/labels/more"), json!({ "version": 1 })).await,
    ] {
        assert_names(&refused, 400, "at most 100 labels");
    }
    assert_eq!(shelf.app.database.count("prompt_versions").await, 2);
    assert_eq!(shelf.app.database.count("prompt_labels WHERE version = 2").await, 100);
}

#[tokio::test]
async fn a_page_shows_the_beginning_of_a_very_long_text_and_a_download_has_all() {
    let shelf = Shelf::new().await;
    shelf.publish("part", &"w".repeat(MIB)).await.data();
    shelf.publish("whole", &(including("part", 4) + "The end")).await.data();
    let page = shelf.member.get("/prompts?prompt=whole").await.text;
    assert!(page.contains("only its beginning") && !page.contains("The end") && page.len() < 3 * MIB);
    assert!(!shelf.member.get("/prompts?prompt=part").await.text.contains("only its beginning"));
    assert!(shelf.member.get("/prompts/download?prompt=whole").await.text.contains(&("w".repeat(4 * MIB) + "The end")));
}

#[tokio::test]
async fn an_answer_that_waits_in_a_file_arrives_whole() {
    let shelf = Shelf::new().await;
    // Each takes six bytes in JSON.
    let part = "a".to_owned() + &"\u{1}".repeat(MIB - 1);
    shelf.publish("part", &part).await.data();
    shelf.publish("whole", &including("part", 3)).await.data();
    let fetched = shelf.member.get("/api/prompts/whole").await;
    assert!(fetched.text.len() > 16 * MIB && fetched.data()["markdown_body_en"] == part.repeat(3));
    let known = shelf.member.with("if-none-match", fetched.header("etag"));
    assert_eq!(known.get("/api/prompts/whole").await.status, 304);
    let listed = shelf.member.get("/api/prompts").await.column("markdown_body_en");
    assert!(listed == [part.clone(), part.repeat(3)]);
}

#[tokio::test]
async fn a_langfuse_list_that_is_sent_in_pieces_has_each_config() {
    let shelf = Shelf::new().await;
    let config = |n: usize| json!({ "n": n, "text": "a".repeat(250_000) });
    for n in 10..22 {
        let new = json!({ "name": format!("p{n}"), "prompt": "Hello", "labels": ["production"], "config": config(n) });
        assert_eq!(shelf.admin.json("POST", LANGFUSE, new).await.status, 201);
    }
    let list = shelf.member.get(LANGFUSE).await.json();
    let configs: Vec<Value> = list["data"].as_array().unwrap().iter().map(|row| row["lastConfig"].clone()).collect();
    assert!(configs == (10..22).map(config).collect::<Vec<_>>());
    assert_eq!(list["meta"]["totalItems"], 12);
}

#[tokio::test]
async fn a_text_with_too_many_variables_is_served_and_not_filled_in() {
    let shelf = Shelf::new().await;
    for part in ["a", "b", "c"] {
        shelf.publish(part, &(0..70_000).map(|n| format!("{{{{{part}{n}}}}}")).collect::<String>()).await.data();
    }
    shelf.publish("whole", "{{> a}}{{> b}}{{> c}}").await.data();
    assert!(shelf.reads("whole").await.as_str().unwrap().ends_with("{{c69999}}"));
    assert_names(&shelf.member.json("POST", "/api/prompts/whole/render", json!({})).await, 413, "200000 variables");
}

#[tokio::test]
async fn a_refused_form_comes_back_without_a_value_that_could_never_be_saved() {
    let shelf = Shelf::new().await;
    let fields = format!("org=acme&form[title_en]=Still+here&form[markdown_body_en]={}", "w".repeat(4 * MIB));
    let page = shelf.admin.submit("/prompts/admin?new=prompt", "admin/editor/save", &fields).await;
    assert!(page.status >= 400 && page.text.contains("Still here") && page.text.len() < MIB, "{}", page.status);
}

#[tokio::test]
async fn a_very_long_list_of_collections_has_pages() {
    let shelf = Shelf::new().await;
    let rows: String = (1000..3100).map(|n| format!("P{n},Text {n},Group {n}\n")).collect();
    shelf.import(&[("a.csv", &format!("title,prompt,collection\n{rows}"))], "").await;
    for (page, shown, hidden) in [(1, 1000, 3099), (85, 3099, 1000)] {
        let html = shelf.admin.get(&format!("/prompts/admin/collections?page={page}")).await.text;
        assert_eq!([shown, hidden].map(|n| html.contains(&format!("collection=group-{n}"))), [true, false]);
        assert!(html.contains(&format!("group-{shown}&amp;page={page}&amp;dialog=edit")));
    }
}

#[tokio::test]
async fn a_request_for_a_long_prompt_waits_its_turn_and_then_gets_the_text_of_that_time() {
    let shelf = Shelf::new().await;
    shelf.publish("short", "Hello").await.data();
    shelf.publish("part", &"w".repeat(MIB)).await.data();
    shelf.publish("whole", &including("part", 16)).await.data();
    let session = shelf.app.sign_in("reader").await;
    let member = async |holder: &TurnHolder| shelf.app.user(&session).await.taking_turns(holder).member(None).unwrap();
    let [first, second, third] = [(); 3].map(|()| TurnHolder::default());
    let [whole, part, short] = ["whole", "part", "short"].map(domain::Reference::new);
    let holding = member(&first).await;
    holding.prompt(&whole).await.unwrap();
    // Its turn does for any number of them.
    holding.prompt(&part).await.unwrap();

    let waiting = member(&second).await;
    let mut waiting = Box::pin(waiting.prompt(&part));
    let meanwhile = async {
        member(&third).await.prompt(&short).await.unwrap();
        shelf.put("part", json!({ "markdown_body_en": "x".repeat(MIB) })).await.data();
    };
    tokio::select! {
        _ = &mut waiting => panic!("it did not wait"),
        () = meanwhile => drop(first),
    }
    assert!(waiting.await.unwrap().texts.en.body.starts_with('x'));
}

#[tokio::test]
async fn the_limit_on_a_filled_text_counts_what_stands_after_the_last_variable() {
    let shelf = Shelf::new().await;
    shelf.publish("part", &"w".repeat(MIB)).await.data();
    shelf.publish("whole", &format!("{{{{a}}}}{}", including("part", 15))).await.data();
    let values = json!({ "variables": { "a": "w".repeat(2 * MIB) } });
    assert_names(&shelf.member.json("POST", "/api/prompts/whole/render", values).await, 413, "16 MiB");
}
