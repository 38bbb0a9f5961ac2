//! Asks a running server whether it is ready, where there is no curl to do it.

use std::{
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use reqwest::ClientBuilder;
use shelf::output;

const PATIENCE: Duration = Duration::from_secs(5);

pub async fn run(mut address: SocketAddr) -> Result<()> {
    if address.ip().is_unspecified() {
        address.set_ip(if address.is_ipv4() { IpAddr::from(Ipv4Addr::LOCALHOST) } else { Ipv6Addr::LOCALHOST.into() });
    }
    // It speaks no TLS here, and so needs no root certificates.
    let direct = service::http_client().no_proxy().tls_certs_only([]);
    require_ready(direct, &format!("http://{address}")).await.with_context(|| format!("{address} is not ready"))?;
    Ok(output!("ok")?)
}

pub async fn require_ready(client: ClientBuilder, origin: &str) -> Result<()> {
    let request = client.timeout(PATIENCE).build()?.get(format!("{origin}/readyz"));
    let answer = request.send().await.map_err(reqwest::Error::without_url)?;
    ensure!(answer.status().is_success(), "/readyz answers {}", answer.status());
    ensure!(answer.text().await? == "ok", "another program answers there");
    Ok(())
}
