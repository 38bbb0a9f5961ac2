use kit::{
    answer::{Failure, Paged},
    viewer::OrgSlug,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

#[cfg(feature = "ssr")]
use kit::{answer::Paging, locale, visit};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Usage {
    /// Each of the last 30 days, oldest first.
    pub days: Vec<(String, Counts)>,
    pub trials: Vec<Trial>,
    pub most_used: Vec<(PromptName, Counts)>,
    /// Each with the day on which it was made.
    pub never_used: Paged<(PromptName, String)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PromptName {
    pub slug: String,
    pub title: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Counts {
    pub views: i64,
    pub copies: i64,
    pub downloads: i64,
    pub fetches: i64,
}

impl Counts {
    /// In the order of the chart's series.
    pub fn series(self) -> [i64; 4] {
        [self.views, self.copies, self.downloads, self.fetches]
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trial {
    pub prompt: PromptName,
    pub percentage: i64,
    pub started_on: String,
    /// This and the next are a version's number and its counts since the trial began.
    pub live: (i64, Counts),
    pub candidate: (i64, Counts),
}

#[server(prefix = "/fn", endpoint = "admin/usage")]
pub async fn load_usage(org: OrgSlug, #[server(default)] page: u32) -> Result<Usage, Failure> {
    use service::{library::PromptSummary, usage};
    let report = visit::admin(&org)?.usage(&Paging::request(page)).await?;
    let locale = locale::current();
    let counts = |usage::Counts { views, copies, downloads, fetches }: usage::Counts| Counts {
        views,
        copies,
        downloads,
        fetches,
    };
    let name = |prompt: &PromptSummary| PromptName { slug: prompt.slug.clone(), title: prompt.texts.en.title.clone() };
    let trial = |found: usage::TrialUsage| Trial {
        prompt: name(&found.prompt),
        percentage: found.trial.percentage,
        started_on: found.trial.started_at.date(locale),
        live: (found.prompt.version, counts(found.live)),
        candidate: (found.trial.version, counts(found.candidate)),
    };
    Ok(Usage {
        days: report.days.into_iter().map(|(day, found)| (day.date(locale), counts(found))).collect(),
        trials: report.trials.into_iter().map(trial).collect(),
        most_used: report
            .most_used
            .into_iter()
            .map(|used| (PromptName { slug: used.slug, title: used.title }, counts(used.counts)))
            .collect(),
        never_used: Paged::new(report.never_used, page, |prompt| (name(&prompt), prompt.created_at.date(locale))),
    })
}
