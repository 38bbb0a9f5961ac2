//! The index itself: what goes into it, where it is kept, and how it is read.

mod claim;
mod document;
mod field;
mod folder;
mod index;
mod phrase;
mod snapshot;

pub use document::Document;
pub use field::Field;
pub use index::{Index, Writer};
pub use phrase::Slot;
pub use snapshot::{Posting, Snapshot};
