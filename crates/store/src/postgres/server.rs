//! The server that a URL and the `PG…` variables name, and a stream to it.

use std::{io, net::SocketAddr, path::Path};

use rustls::pki_types::ServerName;
use sqlx::{
    ConnectOptions,
    postgres::{PgConnectOptions, PgSslMode},
};
use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt},
    net::TcpStream,
};
use url::Url;

use super::{
    messages::TLS_REQUEST,
    tls::{Check, Roots, Tls},
};
use crate::OpenError;

pub trait Stream: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Stream for T {}

pub struct Server {
    url: Url,
    options: PgConnectOptions,
}

impl Server {
    pub fn parse(url: &str) -> Result<Self, OpenError> {
        let url = Url::parse(url).map_err(|cause| OpenError::Connect(cause.to_string()))?;
        Ok(Self { options: PgConnectOptions::from_url(&url)?, url })
    }

    /// Whether the operator has said which roots to trust, for a connection that may use TLS.
    pub fn has_own_roots(&self) -> bool {
        self.root().is_some() && self.socket_folder().is_none() && self.tls().is_some()
    }

    pub fn application_name(&self) -> Option<&str> {
        self.options.get_application_name()
    }

    /// The same user and database at `relay`. The `pass` travels as the application's name.
    pub fn url_through(&self, relay: SocketAddr, pass: &str) -> Result<String, OpenError> {
        let mut url = self.url.clone();
        // A password file is keyed by host and port, so the password is settled before those change.
        let settled = self.options.clone().host("host").username("user").to_url_lossy();
        url.set_ip_host(relay.ip())
            .and_then(|()| url.set_password(settled.password()))
            .map_err(|()| OpenError::BadUrl)?;
        url.query_pairs_mut()
            .clear()
            .extend_pairs(self.url.query_pairs().filter(|(name, _)| name != "host"))
            .extend_pairs(settled.password().is_none().then_some(("password", "")))
            .append_pair("hostaddr", &relay.ip().to_string())
            .append_pair("port", &relay.port().to_string())
            .append_pair("sslmode", "disable")
            .append_pair("application_name", pass);
        Ok(url.into())
    }

    /// A stream that is ready for the start-up message.
    pub async fn connect(&self) -> io::Result<Box<dyn Stream>> {
        let port = self.options.get_port();
        #[cfg(unix)]
        if let Some(folder) = self.socket_folder() {
            return Ok(Box::new(tokio::net::UnixStream::connect(folder.join(format!(".s.PGSQL.{port}"))).await?));
        }
        let host = self.options.get_host().trim_matches(['[', ']']);
        let address = self.setting(&["hostaddr"], "PGHOSTADDR");
        let mut stream = TcpStream::connect((address.as_deref().unwrap_or(host), port)).await?;
        stream.set_nodelay(true)?;
        let Some(tls) = self.tls() else { return Ok(Box::new(stream)) };

        let is_optional = matches!(self.options.get_ssl_mode(), PgSslMode::Prefer) && tls.check != Check::SignerAndName;
        stream.write_all(&TLS_REQUEST).await?;
        // One byte and no more: whatever follows it unencrypted could be anyone's.
        match stream.read_u8().await? {
            b'S' => {}
            b'N' if is_optional => return Ok(Box::new(stream)),
            _ => return Err(io::Error::other("the server does not offer TLS")),
        }
        let name = ServerName::try_from(host.to_owned()).map_err(io::Error::other)?;
        // The files are read each time, so that a renewed certificate needs no restart.
        let connector = tokio::task::spawn_blocking(|| tls.connector()).await??;
        Ok(Box::new(connector.connect(name, stream).await?))
    }

    /// With none, TLS is not tried.
    fn tls(&self) -> Option<Tls> {
        let root = self.root();
        let check = match (self.options.get_ssl_mode(), root.as_deref()) {
            (PgSslMode::Disable | PgSslMode::Allow, _) => return None,
            // Anyone can have a public root sign a certificate, so without the name it would prove nothing.
            (PgSslMode::VerifyFull, _) | (_, Some("system")) => Check::SignerAndName,
            (PgSslMode::VerifyCa, _) | (_, Some(_)) => Check::Signer,
            (PgSslMode::Prefer | PgSslMode::Require, None) => Check::Nothing,
        };
        Some(Tls {
            check,
            roots: root.filter(|root| root != "system").map_or(Roots::System, Roots::Given),
            certificate: self.setting(&["sslcert", "ssl-cert"], "PGSSLCERT"),
            key: self.setting(&["sslkey", "ssl-key"], "PGSSLKEY"),
        })
    }

    fn root(&self) -> Option<String> {
        self.setting(&["sslrootcert", "ssl-root-cert", "ssl-ca"], "PGSSLROOTCERT")
    }

    fn socket_folder(&self) -> Option<&Path> {
        let host = Some(self.options.get_host()).filter(|host| host.starts_with('/'));
        self.options.get_socket().map(AsRef::as_ref).or(host.map(Path::new))
    }

    /// A setting that sqlx does not give back. As in sqlx, its last mention in the URL counts, and then the variable.
    fn setting(&self, names: &[&str], variable: &str) -> Option<String> {
        let given = self.url.query_pairs().filter(|(name, _)| names.contains(&name.as_ref())).last();
        let value = given.map(|(_, value)| value.into_owned()).or_else(|| std::env::var(variable).ok());
        value.filter(|value| !value.is_empty())
    }
}
