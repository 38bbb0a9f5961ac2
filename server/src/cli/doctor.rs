//! Tries each service that the settings name, as the server would, and says what to change.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use service::{DatabaseStatus, OpenError, people::accounts::ProviderFault};
use shelf::output;

use super::health;
use crate::{
    mail::{self, Channel, Transport},
    settings::Settings,
};

const MAIL_PATIENCE: Duration = Duration::from_secs(15);

#[derive(Clone, Copy, PartialEq, strum::Display)]
#[strum(serialize_all = "lowercase")]
enum Verdict {
    Ok,
    Off,
    Warning,
    Failed,
}

type Finding = (Verdict, String);

pub async fn run(settings: &Settings) -> Result<()> {
    let (database, mail, provider, model, url) =
        tokio::join!(database(settings), mail(settings), provider(settings), model(settings), public_url(settings));
    let findings =
        [("Database", database), ("Mail", mail), ("Single sign-on", provider), ("Model", model), ("Public URL", url)];
    for (subject, (verdict, words)) in &findings {
        output!("{verdict:<8} {subject}: {words}")?;
    }
    let failed = findings.iter().filter(|(_, (verdict, _))| *verdict == Verdict::Failed).count();
    ensure!(failed == 0, "{failed} of {} checks failed", findings.len());
    Ok(())
}

async fn database(settings: &Settings) -> Finding {
    let condition = match DatabaseStatus::of(&settings.database_url).await {
        Ok(condition) => condition,
        Err(cause @ (OpenError::Missing(_) | OpenError::Empty)) => {
            return (Verdict::Warning, format!("{cause}. On a new instance, `serve` makes it"));
        }
        Err(cause) => return (Verdict::Failed, cause.to_string()),
    };
    let (verdict, words) = match condition {
        DatabaseStatus { takes_writes: false, is_postgres: true, .. } => (
            Verdict::Failed,
            "it takes no writes. DATABASE_URL must name the primary, and the role that owns the database",
        ),
        DatabaseStatus { takes_writes: false, .. } => {
            (Verdict::Failed, "it takes no writes. This user must own the file and its folder, and the disk needs room")
        }
        DatabaseStatus { bypasses_row_security: true, .. } => {
            (Verdict::Warning, "its role bypasses row security. Use an ordinary role that owns the database")
        }
        DatabaseStatus { migrations_due: 1.., .. } => {
            (Verdict::Warning, "it is an older release's. Take a backup, since the next start migrates it")
        }
        DatabaseStatus { is_postgres: true, .. } => (Verdict::Ok, "PostgreSQL is up to date, and takes writes"),
        DatabaseStatus { .. } => (Verdict::Ok, "SQLite is up to date, and takes writes"),
    };
    (verdict, words.to_owned())
}

async fn mail(settings: &Settings) -> Finding {
    let Some(mail) = &settings.mail else {
        return (Verdict::Off, "set SMTP_URL and MAIL_FROM for sign-in links, invites and digests".to_owned());
    };
    let attempt = async {
        let transport = Transport::new(&mail.smtp_url, &settings.origin())?;
        tokio::time::timeout(MAIL_PATIENCE, transport.try_out()).await.ok().context("no answer")?
    };
    match attempt.await {
        Ok(Channel::Encrypted) => (Verdict::Ok, "the server lets us in, over TLS. No mail was sent".to_owned()),
        Ok(Channel::Clear) => (Verdict::Ok, "the server lets us in, unencrypted. No mail was sent".to_owned()),
        Ok(Channel::ClearWithPassword) => (
            Verdict::Warning,
            "with tls=none the password goes unencrypted. Use smtps://, or a server that offers STARTTLS".to_owned(),
        ),
        Err(cause) => (
            Verdict::Failed,
            format!(
                "{}. Check the host and password in SMTP_URL. If it does not connect: port 465 takes smtps://, and 587 smtp://…?tls=required",
                mail::explained(&cause).trim_end_matches('.')
            ),
        ),
    }
}

async fn provider(settings: &Settings) -> Finding {
    let Some(provider) = &settings.policy.provider else {
        return (Verdict::Off, "set OIDC_ISSUER and OIDC_CLIENT_ID to use an identity provider".to_owned());
    };
    let return_url = format!("{}{}", settings.origin(), app::paths::FROM_PROVIDER);
    match provider.try_out(&return_url).await {
        Ok(()) if provider.trusts_email && provider.issuer.starts_with("https://login.microsoftonline.com/") => (
            Verdict::Warning,
            "an address from Entra may be anyone's. Add the claim xms_edov there, and unset OIDC_TRUST_EMAIL"
                .to_owned(),
        ),
        Ok(()) => (Verdict::Ok, format!("the provider answers. It must allow the redirect URI {return_url}")),
        Err(ProviderFault::RefusesClient(cause)) => (
            Verdict::Failed,
            format!("the provider refuses this client ({cause}). Check OIDC_CLIENT_ID and OIDC_CLIENT_SECRET"),
        ),
        Err(ProviderFault::Unusable(cause)) => {
            (Verdict::Failed, format!("{cause}. OIDC_ISSUER must be as the provider writes it, also its last slash"))
        }
    }
}

async fn model(settings: &Settings) -> Finding {
    let Some(endpoint) = &settings.policy.model else {
        return (Verdict::Off, "set LLM_BASE_URL and LLM_MODEL for test runs".to_owned());
    };
    match endpoint.try_out().await {
        Ok(()) => (Verdict::Ok, format!("{} answers", endpoint.model)),
        Err(reason) => (Verdict::Failed, reason.to_string()),
    }
}

async fn public_url(settings: &Settings) -> Finding {
    let origin = settings.origin();
    let answer = health::require_ready(service::http_client(), &origin).await;
    let (verdict, words) = match (&settings.public_url, answer) {
        (None, _) if !settings.address.ip().is_loopback() => {
            (Verdict::Warning, "is in every link. Set PROMPTSHELF_URL to the address that people use".to_owned())
        }
        (None, Err(_)) => (Verdict::Warning, "does not answer. Start `promptshelf serve`".to_owned()),
        (Some(_), Err(cause)) => (
            Verdict::Failed,
            format!("does not lead here ({cause:#}). Check PROMPTSHELF_URL and the proxy, and that the server runs"),
        ),
        (Some(_), Ok(())) if origin.starts_with("https:") && settings.trusted_proxies.is_empty() => (
            Verdict::Warning,
            "answers, but all visitors share the proxy's rate limits. Set PROMPTSHELF_TRUSTED_PROXIES".to_owned(),
        ),
        (Some(_), Ok(())) if origin.starts_with("http:") && !is_this_machine(&origin) => {
            (Verdict::Warning, "answers, but passwords and tokens go unencrypted. Put a TLS proxy in front".to_owned())
        }
        (_, Ok(())) => (Verdict::Ok, "answers".to_owned()),
    };
    (verdict, format!("{origin} {words}"))
}

fn is_this_machine(origin: &str) -> bool {
    url::Url::parse(origin).is_ok_and(|url| matches!(url.host_str(), Some("localhost" | "127.0.0.1" | "[::1]")))
}
