//! The device flow of RFC 8628: `shelf` shows a code, and its person answers in any browser.

use std::{net::IpAddr, time::Duration};

use domain::{Error, GrantId, OrgId, Reference, Result, Timestamp, UserId, client::CLIENT_ID, link::Params, phrase};
use store::{row, sql};

use super::{Issued, Refusal, tokens};
use crate::{
    Secret, Service, User, access,
    base::{
        new_id, now,
        rate_limits::{FAILED_DEVICE_CODES, NEW_DEVICE_CODES},
        secret,
    },
};

pub const CODE_LIFETIME: Duration = Duration::from_secs(15 * 60);
pub const POLL_SECONDS: i64 = 3;
const SLOW_DOWN_SECONDS: i64 = 5;
/// A poll may overtake the one before it by this much on its way.
const POLL_SLACK_MILLIS: i64 = 500;
const NAME_CHARS: usize = 60;
const ONLY_SHELF: Refusal = Refusal::Protocol("invalid_client", "The device flow is for the client id shelf.");

pub struct DeviceCodes {
    pub device_code: Secret,
    /// Such as `WDJB-MJHT`.
    pub user_code: String,
}

row! {
    pub struct WaitingDevice {
        pub user_code: String,
        /// What it calls itself, which nobody has checked.
        pub device_name: String,
        pub address: String,
        pub created_at: Timestamp,
    }
}

row! {
    struct Polled {
        device_name: String,
        poll_seconds: i64,
        polled_at: Timestamp,
        user_id: Option<UserId>,
        organization_id: Option<OrgId>,
        expires_at: Timestamp,
    }
}

impl Service {
    pub async fn start_device_sign_in(&self, form: &Params, from: IpAddr) -> Result<DeviceCodes, Refusal> {
        if form.get("client_id") != CLIENT_ID {
            return Err(ONLY_SHELF);
        }
        NEW_DEVICE_CODES.of_network(from).hit_in_own_transaction(self).await?;
        let codes =
            DeviceCodes { device_code: Secret::token("")?, user_code: as_shown(&secret::readable_code::<8>()?) };
        let is_plain = |c: &char| c.is_alphanumeric() || " .-_".contains(*c);
        let name: String = form.get("device_name").chars().filter(is_plain).take(NAME_CHARS).collect();
        let insert = sql!(
            "INSERT INTO device_codes (device_hash, user_code, device_name, address, poll_seconds, polled_at, created_at, expires_at)
             VALUES ($1, $2, $3, $4, $5, 0, $6, $7)",
            codes.device_code.hash(), codes.user_code, name.trim(), from.to_string(), POLL_SECONDS, now(), now().plus(CODE_LIFETIME)
        );
        let mut tx = self.db.write_as_system().await?;
        insert.execute(&mut tx).await?;
        tx.commit().await?;
        Ok(codes)
    }

    /// Gives the tokens once, after its person has allowed the device.
    pub(super) async fn poll_device(&self, form: &Params) -> Result<Issued, Refusal> {
        if form.get("client_id") != CLIENT_ID {
            return Err(ONLY_SHELF);
        }
        let hash = secret::hash(form.get("device_code"));
        let mut tx = self.db.write_as_system().await?;
        // It locks the row, so that only one of two polls gets tokens.
        let lock = sql!("UPDATE device_codes SET polled_at = polled_at WHERE device_hash = $1 RETURNING *", hash);
        let polled: Polled = lock.optional(&mut tx).await?.ok_or(tokens::INVALID_GRANT)?;
        let denied = Refusal::Protocol("access_denied", "The person denied it.");
        let (user, org) = match (polled.user_id, polled.organization_id) {
            _ if polled.expires_at <= now() => return Err(Refusal::Protocol("expired_token", "Ask for a new code.")),
            (Some(user), Some(org)) => (user, org),
            (Some(_), None) => return Err(denied),
            (None, _) => {
                let is_early = now().0 + POLL_SLACK_MILLIS < polled.polled_at.0 + 1000 * polled.poll_seconds;
                let seconds = polled.poll_seconds + if is_early { SLOW_DOWN_SECONDS } else { 0 };
                let update = "UPDATE device_codes SET polled_at = $2, poll_seconds = $3 WHERE device_hash = $1";
                sql!(update, hash, now(), seconds).execute(&mut tx).await?;
                tx.commit().await?;
                return Err(match is_early {
                    true => Refusal::Protocol("slow_down", "Wait five seconds longer between requests."),
                    false => Refusal::Protocol("authorization_pending", "The person has not answered yet."),
                });
            }
        };
        sql!("DELETE FROM device_codes WHERE device_hash = $1", hash).execute(&mut tx).await?;
        let grant: GrantId = new_id();
        let name = match polled.device_name.as_str() {
            "" => CLIENT_ID.to_owned(),
            device => format!("{CLIENT_ID} ({device})"),
        };
        let insert = sql!(
            "INSERT INTO app_grants (id, organization_id, user_id, client_id, client_name, redirect_uri, code_challenge, renewed_at, created_at)
             SELECT $1, organization_id, user_id, $4, $5, '', '', $6, $6 FROM memberships WHERE organization_id = $2 AND user_id = $3",
            grant, org, user, CLIENT_ID, name, now()
        );
        if insert.execute(&mut tx).await? == 0 {
            return Err(denied);
        }
        let issued = tokens::issue_pair(&mut tx, grant).await?;
        tx.commit().await?;
        Ok(issued)
    }
}

impl User {
    /// `typed` may be in small letters, and lack its hyphen.
    pub async fn waiting_device(&self, typed: &str) -> Result<WaitingDevice> {
        self.session_hash()?;
        FAILED_DEVICE_CODES.of(self.id()).check(&self.service).await?;
        let select = "SELECT * FROM device_codes WHERE user_code = $1 AND expires_at > $2 AND user_id IS NULL";
        let found = sql!(select, as_shown(typed), now()).optional(&mut self.service.db.read_as_system().await?).await?;
        match found {
            Some(device) => Ok(device),
            None => Err(self.wrong_device_code().await),
        }
    }

    /// With no `org` it is denied.
    pub async fn answer_device(&self, typed: &str, org: Option<&Reference>) -> Result<()> {
        let org = org.map(|org| self.member(Some(org))).transpose()?.map(|member| member.org_id());
        FAILED_DEVICE_CODES.of(self.id()).check(&self.service).await?;
        let mut tx = self.begin_as_system().await?;
        if let Some(org) = org {
            access::present_role(&mut tx, org, self.id()).await?.ok_or_else(access::no_such_organization)?;
        }
        let update = "UPDATE device_codes SET user_id = $3, organization_id = $4
                      WHERE user_code = $1 AND expires_at > $2 AND (user_id IS NULL OR user_id = $3)";
        if sql!(update, as_shown(typed), now(), self.id(), org).execute(&mut tx).await? == 0 {
            drop(tx);
            return Err(self.wrong_device_code().await);
        }
        tx.commit().await
    }

    /// Counts the try.
    async fn wrong_device_code(&self) -> Error {
        let counted = FAILED_DEVICE_CODES.of(self.id()).hit_in_own_transaction(&self.service).await;
        counted.err().unwrap_or_else(|| Error::invalid("user_code", phrase!(device.unknown_code)))
    }
}

fn as_shown(typed: &str) -> String {
    let letters: String = typed.chars().filter(char::is_ascii_alphanumeric).take(9).collect();
    let (start, end) = letters.split_at(letters.len().min(4));
    format!("{start}-{end}").to_ascii_uppercase()
}
