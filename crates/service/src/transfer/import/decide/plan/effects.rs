//! What a plan comes to, for the report.

use super::Plan;
use crate::{
    library::{Aspect, model::row::Release},
    transfer::import::decide::effect::Effect,
};

impl Plan {
    pub fn effects_as_new(&self) -> Vec<Effect> {
        let kind = self.new_versions.last().map(|new| new.kind);
        let created = self.release.map(|release| Effect::Created(release.status, kind.unwrap_or_default()));
        created.into_iter().chain(self.remarks.iter().cloned()).collect()
    }

    /// All that it does to a prompt that has the release `before`.
    pub fn effects(&self, before: Release) -> Vec<Effect> {
        let after = self.release.unwrap_or(before);
        let mut effects = release_effects(before, after);
        let added = self.new_versions.iter().map(|new| new.number).max().filter(|added| after.live != Some(*added));
        effects.extend(
            added.map(|version| Effect::Added { version, is_waiting: after.live.is_some_and(|live| live < version) }),
        );

        let is_live = after.live.is_some();
        let is_served =
            |version: i64| after.live == Some(version) || after.trial.is_some_and(|(tried, _)| tried == version);
        let details = [
            (Aspect::Place, self.moves, is_live),
            (Aspect::Position, self.sort_order.is_some(), is_live),
            (Aspect::Tags, self.tags.is_some(), is_live),
            (Aspect::Settings, !self.settings.is_empty(), self.settings.iter().any(|(version, _)| is_served(*version))),
        ];
        let sets = self.sample_sets.iter().map(|(name, _)| (Aspect::SampleSet(name.clone()), true, false));
        for (aspect, is_changed, is_seen_by_members) in details.into_iter().chain(sets) {
            effects.extend(is_changed.then_some(Effect::Changed { aspect, is_seen_by_members }));
        }
        effects.extend(
            self.labels.iter().map(|(label, version)| Effect::LabelMoves { label: label.clone(), version: *version }),
        );
        effects.extend(self.external_name.as_ref().map(|_| Effect::GainsName));
        effects.extend(self.remarks.iter().cloned());
        if effects.is_empty() { vec![Effect::Unchanged] } else { effects }
    }
}

fn release_effects(before: Release, after: Release) -> Vec<Effect> {
    let live = match (before.live, after.live) {
        (_, Some(version)) if before.live != after.live => Some(Effect::MembersGet { version }),
        (Some(_), None) => Some(Effect::Withdrawn(after.status)),
        _ => (before.status != after.status).then_some(Effect::StatusIs(after.status)),
    };
    let trial = match after.trial {
        Some((version, percentage)) if before != after => Some(Effect::TrialStarts { version, percentage }),
        None if before.trial.is_some() && after.live.is_some() => Some(Effect::TrialEnds),
        _ => None,
    };
    live.into_iter().chain(trial).collect()
}
