//! Remembers what was read of a library at one revision.
//!
//! Every request reads its organization's revision along with its sign-in, and every change raises that in its own
//! transaction. So nothing here outlives a change on any node, and there is nothing to invalidate.

use std::{
    any::Any,
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use domain::{OrgId, Result};

use crate::Member;

/// Of each of the two generations.
const GENERATION_BYTES: usize = 4 * 1024 * 1024;
const ENTRY_OVERHEAD: usize = 200;

type Key = (OrgId, i64, String);
type Entry = (Arc<dyn Any + Send + Sync>, usize);

/// When the young generation is full it becomes the old one, and what was not used since the last time is dropped.
#[derive(Default)]
pub(crate) struct Cache(Mutex<Generations>);

#[derive(Default)]
struct Generations {
    young: HashMap<Key, Entry>,
    young_bytes: usize,
    old: HashMap<Key, Entry>,
}

impl Cache {
    fn lock(&self) -> MutexGuard<'_, Generations> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Generations {
    fn get(&mut self, key: &Key) -> Option<Arc<dyn Any + Send + Sync>> {
        if let Some((value, _)) = self.young.get(key) {
            return Some(value.clone());
        }
        let (key, entry) = self.old.remove_entry(key)?;
        self.put(key, entry.clone());
        Some(entry.0)
    }

    fn put(&mut self, key: Key, entry: Entry) {
        if self.young_bytes + entry.1 > GENERATION_BYTES {
            (self.old, self.young_bytes) = (std::mem::take(&mut self.young), 0);
        }
        self.young_bytes += entry.1;
        self.young.insert(key, entry);
    }
}

impl Member {
    /// `name` must say everything that `read` depends on, and that must be the same for every member.
    pub(crate) async fn cached<T: Clone + Send + Sync + 'static>(
        &self,
        name: String,
        weigh: impl FnOnce(&T) -> usize,
        read: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        if !self.is_for_one_request {
            return read.await;
        }
        let key = (self.org_id(), self.organization().revision, name);
        let found = self.service.cache.lock().get(&key);
        if let Some(value) = found.and_then(|value| value.downcast_ref::<T>().cloned()) {
            return Ok(value);
        }
        let value = read.await?;
        let bytes = weigh(&value) + key.2.len() + ENTRY_OVERHEAD;
        if bytes <= GENERATION_BYTES / 4 {
            self.service.cache.lock().put(key, (Arc::new(value.clone()), bytes));
        }
        Ok(value)
    }
}
