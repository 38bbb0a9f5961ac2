use domain::{Language, Reference, Status};
use kit::{
    answer::{Done, Failure, Paged, TypedNumber},
    viewer::OrgSlug,
};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::comparison::Comparison;

#[cfg(feature = "ssr")]
use {
    crate::{admin::common::history_url, writing::Consent},
    kit::{answer::Paging, locale, visit},
    service::library::{LATEST, PRODUCTION},
};

/// With no numbers, the latest version is compared with the one before it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Compared {
    pub from: Option<i64>,
    pub to: Option<i64>,
    pub language: Language,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct History {
    pub org: OrgSlug,
    pub slug: String,
    pub title: String,
    pub status: Status,
    /// In any of the versions on show, or in the comparison.
    pub has_polish: bool,
    /// Of all its versions, oldest first.
    pub numbers: Vec<i64>,
    pub versions: Paged<Version>,
    /// Each label that an admin set, and its version.
    pub labels: Vec<(String, i64)>,
    pub comparison: Comparison,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Version {
    pub number: i64,
    pub is_live: bool,
    /// The percentage of members who get it, while it is on trial.
    pub trial_share: Option<i64>,
    pub note: String,
    pub saved_at: String,
    pub author: String,
    pub suggested_by: Option<String>,
}

#[server(prefix = "/fn", endpoint = "admin/history/list")]
pub async fn load_history(
    org: OrgSlug,
    prompt: Reference,
    #[server(default)] compared: Compared,
    #[server(default)] page: u32,
) -> Result<History, Failure> {
    let admin = visit::admin(&org)?;
    let prompt = admin.latest_prompt(&prompt).await?;
    let numbers = admin.version_numbers(prompt.id).await?;
    let to = compared.to.filter(|to| numbers.contains(to)).unwrap_or(prompt.version);
    let from =
        compared.from.filter(|from| numbers.contains(from)).or(numbers.iter().copied().rfind(|number| *number < to));
    let comparison = Comparison::new(&admin, prompt.id, from, to, compared.language).await?;

    let found = admin.versions(&prompt.id.into(), &Paging::request(page)).await?;
    let has_polish = compared.language == Language::Pl || found.items.iter().any(|version| version.texts.pl.is_some());
    let versions = Paged::new(found, page, |version| Version {
        number: version.version,
        is_live: version.is_live,
        trial_share: prompt.trial.filter(|trial| trial.version == version.version).map(|trial| trial.percentage),
        suggested_by: version.suggested_by.map(|email| email.to_string()),
        note: version.note,
        saved_at: version.created_at.date_and_time(locale::current()),
        author: version.author.map(|email| email.to_string()).unwrap_or_default(),
    });
    let labels = admin
        .labels(&prompt.id.into())
        .await?
        .into_iter()
        .filter(|label| ![PRODUCTION, LATEST].contains(&label.label.as_str()));
    let labels = labels.map(|label| (label.label, label.version)).collect();
    Ok(History {
        org,
        slug: prompt.slug,
        title: prompt.texts.en.title,
        status: prompt.status,
        has_polish,
        numbers,
        versions,
        labels,
        comparison,
    })
}

/// With no `version`, removes the label.
#[server(prefix = "/fn", endpoint = "admin/history/label")]
pub async fn set_label(org: OrgSlug, prompt: Reference, label: String, version: Option<i64>) -> Result<Done, Failure> {
    visit::admin(&org)?.set_label(&prompt, &label, version).await?;
    let message = if version.is_some() { t!(history.label_set) } else { t!(history.label_removed) };
    Ok(Done::saying(message).then(history_url(&org, &prompt.to_string())))
}

#[server(prefix = "/fn", endpoint = "admin/history/start-trial")]
pub async fn start_trial(
    org: OrgSlug,
    prompt: Reference,
    version: i64,
    percentage: TypedNumber,
) -> Result<Done, Failure> {
    let admin = visit::admin(&org)?;
    Consent::refuse_if_needed(admin.warnings_of_version(&prompt, version).await?)?;
    admin.start_trial(&prompt, version, percentage.required("percentage")?).await?;
    let message = t!(history.trial_started);
    Ok(Done::saying(message).then(history_url(&org, &prompt.to_string())))
}
