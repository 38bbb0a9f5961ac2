//! Brings prompts in from files, all or nothing.

mod table;

use domain::{Error, FieldErrors, Result, Translated};
pub use table::read_csv;

use crate::{
    Admin,
    catalog::{Place, PromptInput, versions},
    db::{Conn, sql},
};

const DEFAULT_COLLECTION: &str = "Imported";

/// One prompt as a file gives it.
#[derive(Clone, Debug, Default)]
pub struct Record {
    /// Where it stands, such as `row 7`.
    pub origin: String,
    pub input: PromptInput,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// For records that name no collection.
    pub collection: Option<String>,
    pub publish: bool,
    pub dry_run: bool,
}

#[derive(Debug, Default, PartialEq)]
pub struct Report {
    pub created: usize,
    pub skipped: usize,
}

impl Admin {
    pub async fn import(&self, records: Vec<Record>, options: &Options) -> Result<Report> {
        let mut tx = self.begin().await?;
        let mut report = Report::default();
        let fallback = Place::Titled(options.collection.as_deref().unwrap_or(DEFAULT_COLLECTION).to_owned());
        for Record { origin, mut input } in records {
            input.collection.get_or_insert_with(|| fallback.clone());
            input.publish = options.publish;
            match self.add_unless_repeat(&mut tx, &input).await {
                Ok(true) => report.created += 1,
                Ok(false) => report.skipped += 1,
                Err(error) if error.fields().is_empty() => return Err(error),
                Err(error) => return Err(Error::invalid(&origin, format!("{error} Nothing was imported."))),
            }
        }
        if !options.dry_run {
            tx.commit().await?;
        }
        Ok(report)
    }

    /// Adds a prompt, unless some version of one already has exactly these texts.
    pub(crate) async fn add_unless_repeat(&self, tx: &mut Conn, input: &PromptInput) -> Result<bool> {
        let mut problems = FieldErrors::default();
        let texts = input.texts_over(&Translated::default(), &mut problems)?;
        problems.finish()?;
        let repeat = "SELECT 1 FROM prompt_versions v CROSS JOIN prompts p
                      WHERE v.fingerprint = $2 AND p.id = v.prompt_id AND p.organization_id = $1 LIMIT 1";
        if sql!(repeat, self.org_id(), versions::fingerprint(&texts)).exists(tx).await? {
            return Ok(false);
        }
        self.insert_prompt(tx, input).await.map(|_| true)
    }
}
