//! Running a prompt against the operator's model.

use domain::{Language, flags::Flag, template::Missing};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use service::{
    library::{LATEST, Pick, markdown},
    test_runs::{Answer, Question},
};

use super::{
    envelope::{Data, ok},
    extract::{AsAdmin, Body, Caller, Id},
    prompts::as_text,
};

#[derive(Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TestRequest {
    /// The latest by default.
    version: Option<i64>,
    #[schema(value_type = Option<Object>)]
    variables: Option<Map<String, Value>>,
    language: Option<Language>,
    /// Settings of the `config` to leave out, such as a `temperature` that the model refuses.
    without: Option<Vec<String>>,
}

#[derive(Serialize, utoipa::ToSchema)]
pub struct TestRun {
    /// The filled text that the model was sent.
    prompt: String,
    answer: String,
    /// The answer's Markdown, rendered so that it runs nothing and fetches nothing.
    answer_html: String,
    /// Why the answer ended, if the model did not stop by itself.
    remark: Option<String>,
}

pub async fn run(
    Caller(visit): Caller,
    AsAdmin(admin): AsAdmin,
    Id(prompt): Id,
    Body(request): Body<TestRequest>,
) -> Data<TestRun> {
    visit.flags.require(Flag::TestRuns)?;
    let pick = request.version.map_or_else(|| Pick::Label(LATEST.to_owned()), Pick::Version);
    let mut prompt = admin.pick_prompt(&prompt, &pick).await?;
    let filled = prompt.take_filled(request.language.unwrap_or_default(), as_text(request.variables), Missing::Keep);
    let filled = filled.await?.only_choices()?;
    let question = Question::new(&filled, prompt.syntax().is_chat, &prompt.config)?
        .without(&request.without.unwrap_or_default())?;
    let Answer { text, remark } = admin.test_run_to_end(question).await?;
    let remark = remark.map(|remark| remark.to_string());
    Ok(ok(TestRun { prompt: filled, answer_html: markdown::render(&text).await?, answer: text, remark }))
}
