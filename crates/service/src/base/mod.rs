//! What every feature uses: the clock, threads, the cache, rate limits and the queues.

pub(crate) mod cache;
pub(crate) mod jobs;
pub mod queue;
pub(crate) mod rate_limits;
pub(crate) mod secret;
pub(crate) mod slugs;
pub(crate) mod zipping;

use domain::{Result, Timestamp};
pub(crate) use store::internal;

/// A builder for HTTP clients that use the same TLS as the database and the mail do.
pub fn http_client() -> reqwest::ClientBuilder {
    // It fails only when it was done before.
    let _ = store::tls_provider().install_default();
    reqwest::Client::builder().redirect(reqwest::redirect::Policy::none())
}

pub(crate) fn now() -> Timestamp {
    let elapsed = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
    Timestamp(0).plus(elapsed)
}

pub(crate) fn new_id<Id: From<uuid::Uuid>>() -> Id {
    uuid::Uuid::now_v7().into()
}

/// Runs work that would stall other requests if it ran on their threads.
pub(crate) async fn off_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(internal)
}
