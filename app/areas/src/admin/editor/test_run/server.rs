use domain::{Language, PromptId, template::Syntax};
use kit::{answer::Failure, ui::Values, viewer::OrgSlug};
use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use kit::visit;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct TestSetup {
    /// Absent when the operator has set no endpoint.
    pub model: Option<String>,
    /// There are none for a prompt that was never saved.
    pub versions: Vec<i64>,
    /// Each sample set's name and values.
    pub sets: Vec<(String, Values)>,
}

/// A text to run, with its includes resolved.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Source {
    pub text: String,
    pub syntax: Syntax,
    /// The model's settings, as JSON.
    pub config: String,
}

/// What a run sends. It ends with one of the last two.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TestEvent {
    Text(String),
    /// The whole answer, rendered.
    Html(String),
    /// With a remark where the model did not stop by itself.
    Finished(Option<String>),
    Failed {
        reason: String,
        /// The run can be tried without it.
        refused_setting: Option<String>,
    },
}

#[server(prefix = "/fn", endpoint = "admin/test/load")]
pub async fn load_setup(org: OrgSlug, prompt: Option<PromptId>) -> Result<TestSetup, Failure> {
    let admin = visit::admin(&org)?;
    let model = visit::current()?.service.policy().model.as_ref().map(|endpoint| endpoint.model.clone());
    let Some(prompt) = prompt else { return Ok(TestSetup { model, ..TestSetup::default() }) };
    let sets = admin.sample_sets(&prompt.into()).await?.into_iter().map(|set| (set.name, set.sample_values)).collect();
    Ok(TestSetup { model, versions: admin.version_numbers(prompt).await?, sets })
}

#[server(prefix = "/fn", endpoint = "admin/test/source")]
pub async fn load_version(
    org: OrgSlug,
    prompt: PromptId,
    version: i64,
    #[server(default)] language: Language,
) -> Result<Source, Failure> {
    let found = visit::admin(&org)?.pick_prompt(&prompt.into(), &service::library::Pick::Version(version)).await?;
    Ok(Source { text: found.texts.get(language).body.clone(), syntax: found.syntax(), config: found.config.readable() })
}

#[server(prefix = "/fn", endpoint = "admin/test/compose", input = Json)]
pub async fn compose(
    org: OrgSlug,
    prompt: Option<PromptId>,
    language: Language,
    typed: Source,
) -> Result<Source, Failure> {
    let composed =
        visit::admin(&org)?.compose(prompt.map(Into::into).as_ref(), language, &typed.text, typed.syntax).await?;
    Ok(Source { text: composed.body, syntax: composed.syntax, config: typed.config })
}

#[server(prefix = "/fn", endpoint = "admin/test/keep-set", input = Json)]
pub async fn keep_set(org: OrgSlug, prompt: PromptId, name: String, values: Values) -> Result<TestSetup, Failure> {
    visit::admin(&org)?.keep_sample_set(&prompt.into(), &name, Some(values)).await?;
    load_setup(org, Some(prompt)).await
}

#[server(prefix = "/fn", endpoint = "admin/test/delete-set")]
pub async fn delete_set(org: OrgSlug, prompt: PromptId, name: String) -> Result<TestSetup, Failure> {
    visit::admin(&org)?.keep_sample_set(&prompt.into(), &name, None).await?;
    load_setup(org, Some(prompt)).await
}
