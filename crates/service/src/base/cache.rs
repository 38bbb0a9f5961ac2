//! Remembers what was read, under a version that each request gets from the database anew.
//!
//! A change on any node makes a new version in its own transaction, so there is nothing to invalidate.

use std::{any::Any, sync::Arc};

use domain::{OrgId, Result, weight::Weigh};
use quick_cache::{DefaultHashBuilder, OptionsBuilder, Weighter, sync::DefaultLifecycle};

use super::internal;
use crate::Service;

const BYTES: u64 = 8 * 1024 * 1024;
/// Each has its part of the bytes, and keeps nothing larger than that part.
const SHARDS: usize = 4;
const USUAL_ENTRIES: usize = 4_096;
const ENTRY_OVERHEAD: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Version {
    /// An organization's revision, which is read with the sign-in.
    Library(OrgId, i64),
    /// The database's epoch, which any write ends.
    Database(u64),
    /// For what is worked out from stored content that never changes.
    Content(OrgId),
}

type Key = (Version, String);

#[derive(Clone)]
struct Entry {
    value: Arc<dyn Any + Send + Sync>,
    bytes: usize,
}

#[derive(Clone)]
struct ByBytes;

impl Weighter<Key, Entry> for ByBytes {
    fn weight(&self, (_, name): &Key, entry: &Entry) -> u64 {
        (name.heap_bytes() + entry.bytes + ENTRY_OVERHEAD) as u64
    }
}

pub(crate) struct Cache(quick_cache::sync::Cache<Key, Entry, ByBytes>);

impl Default for Cache {
    fn default() -> Self {
        let options =
            OptionsBuilder::new().shards(SHARDS).estimated_items_capacity(USUAL_ENTRIES).weight_capacity(BYTES).build();
        #[expect(clippy::expect_used, reason = "it fails only without a capacity")]
        let options = options.expect("the capacity is set");
        Self(quick_cache::sync::Cache::with_options(
            options,
            ByBytes,
            DefaultHashBuilder::default(),
            DefaultLifecycle::default(),
        ))
    }
}

impl Cache {
    /// After a change, one request reads and the rest wait for it.
    pub async fn get_or_read<T: Weigh + Clone + Send + Sync + 'static>(
        &self,
        key: Option<Key>,
        read: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        let Some(key) = key else { return read.await };
        let entry = async {
            let value = Arc::new(read.await?);
            Ok(Entry { bytes: value.heap_bytes(), value })
        };
        let entry: Result<Entry> = self.0.get_or_insert_async(&key, entry).await;
        let value =
            entry?.value.downcast::<T>().map_err(|_| internal("two kinds of value share a name in the cache"))?;
        // A value that was too large to keep is not copied.
        Ok(Arc::unwrap_or_clone(value))
    }
}

impl Service {
    /// For what is no library's. `name` must say everything that `read` depends on, which cannot include the time.
    pub(crate) async fn cached_until_any_write<T: Weigh + Clone + Send + Sync + 'static>(
        &self,
        name: String,
        read: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        let key = self.db.epoch().await.map(|epoch| (Version::Database(epoch), name));
        self.cache.get_or_read(key, read).await
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use domain::template::{Kind, Setting};

    use super::*;

    #[tokio::test]
    async fn a_crowd_reads_once_for_each_version_and_an_answer_that_is_too_large_is_not_kept() {
        let cache = Cache::default();
        let huge = BYTES as usize;
        for (epoch, bytes, is_read) in [(1, 10, true), (1, 10, false), (2, 10, true), (3, huge, true), (3, huge, true)]
        {
            let reads = AtomicUsize::new(0);
            let ask = |_| {
                cache.get_or_read(Some((Version::Database(epoch), String::new())), async {
                    tokio::task::yield_now().await;
                    reads.fetch_add(1, Ordering::Relaxed);
                    Ok(epoch.to_string().repeat(bytes))
                })
            };
            let answers = futures_util::future::try_join_all((0..8).map(ask)).await.unwrap();
            assert!(answers.iter().all(|answer| *answer == epoch.to_string().repeat(bytes)));
            assert_eq!(reads.into_inner(), usize::from(is_read));
        }
    }

    #[tokio::test]
    async fn many_short_choices_count_for_all_that_they_take() {
        const CHOICES: usize = 15_000;
        let cache = Cache::default();
        let setting = Setting { kind: Kind::Choice, choices: vec!["x".to_owned(); CHOICES], ..Setting::default() };
        for number in 0..100 {
            let key = (Version::Database(1), number.to_string());
            cache.get_or_read(Some(key), async { Ok(vec![setting.clone()]) }).await.unwrap();
        }
        let held = cache.0.len() * CHOICES * (size_of::<String>() + 8);
        assert!((1..=BYTES as usize).contains(&held), "{held}");
    }
}
