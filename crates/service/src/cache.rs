//! Remembers what was read, under a version that each request gets from the database anew.
//!
//! A change on any node makes a new version in its own transaction, so there is nothing to invalidate.

use std::{
    any::Any,
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
};

use domain::{OrgId, Result};

use crate::{Member, Service};

/// Of each of the two generations.
const GENERATION_BYTES: usize = 4 * 1024 * 1024;
const ENTRY_OVERHEAD: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Version {
    /// An organization's revision, which is read with the sign-in.
    Library(OrgId, i64),
    /// SQLite's epoch, which any write ends.
    Database(u64),
}

type Turn = tokio::sync::Mutex<()>;
type Key = (Version, String);
type Entry = (Arc<dyn Any + Send + Sync>, usize);

/// When the young generation is full it becomes the old one, and what was not used since the last time is dropped.
#[derive(Default)]
pub(crate) struct Cache(Mutex<Generations>);

#[derive(Default)]
struct Generations {
    young: HashMap<Key, Entry>,
    young_bytes: usize,
    old: HashMap<Key, Entry>,
    /// What is being read now. After a change, one request reads and the rest wait for it.
    turns: HashMap<Key, Weak<Turn>>,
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

    fn turn(&mut self, key: &Key) -> Arc<Turn> {
        self.turns.retain(|_, turn| turn.strong_count() > 0);
        let turn = self.turns.get(key).and_then(Weak::upgrade).unwrap_or_default();
        self.turns.insert(key.clone(), Arc::downgrade(&turn));
        turn
    }

    fn put(&mut self, key: Key, entry: Entry) {
        if self.young_bytes + entry.1 > GENERATION_BYTES {
            (self.old, self.young_bytes) = (std::mem::take(&mut self.young), 0);
        }
        self.young_bytes += entry.1;
        self.young.insert(key, entry);
    }
}

impl Cache {
    async fn get_or_read<T: Clone + Send + Sync + 'static>(
        &self,
        key: Option<Key>,
        weigh: impl FnOnce(&T) -> usize,
        read: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        let Some(key) = key else { return read.await };
        let find = || {
            let found = self.lock().get(&key);
            found?.downcast_ref::<T>().cloned()
        };
        if let Some(value) = find() {
            return Ok(value);
        }
        let turn = self.lock().turn(&key);
        let held = turn.try_lock().ok();
        if held.is_none() {
            // If that read fails, or is too large to keep, those who waited each read for themselves.
            drop(turn.lock().await);
        }
        if let Some(value) = find() {
            return Ok(value);
        }
        let value = read.await?;
        let bytes = weigh(&value) + key.1.len() + ENTRY_OVERHEAD;
        if bytes <= GENERATION_BYTES / 4 {
            self.lock().put(key, (Arc::new(value.clone()), bytes));
        }
        Ok(value)
    }

    fn lock(&self) -> MutexGuard<'_, Generations> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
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
        let key =
            self.is_for_one_request.then(|| (Version::Library(self.org_id(), self.organization().revision), name));
        self.service.cache.get_or_read(key, weigh, read).await
    }
}

impl Service {
    /// For what is no library's. `name` must say everything that `read` depends on, which cannot include the time.
    pub(crate) async fn cached_until_any_write<T: Clone + Send + Sync + 'static>(
        &self,
        name: String,
        weigh: impl FnOnce(&T) -> usize,
        read: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        let key = self.db.epoch().await?.map(|epoch| (Version::Database(epoch), name));
        self.cache.get_or_read(key, weigh, read).await
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    #[tokio::test]
    async fn a_crowd_reads_once_for_each_version_unless_the_answer_is_too_large_to_keep() {
        let cache = Cache::default();
        for (epoch, bytes, expected) in [(1, 10, 1), (1, 10, 0), (2, 10, 1), (3, GENERATION_BYTES, 8)] {
            let reads = AtomicUsize::new(0);
            let ask = |_| {
                cache.get_or_read(Some((Version::Database(epoch), String::new())), |_| bytes, async {
                    tokio::task::yield_now().await;
                    reads.fetch_add(1, Ordering::Relaxed);
                    Ok(epoch)
                })
            };
            assert_eq!(futures_util::future::try_join_all((0..8).map(ask)).await.unwrap(), [epoch; 8]);
            assert_eq!(reads.into_inner(), expected);
        }
    }
}
