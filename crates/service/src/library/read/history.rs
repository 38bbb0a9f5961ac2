//! A prompt's versions, labels and sample values, as admins list them.

use domain::{Details, Email, PromptId, PromptText, Reference, Result, TextSummary, Timestamp, Translated, UserId};
use store::{
    FromRow, Row,
    paging::{Joined, Key, List, Page, PageRequest},
    sql,
};

use crate::{
    Admin,
    library::{
        Audience, Config, FullPage, LATEST, Label, PRODUCTION, SampleSet, Summary,
        model::{
            content::{self, Content, SUMMARY_COLUMNS, TEXT_JOINS},
            labels, samples, versions,
        },
    },
};

#[derive(Clone, Debug, PartialEq)]
pub struct Version<Text = PromptText> {
    pub prompt_id: PromptId,
    pub version: i64,
    pub is_live: bool,
    pub note: String,
    pub created_by: Option<UserId>,
    pub author: Option<Email>,
    /// The member whose suggestion it is, for as long as they have an account.
    pub suggested_by: Option<Email>,
    pub created_at: Timestamp,
    pub texts: Translated<Text>,
    /// A summary has neither this nor the next.
    pub details: Details,
    pub config: Config,
}

impl FromRow for Version<TextSummary> {
    fn from_row(row: &Row) -> Result<Self> {
        let version: i64 = row.get("version")?;
        Ok(Self {
            prompt_id: row.get("prompt_id")?,
            version,
            is_live: row.get::<Option<i64>>("live_version")? == Some(version),
            note: row.get("note")?,
            created_by: row.get("created_by")?,
            author: row.get::<Option<Email>>("imported_author")?.or(row.get("email")?),
            suggested_by: row.get("suggester")?,
            created_at: row.get("created_at")?,
            texts: content::summaries(row)?,
            details: Details::default(),
            config: Config::default(),
        })
    }
}

impl Summary for Version<TextSummary> {
    type Full = Version;

    fn version(&self) -> (PromptId, i64) {
        (self.prompt_id, self.version)
    }

    fn texts(&self) -> &Translated<TextSummary> {
        &self.texts
    }

    fn full(self, Content { texts, details, config, .. }: Content) -> Version {
        let Self { prompt_id, version, is_live, note, created_by, author, suggested_by, created_at, .. } = self;
        Version {
            prompt_id,
            version,
            is_live,
            note,
            created_by,
            author,
            suggested_by,
            created_at,
            texts,
            details,
            config,
        }
    }
}

impl Admin {
    /// Newest first.
    pub async fn versions(&self, prompt: &Reference, request: &PageRequest) -> Result<Page<Version<TextSummary>>> {
        let mut conn = self.read_one_moment().await?;
        let source = sql!("FROM prompt_versions WHERE prompt_id = $1", self.require_row(&mut conn, prompt).await?.id);
        let own = "prompt_id, version, note, created_by, created_at, imported_author, suggested_by";
        let list =
            List { order: "version", columns: own, source, keys: vec![Key::int(sql!("version"))], descending: true };
        let columns = vec![
            "page.prompt_id, page.version, page.note, page.created_by, page.created_at, page.imported_author",
            "u.email, s.email AS suggester, p.live_version",
            SUMMARY_COLUMNS,
        ];
        let joins = sql!(
            "JOIN prompts p ON p.id = page.prompt_id LEFT JOIN users u ON u.id = page.created_by
                          LEFT JOIN users s ON s.id = page.suggested_by"
        );
        list.page_joined(&mut conn, request, Joined { columns, joins: joins.then(sql!(TEXT_JOINS)) }).await
    }

    pub async fn full_versions(
        &self,
        prompt: &Reference,
        request: &PageRequest,
    ) -> Result<FullPage<Version<TextSummary>>> {
        FullPage::open(&self.service.db, self.versions(prompt, request).await?, Audience::Admins).await
    }

    /// Oldest first.
    pub async fn version_numbers(&self, prompt: PromptId) -> Result<Vec<i64>> {
        let mut conn = self.read().await?;
        let id = self.require_row(&mut conn, &prompt.into()).await?.id;
        versions::numbers(&mut conn, id).await
    }

    /// `production`, if it is published, and `latest`, then the named ones.
    pub async fn labels(&self, prompt: &Reference) -> Result<Vec<Label>> {
        let mut conn = self.read_one_moment().await?;
        let row = self.require_row(&mut conn, prompt).await?;
        let built_in = [(PRODUCTION, row.live_version), (LATEST, Some(row.latest_version))];
        let built_in = built_in
            .into_iter()
            .filter_map(|(label, version)| Some(Label { label: label.to_owned(), version: version? }));
        Ok(built_in.chain(labels::named(&mut conn, row.id).await?).collect())
    }

    /// The version that members get, or got until it was withdrawn.
    pub async fn released_version(&self, prompt: PromptId) -> Result<Option<i64>> {
        let row = self.require_row(&mut self.read().await?, &prompt.into()).await?;
        Ok(row.live_version.or(row.resume_version))
    }

    pub async fn sample_sets(&self, prompt: &Reference) -> Result<Vec<SampleSet>> {
        let mut conn = self.read().await?;
        let id = self.require_row(&mut conn, prompt).await?.id;
        samples::of(&mut conn, id).await
    }
}
