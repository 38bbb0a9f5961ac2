//! Takes sqlx's connections on a loopback port, and carries each to the server.

use std::{io, net::Ipv4Addr, sync::Arc, time::Duration};

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use sha2::{Digest, Sha256};
use tokio::{
    io::{AsyncWriteExt, copy_bidirectional},
    net::{TcpListener, TcpStream},
    task::AbortHandle,
    time::timeout,
};

use super::{
    REFUSED_PARAMETER,
    messages::{self, Startup},
    server::Server,
};
use crate::OpenError;

const STARTUP_WAIT: Duration = Duration::from_secs(30);
/// For when the process has no file descriptor to spare.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

/// It takes no new connection once it is dropped.
pub struct Relay(AbortHandle);

impl Relay {
    /// Also gives the URL that leads through it.
    pub async fn start(server: Server) -> Result<(String, Self), OpenError> {
        let failed = |cause: &dyn std::fmt::Display| OpenError::Connect(format!("cannot start its relay: {cause}"));
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await.map_err(|cause| failed(&cause))?;
        // Any user of this machine can reach the port, and must not borrow our client certificate or our socket.
        let mut random = [0; 32];
        getrandom::fill(&mut random).map_err(|cause| failed(&cause))?;
        let pass = BASE64_URL_SAFE_NO_PAD.encode(random);
        let url = server.url_through(listener.local_addr().map_err(|cause| failed(&cause))?, &pass)?;
        Ok((url, Self(tokio::spawn(accept(listener, server.into(), pass)).abort_handle())))
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        self.0.abort();
    }
}

async fn accept(listener: TcpListener, server: Arc<Server>, pass: String) {
    loop {
        match listener.accept().await {
            // sqlx reports a connection that breaks.
            Ok((client, _)) => drop(tokio::spawn(carry(client, server.clone(), pass.clone()))),
            Err(_) => tokio::time::sleep(ACCEPT_PAUSE).await,
        }
    }
}

async fn carry(mut client: TcpStream, server: Arc<Server>, pass: String) -> io::Result<()> {
    client.set_nodelay(true)?;
    let mut startup = timeout(STARTUP_WAIT, Startup::read(&mut client)).await??;
    let given = startup.replace("application_name", server.application_name());
    // Hashes are compared, so that the time taken tells nothing of the pass.
    if given.map(Sha256::digest) != Some(Sha256::digest(pass)) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    startup.replace(REFUSED_PARAMETER, None);
    let mut upstream = match timeout(STARTUP_WAIT, server.connect()).await? {
        Ok(upstream) => upstream,
        Err(cause) => return client.write_all(&messages::refusal(&cause)).await,
    };
    upstream.write_all(&startup.bytes()).await?;
    upstream.flush().await?;
    copy_bidirectional(&mut client, &mut upstream).await.map(drop)
}

#[cfg(test)]
mod tests {
    use sqlx::{AnyConnection, Connection};

    use super::*;

    #[tokio::test]
    async fn only_a_client_with_the_pass_is_carried() {
        sqlx::any::install_default_drivers();
        let upstream = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let direct = format!("postgres://ala@{}/shelf?sslmode=disable", upstream.local_addr().unwrap());
        let (url, _relay) = Relay::start(Server::parse(&direct).unwrap()).await.unwrap();
        tokio::spawn(async move {
            while let Ok((mut relay, _)) = upstream.accept().await {
                let mut startup = Startup::read(&mut relay).await.unwrap();
                let seen = ["user", "application_name", REFUSED_PARAMETER].map(|name| startup.replace(name, None));
                relay.write_all(&messages::refusal(&io::Error::other(format!("saw {seen:?}")))).await.unwrap();
            }
        });

        let stranger = AnyConnection::connect(&format!("{url}&application_name=guess")).await.unwrap_err();
        assert!(matches!(stranger, sqlx::Error::Io(_)), "{stranger}");
        let ours = AnyConnection::connect(&url).await.unwrap_err().to_string();
        assert!(ours.contains(r#"saw [Some("ala"), None, None]"#), "{ours}");
    }
}
