//! Searching. The index gives ids, and their rows are read through the caller's handle like those of any list.

mod catch_up;
mod excerpts;
mod hits;
mod indexes;
mod library;
mod lookalikes;
mod purge;

pub(super) use hits::SearchTerms;
pub(crate) use indexes::Indexes;
pub use lookalikes::Lookalike;
pub(crate) use lookalikes::Lookalikes;

use std::{fmt::Display, io, sync::LazyLock, thread};

use domain::Error;
use tokio::runtime::{Builder, Runtime};

use crate::base::{internal, queue::Queue};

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

/// Every thread that has worked on an index keeps its memory, so few do.
fn threads(name: &str, count: usize) -> io::Result<Runtime> {
    Builder::new_current_thread().max_blocking_threads(count).thread_name(name).build()
}

/// Work on an index, away from the requests' threads. Damaged data can make Tantivy panic, which is a fault too.
async fn on_index<T: Send + 'static>(work: impl FnOnce() -> search::Result<T> + Send + 'static) -> Result<T, Fault> {
    // Twice as many as there are writers, so that an index can be opened beside them.
    static THREADS: LazyLock<io::Result<Runtime>> = LazyLock::new(|| threads("index", 4));
    let running = THREADS.as_ref().map_err(internal)?.spawn_blocking(work);
    running.await.map_err(Fault::of_index)?.map_err(Fault::of_index)
}

/// Runs a search in its turn, on one of as many threads as there are cores.
async fn in_turn<T: Send + 'static>(work: impl FnOnce() -> search::Result<T> + Send + 'static) -> Result<T, Fault> {
    static CORES: LazyLock<usize> = LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    static SEARCHES: LazyLock<Queue> = LazyLock::new(|| Queue::new(*CORES, 1_000));
    static THREADS: LazyLock<io::Result<Runtime>> = LazyLock::new(|| threads("search", *CORES));
    let turn = SEARCHES.turn().await?;
    let running = THREADS.as_ref().map_err(internal)?.spawn_blocking(move || (work(), turn).0);
    running.await.map_err(Fault::of_index)?.map_err(Fault::of_index)
}
