//! One text over a prompt that is here. Text that any version has had is not new, so an old file cannot undo later edits.

use domain::Result;

use super::{Plan, PlannedVersion, base};
use crate::{
    library::model::{input::settings_over, versions::NewVersion},
    transfer::import::{
        Options,
        decide::{
            effect::Effect,
            pairing::{Compared, Hashes, StoredVersion},
            present::Present,
        },
        read::record::Record,
    },
};

pub fn plan(record: &Record, present: &Present, options: &Options) -> Result<Plan> {
    let given = &record.last;
    let shown = present.prompt.shown_version();
    let latest = present.prompt.latest_version;
    let (base_version, base) = base(record, present, options);
    let new = given.over(base)?;
    let hashes = Hashes::of(&new.content, None);
    let likeliest = [shown, latest].into_iter().filter_map(|number| present.version(number));
    let known =
        likeliest.chain(&present.versions).find(|version| version.hashes.agree(&hashes, Compared::given(given)));

    // A waiting draft that has more than the file says must not go live with it.
    let hides_more = |known: &&StoredVersion| {
        let number = known.number;
        number != base_version && number != shown && present.is_waiting(number) && new.content != *present.latest
    };
    let mut plan = Plan::default();
    let number = match known.filter(|known| !hides_more(known)).map(|known| known.number) {
        Some(known) if ![shown, base_version].contains(&known) && !present.is_waiting(known) => {
            plan.numbers.insert(given.number, known);
            plan.remarks.push(Effect::MovedOn { version: known });
            return Ok(plan);
        }
        Some(known) => {
            let ours = if known == shown { &present.shown } else { &present.latest };
            let settings = settings_over(&given.variables, &ours.variables, ours.details.kind)?;
            plan.settings.extend((settings != ours.variables).then_some((known, settings)));
            known
        }
        None => {
            plan.new_versions.push(PlannedVersion::new(NewVersion { number: latest + 1, ..new }, given, base));
            latest + 1
        }
    };
    plan.numbers.insert(given.number, number);
    plan.take_details(record, present);
    plan.take_status(record, present, options, number);
    Ok(plan)
}
