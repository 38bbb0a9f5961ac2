//! Langfuse's versions over a prompt that is here. Programs pin them by number, so each keeps its own if that is free.

use std::{collections::BTreeMap, sync::Arc};

use domain::Result;

use super::{Plan, PlannedVersion, base};
use crate::{
    library::{
        Aspect,
        model::{content::Content, labels},
    },
    transfer::import::{
        Options,
        decide::{
            effect::Effect,
            pairing::{Compared, Hashes, Pairing},
            present::Present,
        },
        read::record::Record,
    },
};

pub fn plan(record: &Record, present: &Present, options: &Options) -> Result<Plan> {
    let mut plan = Plan::default();
    let numbers = place_versions(record, present, base(record, present, options).1, &mut plan)?;
    plan.numbers.clone_from(&numbers);
    let here = |number: i64| numbers.get(&number).copied().unwrap_or(number);
    let last = here(record.last.number);
    if plan.new_versions.is_empty() && ![present.prompt.shown_version(), present.prompt.latest_version].contains(&last)
    {
        plan.remarks.push(Effect::MovedOn { version: last });
        return Ok(plan);
    }
    plan.take_details(record, present);
    plan.take_status(record, present, options, record.live_version.map_or(last, here));
    let added = record.labels.iter().filter(|label| present.label(&label.label).is_none()).count();
    labels::check_count("labels", if added > 0 { present.labels.len() + added } else { 0 })?;
    for label in &record.labels {
        match present.label(&label.label) {
            Some(ours) if ours == here(label.version) => {}
            // The file is from before that version.
            Some(ours) if numbers.values().all(|known| *known < ours) => {
                plan.remarks.push(Effect::NewerHere(Aspect::Label(label.label.clone())));
            }
            _ => plan.labels.push((label.label.clone(), Some(here(label.version)))),
        }
    }
    Ok(plan)
}

/// Adds the versions that are new. Gives the number here of each of the file's.
fn place_versions(
    record: &Record,
    present: &Present,
    base: &Arc<Content>,
    plan: &mut Plan,
) -> Result<BTreeMap<i64, i64>> {
    let mut numbers: BTreeMap<i64, i64> = BTreeMap::new();
    let mut displaced: Vec<(PlannedVersion, Hashes, Compared)> = Vec::new();
    for given in record.versions() {
        let given = given?;
        let new = given.over(base)?;
        let (hashes, compared) = (Hashes::of(&new.content, None), Compared::given(&given));
        match present.version(given.number) {
            Some(ours) if !ours.hashes.agree(&hashes, compared) => {
                displaced.push((PlannedVersion::new(new, &given, base), hashes, compared));
                continue;
            }
            Some(_) => {}
            None => plan.new_versions.push(PlannedVersion::new(new, &given, base)),
        }
        numbers.insert(given.number, given.number);
    }
    let mut highest = present.prompt.latest_version.max(record.last.number);
    let mut pairing = Pairing::new(&present.versions, numbers.values().copied().collect());
    for (new, hashes, compared) in displaced {
        let there = new.number;
        let here = pairing.take(&hashes, compared).map(|ours| ours.number).unwrap_or_else(|| {
            highest += 1;
            plan.new_versions.push(new.numbered(highest));
            highest
        });
        numbers.insert(there, here);
        plan.remarks.push(Effect::Renumbered { there, here });
    }
    Ok(numbers)
}
