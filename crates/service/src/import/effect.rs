//! What a plan comes to, for the person who imports.

use domain::Status;

use super::plan::Plan;
use crate::catalog::{Aspect, record::Release};

#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    Created(Status),
    MembersGet {
        version: i64,
    },
    /// Members had it, and now it has this status.
    Withdrawn(Status),
    /// Members had none of it before, and have none now.
    StatusIs(Status),
    TrialStarts {
        version: i64,
        percentage: i64,
    },
    TrialEnds,
    /// The last of the versions that are added and do not go live.
    Added {
        version: i64,
        is_waiting: bool,
    },
    Changed {
        aspect: Aspect,
        is_seen_by_members: bool,
    },
    LabelMoves {
        label: String,
        version: Option<i64>,
    },
    GainsName,
    /// Langfuse's number is another text's here.
    Renumbered {
        there: i64,
        here: i64,
    },
    /// Both sides have published something else, and ours stays live.
    TheirsWaits {
        theirs: i64,
    },
    ChangedOnBothSides(Aspect),
    NewerHere(Aspect),
    /// The record's text is an earlier version's.
    MovedOn {
        version: i64,
    },
    RepeatsEarlierRecord,
    Unchanged,
}

impl Effect {
    /// All that `plan` does to a prompt that has the release `before`.
    pub(super) fn of(plan: &Plan, before: Release) -> Vec<Self> {
        let after = plan.release.unwrap_or(before);
        let mut effects = Self::of_release(before, after);
        let added = plan.new_versions.iter().map(|new| new.number).max().filter(|added| after.live != Some(*added));
        effects.extend(
            added.map(|version| Self::Added { version, is_waiting: after.live.is_some_and(|live| live < version) }),
        );

        let is_live = after.live.is_some();
        let is_served =
            |version: i64| after.live == Some(version) || after.trial.is_some_and(|(tried, _)| tried == version);
        let details = [
            (Aspect::Place, plan.moves, is_live),
            (Aspect::Position, plan.sort_order.is_some(), is_live),
            (Aspect::Tags, plan.tags.is_some(), is_live),
            (Aspect::Settings, !plan.settings.is_empty(), plan.settings.iter().any(|(version, _)| is_served(*version))),
        ];
        let sets = plan.sample_sets.iter().map(|(name, _)| (Aspect::SampleSet(name.clone()), true, false));
        for (aspect, is_changed, is_seen_by_members) in details.into_iter().chain(sets) {
            effects.extend(is_changed.then_some(Self::Changed { aspect, is_seen_by_members }));
        }
        effects.extend(
            plan.labels.iter().map(|(label, version)| Self::LabelMoves { label: label.clone(), version: *version }),
        );
        effects.extend(plan.external_name.as_ref().map(|_| Self::GainsName));
        effects.extend(plan.remarks.iter().cloned());
        if effects.is_empty() { vec![Self::Unchanged] } else { effects }
    }

    fn of_release(before: Release, after: Release) -> Vec<Self> {
        let live = match (before.live, after.live) {
            (_, Some(version)) if before.live != after.live => Some(Self::MembersGet { version }),
            (Some(_), None) => Some(Self::Withdrawn(after.status)),
            _ => (before.status != after.status).then_some(Self::StatusIs(after.status)),
        };
        let trial = match after.trial {
            Some((version, percentage)) if before != after => Some(Self::TrialStarts { version, percentage }),
            None if before.trial.is_some() && after.live.is_some() => Some(Self::TrialEnds),
            _ => None,
        };
        live.into_iter().chain(trial).collect()
    }

    /// Whether members will get something else of a prompt that was here.
    pub fn reaches_members(&self) -> bool {
        match self {
            Self::MembersGet { .. } | Self::Withdrawn(_) | Self::TrialStarts { .. } | Self::TrialEnds => true,
            Self::Changed { is_seen_by_members, .. } => *is_seen_by_members,
            _ => false,
        }
    }

    /// Whether someone has to choose between the file and the library.
    pub fn is_clash(&self) -> bool {
        matches!(self, Self::Renumbered { .. } | Self::TheirsWaits { .. } | Self::ChangedOnBothSides(_))
    }

    pub(super) fn sentence(&self, slug: &str) -> String {
        match self {
            Self::Created(status) => format!("{status}, as {slug}"),
            Self::MembersGet { version } => format!("members now get version {version} of {slug}"),
            Self::Withdrawn(status) => format!("members no longer get {slug}, whose status is now {status}"),
            Self::StatusIs(status) => format!("the status of {slug} is now {status}"),
            Self::TrialStarts { version, percentage } => {
                format!("{percentage}% of members now get version {version} of {slug}")
            }
            Self::TrialEnds => format!("the trial of {slug} ends, and all members get the live version"),
            Self::Added { version, is_waiting: true } => {
                format!("version {version} of {slug}, which members get once it is published")
            }
            Self::Added { version, is_waiting: false } => format!("version {version} of {slug}"),
            Self::Changed { aspect, is_seen_by_members: true } => {
                format!("members now get the file's {} of {slug}", name_of(aspect))
            }
            Self::Changed { aspect, is_seen_by_members: false } => format!("the {} of {slug}", name_of(aspect)),
            Self::LabelMoves { label, version: Some(version) } => {
                format!("the label {label} now points at version {version} of {slug}")
            }
            Self::LabelMoves { label, version: None } => format!("the label {label} of {slug} is removed"),
            Self::GainsName => format!("{slug} now answers to its Langfuse name"),
            Self::Renumbered { there, here } => {
                format!("Langfuse's version {there} is version {here} of {slug}, since {there} has other text here")
            }
            Self::TheirsWaits { theirs } => format!(
                "both sides changed what members get of {slug}: ours stays, and the file's version {theirs} waits to be published"
            ),
            Self::ChangedOnBothSides(aspect) => {
                format!("both sides changed the {} of {slug}: ours stays", name_of(aspect))
            }
            Self::NewerHere(aspect) => format!("the file is behind on the {} of {slug}: ours stays", name_of(aspect)),
            Self::MovedOn { version } => format!("the same as version {version} of {slug}, which has moved on"),
            Self::RepeatsEarlierRecord => "it repeats an earlier record".to_owned(),
            Self::Unchanged => format!("already in the library, as {slug}"),
        }
    }
}

fn name_of(aspect: &Aspect) -> String {
    match aspect {
        Aspect::Release => "status or live version".to_owned(),
        Aspect::Place => "collection and segment".to_owned(),
        Aspect::Position => "position".to_owned(),
        Aspect::Tags => "tags".to_owned(),
        Aspect::Settings => "variable settings".to_owned(),
        Aspect::Label(name) => format!("label {name}"),
        Aspect::SampleSet(name) => format!("sample values “{name}”"),
    }
}
