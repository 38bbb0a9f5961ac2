//! Trying a prompt against the operator's model endpoint, with sample values that admins keep.

mod body;
mod chunk;
mod client;
mod failure;
mod question;

use std::collections::BTreeMap;

pub use client::{Endpoint, Piece};
use domain::{Error, Phrase, PromptId, Reference, Result, limits, phrase, text};
pub use failure::Failure;
pub use question::Question;
use tokio::sync::mpsc;

use crate::{
    Admin,
    catalog::lineage::{self, Aspect},
    db::{Conn, record, sql},
    internal,
};

record! {
    #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    pub struct SampleSet {
        pub name: String,
        pub sample_values: BTreeMap<String, String>,
    }
}

pub struct Answer {
    pub text: String,
    /// Why it ended, if the model did not stop by itself.
    pub remark: Option<Phrase>,
}

impl Admin {
    /// Streams the model's answer. Dropping the receiver stops the run. Nothing is stored.
    pub fn test_run(&self, question: Question) -> Result<mpsc::Receiver<Piece>> {
        self.require_write()?;
        let missing = || Error::forbidden(phrase!(model.not_set));
        Ok(self.service.policy.model.clone().ok_or_else(missing)?.ask(question))
    }

    /// The same run, to its end.
    pub async fn test_run_whole(&self, question: Question) -> Result<Answer> {
        let mut pieces = self.test_run(question)?;
        let mut text = String::new();
        while let Some(piece) = pieces.recv().await {
            match piece {
                Piece::Text(more) => text.push_str(&more),
                Piece::Finished(remark) => return Ok(Answer { text, remark }),
                Piece::Failed(failure) => return Err(failure.into()),
            }
        }
        Err(internal("a test run ended without saying how"))
    }

    pub async fn sample_sets(&self, prompt: &Reference) -> Result<Vec<SampleSet>> {
        let mut conn = self.read().await?;
        let id = self.find_record(&mut conn, prompt).await?.id;
        sets_of(&mut conn, id).await
    }

    /// Keeps `values` under `name`, in place of any set of that name. With none, deletes the set.
    pub async fn keep_sample_set(
        &self,
        prompt: &Reference,
        name: &str,
        values: Option<BTreeMap<String, String>>,
    ) -> Result<()> {
        let mut tx = self.begin().await?;
        let id = self.find_record(&mut tx, prompt).await?.id;
        let before = size_of_sets(&mut tx, id).await?;
        store_set(&mut tx, id, &checked_set_name(name)?, values).await?;
        let after = size_of_sets(&mut tx, id).await?;
        // Sets that are past a limit already may stay, and shrink.
        if after.0 > before.0.max(limits::SAMPLE_SETS as i64)
            || after.1 > before.1.max(limits::SAMPLE_SETS_BYTES as i64)
        {
            return Err(Error::too_large("name", phrase!(errors.too_many_sample_sets, most = limits::SAMPLE_SETS)));
        }
        tx.commit().await
    }
}

/// How many there are, and their bytes.
async fn size_of_sets(conn: &mut Conn, prompt: PromptId) -> Result<(i64, i64)> {
    let select = "SELECT count(*), coalesce(sum(octet_length(sample_values)), 0) FROM sample_sets WHERE prompt_id = $1";
    sql!(select, prompt).one(conn).await
}

pub(crate) async fn sets_of(conn: &mut Conn, prompt: PromptId) -> Result<Vec<SampleSet>> {
    let mut sets: Vec<SampleSet> =
        sql!("SELECT name, sample_values FROM sample_sets WHERE prompt_id = $1", prompt).all(conn).await?;
    sets.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(sets)
}

pub(crate) fn checked_set_name(name: &str) -> Result<String> {
    text::required("name", text::line("name", name, limits::PERSONAL_NAME_CHARS)?)
}

pub(crate) async fn store_set(
    tx: &mut Conn,
    prompt: PromptId,
    name: &str,
    values: Option<BTreeMap<String, String>>,
) -> Result<()> {
    let upsert = "INSERT INTO sample_sets (prompt_id, name, sample_values) VALUES ($1, $2, $3)
                  ON CONFLICT (prompt_id, name) DO UPDATE SET sample_values = $3";
    let change = match values {
        Some(values) => sql!(upsert, prompt, name, values),
        None => sql!("DELETE FROM sample_sets WHERE prompt_id = $1 AND name = $2", prompt, name),
    };
    change.execute(tx).await?;
    lineage::mark(tx, prompt, &Aspect::SampleSet(name.to_owned())).await
}
