//! A person allows an app to read one organization's library, and later takes that back.

use domain::{Error, GrantId, OrgId, Reference, Result, Timestamp, limits, link::Params, phrase};
use store::{row, sql};
use url::Url;

use super::{Client, redirects, tokens};
use crate::{
    User, access,
    base::{new_id, now, rate_limits::APP_REQUESTS, secret},
};

/// An authorization request whose client and return address are known to belong together.
pub struct AuthorizationRequest {
    pub client: Client,
    /// As the client wrote it.
    pub redirect_uri: String,
    /// The client's return address, with the `state` and `iss` that every answer carries.
    answer: Url,
    code_challenge: String,
}

pub enum CheckedRequest {
    Valid(Box<AuthorizationRequest>),
    /// The address that tells the client what it did wrong.
    Invalid(String),
}

row! {
    pub struct ConnectedApp {
        pub id: GrantId,
        pub client_name: String,
        pub organization_id: OrgId,
        pub renewed_at: Timestamp,
        pub created_at: Timestamp,
    }
}

impl AuthorizationRequest {
    /// The address that tells the client that the person said no.
    pub fn denied(self) -> String {
        self.answer_with("error", "access_denied")
    }

    fn answer_with(mut self, name: &str, value: &str) -> String {
        self.answer.query_pairs_mut().append_pair(name, value);
        self.answer.into()
    }
}

impl User {
    /// An unknown client or return address is an error, so that nobody is sent there.
    pub async fn read_authorization_request(
        &self,
        query: &Params,
        issuer: &str,
        mcp_url: &str,
    ) -> Result<CheckedRequest> {
        APP_REQUESTS.of(self.id()).hit_on_this_node(&self.service)?;
        let client = Box::pin(self.service.client(query.get("client_id"))).await?;
        let only = client.redirect_uris.first().filter(|_| client.redirect_uris.len() == 1);
        let redirect_uri = query.optional("redirect_uri").or(only.map(String::as_str)).unwrap_or_default().to_owned();
        let is_registered = client.redirect_uris.iter().any(|registered| redirects::matches(registered, &redirect_uri));
        let mut answer = redirects::usable(&redirect_uri)
            .filter(|_| is_registered)
            .ok_or_else(|| Error::invalid("redirect_uri", phrase!(apps.unknown_return)))?;
        answer
            .query_pairs_mut()
            .extend_pairs(query.optional("state").map(|state| ("state", state)))
            .append_pair("iss", issuer);

        let request = AuthorizationRequest {
            client,
            redirect_uri,
            answer,
            code_challenge: query.get("code_challenge").to_owned(),
        };
        let error = if query.get("response_type") != "code" {
            "unsupported_response_type"
        } else if query.get("code_challenge_method") != "S256" || !secret::is_token(&request.code_challenge) {
            "invalid_request"
        } else if !redirects::is_our_resource(query.optional("resource"), mcp_url) {
            "invalid_target"
        } else {
            return Ok(CheckedRequest::Valid(Box::new(request)));
        };
        // Anyone can register any site, so nobody is sent to one before they have seen its address.
        if request.answer.scheme() == "https" {
            return Err(Error::invalid("client_id", phrase!(apps.wrong_request, error)));
        }
        Ok(CheckedRequest::Invalid(request.answer_with("error", error)))
    }

    /// Gives the address that hands the client its code.
    pub async fn allow(&self, request: AuthorizationRequest, org: Option<&Reference>) -> Result<String> {
        let org = self.member(org)?.org_id();
        let mut tx = self.begin_as_system().await?;
        access::lock_organization(&mut tx, org).await?;
        let id: GrantId = new_id();
        let insert = sql!(
            "INSERT INTO app_grants (id, organization_id, user_id, client_id, client_name, redirect_uri, code_challenge, created_at)
             SELECT $1, organization_id, user_id, $4, $5, $6, $7, $8 FROM memberships WHERE organization_id = $2 AND user_id = $3",
            id, org, self.id(), request.client.id.as_str(), request.client.name.as_str(), request.redirect_uri.as_str(),
            request.code_challenge.as_str(), now()
        );
        if insert.execute(&mut tx).await? == 0 {
            return Err(access::no_such_organization());
        }
        let code = tokens::issue(&mut tx, id, &tokens::CODE).await?;
        tx.commit().await.map(|()| request.answer_with("code", code.expose()))
    }

    /// Newest first.
    pub async fn connected_apps(&self) -> Result<Vec<ConnectedApp>> {
        self.session_hash()?;
        let select = "SELECT * FROM app_grants WHERE user_id = $1 AND renewed_at IS NOT NULL ORDER BY id DESC LIMIT $2";
        sql!(select, self.id(), limits::PAGE_ROWS).all(&mut self.read().await?).await
    }

    pub async fn disconnect_app(&self, grant: GrantId) -> Result<()> {
        let mut tx = self.begin().await?;
        match sql!("DELETE FROM app_grants WHERE id = $1 AND user_id = $2", grant, self.id()).execute(&mut tx).await? {
            0 => Err(Error::not_found(phrase!(apps.no_such_app))),
            _ => tx.commit().await,
        }
    }
}
