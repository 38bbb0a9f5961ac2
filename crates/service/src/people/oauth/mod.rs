//! OAuth: editors connect to MCP with PKCE, and `shelf` signs in by the device flow. All are public clients.

mod clients;
mod consent;
mod device;
mod redirects;
mod tokens;

pub use clients::Client;
pub use consent::{AuthorizationRequest, CheckedRequest, ConnectedApp};
pub use device::{CODE_LIFETIME, DeviceCodes, POLL_SECONDS, WaitingDevice};
use domain::{Error, Result, Timestamp};
use store::{Conn, sql};
pub use tokens::{ACCESS_LIFETIME, ACCESS_PREFIX, Issued};

use crate::base::now;

/// Why a client's request is refused.
#[derive(Debug)]
pub enum Refusal {
    /// OAuth's code for it, and words for the client's developer.
    Protocol(&'static str, &'static str),
    Other(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

pub(crate) async fn delete_expired(tx: &mut Conn) -> Result<()> {
    sql!("DELETE FROM app_clients WHERE expires_at <= $1", now()).execute(tx).await?;
    sql!("DELETE FROM app_tokens WHERE expires_at <= $1", now()).execute(tx).await?;
    // For a while a device that comes late is still told that its code has expired.
    sql!("DELETE FROM device_codes WHERE expires_at <= $1", Timestamp::from_day(now().day() - 1)).execute(tx).await?;
    let ended = "DELETE FROM app_grants WHERE NOT EXISTS (SELECT 1 FROM app_tokens WHERE grant_id = app_grants.id)";
    sql!(ended).execute(tx).await.map(drop)
}
