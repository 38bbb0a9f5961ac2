//! The settings, read from environment variables.

use std::net::{SocketAddr, ToSocketAddrs};

use anyhow::{Context, Result, anyhow, bail};
use url::Url;

/// It has no `Debug`, since the database's URL may hold a password.
#[derive(Clone)]
pub struct Settings {
    pub database_url: String,
    pub address: SocketAddr,
    /// With none, the address stands in.
    pub public_url: Option<String>,
    pub library_enabled: bool,
}

impl Settings {
    /// Reads the environment, and for what that leaves unset a `.env` file in the working folder.
    pub fn from_environment() -> Result<Self> {
        match dotenvy::from_path(".env") {
            // The message would repeat the line, which may hold a password.
            Err(dotenvy::Error::LineParse(line, _)) => {
                let name = line.split(['=', ' ']).next().unwrap_or_default();
                bail!(
                    "cannot read the line of .env that starts with {name}. Write NAME=value, and quote a value with spaces"
                )
            }
            Err(error) if !error.not_found() => return Err(error).context("cannot read .env"),
            _ => {}
        }
        Self::read(&|name| std::env::var_os(name).map(|value| value.to_string_lossy().into_owned()))
    }

    pub fn read(variable: &dyn Fn(&str) -> Option<String>) -> Result<Self> {
        let source = Source(variable);
        Ok(Self {
            database_url: source.text("DATABASE_URL").unwrap_or_else(|| "sqlite://promptshelf.db".to_owned()),
            address: source
                .parsed("PROMPTSHELF_ADDR", parse_address)?
                .unwrap_or(SocketAddr::from(([127, 0, 0, 1], 3000))),
            public_url: source.parsed("PROMPTSHELF_URL", parse_origin)?,
            library_enabled: source.parsed("PROMPT_LIBRARY_ENABLED", parse_boolean)?.unwrap_or(true),
        })
    }

    /// The origin that links are made with.
    pub fn origin(&self) -> String {
        self.public_url.clone().unwrap_or_else(|| match self.address.ip().is_unspecified() {
            true => format!("http://localhost:{}", self.address.port()),
            false => format!("http://{}", self.address),
        })
    }
}

struct Source<'a>(&'a dyn Fn(&str) -> Option<String>);

impl Source<'_> {
    /// A variable that is set to nothing counts as unset.
    fn text(&self, name: &str) -> Option<String> {
        self.0(name).map(|value| value.trim().to_owned()).filter(|value| !value.is_empty())
    }

    fn parsed<T>(&self, name: &str, parse: fn(&str) -> Result<T, &'static str>) -> Result<Option<T>> {
        self.text(name).map(|value| parse(&value).map_err(|advice| anyhow!("{name} {advice}"))).transpose()
    }
}

pub fn parse_address(text: &str) -> Result<SocketAddr, &'static str> {
    text.to_socket_addrs()
        .ok()
        .and_then(|mut found| found.next())
        .ok_or("must be an address and a port, such as 127.0.0.1:3000")
}

fn parse_origin(text: &str) -> Result<String, &'static str> {
    let is_origin = |url: &Url| matches!(url.scheme(), "http" | "https") && url.path() == "/" && url.query().is_none();
    let origin = Url::parse(text).ok().filter(is_origin).map(|url| url.origin().ascii_serialization());
    origin.ok_or("must be an origin with no path, such as https://prompts.example.com")
}

fn parse_boolean(text: &str) -> Result<bool, &'static str> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err("must be true, false, 1 or 0"),
    }
}
