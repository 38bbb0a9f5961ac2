//! What a plan comes to, for the person who imports.

use domain::{Phrase, PromptKind, Status, phrase};

use crate::library::Aspect;

#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    Created(Status, PromptKind),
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
    /// The source has changed its text, and so has someone here.
    EditedOnBothSides,
    /// Its source no longer holds it.
    Pruned {
        was_edited: bool,
    },
    /// The file says that this version is published, which someone here has undone.
    StaysWithdrawn {
        version: i64,
    },
    /// It is not published, for these warnings.
    HeldBack(Phrase),
    /// It is not published, since its source kept it from some users.
    Private,
    RepeatsEarlierRecord,
    WasPulled,
    /// Its prompt is in another collection than the one that is imported into.
    WasPulledAndEdited,
    Unchanged,
}

impl Effect {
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
        matches!(
            self,
            Self::Renumbered { .. } | Self::TheirsWaits { .. } | Self::ChangedOnBothSides(_) | Self::EditedOnBothSides
        )
    }

    /// Whether members do not get a text that the file has for them.
    pub fn is_held_back(&self) -> bool {
        matches!(self, Self::StaysWithdrawn { .. } | Self::HeldBack(_) | Self::Private)
    }

    pub(crate) fn sentence(&self, slug: &str) -> Phrase {
        match self {
            Self::Created(status, kind) => created(status_name(*status), *kind, slug),
            Self::MembersGet { version } => phrase!(import_report.members_get, version, slug),
            Self::Withdrawn(status) => phrase!(import_report.withdrawn, slug, status = status_name(*status)),
            Self::StatusIs(status) => phrase!(import_report.status_is, slug, status = status_name(*status)),
            Self::TrialStarts { version, percentage } => {
                phrase!(import_report.trial_starts, percentage, version, slug)
            }
            Self::TrialEnds => phrase!(import_report.trial_ends, slug),
            Self::Added { version, is_waiting: true } => {
                phrase!(import_report.version_waits, version, slug)
            }
            Self::Added { version, is_waiting: false } => phrase!(import_report.version_added, version, slug),
            Self::Changed { aspect, is_seen_by_members: true } => {
                phrase!(import_report.changed_for_members, aspect = name_of(aspect), slug)
            }
            Self::Changed { aspect, is_seen_by_members: false } => {
                phrase!(import_report.changed, aspect = name_of(aspect), slug)
            }
            Self::LabelMoves { label, version: Some(version) } => {
                phrase!(import_report.label_moves, label, version, slug)
            }
            Self::LabelMoves { label, version: None } => phrase!(import_report.label_removed, label, slug),
            Self::GainsName => phrase!(import_report.gains_name, slug),
            Self::Renumbered { there, here } => {
                phrase!(import_report.renumbered, there, here, slug)
            }
            Self::TheirsWaits { theirs } => phrase!(import_report.theirs_waits, slug, theirs),
            Self::ChangedOnBothSides(aspect) => {
                phrase!(import_report.changed_on_both_sides, aspect = name_of(aspect), slug)
            }
            Self::NewerHere(aspect) => phrase!(import_report.newer_here, aspect = name_of(aspect), slug),
            Self::MovedOn { version } => phrase!(import_report.moved_on, version, slug),
            Self::EditedOnBothSides => phrase!(import_report.edited_on_both_sides, slug),
            Self::Pruned { was_edited: false } => phrase!(import_report.pruned),
            Self::Pruned { was_edited: true } => phrase!(import_report.pruned_with_edits),
            Self::StaysWithdrawn { version } => phrase!(import_report.stays_withdrawn, version, slug),
            Self::HeldBack(warnings) => phrase!(import_report.held_back, slug, warnings),
            Self::Private => phrase!(import_report.private, slug),
            Self::RepeatsEarlierRecord => phrase!(import_report.repeats_record),
            Self::WasPulled => phrase!(import_report.was_pulled, slug),
            Self::WasPulledAndEdited => phrase!(import_report.was_pulled_and_edited, slug),
            Self::Unchanged => phrase!(import_report.unchanged, slug),
        }
    }
}

fn created(status: Phrase, kind: PromptKind, slug: &str) -> Phrase {
    match kind {
        PromptKind::Prompt => phrase!(import_report.created, status, slug),
        PromptKind::Rule => phrase!(import_report.created_rule, status, slug),
        PromptKind::Skill => phrase!(import_report.created_skill, status, slug),
        PromptKind::Subagent => phrase!(import_report.created_subagent, status, slug),
        PromptKind::Chat => phrase!(import_report.created_chat, status, slug),
    }
}

fn name_of(aspect: &Aspect) -> Phrase {
    match aspect {
        Aspect::Release => phrase!(import_report.aspect_release),
        Aspect::Place => phrase!(import_report.aspect_place),
        Aspect::Position => phrase!(import_report.aspect_position),
        Aspect::Tags => phrase!(import_report.aspect_tags),
        Aspect::Settings => phrase!(import_report.aspect_settings),
        Aspect::Label(name) => phrase!(import_report.aspect_label, name),
        Aspect::SampleSet(name) => phrase!(import_report.aspect_samples, name),
    }
}

fn status_name(status: Status) -> Phrase {
    match status {
        Status::Draft => phrase!(import_report.status_draft),
        Status::Published => phrase!(import_report.status_published),
        Status::Archived => phrase!(import_report.status_archived),
    }
}
