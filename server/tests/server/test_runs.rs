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

use crate::{harness::TestApp, includes::Shelf};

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
        "plain" => return (StatusCode::SERVICE_UNAVAILABLE, format!("still loading, {KEY}")).into_response(),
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
        ("plain", "", "failed", "still loading, [key]"),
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

/// Refuses as OpenAI's reasoning models do, one setting at a time. A prompt that is not `Hi` is its `Retry-After`.
async fn reasoning_model(Json(request): Json<Value>) -> Response {
    let error = |message: String, param: Option<&str>| Json(json!({ "error": { "message": message, "param": param } }));
    let prompt = request["messages"][0]["content"].as_str().unwrap().to_owned();
    if prompt != "Hi" {
        let limited = error("Limit 3 a minute.".to_owned(), None);
        return (StatusCode::TOO_MANY_REQUESTS, [("retry-after", prompt)], limited).into_response();
    }
    match ["max_tokens", "temperature", "stop"].into_iter().find(|name| request.get(name).is_some()) {
        Some(name) => {
            let other = if name == "max_tokens" { " Use 'max_completion_tokens' instead." } else { "" };
            let message = format!("Unsupported parameter: '{name}' is not supported with this model.{other}");
            (StatusCode::BAD_REQUEST, error(message, Some(name))).into_response()
        }
        None => chunk(json!(format!("Seed {}", request["seed"])), json!("stop")).into_response(),
    }
}

async fn with_reasoning_model() -> Shelf {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async { axum::serve(listener, Router::new().fallback(reasoning_model)).await });
    let shelf = Shelf::on(TestApp::with(&[("LLM_BASE_URL", &url), ("LLM_MODEL", "o")]).await).await;
    let config = json!({ "temperature": 0.2, "stop": ["END"], "seed": 7 });
    shelf.draft_with("greet", json!({ "markdown_body_en": "{{text}}", "config": config })).await.data();
    shelf
}

const RUN: &str = "/api/prompts/admin/prompts/greet/test";

#[tokio::test]
async fn a_setting_that_the_model_refuses_is_named_and_can_be_left_out() {
    let shelf = with_reasoning_model().await;
    let run = async |without: &[&str]| {
        shelf.admin.json("POST", RUN, json!({ "variables": { "text": "Hi" }, "without": without })).await
    };
    for (without, refused) in [(&[][..], "temperature"), (&["temperature"], "stop")] {
        let reply = run(without).await;
        assert!(
            reply.text.contains(&format!("the setting “{refused}”")) && reply.text.contains("`without`"),
            "{reply:?}"
        );
    }
    assert_eq!(run(&["temperature", "stop"]).await.data()["answer"], "Seed 7");
    assert_eq!(run(&["temprature"]).await.refusal(), "400 VALIDATION_ERROR without");
}

#[tokio::test]
async fn the_wait_that_a_provider_asks_for_is_passed_on() {
    let shelf = with_reasoning_model().await;
    let run = async |wait: &str| shelf.admin.json("POST", RUN, json!({ "variables": { "text": wait } })).await;
    for (wait, header, words) in [
        ("20", "20", "(429). Try again in 20 s. Limit 3"),
        ("600", "600", "in 10 min."),
        ("soon", "2", "(429). Limit 3"),
    ] {
        let reply = run(wait).await;
        assert!(
            reply.status == 503 && reply.header("retry-after") == header && reply.text.contains(words),
            "{reply:?}"
        );
    }
    let by_date = run("Fri, 01 Jan 2100 00:00:00 GMT").await;
    assert!(by_date.header("retry-after").parse::<u32>().unwrap() > 1_000_000, "{by_date:?}");
}
