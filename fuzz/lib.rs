//! What the fuzzers share.

use std::hash::{DefaultHasher, Hash, Hasher};

/// Picks inputs for a slow check. A hash picks the same ones again, and the fuzzer cannot learn to aim for it.
pub fn is_one_in(count: u64, bytes: &[u8]) -> bool {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    hasher.finish().is_multiple_of(count)
}
