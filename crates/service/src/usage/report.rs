use std::collections::HashMap;

use domain::{Result, Timestamp};
use store::{
    Conn, FromRow, Sql,
    paging::{Key, List, Page, PageRequest},
    row, sql,
};

use crate::{
    Admin,
    base::now,
    library::{Audience, PromptSummary, Trial, read::list},
};

const DAYS: i64 = 30;
const MOST_USED: i64 = 10;
const SUMS: &str =
    "CAST(coalesce(sum(views), 0) AS BIGINT) AS views, CAST(coalesce(sum(copies), 0) AS BIGINT) AS copies,
    CAST(coalesce(sum(downloads), 0) AS BIGINT) AS downloads, CAST(coalesce(sum(fetches), 0) AS BIGINT) AS fetches";

row! {
    #[derive(Clone, Copy, Debug, Default, PartialEq)]
    pub struct Counts {
        pub views: i64,
        pub copies: i64,
        pub downloads: i64,
        pub fetches: i64,
    }
}

pub struct Report {
    /// Each of the last 30 days, oldest first.
    pub days: Vec<(Timestamp, Counts)>,
    /// The most used prompts of the report's days.
    pub most_used: Vec<PromptUsage>,
    /// Published prompts that nobody has ever used.
    pub never_used: Page<PromptSummary>,
    pub trials: Vec<TrialUsage>,
}

pub struct PromptUsage {
    pub slug: String,
    pub title: String,
    pub counts: Counts,
}

/// The counts of both versions since the trial began.
pub struct TrialUsage {
    pub prompt: PromptSummary,
    pub trial: Trial,
    pub live: Counts,
    pub candidate: Counts,
}

impl Admin {
    /// `request` pages the prompts that were never used.
    pub async fn usage(&self, request: &PageRequest) -> Result<Report> {
        let first_day = now().day() - DAYS + 1;
        let mut conn = self.read().await?;
        let recent = sql!("FROM usage_counts WHERE organization_id = $1 AND day >= $2", self.org_id(), first_day);
        let by_day = sql!("SELECT day,")
            .then(sql!(SUMS))
            .then(recent.clone())
            .then(sql!("GROUP BY day"))
            .rows(&mut conn)
            .await?;
        let by_day: HashMap<i64, Counts> =
            by_day.iter().map(|row| Ok((row.get("day")?, Counts::from_row(row)?))).collect::<Result<_>>()?;
        Ok(Report {
            days: (first_day..first_day + DAYS)
                .map(|day| (Timestamp::from_day(day), by_day.get(&day).copied().unwrap_or_default()))
                .collect(),
            most_used: most_used(&mut conn, recent).await?,
            never_used: self.published_where(&mut conn, sql!("l.uses = 0"), request).await?,
            trials: self.trials(&mut conn).await?,
        })
    }

    async fn trials(&self, conn: &mut Conn) -> Result<Vec<TrialUsage>> {
        let on_trial = sql!(
            "l.prompt_id IN (SELECT id FROM prompts WHERE organization_id = $1 AND trial_version IS NOT NULL)",
            self.org_id()
        );
        let mut trials: Vec<TrialUsage> = Vec::new();
        for prompt in self.published_where(conn, on_trial, &PageRequest::first(domain::limits::PAGE_ROWS)).await?.items
        {
            let Some(trial) = prompt.trial else { continue };
            let counts = |version: i64| {
                let which = "FROM usage_counts WHERE prompt_id = $1 AND version = $2 AND trial_started_at = $3";
                sql!("SELECT").then(sql!(SUMS)).then(sql!(which, prompt.id, version, trial.started_at))
            };
            let live = counts(prompt.version).one(conn).await?;
            let candidate = counts(trial.version).one(conn).await?;
            trials.push(TrialUsage { prompt, trial, live, candidate });
        }
        Ok(trials)
    }

    async fn published_where(
        &self,
        conn: &mut Conn,
        condition: Sql,
        request: &PageRequest,
    ) -> Result<Page<PromptSummary>> {
        let source = sql!("FROM listings l WHERE l.organization_id = $1 AND", self.org_id());
        let source = source.then(Audience::Members.condition()).then(sql!("AND")).then(condition);
        let list = List {
            order: "age",
            columns: list::LISTING_COLUMNS,
            source,
            keys: vec![Key::text(sql!("l.prompt_id"))],
            descending: false,
        };
        list::summaries(conn, list, request).await
    }
}

async fn most_used(conn: &mut Conn, recent: Sql) -> Result<Vec<PromptUsage>> {
    let top = "GROUP BY prompt_id ORDER BY sum(views + copies + downloads + fetches) DESC, prompt_id LIMIT $1) top
               JOIN prompts p ON p.id = top.prompt_id
               JOIN prompt_texts t ON t.prompt_id = p.id AND t.version = p.latest_version AND t.language = 'en'
               ORDER BY views + copies + downloads + fetches DESC, p.id";
    let select = sql!("SELECT top.*, p.slug, t.title FROM (SELECT prompt_id,")
        .then(sql!(SUMS))
        .then(recent)
        .then(sql!(top, MOST_USED));
    let rows = select.rows(conn).await?;
    rows.iter()
        .map(|row| Ok(PromptUsage { slug: row.get("slug")?, title: row.get("title")?, counts: Counts::from_row(row)? }))
        .collect()
}
