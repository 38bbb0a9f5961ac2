//! One text over a prompt that is here.
//!
//! What its source said last time is remembered. Text that the source has changed since is taken, unless the prompt was
//! edited here too. With nothing remembered, text that any version has had is not new, so an old file undoes no edit.

use domain::{Result, Status};

use super::{Plan, PlannedVersion, base, same_file};
use crate::{
    library::model::{content::Content, input::settings_over, row::Release, versions::NewVersion},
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

/// What the record's text is to the prompt.
enum Standing {
    /// That of a version which members get, or are about to.
    Current(i64),
    /// That of a version which someone here has replaced.
    Replaced(i64),
    New,
    /// The source has changed it, and so has someone here. Or a pull has changed it, and not the source.
    Clash,
}

struct Comparison<'a> {
    record: &'a Record,
    present: &'a Present,
    new: &'a Content,
    hashes: Hashes,
    compared: Compared,
    base_version: i64,
}

pub fn plan(record: &Record, present: &Present, options: &Options) -> Result<Plan> {
    let given = same_file::as_known(record, present, options.force);
    let next = present.prompt.latest_version + 1;
    let (base_version, base) = base(record, present, options);
    let mut new = NewVersion { number: next, ..given.over(base)? };
    let (hashes, compared) = (Hashes::of(&new.content, None), Compared::given(&given));
    let comparison = Comparison { record, present, new: &new.content, hashes, compared, base_version };
    let mut plan = Plan::default();
    let number = match comparison.standing(options.force) {
        Standing::Clash => {
            plan.remarks.push(if comparison.is_as_pulled() { Effect::WasPulled } else { Effect::EditedOnBothSides });
            return Ok(plan);
        }
        // It was imported before origins were kept, and edited since.
        Standing::Replaced(version) if comparison.gives_an_origin() => {
            new.content = same_file::with_origin_of(&new.content, base);
            plan.new_versions.push(PlannedVersion::new(new, &given, base));
            plan.remember(record, version);
            plan.remarks.push(Effect::MovedOn { version });
            plan.take_details(record, present);
            plan.release = (options.publish && present.prompt.live_version.is_some()).then(|| Release::of(next));
            return Ok(plan);
        }
        Standing::Replaced(version) => {
            plan.numbers.insert(given.number, version);
            plan.remember(record, version);
            plan.remarks.push(Effect::MovedOn { version });
            return Ok(plan);
        }
        Standing::Current(version) => {
            let ours = if version == present.prompt.shown_version() { &present.shown } else { &present.latest };
            let settings = settings_over(&given.variables, &ours.variables, ours.details.kind)?;
            plan.settings.extend((settings != ours.variables).then_some((version, settings)));
            version
        }
        Standing::New => {
            plan.new_versions.push(PlannedVersion::new(new, &given, base));
            next
        }
    };
    plan.numbers.insert(given.number, number);
    plan.remember(record, number);
    plan.take_details(record, present);
    plan.take_status(record, present, options, number);
    let was_pruned = present.prompt.last_import.as_ref().is_some_and(|last| last.is_pruned);
    if was_pruned && present.prompt.status == Status::Archived && record.status.is_none() {
        let draft = Release { status: Status::Draft, live: None, trial: None };
        plan.release = Some(if options.publish { Release::of(number) } else { draft });
    }
    Ok(plan)
}

impl Comparison<'_> {
    fn standing(&self, force: bool) -> Standing {
        let prompt = &self.present.prompt;
        let last = prompt.last_said().filter(|_| !self.record.is_ours);
        let current = [prompt.shown_version(), prompt.latest_version].into_iter().find(|number| self.says(*number));
        let as_current = current.filter(|number| self.may_be_current(*number)).map(Standing::Current);
        let has_our_edits = || same_file::was_pulled_from(self.record, &self.present.latest);
        match last {
            _ if force => as_current.unwrap_or(Standing::New),
            // A pull may have written its Polish text, or the text of its includes.
            _ if self.is_as_pulled() && !has_our_edits() && self.first_with_its_texts().is_none() => Standing::Clash,
            Some(last) if last.said != self.record.digest().said => match current {
                _ if !self.was_edited_since(last.version) => {
                    as_current.filter(|_| current == Some(prompt.latest_version)).unwrap_or(Standing::New)
                }
                None if !has_our_edits() => Standing::Clash,
                _ => as_current.unwrap_or(Standing::New),
            },
            Some(last) if current.is_none() && self.was_edited_since(last.version) => Standing::Replaced(last.version),
            _ if self.gives_an_origin() => self.standing_by_texts(),
            _ => {
                let known =
                    current.or(self.present.versions.iter().map(|ours| ours.number).find(|number| self.says(*number)));
                match known.filter(|number| !self.hides_more(*number)) {
                    Some(number) if self.may_be_current(number) => Standing::Current(number),
                    Some(number) => Standing::Replaced(number),
                    None => Standing::New,
                }
            }
        }
    }

    /// No version has the record's origin, so only the texts can tell which of them it is.
    fn standing_by_texts(&self) -> Standing {
        let base = self.present.version(self.base_version);
        match self.first_with_its_texts().zip(base) {
            Some((first, base)) if first.number < base.number && !base.hashes.agree(&first.hashes, self.compared) => {
                Standing::Replaced(first.number)
            }
            _ => Standing::New,
        }
    }

    fn first_with_its_texts(&self) -> Option<&StoredVersion> {
        self.present.versions.iter().find(|ours| ours.hashes.agree(&self.hashes, self.compared.only_texts()))
    }

    fn is_as_pulled(&self) -> bool {
        self.record.pulled.as_ref().is_some_and(|pulled| pulled.is_untouched)
    }

    fn gives_an_origin(&self) -> bool {
        let has_none = self.present.prompt.last_said().is_none() && !self.present.latest.details.origin.is_known();
        has_none && !self.record.is_ours && self.record.origin().is_some()
    }

    /// Whether version `number` has all that the record says.
    fn says(&self, number: i64) -> bool {
        self.present.version(number).is_some_and(|ours| ours.hashes.agree(&self.hashes, self.compared))
    }

    fn may_be_current(&self, number: i64) -> bool {
        let is_in_use = [self.present.prompt.shown_version(), self.base_version].contains(&number);
        (is_in_use || self.present.is_waiting(number)) && !self.hides_more(number)
    }

    /// A waiting draft that has more than the file says must not go live with it.
    fn hides_more(&self, number: i64) -> bool {
        ![self.present.prompt.shown_version(), self.base_version].contains(&number)
            && self.present.is_waiting(number)
            && *self.new != *self.present.latest
    }

    /// Only the fields that the record gives count. A translation or a variable's setting is in nobody's way.
    fn was_edited_since(&self, imported: i64) -> bool {
        let Some(imported) = self.present.version(imported) else { return false };
        let in_use = [self.present.prompt.shown_version(), self.present.prompt.latest_version];
        let mut later = in_use
            .into_iter()
            .filter(|number| *number > imported.number)
            .filter_map(|number| self.present.version(number));
        later.any(|ours| !ours.hashes.agree(&imported.hashes, self.compared))
    }
}
