//! Variables over REST, over MCP and in a test run, which must agree.

use axum::{Json, Router, routing::post};
use domain::{Reference, Role};
use serde_json::{Value, json};
use testkit::{new_body, publish};

use crate::harness::{Client, TestApp};

const TYPED: &str = r#"{{tone | select:options=["warm","formal"]:default="formal"}} {{topic | textarea:placeholder="Why?":required}} ${SHA::8}"#;

/// Gives the URL of a model that answers with the prompt in bold.
pub async fn echoing_model() -> String {
    let echo = async |Json(request): Json<Value>| {
        let content = format!("**{}**", request["messages"][0]["content"].as_str().unwrap());
        let chunk = json!({ "choices": [{ "delta": { "content": content }, "finish_reason": "stop" }] });
        ([("content-type", "text/event-stream")], format!("data: {chunk}\n\ndata: [DONE]\n\n"))
    };
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async move { axum::serve(listener, Router::new().route("/chat/completions", post(echo))).await });
    url
}

async fn member(app: &TestApp) -> Client {
    app.person("ala", Role::Member).await;
    let client = app.with_token(&app.token("ala", "acme", false).await);
    client.with("content-type", "application/json").with("accept", "application/json, text/event-stream")
}

async fn mcp(client: &Client, method: &str, params: Value) -> Value {
    client.json("POST", "/mcp", json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params })).await.json()
}

#[tokio::test]
async fn a_value_outside_the_choices_is_refused_over_mcp_and_reported_over_rest() {
    let app = TestApp::new().await;
    let client = member(&app).await;
    publish(&app.admin("acme").await, "A", TYPED).await;
    let render =
        async |values: Value| client.json("POST", "/api/prompts/a/render", json!({ "variables": values })).await.data();
    let invalid = json!([{ "name": "tone", "choices": ["warm", "formal"] }]);
    assert_eq!(
        render(json!({ "tone": "rude", "topic": "x" })).await,
        json!({ "text": "rude x ${SHA::8}", "missing": [], "invalid": invalid })
    );
    let refused = mcp(&client, "prompts/get", json!({ "name": "a", "arguments": { "tone": "rude" } })).await;
    assert_eq!(refused["error"]["message"], "tone: Use one of: warm, formal.");

    let values = json!({ "topic": "x", "SHA": "given" });
    assert_eq!(render(values.clone()).await, json!({ "text": "formal x given", "missing": [], "invalid": [] }));
    let filled = mcp(&client, "prompts/get", json!({ "name": "a", "arguments": values })).await;
    assert_eq!(filled["result"]["messages"][0]["content"]["text"], "formal x given");
}

#[tokio::test]
async fn mcp_declares_what_the_text_asks_for_and_stays_small_whatever_it_holds() {
    let app = TestApp::new().await;
    let client = member(&app).await;
    let admin = app.admin("acme").await;
    publish(&admin, "A", TYPED).await;
    publish(&admin, "Many", &(0..50_000).map(|n| format!("{{{{v{n}}}}}")).collect::<String>()).await;
    publish(&admin, "Long", &format!("${{a:{0}}} ${{{0}}}", "x".repeat(400_000))).await;
    let listed = mcp(&client, "prompts/list", json!({})).await;
    assert_eq!(
        listed["result"]["prompts"][0]["arguments"],
        json!([
            { "name": "tone", "description": "One of: warm, formal. Default: formal", "required": false },
            { "name": "topic", "description": "Why?", "required": true },
        ])
    );
    assert!(listed["result"]["prompts"][2].is_object() && listed.to_string().len() < 10_000);
}

#[tokio::test]
async fn a_test_run_over_rest_fills_a_version_and_renders_the_answer() {
    let app = TestApp::with(&[("LLM_BASE_URL", &echoing_model().await), ("LLM_MODEL", "echo")]).await;
    let admin = app.admin("acme").await;
    let boss = app.person("boss", Role::Admin).await;
    publish(&admin, "A", "Hi {{who}}").await;
    admin.update_prompt(&Reference::new("a"), &new_body(TYPED, Some(false))).await.unwrap();
    let run = async |wish: Value| boss.json("POST", "/api/prompts/admin/prompts/a/test", wish).await;
    assert_eq!(
        run(json!({ "version": 1, "variables": { "who": "<script>x" } })).await.data(),
        json!({
            "prompt": "Hi <script>x",
            "answer": "**Hi <script>x**",
            "answer_html": "<p><strong>Hi &lt;script&gt;x</strong></p>\n",
            "remark": null,
        })
    );
    assert_eq!(run(json!({ "variables": { "topic": 1 } })).await.data()["prompt"], "formal 1 ${SHA::8}");
    assert_eq!(run(json!({ "variables": { "tone": "rude" } })).await.refusal(), "400 VALIDATION_ERROR tone");
    assert_eq!(run(json!({ "version": 9 })).await.refusal(), "404 NOT_FOUND");
}

#[tokio::test]
async fn a_test_run_over_rest_says_why_it_cannot_run() {
    let elsewhere = format!("{}/nothing", echoing_model().await);
    let model = [("LLM_BASE_URL", elsewhere.as_str()), ("LLM_MODEL", "echo")];
    for (settings, refusal) in
        [(&model[..], "503 UNAVAILABLE"), (&[], "403 FORBIDDEN"), (&[("TEST_RUNS_ENABLED", "false")], "404 NOT_FOUND")]
    {
        let app = TestApp::with(settings).await;
        publish(&app.admin("acme").await, "A", "x").await;
        let reply =
            app.person("boss", Role::Admin).await.json("POST", "/api/prompts/admin/prompts/a/test", json!({})).await;
        assert_eq!(reply.refusal(), refusal);
    }
}
