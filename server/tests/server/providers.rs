//! Test runs, against a loopback server that answers in the shapes of real providers.

use std::sync::{Arc, Mutex};

use axum::{
    Router,
    body::Body,
    extract::Request,
    http::{StatusCode, request::Parts},
};
use futures_util::{StreamExt, stream};
use serde_json::{Value, json};
use service::{
    Policy, Secret,
    test_runs::{Endpoint, Piece},
};
use testkit::World;

const KEY: &str = "sk-proj-0123456789wxyz";
const DONE: &str = "data: [DONE]\n\n";

struct Run {
    answer: String,
    ending: Piece,
    request: Parts,
}

impl Run {
    #[track_caller]
    fn assert_finished(&self, answer: &str, remark: Option<&str>) {
        let Piece::Finished(given) = &self.ending else { panic!("{:?}", self.ending) };
        assert_eq!((self.answer.as_str(), given.is_some()), (answer, remark.is_some()), "{given:?}");
        assert!(
            given.as_ref().map(ToString::to_string).unwrap_or_default().contains(remark.unwrap_or_default()),
            "{given:?}"
        );
    }

    #[track_caller]
    fn assert_failed(&self, answer: &str, words: &str) {
        assert!(
            matches!(&self.ending, Piece::Failed(failure) if failure.reason.to_string().contains(words)),
            "{:?}",
            self.ending
        );
        assert_eq!(self.answer, answer);
    }
}

async fn run(status: u16, body: impl ToString) -> Run {
    run_at("/v1", status, body).await
}

async fn run_at(base: &str, status: u16, body: impl ToString) -> Run {
    let body = body.to_string();
    let media_type = match body.trim_start_matches('\u{feff}').chars().next() {
        Some('{' | '[') => "application/json; charset=utf-8",
        Some('<') => "text/html",
        _ => "text/event-stream",
    };
    let seen = Arc::new(Mutex::new(None::<Parts>));
    let note = seen.clone();
    let provider = move |request: Request| async move {
        *note.lock().unwrap() = Some(request.into_parts().0);
        // A byte at a time, which splits characters and line ends.
        let bytes = stream::iter(body.into_bytes()).map(|byte| Ok::<_, std::io::Error>(vec![byte]));
        (StatusCode::from_u16(status).unwrap(), [("content-type", media_type)], Body::from_stream(bytes))
    };
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let endpoint = Endpoint {
        base_url: Secret::new(format!("http://{}{base}", listener.local_addr().unwrap())),
        api_key: Some(Secret::new(KEY.to_owned())),
        model: "tiny".to_owned(),
        time_limit: std::time::Duration::from_secs(60),
        max_tokens: 50,
    };
    tokio::spawn(async { axum::serve(listener, Router::new().fallback(provider)).await });

    let world = World::new().await.with_policy(Policy { model: Some(endpoint), ..Policy::default() });
    let mut pieces = world
        .admin("acme")
        .await
        .test_run(service::test_runs::Question::new("Hi", false, &Default::default()).unwrap())
        .unwrap();
    let mut answer = String::new();
    loop {
        match pieces.recv().await.expect("a run ends with an outcome") {
            Piece::Text(text) => answer.push_str(&text),
            ending => return Run { answer, ending, request: seen.lock().unwrap().take().unwrap() },
        }
    }
}

fn event(data: Value) -> String {
    format!("data: {data}\n\n")
}

fn delta(delta: Value) -> String {
    event(json!({ "choices": [{ "index": 0, "delta": delta, "finish_reason": null }] }))
}

fn text(text: &str) -> String {
    delta(json!({ "content": text }))
}

fn finish(reason: &str) -> String {
    event(json!({ "choices": [{ "index": 0, "delta": {}, "finish_reason": reason }] })) + DONE
}

#[tokio::test]
async fn an_error_is_explained_in_whatever_shape_it_comes() {
    let gemini = json!([{ "error": { "code": 400, "message": "No such model", "status": "INVALID_ARGUMENT" } }]);
    let mistral = json!({ "object": "error", "message": "No such model", "type": "invalid_model" });
    for error in [&gemini, &mistral, &json!({ "error": "No such model" })] {
        for status in [400, 429, 500, 503] {
            run(status, error).await.assert_failed("", &format!("({status}). No such model"));
        }
        run(200, format!("{error:#}")).await.assert_failed("", "No such model");
        run(200, text("So") + &event(error.clone()) + DONE).await.assert_failed("So", "No such model");
    }
    run(404, json!({ "detail": "No such model" })).await.assert_failed("", "No such model");
    run(422, json!({ "detail": [{ "msg": "No such model" }] })).await.assert_failed("", "No such model");
    run(200, "<!DOCTYPE html>\n<p>Welcome</p>").await.assert_failed("", "LLM_BASE_URL");
}

