//! The use cases that change prompts. Each describes a [`Change`], and gives it to [`Changes`], which alone stores it.

mod bulk;
mod changes;
mod erasing;
pub(crate) mod labels;
mod lifecycle;
mod moving;
mod samples;
mod save;
pub(crate) mod sent_back;
mod trials;
mod undo;

pub(crate) use changes::{AddedVersion, Change, ChangeTime, Changes, GivenIncludes, VersionSource};
