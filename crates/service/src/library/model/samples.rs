//! Values for a prompt's variables, which admins keep for test runs.

use std::collections::BTreeMap;

use domain::{PromptId, Result, limits, text};
use store::{Conn, row, sql};

row! {
    #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    pub struct SampleSet {
        pub name: String,
        pub sample_values: BTreeMap<String, String>,
    }
}

/// By name.
pub(crate) async fn of(conn: &mut Conn, prompt: PromptId) -> Result<Vec<SampleSet>> {
    let mut sets: Vec<SampleSet> =
        sql!("SELECT name, sample_values FROM sample_sets WHERE prompt_id = $1", prompt).all(conn).await?;
    sets.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(sets)
}

pub(crate) fn checked_name(name: &str) -> Result<String> {
    text::required("name", text::line("name", name, limits::PERSONAL_NAME_CHARS)?)
}