#[tokio::test]
async fn content_may_be_a_list_of_parts() {
    let thinking = json!({ "type": "thinking", "thinking": [{ "type": "text", "text": "Hmm" }] });
    let parts = json!([thinking, { "type": "text", "text": "Żó" }, { "type": "text", "text": "ł" }]);
    run(200, delta(json!({ "content": parts })) + &text("w") + &finish("stop")).await.assert_finished("Żółw", None);
}

#[tokio::test]
async fn reasoning_stays_out_of_the_answer_and_explains_an_empty_one() {
    for reasoning in [
        json!({ "content": null, "reasoning_content": "Hmm" }),
        json!({ "content": "", "reasoning": "Hmm" }),
        json!({ "reasoning_details": [{ "type": "reasoning.text", "text": "Hmm" }] }),
        json!({ "content": [{ "type": "thinking", "thinking": [{ "type": "text", "text": "Hmm" }] }] }),
    ] {
        let start = delta(reasoning);
        run(200, start.clone() + &text("Yes") + &finish("stop")).await.assert_finished("Yes", None);
        run(200, start.clone() + &finish("length")).await.assert_finished("", Some("50 tokens on reasoning"));
        run(200, start + &finish("stop")).await.assert_finished("", Some("only reasoned"));
    }
}

#[tokio::test]
async fn a_base_url_keeps_its_query_and_azure_gets_the_key_in_its_own_header() {
    let stream = event(json!({ "choices": [], "prompt_filter_results": [] })) + &text("Yes") + &finish("stop");
    for end in ["", "/", "/chat/completions"] {
        let azure = run_at(&format!("/openai/deployments/tiny{end}?api-version=2024-10-21"), 200, &stream).await;
        azure.assert_finished("Yes", None);
        assert_eq!(azure.request.uri, "/openai/deployments/tiny/chat/completions?api-version=2024-10-21");
        assert_eq!(azure.request.headers["api-key"], KEY);
    }
    let other = run_at("/?team=a/", 200, &stream).await.request;
    assert_eq!(other.uri, "/chat/completions?team=a/");
    assert_eq!(other.headers["authorization"], format!("Bearer {KEY}"));
    assert!(!other.headers.contains_key("api-key"));
}

#[tokio::test]
async fn an_answer_that_the_model_did_not_end_never_passes_for_a_whole_one() {
    for reason in ["error", "insufficient_system_resource"] {
        run(200, text("So") + &finish(reason)).await.assert_failed("So", "error in mid-answer");
    }
    let choice = json!({ "delta": {}, "finish_reason": "error", "error": { "code": 502, "message": "Host is down" } });
    run(200, text("So") + &event(json!({ "choices": [choice] })) + DONE).await.assert_failed("So", "Host is down");
    let unfinished = event(json!({ "choices": [{ "delta": { "content": "So" }, "finish_reason": "" }] }));
    run(200, unfinished).await.assert_failed("So", "cut short");
    for (reason, remark) in [("model_length", "context"), ("content_filter", "filter"), ("recitation", "recitation")] {
        run(200, text("So") + &finish(reason)).await.assert_finished("So", Some(remark));
    }
}

#[tokio::test]
async fn a_403_gives_its_own_reason_and_no_part_of_the_key() {
    let refusal = |message: &str| json!({ "error": { "code": 403, "message": message } });
    run(403, refusal("Your input was flagged")).await.assert_failed("", "(403). Your input was flagged");
    for quoted in [KEY, "sk-proj-01***", "****wxyz"] {
        run(403, refusal(&format!("Key {quoted} may not"))).await.assert_failed("", "Key [key] may not");
    }
    run(429, refusal(&format!("Key {KEY} is spent"))).await.assert_failed("", "Key [key] is spent");
    run(403, "<h1>Forbidden</h1>").await.assert_failed("", "LLM_API_KEY");
}

#[tokio::test]
async fn a_byte_order_mark_is_skipped() {
    let stream = text("Ż\u{feff}") + &text("w") + &finish("stop");
    run(200, format!("\u{feff}{stream}")).await.assert_finished("Ż\u{feff}w", None);
    run(200, format!("\u{feff}\u{feff}\n{stream}")).await.assert_finished("Ż\u{feff}w", None);
    run(400, "\u{feff}{\"error\": \"No such model\"}").await.assert_failed("", "No such model");
}

#[tokio::test]
async fn an_answer_is_read_when_it_is_not_streamed_or_lacks_its_last_blank_line() {
    let whole =
        json!({ "choices": [{ "message": { "content": "Yes", "reasoning": "Hmm" }, "finish_reason": "stop" }] });
    run(200, whole).await.assert_finished("Yes", None);
    run(200, text("Yes") + DONE.trim_end()).await.assert_finished("Yes", None);
}
