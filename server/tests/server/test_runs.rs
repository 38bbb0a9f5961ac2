//! Test runs, against a loopback server that speaks the chat-completions protocol.

use axum::{
    Json, Router,
    body::Body,
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Response},
    routing::post,
};
use domain::Role;
use futures_util::{StreamExt, stream};
use serde_json::{Value, json};

use crate::harness::TestApp;

const KEY: &str = "sk-very-secret";

fn chunk(content: Value, finish_reason: Value) -> String {
    format!(
        "data: {}\r\n\r\n",
        json!({ "choices": [{ "index": 0, "delta": { "content": content }, "finish_reason": finish_reason }] })
    )
}

/// The prompt says how to behave.
async fn model(headers: HeaderMap, Json(request): Json<Value>) -> Response {
    assert_eq!(headers["authorization"], format!("Bearer {KEY}"));
    assert_eq!(
        [&request["model"], &request["stream"], &request["messages"][0]["role"]],
        [&json!("tiny"), &json!(true), &json!("user")]
    );
    let refuse = |status: u16, message: &str| {
        (StatusCode::from_u16(status).unwrap(), Json(json!({ "error": { "message": message } }))).into_response()
    };
    let start = format!(": comment\n\n{}{}", chunk(json!("Żó"), Value::Null), chunk(json!("łw\n"), Value::Null));
    let behaviour = request["messages"][0]["content"].as_str().unwrap();
    let rest = match behaviour {
        "reasoning" if request["max_completion_tokens"] != 4000 => {
            return refuse(400, "Use 'max_completion_tokens' instead.");
        }
        "fine" | "reasoning" => chunk(Value::Null, json!("stop")) + "data: {\"choices\": []}\n\ndata: [DONE]\n\n",
        "long" if request["max_tokens"] == 4000 => chunk(Value::Null, json!("length")),
        "broken" => "data: {\"error\": {\"message\": \"overloaded\"}}\n\n".to_owned(),
        "cut" | "silent" => String::new(),
        status => return refuse(status.parse().unwrap(), &format!("Trouble with {KEY}")),
    };
    // A byte at a time, which splits characters and line ends.
    let bytes = stream::iter((start + &rest).into_bytes()).map(|byte| Ok::<_, std::io::Error>(vec![byte]));
    let body = if behaviour == "silent" {
        Body::from_stream(bytes.chain(stream::pending()))
    } else {
        Body::from_stream(bytes)
    };
    ([("content-type", "text/event-stream")], body).into_response()
}

#[tokio::test]
async fn each_ending_has_its_own_message_and_none_holds_the_key() {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}/v1/", listener.local_addr().unwrap());
    tokio::spawn(async { axum::serve(listener, Router::new().route("/v1/chat/completions", post(model))).await });
    let app = TestApp::with(&[
        ("LLM_BASE_URL", &url),
        ("LLM_API_KEY", KEY),
        ("LLM_MODEL", "tiny"),
        ("LLM_TIMEOUT_SECONDS", "5"),
    ])
    .await;
    let admin = app.person("boss", Role::Admin).await;
    for (prompt, answer, ending, words) in [
        ("fine", "Żółw\n", "finished", "null"),
        ("reasoning", "Żółw\n", "finished", "null"),
        ("long", "Żółw\n", "finished", "limit of 4000 tokens"),
        ("cut", "Żółw\n", "failed", "cut short"),
        ("broken", "Żółw\n", "failed", "overloaded"),
        ("silent", "Żółw\n", "failed", "time limit"),
        ("401", "", "failed", "refused the key"),
        ("429", "", "failed", "rate limit"),
        ("503", "", "failed", "on its side (503)"),
        ("404", "", "failed", "Trouble with [key]"),
    ] {
        let reply = admin.call("admin/test/run", &format!("text={prompt}")).await;
        let events: Vec<serde_json::Value> = reply
            .text
            .lines()
            .filter_map(|line| line.strip_prefix("data: "))
            .map(|json| serde_json::from_str(json).unwrap())
            .collect();
        assert_eq!(events.iter().filter_map(|event| event["text"].as_str()).collect::<String>(), answer, "{prompt}");
        assert!(
            events.last().unwrap().get(ending).unwrap().to_string().contains(words) && !reply.text.contains(KEY),
            "{prompt}: {}",
            reply.text
        );
    }
    let setup = admin.call("admin/test/load", "org=acme").await;
    assert!(setup.status == 200 && !setup.text.contains(KEY));
}
