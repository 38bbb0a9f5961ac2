//! What a member's handle may keep in the cache.

use domain::{Result, weight::Weigh};

use super::Member;
use crate::base::cache::Version;

impl Member {
    /// `name` must say everything that `read` depends on, and that must be the same for every member.
    pub(crate) async fn cached<T: Weigh + Clone + Send + Sync + 'static>(
        &self,
        name: String,
        read: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        let key =
            self.is_for_one_request.then(|| (Version::Library(self.org_id(), self.organization().revision), name));
        self.service.cache.get_or_read(key, read).await
    }

    /// `name` must hold the hash of all that `read` depends on.
    pub(crate) async fn cached_for_good<T: Weigh + Clone + Send + Sync + 'static>(
        &self,
        name: String,
        read: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        self.service.cache.get_or_read(Some((Version::Content(self.org_id()), name)), read).await
    }
}
