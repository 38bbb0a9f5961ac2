use domain::link::Params;
use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

use crate::rpc::Failure;
#[cfg(feature = "ssr")]
use {
    crate::{admin::prompts::prompt, ui::variables, visit},
    domain::{Language, Word},
    service::catalog::Pick,
};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Bench {
    /// Absent when the operator has set no endpoint.
    pub model: Option<String>,
    /// There are none for a prompt that was never saved.
    pub versions: Vec<i64>,
    /// Each sample set's name and values.
    pub sets: Vec<(String, Params)>,
}

#[server(prefix = "/fn", endpoint = "admin/test/load", input = Json)]
pub async fn load_bench(params: Params) -> Result<Bench, Failure> {
    Ok(bench(&params).await?)
}

#[server(prefix = "/fn", endpoint = "admin/test/source", input = Json)]
pub async fn load_version(params: Params) -> Result<String, Failure> {
    let admin = visit::admin(&params)?;
    let prompt =
        admin.pick_prompt(&prompt(&params), &Pick::Version(params.get("version").parse().unwrap_or_default())).await?;
    Ok(prompt.texts.get(Language::parse(params.get("language")).unwrap_or_default()).body.clone())
}

/// Keeps the values as the set `name`, or with `delete` drops it.
#[server(prefix = "/fn", endpoint = "admin/test/keep-set", input = Json)]
pub async fn keep_set(params: Params) -> Result<Bench, Failure> {
    let values = (!params.has("delete")).then(|| variables::by_name(&params));
    visit::admin(&params)?.keep_sample_set(&prompt(&params), params.get("name"), values).await?;
    Ok(bench(&params).await?)
}

#[cfg(feature = "ssr")]
async fn bench(params: &Params) -> domain::Result<Bench> {
    let admin = visit::admin(params)?;
    let mut bench = Bench {
        model: visit::current()?.service.policy().model.as_ref().map(|endpoint| endpoint.model.clone()),
        ..Bench::default()
    };
    if params.has("prompt") {
        bench.versions = admin.version_numbers(admin.latest_prompt(&prompt(params)).await?.id).await?;
        for set in admin.sample_sets(&prompt(params)).await? {
            let named = |all: Params, (name, value): (&String, &String)| {
                all.with(&format!("{}{name}", variables::PREFIX), value)
            };
            bench.sets.push((set.name, set.sample_values.iter().fold(Params::default(), named)));
        }
    }
    Ok(bench)
}
