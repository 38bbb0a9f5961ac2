//! Which repositories hold which prompts, as `shelf` reports it. What is behind is worked out when it is asked for, so
//! that a publish shows at once.

mod reporting;

use domain::{Error, PromptId, Reference, RepositoryId, Result, Timestamp, phrase};
use serde::Serialize;
use store::{
    Conn, Sql,
    paging::{Key, List, Page, PageRequest},
    row, sql,
};

use crate::Admin;

const COLUMNS: &str = "id, name, branch, reported_at";

#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
pub struct Repository {
    pub id: RepositoryId,
    pub name: String,
    pub branch: String,
    pub reported_at: Timestamp,
    /// How many of its items a pull would add, change or remove.
    pub behind: i64,
    /// How many were edited there.
    pub edited: i64,
}

row! {
    #[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
    pub struct RepositoryItem {
        pub prompt_id: PromptId,
        /// Null for a prompt that was erased.
        pub slug: Option<String>,
        /// The one in the repository. Null where it has not been pulled yet.
        pub version: Option<i64>,
        /// Null for a prompt that is not published.
        pub live_version: Option<i64>,
        pub behind: bool,
        pub edited: bool,
    }
}

type Reported = (RepositoryId, String, String, Timestamp);

impl Admin {
    /// By name. `search` is any part of one.
    pub async fn repositories(&self, search: &str, request: &PageRequest) -> Result<Page<Repository>> {
        let mut moment = self.read_one_moment().await?;
        let source = sql!("FROM repositories WHERE organization_id = $1", self.org_id());
        let source = source.then(Sql::containing("name", search)?);
        let list =
            List { order: "name", columns: COLUMNS, source, keys: vec![Key::text(sql!("name"))], descending: false };
        let Page::<Reported> { items: reported, next_cursor, total, corrected } =
            list.page(&mut moment, request).await?;
        let mut items: Vec<Repository> = Vec::new();
        for one in reported {
            items.push(self.with_counts(&mut moment, one).await?);
        }
        Ok(Page { items, next_cursor, total, corrected })
    }

    /// With its items: those that are behind or edited first, and then by slug.
    pub async fn repository(
        &self,
        repository: &Reference,
        request: &PageRequest,
    ) -> Result<(Repository, Page<RepositoryItem>)> {
        let mut moment = self.read_one_moment().await?;
        let select = sql!("SELECT").then(sql!(COLUMNS)).then(self.repository_named(repository));
        let reported = select.optional(&mut moment).await?.ok_or_else(no_such_repository)?;
        let repository = self.with_counts(&mut moment, reported).await?;
        let keys = vec![
            Key::int(sql!("CAST(CASE WHEN behind + edited > 0 THEN 0 ELSE 1 END AS BIGINT)")),
            Key::text(sql!("coalesce(slug, '')")),
            Key::text(sql!("prompt_id")),
        ];
        let source = self.repository_items(repository.id).then(sql!("WHERE 1 = 1"));
        let list = List { order: "state", columns: "item.*", source, keys, descending: false };
        Ok((repository, list.page(&mut moment, request).await?))
    }

    /// It is listed again if it reports again.
    pub async fn forget_repository(&self, repository: &Reference) -> Result<()> {
        let mut tx = self.begin().await?;
        match sql!("DELETE").then(self.repository_named(repository)).execute(&mut tx).await? {
            0 => Err(no_such_repository()),
            _ => tx.commit().await,
        }
    }

    /// In how many it has a file.
    pub async fn repositories_with(&self, prompt: PromptId) -> Result<i64> {
        let count = "SELECT count(*) FROM repository_items i JOIN repositories r ON r.id = i.repository_id
                     WHERE i.prompt_id = $1 AND i.version IS NOT NULL AND r.organization_id = $2";
        sql!(count, prompt, self.org_id()).one(&mut self.read().await?).await
    }

    fn repository_named(&self, repository: &Reference) -> Sql {
        sql!("FROM repositories WHERE organization_id = $1 AND id = $2", self.org_id(), repository)
    }

    async fn with_counts(&self, conn: &mut Conn, (id, name, branch, reported_at): Reported) -> Result<Repository> {
        let counts = sql!("SELECT count(nullif(behind, 0)), count(nullif(edited, 0))");
        let (behind, edited) = counts.then(self.repository_items(id)).one(conn).await?;
        Ok(Repository { id, name, branch, reported_at, behind, edited })
    }

    /// Those that it reported, and those that its collections have gained since, as the table `item`.
    fn repository_items(&self, repository: RepositoryId) -> Sql {
        let from = "FROM (
            SELECT i.prompt_id, p.slug, i.version, p.live_version, i.is_edited AS edited,
                CAST(CASE WHEN i.is_behind = 1 OR i.version <> coalesce(p.live_version, 0) OR EXISTS (
                    SELECT 1 FROM repository_parts pulled JOIN prompts part ON part.id = pulled.part_id
                    WHERE pulled.repository_id = $1 AND pulled.prompt_id = i.prompt_id AND part.live_version <> pulled.version
                ) THEN 1 ELSE 0 END AS BIGINT) AS behind
            FROM repository_items i LEFT JOIN prompts p ON p.id = i.prompt_id AND p.organization_id = $2
            WHERE i.repository_id = $1 AND (i.version IS NOT NULL OR (i.is_behind = 1 AND p.live_version IS NOT NULL))
            UNION ALL
            SELECT p.id, p.slug, NULL, p.live_version, 0, 1
            FROM repository_collections c JOIN prompts p ON p.collection_id = c.collection_id
            WHERE c.repository_id = $1 AND p.live_version IS NOT NULL
                AND NOT EXISTS (SELECT 1 FROM repository_items i WHERE i.repository_id = $1 AND i.prompt_id = p.id)
        ) item";
        sql!(from, repository, self.org_id())
    }
}

fn no_such_repository() -> Error {
    Error::not_found(phrase!(repositories.no_such))
}
