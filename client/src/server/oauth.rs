//! Getting tokens by the device flow of RFC 8628, renewing them and revoking them.

use std::{
    thread::sleep,
    time::{Duration, Instant, SystemTime},
};

use anyhow::{Result, anyhow, bail};
use domain::client::{CLIENT_ID, DEVICE_GRANT_TYPE, DEVICE_PATH, REVOKE_PATH, TOKEN_PATH};
use reqwest::{Method, header};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::http::Http;

const SLOW_DOWN: Duration = Duration::from_secs(5);
/// A token is renewed this many seconds before its end.
const MARGIN: u64 = 60;
/// Polls in a row that may get no answer, as while a server restarts.
const MOST_LOST_POLLS: usize = 5;

#[derive(Deserialize)]
pub struct DeviceCodes {
    device_code: String,
    pub user_code: String,
    pub verification_uri_complete: String,
    expires_in: u32,
    interval: u16,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Tokens {
    pub access: String,
    refresh: String,
    /// In seconds since 1970.
    expires_at: u64,
}

#[derive(Deserialize)]
struct Issued {
    access_token: String,
    refresh_token: String,
    expires_in: u32,
}

#[derive(Deserialize)]
struct Refusal {
    error: String,
    error_description: String,
}

impl Tokens {
    pub fn is_expiring(&self) -> bool {
        self.expires_at < now() + MARGIN
    }
}

impl From<Issued> for Tokens {
    fn from(Issued { access_token, refresh_token, expires_in }: Issued) -> Self {
        Self { access: access_token, refresh: refresh_token, expires_at: now() + u64::from(expires_in) }
    }
}

impl Http {
    pub fn start_sign_in(&self) -> Result<DeviceCodes> {
        let name = hostname::get().unwrap_or_default();
        self.oauth(DEVICE_PATH, &[("device_name", &name.to_string_lossy())])?.map_err(|refusal| self.refused(refusal))
    }

    /// Waits until the person has answered in their browser.
    pub fn finish_sign_in(&self, codes: &DeviceCodes) -> Result<Tokens> {
        let deadline = Instant::now() + Duration::from_secs(codes.expires_in.into());
        let (mut pause, mut lost_polls) = (Duration::from_secs(codes.interval.max(1).into()), 0);
        let again = format!("To try again, run: shelf login {}", self.address);
        while Instant::now() < deadline {
            sleep(pause);
            let polled = self
                .oauth::<Issued>(TOKEN_PATH, &[("grant_type", DEVICE_GRANT_TYPE), ("device_code", &codes.device_code)]);
            lost_polls = if polled.is_err() { lost_polls + 1 } else { 0 };
            match polled {
                Ok(Ok(issued)) => return Ok(issued.into()),
                Ok(Err(refusal)) => match refusal.error.as_str() {
                    "authorization_pending" => {}
                    "slow_down" => pause += SLOW_DOWN,
                    "access_denied" => bail!("the sign-in was denied in the browser. {again}"),
                    "expired_token" => break,
                    _ => bail!("the server refused the sign-in: {} {again}", refusal.error_description),
                },
                Err(error) if lost_polls == MOST_LOST_POLLS => return Err(error),
                Err(_) => {}
            }
        }
        bail!("the code has expired. {again}")
    }

    pub fn renew(&self, tokens: &Tokens) -> Result<Tokens> {
        match self
            .oauth::<Issued>(TOKEN_PATH, &[("grant_type", "refresh_token"), ("refresh_token", &tokens.refresh)])?
        {
            Ok(issued) => Ok(issued.into()),
            Err(refusal) if refusal.error == "invalid_grant" => {
                bail!("your sign-in has ended. Run: shelf login {}", self.address)
            }
            Err(refusal) => Err(self.refused(refusal)),
        }
    }

    pub fn revoke(&self, tokens: &Tokens) -> Result<()> {
        let revoked = self.oauth::<serde::de::IgnoredAny>(REVOKE_PATH, &[("token", &tokens.refresh)])?;
        revoked.map(drop).map_err(|refusal| self.refused(refusal))
    }

    /// The endpoints are not taken from the server's metadata, which could name another host.
    fn oauth<T: DeserializeOwned>(&self, path: &str, fields: &[(&str, &str)]) -> Result<Result<T, Refusal>> {
        let form = url::form_urlencoded::Serializer::new(String::new())
            .append_pair("client_id", CLIENT_ID)
            .extend_pairs(fields)
            .finish();
        let request = self.request(Method::POST, &Vec::from_iter(path.split('/').skip(1)), &[]);
        let reply = self.send(request.header(header::CONTENT_TYPE, "application/x-www-form-urlencoded").body(form))?;
        let read = match reply.status.is_success() {
            true => serde_json::from_slice(&reply.body).map(Ok),
            false => serde_json::from_slice(&reply.body).map(Err),
        };
        read.map_err(|_| self.not_ours(&reply))
    }

    fn refused(&self, refusal: Refusal) -> anyhow::Error {
        anyhow!("{} refused: {} Run the same command again in a while", self.address, refusal.error_description)
    }
}

fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs()
}
