//! A prompt that is not here yet. It keeps the file's version numbers.

use std::sync::Arc;

use domain::{Result, Status, text};

use super::{Plan, PlannedVersion, details};
use crate::{
    library::model::{content::Content, row::Release, versions::NewVersion},
    transfer::import::{
        Options,
        read::record::{GivenVersion, Record, Shape},
    },
};

pub fn create(record: &Record, options: &Options) -> Result<Plan> {
    if let Some(title) = options.collection.as_ref().filter(|_| record.collection.is_none()) {
        text::title("collection", title)?;
    }
    let status = record.status.unwrap_or(if options.publish { Status::Published } else { Status::Draft });
    let live = (status == Status::Published).then(|| record.live_version.unwrap_or(record.last.number));
    let blank: Arc<Content> = Arc::default();
    let version = |given: &GivenVersion| {
        let was_live = given.was_live || live == Some(given.number);
        Ok(PlannedVersion::new(NewVersion { was_live, ..given.over(&blank)? }, given, &blank))
    };
    let mut plan = Plan {
        new_versions: record.versions().map(|given| version(&*given?)).collect::<Result<_>>()?,
        numbers: record.numbers().map(|number| (number, number)).collect(),
        release: Some(Release { status, live, trial: None }),
        tags: record.tags.clone(),
        sort_order: record.sort_order,
        external_name: record.external_name.clone(),
        labels: record.labels.iter().map(|label| (label.label.clone(), Some(label.version))).collect(),
        imported_details: Some(details::fingerprints(record)),
        ..Plan::default()
    };
    plan.remember(record, record.last.number);
    if let Shape::Export(exported) = &record.shape {
        let trial = live.and(exported.trial).map(|trial| (trial.version, trial.percentage));
        let is_held = |number: &i64| plan.numbers.contains_key(number);
        plan.release = Some(Release { status, live, trial });
        plan.imported_details = None;
        plan.source_name.clone_from(&exported.source_name);
        plan.resume_version = Some(exported.resume_version.filter(is_held));
        plan.sample_sets =
            exported.sample_sets.iter().map(|set| (set.name.clone(), Some(set.sample_values.clone()))).collect();
        for aspect in super::export::aspects(record, exported, None) {
            let marks = exported.lineage.as_ref().map_or("", |lineage| lineage.marks(&aspect));
            plan.lineage.push((aspect, marks.to_owned()));
        }
    }
    Ok(plan)
}
