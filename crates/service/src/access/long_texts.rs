//! A tiny request can ask for a very long prompt, and copies it several times before it has answered. So requests that
//! hold one take turns.

use domain::{Result, weight::Weigh};

use crate::{Member, base::queue::Queue};

const LONG_BYTES: usize = 256 * 1024;

/// The queue of requests that hold a long prompt. Its capacity is in bytes of prompts.
pub(crate) fn queue() -> Queue {
    Queue::new(16 * 1024 * 1024, 1_000)
}

impl Member {
    /// A request that must wait lets go of what it read, and reads it again in its turn.
    pub(crate) async fn read_in_turn<T: Weigh, F: Future<Output = Result<T>>>(
        &self,
        read: impl Fn() -> F,
    ) -> Result<T> {
        let found = read().await?;
        let bytes = found.heap_bytes();
        let Some(held) = self.turn.upgrade().filter(|held| bytes > LONG_BYTES && !held.initialized()) else {
            return Ok(found);
        };
        let queue = &self.service.long_texts;
        if let Some(turn) = queue.turn_at_once(bytes) {
            // If the request is waiting for another prompt, that turn will do for both.
            let _ = held.set(turn);
            return Ok(found);
        }
        drop(found);
        held.get_or_try_init(|| queue.turn_for(bytes)).await?;
        read().await
    }
}
