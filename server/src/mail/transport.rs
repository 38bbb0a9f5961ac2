//! The way to the mail server that `SMTP_URL` names.

use anyhow::{Context, Result, anyhow};
use lettre::{
    AsyncSmtpTransport, AsyncTransport, Message, Tokio1Executor,
    transport::smtp::{self, AsyncSmtpTransportBuilder, SMTP_PORT, SUBMISSION_PORT, extension::ClientId},
};
use url::Url;

use super::{
    greeting,
    refusal::{BadRecipient, Reply},
};

const LOGIN_REFUSED: &str = "the mail server does not let us in with the user and password in SMTP_URL";

type Smtp = AsyncSmtpTransport<Tokio1Executor>;

/// lettre can fall back by itself, but would not tell us that it did.
pub struct Transport {
    encrypted: Option<Smtp>,
    /// For when there is no other, or the server offers no STARTTLS.
    clear: Option<Smtp>,
    has_password: bool,
}

pub enum Channel {
    Encrypted,
    Clear,
    ClearWithPassword,
}

impl Transport {
    pub fn new(smtp_url: &str, origin: &str) -> Result<Self> {
        let url = Url::parse(smtp_url)?;
        let name = greeting::name(url.path().trim_matches('/'), ClientId::default(), origin);
        let [encrypted, clear] = builders(&url)?.map(|builder| Some(builder?.hello_name(name.clone()).build()));
        Ok(Self { encrypted, clear, has_password: url.password().is_some() })
    }

    pub fn accepts(smtp_url: &str) -> bool {
        Url::parse(smtp_url).is_ok_and(|url| builders(&url).is_ok())
    }

    /// Only an error that is a [`BadRecipient`] is final. Any other can pass, or be mended by the operator.
    pub async fn send(&self, message: Message) -> Result<()> {
        let Err(cause) = self.hand_over(message).await else { return Ok(()) };
        Err(match Reply::of(&cause) {
            Some(reply) if reply.is_about_login() => cause.context(LOGIN_REFUSED),
            // lettre does not tell which command was refused.
            Some(reply) if reply.may_be_about_recipient() => {
                self.try_out().await.err().unwrap_or_else(|| cause.context(BadRecipient))
            }
            _ => cause,
        })
    }

    /// Connects and signs in as `send` would, and sends nothing.
    pub async fn try_out(&self) -> Result<Channel> {
        self.connect().await.map_err(|cause| match Reply::of(&cause) {
            Some(_) if self.has_password => cause.context(LOGIN_REFUSED),
            _ => cause,
        })
    }

    async fn hand_over(&self, message: Message) -> Result<()> {
        if let Some(encrypted) = &self.encrypted {
            match encrypted.send(message.clone()).await {
                Err(cause) if self.may_go_on_in_clear(&cause) => {}
                outcome => return outcome.map(drop).map_err(explained),
            }
        }
        Ok(self.clear()?.send(message).await.map(drop)?)
    }

    async fn connect(&self) -> Result<Channel> {
        if let Some(encrypted) = &self.encrypted {
            match encrypted.test_connection().await {
                Err(cause) if self.may_go_on_in_clear(&cause) => {}
                answers => return answers.map_err(explained)?.then_some(Channel::Encrypted).context("it hung up"),
            }
        }
        let channel = if self.has_password { Channel::ClearWithPassword } else { Channel::Clear };
        self.clear()?.test_connection().await?.then_some(channel).context("it hung up")
    }

    fn may_go_on_in_clear(&self, cause: &smtp::Error) -> bool {
        self.clear.is_some() && offers_no_starttls(cause)
    }

    fn clear(&self) -> Result<&Smtp> {
        self.clear.as_ref().context("no way to the mail server")
    }
}

/// The encrypted way and the clear one, as far as the URL allows each.
fn builders(url: &Url) -> Result<[Option<AsyncSmtpTransportBuilder>; 2]> {
    let tls = url.query_pairs().find(|(name, _)| name == "tls").map(|(_, value)| value);
    let way = |query: Option<&str>, default_port: u16| {
        let mut way = url.clone();
        way.set_query(query);
        Smtp::from_url(way.as_str()).map(|builder| Some(builder.port(url.port().unwrap_or(default_port))))
    };
    match (url.scheme(), tls.as_deref(), url.password()) {
        // Anyone on the way can hide the server's offer of STARTTLS, so a password never falls back.
        ("smtp", None, Some(_)) => Ok([way(Some("tls=required"), SMTP_PORT)?, None]),
        ("smtp", Some("opportunistic"), Some(_)) => Ok([way(Some("tls=required"), SUBMISSION_PORT)?, None]),
        ("smtp", Some("opportunistic"), None) => {
            Ok([way(Some("tls=required"), SUBMISSION_PORT)?, way(None, SUBMISSION_PORT)?])
        }
        // A relay that takes no password is mostly local, with a certificate that nobody trusts.
        ("smtp", None | Some("none"), _) => Ok([None, way(None, SMTP_PORT)?]),
        _ => Ok([Some(Smtp::from_url(url.as_str())?), None]),
    }
}

fn explained(cause: smtp::Error) -> anyhow::Error {
    match offers_no_starttls(&cause) {
        true => anyhow!(
            "the mail server offers no STARTTLS, so neither password nor mail was sent. \
             To send them unencrypted, end SMTP_URL with ?tls=none"
        ),
        false => cause.into(),
    }
}

/// A handshake that fails is another matter, and never a reason to go on in clear.
fn offers_no_starttls(cause: &smtp::Error) -> bool {
    cause.is_client() && cause.to_string().contains("STARTTLS is not supported")
}
