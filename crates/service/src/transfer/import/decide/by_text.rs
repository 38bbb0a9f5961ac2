//! A record that no name ties to a prompt is a prompt's only if some version has exactly its texts.

use domain::{Details, Result};
use store::{FromRow, Row, sql};

use super::{Decider, Decision, plan};
use crate::{
    library::model::row::PromptRow,
    transfer::import::{
        connection::Connection,
        read::{
            digest::{AsNew, content_key, hash},
            record::{Record, SourceName},
        },
    },
};

/// A version that has the record's texts.
struct Twin {
    prompt: PromptRow,
    version: i64,
    was_live: bool,
    details: Details,
}

impl FromRow for Twin {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            prompt: PromptRow::from_row(row)?,
            version: row.get("version")?,
            was_live: row.get("was_live")?,
            details: row.get("details")?,
        })
    }
}

impl Decider<'_> {
    pub(super) async fn by_text(
        &self,
        db: &mut Connection<'_>,
        record: &Record,
        source: Option<&SourceName>,
    ) -> Result<Decision> {
        let AsNew { fingerprint, details, .. } = record.digest().first()?;
        if self.contents.contains(&content_key(fingerprint, details, source)) {
            return Ok(Decision::RepeatsEarlierRecord);
        }
        if self.unused.fingerprints.contains(fingerprint) {
            return self.create(db, record, source).await;
        }
        let select = "SELECT p.*, v.version, v.was_live, v.details FROM prompt_versions v CROSS JOIN prompts p
                      WHERE v.fingerprint = $2 AND p.id = v.prompt_id AND p.organization_id = $1";
        let twins: Vec<Twin> = sql!(select, self.admin.org_id(), fingerprint).all(db.get().await?).await?;
        let is_same = |twin: &Twin| record.last.details.is_in(&twin.details);
        let may_be_it = |twin: &Twin| {
            let earlier = self.by_slug.get(&hash(&twin.prompt.slug));
            let is_unnamed = twin.prompt.source_name.is_none();
            match source {
                // The same text under another name is another command.
                Some(source) => {
                    earlier.is_none() && (is_unnamed || (is_same(twin) && is_namesake(source, &twin.prompt.slug)))
                }
                None => earlier.map_or(is_unnamed || is_same(twin), |earlier| !earlier.has_made_it && is_same(twin)),
            }
        };
        let best =
            twins.into_iter().filter(may_be_it).min_by_key(|twin| (!is_same(twin), twin.prompt.id, -twin.version));
        let Some(twin) = best else { return self.create(db, record, source).await };
        if self.by_slug.get(&hash(&twin.prompt.slug)).is_some_and(|earlier| earlier.has_changed_it) {
            return Ok(Decision::RepeatsEarlierRecord);
        }
        // Only its front matter or its kind is new, as for a rule that was once imported as a prompt.
        if !is_same(&twin) && twin.version == twin.prompt.latest_version {
            return self.update(db, record, twin.prompt).await;
        }
        let plan = plan::repeat(record, &twin.prompt, twin.version, twin.was_live, self.options);
        Ok(Decision::Update { prompt: Box::new(twin.prompt), plan })
    }
}

/// Whether `slug` is one that `source` could have been given.
fn is_namesake(source: &SourceName, slug: &str) -> bool {
    source
        .slugs
        .iter()
        .any(|wanted| slug.strip_prefix(wanted.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('-')))
}
