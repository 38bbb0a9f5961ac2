//! Takes a repository's report in place of its last.

use domain::{
    Error, RepositoryId, Result,
    client::{ReportedItem, RepositoryReport},
    limits, phrase, text,
};
use store::{Batched, Conn, Sql, Value, sql, values};

use crate::{
    Member,
    access::no_such_organization,
    base::{new_id, now, rate_limits::REPORTS},
};

impl Member {
    /// Any token may, as any is counted when it fetches. It changes nothing in the library.
    pub async fn report_repository(&self, report: &RepositoryReport) -> Result<()> {
        REPORTS.of(self.user_id.ok_or_else(Error::signed_out)?).hit_on_this_node(&self.service)?;
        let line = |field: &str, given: &str| text::required(field, text::line(field, given, limits::NAME_CHARS)?);
        let (name, branch) = (line("name", &report.name)?.to_lowercase(), line("branch", &report.branch)?);
        for (field, given, most) in [
            ("items", report.items.len(), limits::REPORTED_ITEMS),
            ("collections", report.collections.len(), limits::REPORTED_COLLECTIONS),
        ] {
            if given > most {
                return Err(Error::invalid(field, phrase!(errors.too_many_items, most)));
            }
        }
        let mut tx = self.service.db.write_as_system().await?;
        // It locks the row, so that two reports of one repository come one after the other.
        let upsert = "INSERT INTO repositories (id, organization_id, name, branch, reported_at)
                      SELECT $1, id, $3, $4, $5 FROM organizations WHERE id = $2
                      ON CONFLICT (organization_id, name) DO UPDATE SET branch = $4, reported_at = $5 RETURNING id";
        let upsert = sql!(upsert, new_id::<RepositoryId>(), self.org_id(), name, branch, now());
        let id: RepositoryId = upsert.optional(&mut tx).await?.ok_or_else(no_such_organization)?;
        let count = sql!("SELECT count(*) FROM repositories WHERE organization_id = $1", self.org_id());
        if count.one::<i64>(&mut tx).await? > limits::REPOSITORIES {
            return Err(Error::conflict("name", phrase!(repositories.too_many, most = limits::REPOSITORIES)));
        }
        self.store_report(&mut tx, id, report).await?;
        tx.commit().await
    }

    async fn store_report(&self, tx: &mut Conn, id: RepositoryId, report: &RepositoryReport) -> Result<()> {
        for table in ["repository_collections", "repository_items", "repository_parts"] {
            sql!("DELETE FROM").then(sql!(table)).then(sql!("WHERE repository_id = $1", id)).execute(tx).await?;
        }
        let collections = "INSERT INTO repository_collections (repository_id, collection_id)
                           SELECT $1, id FROM collections WHERE organization_id = $2 AND";
        sql!(collections, id, self.org_id()).then(Sql::one_of("id", &report.collections)).execute(tx).await?;
        let row = |item: &ReportedItem| -> Vec<Value> { values![id, item.id, item.version, item.behind, item.edited] };
        Batched(
            "INSERT INTO repository_items (repository_id, prompt_id, version, is_behind, is_edited)",
            "ON CONFLICT DO NOTHING",
        )
        .rows(tx, report.items.iter().map(row).collect())
        .await?;
        let parts = "INSERT INTO repository_parts (repository_id, prompt_id, part_id, version)
            WITH RECURSIVE reached (prompt_id, part_id, version) AS (
                SELECT i.prompt_id, i.prompt_id, i.version FROM repository_items i JOIN prompts p ON p.id = i.prompt_id
                WHERE i.repository_id = $1 AND p.organization_id = $2
                UNION
                SELECT reached.prompt_id, part.id, part.live_version FROM reached
                JOIN prompt_includes included ON included.prompt_id = reached.part_id AND included.version = reached.version
                JOIN prompts part ON part.id = included.part_id
            )
            SELECT $1, prompt_id, part_id, version FROM reached WHERE part_id <> prompt_id AND version IS NOT NULL";
        sql!(parts, id, self.org_id()).execute(tx).await.map(drop)
    }
}
