//! Keeps an import from publishing what a person has to look at first.

use domain::{OrgId, Result};

use super::{Decision, effect::Effect};
use crate::{
    library::{
        Warning, files,
        model::{content::Content, versions},
        warnings::{self, Findings},
        write::VersionSource,
    },
    transfer::import::{connection::Connection, read::record::Record},
};

pub async fn hold_back(db: &mut Connection<'_>, org: OrgId, record: &Record, decision: &mut Decision) -> Result<()> {
    let (plan, prompt) = match decision {
        Decision::Create { plan, .. } => (plan, None),
        Decision::Update { prompt, plan } => (plan, Some(&**prompt)),
        Decision::RepeatsEarlierRecord | Decision::WasPulled { .. } => return Ok(()),
    };
    let before = prompt.map(|prompt| prompt.release());
    let released: Vec<i64> = plan.release.iter().flat_map(|release| release.served_anew(before)).collect();
    if record.is_private {
        match released.is_empty() {
            // A new draft says so too, or it would be published with all the rest.
            true => plan.remarks.extend(prompt.is_none().then_some(Effect::Private)),
            false => plan.hold_back(before, Effect::Private),
        }
        return Ok(());
    }
    if let (true, Some(draft)) = (released.is_empty(), plan.new_versions.last()) {
        let found = warnings_of(db, org, record, &draft.load()?.content).await?;
        plan.remarks.extend((!found.is_empty()).then(|| Effect::HeldBack(Warning::joined(found))));
    }
    let mut found: Vec<Warning> = Vec::new();
    for version in released {
        let new = plan.new_versions.iter().find(|new| new.number == version);
        found.extend(match (new, prompt) {
            (Some(new), _) => warnings_of(db, org, record, &new.load()?.content).await?,
            (None, Some(prompt)) => {
                let stored = versions::content(db.get().await?, prompt.id, version).await?;
                warnings_of(db, org, record, &stored).await?
            }
            (None, None) => Vec::new(),
        });
    }
    if !found.is_empty() {
        plan.hold_back(before, Effect::HeldBack(Warning::joined(found)));
    }
    if plan.settings.is_empty() {
        return Ok(());
    }
    // Variable settings reach members with no release.
    let variables = plan.settings.iter().flat_map(|(_, settings)| settings.clone()).collect();
    let found = warnings::in_text_fields(&Content { variables, ..Content::default() });
    if !found.is_empty() {
        plan.settings.clear();
        plan.remarks.push(Effect::HeldBack(Warning::joined(found)));
    }
    Ok(())
}

async fn warnings_of(db: &mut Connection<'_>, org: OrgId, record: &Record, content: &Content) -> Result<Vec<Warning>> {
    let mut found = warnings::in_text_fields(content);
    for file in &content.details.files {
        let findings = match record.file_findings.get(&file.sha256) {
            Some(findings) => findings.clone(),
            // The record leaves the skill's files as they are here.
            None => Findings::in_file(&files::content(db.get().await?, org, &file.sha256).await?),
        };
        found.extend(findings.warnings(&file.path.as_str().into()));
    }
    found.truncate(warnings::MOST_WARNINGS);
    Ok(found)
}
