//! What a CSV export has no room for.

use domain::{Details, Phrase, Result, phrase};
use store::sql;

use crate::{Admin, library::Config};

/// More are only counted.
const MOST_NAMED: usize = 200;

impl Admin {
    /// A sentence for each prompt that loses something, in the library's order.
    pub async fn csv_losses(&self) -> Result<Vec<Phrase>> {
        let from = || {
            let from = r#"FROM prompts p JOIN prompt_versions v ON v.prompt_id = p.id AND v.version = coalesce(p.live_version, p.latest_version)
                          WHERE p.organization_id = $1 AND (v.config <> $2 OR v.details LIKE '%"files":[{%')"#;
            sql!(from, self.org_id(), Config::default())
        };
        let mut conn = self.read().await?;
        let count: i64 = sql!("SELECT count(*)").then(from()).one(&mut conn).await?;
        let select = sql!(
            "SELECT p.slug, v.details, CAST(CASE WHEN v.config <> $1 THEN 1 ELSE 0 END AS BIGINT)",
            Config::default()
        );
        let first = sql!("ORDER BY p.sort_order, p.id LIMIT $1", MOST_NAMED as i64);
        let mut losses: Vec<Phrase> = Vec::new();
        let name = |row: store::Row| {
            let (slug, details, has_config): (String, Details, bool) = store::FromRow::from_row(&row)?;
            losses.push(match (details.files.len(), has_config) {
                (0, _) => phrase!(import.loses_config, slug),
                (count, false) => phrase!(import.loses_files, slug, count),
                (count, true) => phrase!(import.loses_both, slug, count),
            });
            Ok(())
        };
        select.then(from()).then(first).for_each(&mut conn, name).await?;
        let more = count - losses.len() as i64;
        losses.extend((more > 0).then(|| phrase!(import.lose_more, more)));
        Ok(losses)
    }
}
