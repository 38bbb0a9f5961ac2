//! Whether an export changes what members get.

use domain::Status;

use super::{Merge, Newer};
use crate::{
    library::{Aspect, model::row::Release},
    transfer::import::{Options, decide::effect::Effect},
};

impl Merge<'_> {
    pub(super) fn release(&mut self, options: &Options) {
        let ours = self.present.prompt.release();
        let theirs = self.their_release();
        let newer = self.newer_release();
        let is_unseen_text = theirs.live.is_some_and(|live| !self.present.was_live(live));
        let can_publish = theirs.live.is_some() && ours.status != Status::Archived;
        let takes = theirs != ours
            && match newer {
                Newer::Theirs => true,
                Newer::Ours => false,
                Newer::Both => options.publish && can_publish && is_unseen_text,
                Newer::Unknown => can_publish && is_unseen_text && (options.publish || self.goes_on_from_ours(theirs)),
            };
        if theirs != ours && !takes {
            let is_clash = newer == Newer::Both || (newer == Newer::Unknown && is_unseen_text);
            self.plan.remarks.push(match theirs.live.filter(|_| can_publish) {
                Some(theirs) if is_clash && is_unseen_text => Effect::TheirsWaits { theirs },
                _ if is_clash => Effect::ChangedOnBothSides(Aspect::Release),
                _ => Effect::NewerHere(Aspect::Release),
            });
            return;
        }
        self.plan.release = takes.then_some(theirs);
        // Taking a release from a file that records nothing is a change of our own.
        if newer != Newer::Unknown || !self.their_lineage.marks(&Aspect::Release).is_empty() {
            self.agree(&Aspect::Release, takes);
        }
        let has_seen_ours = self.their_lineage.has_seen(&self.present.lineage, &Aspect::Release);
        let is_behind = !has_seen_ours && self.present.lineage.has_seen(self.their_lineage, &Aspect::Release);
        if takes || !is_behind {
            self.take_past_releases(takes);
        }
    }

    fn their_release(&self) -> Release {
        let status = self.record.status.unwrap_or(Status::Draft);
        let live = (status == Status::Published).then(|| self.record.live_version.unwrap_or(self.record.last.number));
        let trial =
            live.and(self.exported.trial).map(|trial| (self.history.our_number(trial.version), trial.percentage));
        Release { status, live: live.map(|live| self.history.our_number(live)), trial }
    }

    fn newer_release(&self) -> Newer {
        // Two prompts that only share a slug both start with no marks, and not with the same release.
        let is_a_copy = self.exported.created_at.is_none_or(|time| time == self.present.prompt.created_at);
        if !is_a_copy && self.present.lineage.marks(&Aspect::Release).is_empty() {
            return Newer::Unknown;
        }
        if self.exported.lineage.is_some() && self.record.status == Some(Status::Published) && self.is_undecided() {
            return Newer::Theirs;
        }
        match self.newer(&Aspect::Release) {
            // Nobody recorded who changed it before the upgrade, so the versions must tell.
            Newer::Both if self.their_lineage.is_as_upgraded() && self.record.status == Some(Status::Published) => {
                Newer::Unknown
            }
            newer => newer,
        }
    }

    /// Whether nobody here has ever published or archived it, as when an earlier import held it back.
    fn is_undecided(&self) -> bool {
        self.present.prompt.status == Status::Draft
            && self.present.lineage.marks(&Aspect::Release).is_empty()
            && self.present.versions.iter().all(|version| !version.was_live)
    }

    /// Whether the versions alone show that the file is ahead: our prompt was never published, or our last release is
    /// still live and comes before the file's release in the file.
    fn goes_on_from_ours(&self, theirs: Release) -> bool {
        let ours = self.present.prompt.release();
        let last_released = self.present.versions.iter().rfind(|version| version.was_live);
        let Some(last_released) = last_released.map(|version| version.number) else { return true };
        let [ours_there, theirs_there] = [ours.live, theirs.live].map(|live| self.history.their_number(live?));
        ours == Release::of(last_released) && ours_there.is_some() && ours_there < theirs_there
    }

    /// While the two are in step, what was live there counts as having been live here.
    fn take_past_releases(&mut self, takes_release: bool) {
        let once_live = self.record.once_live().map(|number| self.history.our_number(number));
        self.plan.once_live = once_live.filter(|number| !self.present.was_live(*number)).collect();
        if takes_release || !self.plan.new_versions.is_empty() {
            self.plan.resume_version = Some(self.exported.resume_version.and_then(|number| self.history.find(number)));
        }
    }
}
