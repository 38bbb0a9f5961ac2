//! Langfuse's versions over a prompt that is here. Programs pin them by number, so each keeps its own if that is free.

use std::collections::BTreeMap;

use domain::Result;

use super::{Plan, base};
use crate::{
    catalog::{Aspect, content::Content, versions::NewVersion},
    import::{
        Options,
        effect::Effect,
        present::{Present, TextHashes},
        record::Record,
    },
};

pub fn plan(record: &Record, present: &Present, options: &Options) -> Result<Plan> {
    let mut plan = Plan::default();
    let numbers = place_versions(record, present, base(record, present, options).1, &mut plan)?;
    plan.numbers.clone_from(&numbers);
    let here = |number: i64| numbers.get(&number).copied().unwrap_or(number);
    let last = here(record.last_number());
    if plan.new_versions.is_empty() && ![present.prompt.shown_version(), present.prompt.latest_version].contains(&last)
    {
        plan.remarks.push(Effect::MovedOn { version: last });
        return Ok(plan);
    }
    plan.take_details(record, present);
    plan.take_status(record, present, options, record.live_version.map_or(last, here));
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
fn place_versions(record: &Record, present: &Present, base: &Content, plan: &mut Plan) -> Result<BTreeMap<i64, i64>> {
    let mut numbers: BTreeMap<i64, i64> = BTreeMap::new();
    let mut displaced = Vec::new();
    for given in &record.versions {
        let new = given.over(base)?;
        let hashes = TextHashes::of(&new.content.texts);
        match present.version(given.number) {
            Some(ours) if !ours.agrees_with(given, hashes) => {
                displaced.push((given, new, hashes));
                continue;
            }
            Some(_) => {}
            None => plan.new_versions.push(new),
        }
        numbers.insert(given.number, given.number);
    }
    let mut highest = present.prompt.latest_version.max(record.last_number());
    for (given, new, hashes) in displaced {
        let agreeing = present.versions.iter().filter(|ours| ours.agrees_with(given, hashes));
        let known = agreeing.map(|ours| ours.record.version).find(|ours| numbers.values().all(|taken| taken != ours));
        let here = known.unwrap_or_else(|| {
            highest += 1;
            plan.new_versions.push(NewVersion { number: highest, ..new });
            highest
        });
        numbers.insert(given.number, here);
        plan.remarks.push(Effect::Renumbered { there: given.number, here });
    }
    Ok(numbers)
}
