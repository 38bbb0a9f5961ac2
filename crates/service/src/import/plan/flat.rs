//! One text over a prompt that is here. Text that any version has had is not new, so an old file cannot undo later edits.

use domain::Result;

use super::{Plan, base};
use crate::{
    catalog::{input::settings_over, versions::NewVersion},
    import::{
        Options,
        effect::Effect,
        present::{Present, StoredVersion, TextHashes},
        record::Record,
    },
};

pub fn plan(record: &Record, present: &Present, options: &Options) -> Result<Plan> {
    let Some(given) = record.versions.first() else { return Ok(Plan::default()) };
    let shown = present.prompt.shown_version();
    let latest = present.prompt.latest_version;
    let (base_version, base) = base(record, present, options);
    let new = given.over(base)?;
    let hashes = TextHashes::of(&new.content.texts);
    let likeliest = [shown, latest].into_iter().filter_map(|number| present.version(number));
    let known = likeliest.chain(&present.versions).find(|version| version.agrees_with(given, hashes));

    // A waiting draft that has more than the file says must not go live with it.
    let hides_more = |known: &&StoredVersion| {
        let number = known.record.version;
        number != base_version && number != shown && present.is_waiting(number) && new.content != present.latest
    };
    let mut plan = Plan::default();
    let number = match known.filter(|known| !hides_more(known)).map(|known| &known.record) {
        Some(known) if ![shown, base_version].contains(&known.version) && !present.is_waiting(known.version) => {
            plan.numbers.insert(given.number, known.version);
            plan.remarks.push(Effect::MovedOn { version: known.version });
            return Ok(plan);
        }
        Some(known) => {
            let settings = settings_over(&given.variables, &known.variables, known.details.kind)?;
            plan.settings.extend((settings != known.variables).then_some((known.version, settings)));
            known.version
        }
        None => {
            plan.new_versions.push(NewVersion { number: latest + 1, ..new });
            latest + 1
        }
    };
    plan.numbers.insert(given.number, number);
    plan.take_details(record, present);
    plan.take_status(record, present, options, number);
    Ok(plan)
}
