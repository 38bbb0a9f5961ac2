//! Collections and their segments, which group prompts.

pub(crate) mod collections;
pub(crate) mod facets;
pub(crate) mod ordering;
pub(crate) mod segments;
pub(crate) mod siblings;
