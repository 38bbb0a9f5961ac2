//! A prompt's types, their checks, and the queries that read one row. Nothing here writes.

pub(crate) mod audience;
pub(crate) mod config;
pub(crate) mod content;
pub(crate) mod details;
pub(crate) mod input;
pub(crate) mod labels;
pub(crate) mod lineage;
pub(crate) mod prompt;
pub(crate) mod row;
pub(crate) mod samples;
pub(crate) mod trial;
pub(crate) mod versions;
