//! The way to a PostgreSQL server.
//!
//! sqlx goes straight there, except in two cases that it has no setting for: it trusts the system's roots beside a
//! given one, and its `Any` driver always sends `extra_float_digits`, which PgBouncer refuses. Then a relay in this
//! process makes the connections for it.

mod messages;
mod relay;
mod server;
mod sessions;
mod tls;

pub use relay::Relay;
use server::Server;

use crate::{Engine, OpenError};

/// The start-up parameter that PgBouncer refuses. We store no floats.
const REFUSED_PARAMETER: &str = "extra_float_digits";

/// Gives the URL for sqlx, and the relay that must live for as long as that is used.
pub async fn route(engine: Engine, url: String) -> Result<(String, Option<Relay>), OpenError> {
    if engine != Engine::Postgres {
        return Ok((url, None));
    }
    let server = Server::parse(&url)?;
    if !server.has_own_roots() {
        match sessions::require_own(&url).await {
            Err(OpenError::Connect(refusal)) if refusal.contains(REFUSED_PARAMETER) => {}
            outcome => return outcome.map(|()| (url, None)),
        }
    }
    let (url, relay) = Relay::start(server).await?;
    sessions::require_own(&url).await?;
    Ok((url, Some(relay)))
}
