//! How a client becomes known: it registers, or its id is the address of a document that describes it.

use std::{net::IpAddr, time::Duration};

use domain::{Error, Result, phrase, text};
use serde::Deserialize;
use store::{row, sql};
use url::Url;

use super::{Refusal, redirects};
use crate::{
    Secret, Service,
    base::{internal, now, rate_limits::NEW_CLIENTS},
};

const UNUSED_LIFETIME: Duration = Duration::from_secs(7 * 24 * 60 * 60);
const DOCUMENT_LIFETIME: Duration = Duration::from_secs(5 * 60);
const DOCUMENT_TIME: Duration = Duration::from_secs(5);
const DOCUMENT_BYTES: usize = 16 * 1024;
const MOST_REDIRECTS: usize = 20;
const NAME_CHARS: usize = 100;

row! {
    #[derive(Debug)]
    pub struct Client {
        pub id: String,
        /// What it calls itself, which nobody has checked.
        pub name: String,
        pub redirect_uris: Vec<String>,
    }
}

#[derive(Deserialize)]
struct Metadata {
    client_id: Option<String>,
    client_name: Option<String>,
    #[serde(default)]
    redirect_uris: Vec<String>,
}

impl Service {
    pub async fn register_client(&self, json: &[u8], from: IpAddr) -> Result<Client, Refusal> {
        let unreadable = Refusal::Protocol("invalid_client_metadata", "Send a JSON object with redirect_uris.");
        let metadata: Metadata = serde_json::from_slice(json).or(Err(unreadable))?;
        let client = metadata.checked(Secret::token("")?.expose())?;
        NEW_CLIENTS.of_network(from).hit_in_own_transaction(self).await?;
        self.keep_client(&client, UNUSED_LIFETIME).await?;
        Ok(client)
    }

    pub(super) async fn client(&self, id: &str) -> Result<Client> {
        let unknown = || Error::invalid("client_id", phrase!(apps.unknown_client));
        text::refuse_nul("client_id", id)?;
        let kept = sql!("SELECT * FROM app_clients WHERE id = $1 AND expires_at > $2", id, now());
        if let Some(client) = kept.optional(&mut self.db.read_as_system().await?).await? {
            return Ok(client);
        }
        let url = redirects::usable(id).filter(|url| self.may_fetch(url)).ok_or_else(unknown)?;
        let http = crate::http_client().timeout(DOCUMENT_TIME).build().map_err(internal)?;
        let client = fetch(&http, url).await.and_then(|metadata| match metadata.client_id.as_deref() == Some(id) {
            true => metadata.checked(id).map_err(|refusal| format!("{refusal:?}")),
            false => Err("its client_id is not its address".to_owned()),
        });
        let client = client.map_err(|cause| {
            tracing::warn!(?cause, "a client's metadata document is of no use");
            unknown()
        })?;
        self.keep_client(&client, DOCUMENT_LIFETIME).await.map(|()| client)
    }

    /// A port other than the usual one must be listed with its host.
    fn may_fetch(&self, url: &Url) -> bool {
        let is_listed = self.policy.client_metadata_hosts.iter().any(|host| host == url.authority());
        url.scheme() == "https" && url.path() != "/" && is_listed
    }

    async fn keep_client(&self, client: &Client, lifetime: Duration) -> Result<()> {
        let mut tx = self.db.write_as_system().await?;
        let upsert = "INSERT INTO app_clients (id, name, redirect_uris, expires_at) VALUES ($1, $2, $3, $4)
                      ON CONFLICT (id) DO UPDATE SET name = $2, redirect_uris = $3, expires_at = $4";
        sql!(upsert, client.id.as_str(), client.name.as_str(), client.redirect_uris.clone(), now().plus(lifetime))
            .execute(&mut tx)
            .await?;
        tx.commit().await
    }
}

impl Metadata {
    fn checked(self, id: &str) -> Result<Client, Refusal> {
        let Self { client_name, redirect_uris, .. } = self;
        if !(1..=MOST_REDIRECTS).contains(&redirect_uris.len())
            || redirect_uris.iter().any(|uri| redirects::usable(uri).is_none())
        {
            let advice = "Give 1 to 20 redirect_uris, each on https, on loopback or in the app's own scheme.";
            return Err(Refusal::Protocol("invalid_redirect_uri", advice));
        }
        let name: String =
            client_name.unwrap_or_default().chars().filter(|c| !c.is_control()).take(NAME_CHARS).collect();
        let name = Some(name.trim()).filter(|name| !name.is_empty()).unwrap_or("MCP").to_owned();
        Ok(Client { id: id.to_owned(), name, redirect_uris })
    }
}

/// `http` follows no redirects.
async fn fetch(http: &reqwest::Client, url: Url) -> Result<Metadata, String> {
    let mut answer =
        http.get(url).header("accept", "application/json").send().await.map_err(|cause| cause.to_string())?;
    if answer.status() != reqwest::StatusCode::OK {
        return Err(format!("it was answered with {}", answer.status()));
    }
    let mut json: Vec<u8> = Vec::new();
    while let Some(piece) = answer.chunk().await.map_err(|cause| cause.to_string())? {
        json.extend(piece);
        if json.len() > DOCUMENT_BYTES {
            return Err("it is too large".to_owned());
        }
    }
    serde_json::from_slice(&json).map_err(|cause| cause.to_string())
}
