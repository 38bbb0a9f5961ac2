//! Requests to one server. They follow no redirect, so nothing that they carry can reach another.

use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use reqwest::{Method, RequestBuilder, StatusCode, header};
use tokio::runtime::Runtime;

use crate::address::Address;

/// How long a server may be silent.
const PATIENCE: Duration = Duration::from_secs(60);
/// For an answer, which at most is a page of prompts with their bodies.
const MOST_BYTES: usize = 1024 * 1024 * 1024;

pub struct Http {
    pub address: Address,
    client: reqwest::Client,
    runtime: Runtime,
}

pub struct Reply {
    pub status: StatusCode,
    pub body: Vec<u8>,
    redirect: Option<String>,
}

impl Http {
    pub fn new(address: Address) -> Result<Self> {
        Self::with_patience(address, PATIENCE)
    }

    pub fn with_patience(address: Address, patience: Duration) -> Result<Self> {
        #[allow(deprecated, reason = "the other provider adds minutes to a build")]
        // It fails only when it was done before.
        let _ = rustls::crypto::ring::default_provider().install_default();
        let client = reqwest::Client::builder()
            .user_agent(concat!("shelf/", env!("CARGO_PKG_VERSION")))
            .redirect(reqwest::redirect::Policy::none())
            .connect_timeout(PATIENCE)
            .read_timeout(patience);
        // A small image may have no root certificates, and plain HTTP needs none.
        let client = if address.is_encrypted() { client } else { client.tls_certs_only([]) };
        Ok(Self {
            address,
            client: client
                .build()
                .context("cannot read the system's root certificates. Install them, or set SSL_CERT_FILE")?,
            runtime: tokio::runtime::Builder::new_current_thread().enable_all().build()?,
        })
    }

    pub fn request(&self, method: Method, path: &[&str], query: &[(&str, &str)]) -> RequestBuilder {
        let mut url = self.address.with_path(path.iter().copied());
        for (name, value) in query.iter().filter(|(_, value)| !value.is_empty()) {
            url.query_pairs_mut().append_pair(name, value);
        }
        self.client.request(method, url)
    }

    pub fn send(&self, request: RequestBuilder) -> Result<Reply> {
        let lost = |error: reqwest::Error| {
            let cause = anyhow!(error).root_cause().to_string();
            let advice = match cause.contains("certificate") {
                true => "Add its authority to the system's root certificates",
                false => "Check the address and your network, and run the same command again",
            };
            anyhow!("cannot reach {} ({cause}). {advice}", self.address)
        };
        self.runtime.block_on(async {
            let mut response = request.send().await.map_err(lost)?;
            let redirect = response.headers().get(header::LOCATION).and_then(|to| to.to_str().ok()).map(str::to_owned);
            let mut reply = Reply { status: response.status(), body: Vec::new(), redirect };
            while let Some(piece) = response.chunk().await.map_err(lost)? {
                reply.body.extend(piece);
                if reply.body.len() > MOST_BYTES {
                    return Err(self.not_ours(&reply));
                }
            }
            Ok(reply)
        })
    }

    pub fn not_ours(&self, Reply { status, redirect, .. }: &Reply) -> anyhow::Error {
        let address = &self.address;
        match redirect {
            Some(to) => anyhow!("{address} leads on to {to}. Use the address that the library's page Connect shows"),
            None if status.is_server_error() => {
                anyhow!("{address} answered {status}. Run the same command again in a while")
            }
            None => anyhow!(
                "the answer of {address} ({status}) is not Promptshelf's. Use the address that the library's page Connect shows"
            ),
        }
    }
}
