//! When a member last had the library open, so that it can mark what has changed since.

use std::{
    collections::BTreeMap,
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use domain::{OrgId, Result, Timestamp, UserId};
use store::sql;

use crate::{Member, Service, User, base::now};

/// After a pause of this length, the next page begins another visit.
const PAUSE: Duration = Duration::from_secs(30 * 60);
/// How exactly a visit's end is known. Each write ends the cached sign-ins.
const PRECISION: Duration = Duration::from_secs(60);

/// For each membership, the end of the last visit and the latest page of this one.
type Pages = BTreeMap<(OrgId, UserId), (Timestamp, Timestamp)>;

#[derive(Default)]
pub(crate) struct Unwritten(Mutex<Pages>);

impl Unwritten {
    fn lock(&self) -> MutexGuard<'_, Pages> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl User {
    /// Notes that they have `library` open, and gives when their last visit ended. On a first visit nothing is new.
    pub fn note_visit(&self, library: &Member) -> Timestamp {
        let now = now();
        let membership = self.memberships().iter().find(|membership| membership.organization.id == library.org_id());
        let (latest, before) = membership.map_or((None, None), |known| (known.visited_at, known.visited_before));
        let last_visit = latest.filter(|latest| latest.plus(PAUSE) < now).or(before).unwrap_or(now);
        if latest.is_none_or(|latest| latest.plus(PRECISION) < now) {
            return self.service.visits.lock().entry((library.org_id(), self.id())).or_insert((last_visit, now)).0;
        }
        last_visit
    }
}

impl Service {
    /// Writes the visits that were noted. If that fails, the next page notes the visit again.
    pub(crate) async fn flush_visits(&self) -> Result<()> {
        let pages = std::mem::take(&mut *self.visits.lock());
        for ((org, user), (before, latest)) in pages {
            let mut tx = self.db.write_as_system().await?;
            let update = "UPDATE memberships SET visited_before = $3, visited_at = $4 WHERE organization_id = $1 AND user_id = $2";
            sql!(update, org, user, before, latest).execute(&mut tx).await?;
            tx.commit().await?;
        }
        Ok(())
    }
}
