//! The settings, read from environment variables.

use std::{
    net::{IpAddr, SocketAddr, ToSocketAddrs},
    path::PathBuf,
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use domain::{Word, flags::Flag};
use ipnet::IpNet;
use service::{Policy, Secret, people::accounts::Provider, test_runs::Endpoint};
use url::Url;

use crate::mail::{MailSettings, Transport};

/// It has no `Debug`, since the database's URL may hold a password.
#[derive(Clone)]
pub struct Settings {
    pub database_url: String,
    /// For what can be deleted and made again. With none, that is kept in memory.
    pub cache_folder: Option<PathBuf>,
    pub address: SocketAddr,
    /// With none, the address stands in.
    pub public_url: Option<String>,
    pub trusted_proxies: Vec<IpNet>,
    pub mail: Option<MailSettings>,
    pub policy: Policy,
    pub log_level: tracing::Level,
    pub log_as_json: bool,
    /// Where Prometheus metrics are served, if anywhere.
    pub metrics_address: Option<SocketAddr>,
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
        let mail = source.mail()?;
        let database_url = source.text("DATABASE_URL").unwrap_or_else(|| "sqlite://promptshelf.db".to_owned());
        Ok(Self {
            cache_folder: source.cache_folder(&database_url),
            database_url,
            address: source
                .parsed("PROMPTSHELF_ADDR", parse_address)?
                .unwrap_or(SocketAddr::from(([127, 0, 0, 1], 3000))),
            public_url: source.parsed("PROMPTSHELF_URL", parse_origin)?,
            trusted_proxies: source.parsed("PROMPTSHELF_TRUSTED_PROXIES", parse_networks)?.unwrap_or_default(),
            policy: source.policy(mail.is_some())?,
            mail,
            log_level: source
                .parsed("PROMPTSHELF_LOG", |text| text.parse().map_err(|_| "must be error, warn, info or debug"))?
                .unwrap_or(tracing::Level::INFO),
            log_as_json: source.parsed("PROMPTSHELF_LOG_JSON", parse_boolean)?.unwrap_or(false),
            metrics_address: source.parsed("PROMPTSHELF_METRICS_ADDR", parse_address)?,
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
    fn cache_folder(&self, database_url: &str) -> Option<PathBuf> {
        let folder = |name: &str| self.text(name).map(PathBuf::from);
        let beside_database = || service::sqlite_path(database_url).map(|file| PathBuf::from(format!("{file}.cache")));
        let of_user = || folder("XDG_CACHE_HOME").or_else(|| Some(folder("HOME")?.join(".cache")));
        folder("PROMPTSHELF_CACHE_DIR").or_else(beside_database).or_else(|| Some(of_user()?.join("promptshelf")))
    }

    fn mail(&self) -> Result<Option<MailSettings>> {
        let Some(smtp_url) = self.parsed("SMTP_URL", parse_smtp_url)? else { return Ok(None) };
        let from = self.parsed("MAIL_FROM", |text| {
            text.parse().map_err(|_| "must be an address, such as Prompts <prompts@example.com>")
        })?;
        Ok(Some(MailSettings {
            smtp_url,
            from: from.context("MAIL_FROM must be set with SMTP_URL, to the address that mail comes from")?,
        }))
    }

    fn model(&self) -> Result<Option<Endpoint>> {
        let Some(base_url) = self.parsed("LLM_BASE_URL", parse_web_url)? else { return Ok(None) };
        Ok(Some(Endpoint {
            base_url: Secret::new(base_url),
            api_key: self.text("LLM_API_KEY").map(Secret::new),
            model: self
                .text("LLM_MODEL")
                .context("LLM_MODEL must be set with LLM_BASE_URL, to the name of the model")?,
            time_limit: std::time::Duration::from_secs(
                self.parsed("LLM_TIMEOUT_SECONDS", parse_count)?.unwrap_or(120).into(),
            ),
            max_tokens: self.parsed("LLM_MAX_TOKENS", parse_count)?.unwrap_or(4_000),
        }))
    }

    fn provider(&self) -> Result<Option<Provider>> {
        let is_only_way = self.parsed("OIDC_ONLY", parse_boolean)?.unwrap_or(false);
        // As it is written, since a slash that parsing adds would make it another issuer.
        let Some(issuer) = self.parsed("OIDC_ISSUER", |text| parse_web_url(text).map(|_| text.to_owned()))? else {
            ensure!(!is_only_way, "OIDC_ONLY needs OIDC_ISSUER, or nobody could sign in");
            return Ok(None);
        };
        Ok(Some(Provider {
            issuer,
            client_id: self.text("OIDC_CLIENT_ID").context("OIDC_CLIENT_ID must be set with OIDC_ISSUER")?,
            client_secret: self.text("OIDC_CLIENT_SECRET").map(Secret::new),
            name: self.text("OIDC_NAME").unwrap_or_else(|| "SSO".to_owned()),
            is_only_way,
            trusts_email: self.parsed("OIDC_TRUST_EMAIL", parse_boolean)?.unwrap_or(false),
        }))
    }

    fn policy(&self, sends_mail: bool) -> Result<Policy> {
        let mut flag_overrides: Vec<(Flag, bool)> = Vec::new();
        for flag in Flag::ALL {
            flag_overrides.extend(self.parsed(flag.variable(), parse_boolean)?.map(|is_on| (*flag, is_on)));
        }
        Ok(Policy {
            sends_mail,
            mails_per_hour: self
                .parsed("PROMPTSHELF_MAILS_PER_HOUR", parse_count)?
                .map_or(Policy::default().mails_per_hour, i64::from),
            beta_mode: self.parsed("BETA_MODE", parse_boolean)?.unwrap_or(false),
            privacy_url: self.parsed("PROMPTSHELF_PRIVACY_URL", parse_web_url)?,
            client_url: self.parsed("PROMPTSHELF_CLIENT_URL", parse_web_url)?,
            flag_overrides,
            model: self.model()?,
            provider: self.provider()?,
            client_metadata_hosts: self.parsed("MCP_CLIENT_METADATA_HOSTS", parse_hosts)?.unwrap_or_default(),
        })
    }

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

fn parse_count(text: &str) -> Result<u32, &'static str> {
    text.parse().ok().filter(|count| *count > 0).ok_or("must be a whole number above 0")
}

fn parse_web_url(text: &str) -> Result<String, &'static str> {
    let url = Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    url.map(String::from).ok_or("must be a URL that starts with https:// or http://")
}

fn parse_networks(text: &str) -> Result<Vec<IpNet>, &'static str> {
    let network = |part: &str| part.parse().ok().or_else(|| part.parse::<IpAddr>().ok().map(IpNet::from));
    let networks: Option<Vec<IpNet>> = text.split([',', ' ']).filter(|part| !part.is_empty()).map(network).collect();
    networks.ok_or("must list addresses or networks, such as 127.0.0.1,10.0.0.0/8")
}

fn parse_hosts(text: &str) -> Result<Vec<String>, &'static str> {
    let host = |part: &str| Some(Url::parse(&format!("https://{part}")).ok()?.authority().to_owned());
    let parts = text.split([',', ' ']).filter(|part| !part.is_empty());
    let hosts: Option<Vec<String>> = parts.map(|part| host(part).filter(|_| !part.contains(['/', '*']))).collect();
    hosts.ok_or("must list host names, such as vscode.dev,claude.ai")
}

fn parse_smtp_url(text: &str) -> Result<String, &'static str> {
    let advice = "must be like smtps://USER:PASSWORD@HOST, or smtp://USER:PASSWORD@HOST:587?tls=required";
    Transport::accepts(text).then(|| text.to_owned()).ok_or(advice)
}
