//! Versions, and choosing the one that members get.

use domain::Reference;
use kit::{
    answer::{Done, Failure},
    paths,
    viewer::OrgSlug,
};
use leptos::prelude::*;

#[cfg(feature = "ssr")]
use {crate::writing::Consent, kit::visit};

#[server(prefix = "/fn", endpoint = "admin/history/activate")]
pub async fn activate_version(org: OrgSlug, prompt: Reference, version: i64) -> Result<Done, Failure> {
    let admin = visit::admin(&org)?;
    Consent::refuse_if_needed(admin.warnings_of_version(&prompt, version).await?)?;
    admin.activate_version(&prompt, version).await?;
    Ok(Done::saying(t!(history.now_live, version)))
}

#[server(prefix = "/fn", endpoint = "admin/history/end-trial")]
pub async fn end_trial(org: OrgSlug, prompt: Reference) -> Result<Done, Failure> {
    visit::admin(&org)?.end_trial(&prompt).await?;
    Ok(Done::saying(t!(history.trial_ended)))
}

pub fn history_url(org: &OrgSlug, slug: &str) -> String {
    org.query().with("of", slug).url(paths::HISTORY)
}

pub fn version_name(version: i64) -> String {
    t!(history.version, version)
}
