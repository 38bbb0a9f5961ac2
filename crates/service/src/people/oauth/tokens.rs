//! The token endpoint, where a code or a refresh token is spent for a new pair, and revoking.

use std::{net::IpAddr, time::Duration};

use domain::{GrantId, Result, client::DEVICE_GRANT_TYPE, link::Params};
use store::{Conn, row, sql};

use super::{Refusal, redirects};
use crate::{
    Secret, Service,
    base::{now, rate_limits::APP_REQUESTS, secret},
};

pub const ACCESS_PREFIX: &str = "psa_";
pub const ACCESS_LIFETIME: Duration = Duration::from_secs(60 * 60);

pub(super) struct Kind {
    word: &'static str,
    prefix: &'static str,
    lifetime: Duration,
}

pub(super) const CODE: Kind = Kind { word: "code", prefix: "", lifetime: Duration::from_secs(5 * 60) };
const ACCESS: Kind = Kind { word: "access", prefix: ACCESS_PREFIX, lifetime: ACCESS_LIFETIME };
const REFRESH: Kind = Kind { word: "refresh", prefix: "psr_", lifetime: Duration::from_secs(60 * 24 * 60 * 60) };
/// How long a refresh token still works after its first use. The windows of an editor share one, and each refreshes it.
const GRACE: Duration = Duration::from_secs(60 * 60);
pub(super) const INVALID_GRANT: Refusal =
    Refusal::Protocol("invalid_grant", "It is unknown, used, expired or another client's.");

#[derive(Debug)]
pub struct Issued {
    pub access_token: Secret,
    pub refresh_token: Secret,
}

row! {
    struct Grant {
        id: GrantId,
        client_id: String,
        redirect_uri: String,
        code_challenge: String,
    }
}

impl Service {
    pub async fn exchange(&self, form: &Params, mcp_url: &str, from: IpAddr) -> Result<Issued, Refusal> {
        APP_REQUESTS.of_network(from).hit_on_this_node(self)?;
        let (kind, given) = match form.get("grant_type") {
            "authorization_code" => (CODE, form.get("code")),
            "refresh_token" => (REFRESH, form.get("refresh_token")),
            DEVICE_GRANT_TYPE => return Box::pin(self.poll_device(form)).await,
            _ => return Err(Refusal::Protocol("unsupported_grant_type", "Use a grant type that the metadata lists.")),
        };
        if !redirects::is_our_resource(form.optional("resource"), mcp_url) {
            return Err(Refusal::Protocol("invalid_target", "Tokens are only for this server's MCP address."));
        }
        let token_hash = secret::hash(given);
        let mut tx = self.db.write_as_system().await?;
        // It locks the grant, so that two uses of one token come one after the other.
        let renew = "UPDATE app_grants SET renewed_at = $3 WHERE id =
                     (SELECT grant_id FROM app_tokens WHERE token_hash = $1 AND kind = $2 AND expires_at > $3) RETURNING *";
        let grant: Grant =
            sql!(renew, token_hash.as_str(), kind.word, now()).optional(&mut tx).await?.ok_or(INVALID_GRANT)?;
        let is_its_code = || {
            secret::hash(form.get("code_verifier")) == grant.code_challenge
                && form.optional("redirect_uri").is_none_or(|uri| uri == grant.redirect_uri)
        };
        if form.get("client_id") != grant.client_id || (kind.word == CODE.word && !is_its_code()) {
            return Err(INVALID_GRANT);
        }
        let spend = "UPDATE app_tokens SET is_spent = 1, reusable_until = coalesce(reusable_until, $2)
                     WHERE token_hash = $1 AND (is_spent = 0 OR reusable_until > $3)";
        let reusable_until = (kind.word == REFRESH.word).then(|| now().plus(GRACE));
        if sql!(spend, token_hash, reusable_until, now()).execute(&mut tx).await? == 0 {
            // Two parties hold it, and we cannot tell which is the thief.
            tracing::warn!(client = ?grant.client_id, grant = %grant.id, "an app was signed out, since it sent a spent token or code");
            sql!("DELETE FROM app_grants WHERE id = $1", grant.id).execute(&mut tx).await?;
            tx.commit().await?;
            return Err(INVALID_GRANT);
        }
        // A registered client outlasts its tokens, so that it can ask again. A document is fetched anew anyway.
        let keep = "UPDATE app_clients SET expires_at = $2 WHERE id = $1 AND id NOT LIKE 'https:%'";
        sql!(keep, grant.client_id, now().plus(6 * REFRESH.lifetime)).execute(&mut tx).await?;
        let issued = issue_pair(&mut tx, grant.id).await?;
        tx.commit().await?;
        Ok(issued)
    }

    /// Ends the whole grant that a token is of. As RFC 7009 has it, an unknown token is no error.
    pub async fn revoke_grant(&self, form: &Params, from: IpAddr) -> Result<(), Refusal> {
        APP_REQUESTS.of_network(from).hit_on_this_node(self)?;
        let token = form.optional("token").ok_or(Refusal::Protocol("invalid_request", "Send the token."))?;
        let mut tx = self.db.write_as_system().await?;
        let delete = "DELETE FROM app_grants WHERE id = (SELECT grant_id FROM app_tokens WHERE token_hash = $1)";
        sql!(delete, secret::hash(token)).execute(&mut tx).await?;
        Ok(tx.commit().await?)
    }
}

pub(super) async fn issue_pair(tx: &mut Conn, grant: GrantId) -> Result<Issued> {
    Ok(Issued { access_token: issue(tx, grant, &ACCESS).await?, refresh_token: issue(tx, grant, &REFRESH).await? })
}

pub(super) async fn issue(tx: &mut Conn, grant: GrantId, kind: &Kind) -> Result<Secret> {
    let token = Secret::token(kind.prefix)?;
    let insert = "INSERT INTO app_tokens (token_hash, grant_id, kind, is_spent, expires_at) VALUES ($1, $2, $3, 0, $4)";
    sql!(insert, token.hash(), grant, kind.word, now().plus(kind.lifetime)).execute(tx).await.map(|_| token)
}
