//! Searching. The index gives ids, and their rows are read through the caller's handle like those of any list.

mod catch_up;
mod excerpts;
mod hits;
mod indexes;
mod library;
mod lookalikes;

pub(super) use hits::Sought;
pub(crate) use indexes::Indexes;
pub use lookalikes::Lookalike;
pub(crate) use lookalikes::Lookalikes;

use std::{fmt::Display, sync::LazyLock, thread};

use domain::Error;
use tokio::sync::Semaphore;

use crate::internal;

/// Only the second kind is mended by making the index again.
enum Fault {
    Database(Error),
    Index(String),
}

impl Fault {
    fn of_index(cause: impl Display) -> Self {
        Self::Index(cause.to_string())
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Database(error)
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Database(error) => error,
            Fault::Index(cause) => internal(cause),
        }
    }
}

/// Work on an index, away from the requests' threads. Damaged data can make Tantivy panic, which is a fault too.
async fn on_index<T: Send + 'static>(work: impl FnOnce() -> search::Result<T> + Send + 'static) -> Result<T, Fault> {
    tokio::task::spawn_blocking(work).await.map_err(Fault::of_index)?.map_err(Fault::of_index)
}

/// The same for a search, of which one runs on each core. Each takes memory in proportion to its library.
async fn in_turn<T: Send + 'static>(work: impl FnOnce() -> search::Result<T> + Send + 'static) -> Result<T, Fault> {
    static CORES: LazyLock<Semaphore> =
        LazyLock::new(|| Semaphore::new(thread::available_parallelism().map_or(1, usize::from)));
    let turn = CORES.acquire().await.map_err(internal)?;
    on_index(move || (work(), turn).0).await
}
