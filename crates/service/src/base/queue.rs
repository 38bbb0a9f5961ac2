//! Work that takes much time or memory waits its turn. Every queue has a length, and a full one refuses at once.

use std::sync::{Arc, LazyLock, Weak};

use domain::{Error, Result, phrase};
use tokio::sync::{OnceCell, OwnedSemaphorePermit, Semaphore};

use super::{internal, off_thread};

/// For rendering, comparing, merging, scanning and zipping long texts. One at a time bounds the memory, and leaves the
/// other cores to everyone else.
pub static TEXT_WORK: LazyLock<Queue> = LazyLock::new(|| Queue::new(1, 100));
/// Work on a text this short costs less than two thread switches.
pub(crate) const SHORT_TEXT_BYTES: usize = 16 * 1024;

/// Never wait in one with the write lock or a pooled connection in hand.
pub struct Queue {
    capacity: usize,
    running: Arc<Semaphore>,
    length: usize,
    waiting: Semaphore,
}

/// The next in the queue starts when this is dropped.
pub struct Turn(#[expect(dead_code, reason = "held to be dropped")] OwnedSemaphorePermit);

impl Queue {
    /// `capacity` can run at once, and `length` can wait.
    pub fn new(capacity: usize, length: usize) -> Self {
        Self { capacity, running: Arc::new(Semaphore::new(capacity)), length, waiting: Semaphore::new(length) }
    }

    pub async fn turn(&self) -> Result<Turn> {
        self.turn_for(1).await
    }

    /// For work that takes `share` of the capacity. With more than there is, it runs alone.
    pub async fn turn_for(&self, share: usize) -> Result<Turn> {
        let full = |_| Error::Busy(phrase!(errors.queue_full, most = self.length));
        let _place = self.waiting.try_acquire().map_err(full)?;
        let share = u32::try_from(share.min(self.capacity)).map_err(internal)?;
        self.running.clone().acquire_many_owned(share).await.map(Turn).map_err(internal)
    }

    /// Gives a turn only if that needs no waiting.
    pub(crate) fn turn_at_once(&self, share: usize) -> Option<Turn> {
        let share = u32::try_from(share.min(self.capacity)).ok()?;
        self.running.clone().try_acquire_many_owned(share).ok().map(Turn)
    }

    /// Runs `work` in its turn, away from the requests' threads.
    pub(crate) async fn run<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        Ok(self.turn().await?.run(work).await?.0)
    }
}

impl Turn {
    /// The thread holds the turn, since it goes on even when the request is dropped.
    pub(crate) async fn run<T: Send + 'static>(self, work: impl FnOnce() -> T + Send + 'static) -> Result<(T, Self)> {
        off_thread(move || (work(), self)).await
    }
}

/// Holds one request's turn, if it needs one. Drop it when the request has been answered.
#[derive(Default)]
pub struct TurnHolder(Arc<OnceCell<Turn>>);

impl TurnHolder {
    pub(crate) fn downgrade(&self) -> Weak<OnceCell<Turn>> {
        Arc::downgrade(&self.0)
    }
}

/// For work on `bytes` of text whose cost grows only with its length.
pub(crate) async fn text_work<T: Send + 'static>(bytes: usize, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    if bytes <= SHORT_TEXT_BYTES { Ok(work()) } else { TEXT_WORK.run(work).await }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[tokio::test]
    async fn a_full_queue_refuses_and_names_its_length_until_someone_leaves() {
        let queue = Queue::new(1, 2);
        let running = queue.turn().await.unwrap();
        let (mut first, mut second) = (Box::pin(queue.turn()), Box::pin(queue.turn()));
        assert!((&mut first).now_or_never().is_none() && (&mut second).now_or_never().is_none());
        let refusal = queue.turn().await.err().unwrap();
        assert!(refusal.to_string().contains(" 2 requests"), "{refusal}");
        assert_eq!((refusal.code().http_status(), refusal.retry_after_seconds()), (503, Some(2)));

        drop(second);
        let mut third = Box::pin(queue.turn());
        assert!((&mut third).now_or_never().is_none());
        drop(running);
        drop(first.await.unwrap());
        third.await.unwrap();
    }

    #[tokio::test]
    async fn work_that_is_larger_than_the_capacity_runs_alone() {
        let queue = Queue::new(10, 5);
        let small = (queue.turn_for(4).await.unwrap(), queue.turn_for(6).await.unwrap());
        let mut huge = Box::pin(queue.turn_for(usize::MAX));
        assert!((&mut huge).now_or_never().is_none());
        drop(small);
        let _huge = huge.await.unwrap();
        assert!(queue.turn().now_or_never().is_none());
    }
}
