//! An OpenID Connect provider, and what it says of a person.
//!
//! Its description and its keys are fetched for each step, so a rotated key counts at once and start-up needs neither.

use std::{error::Error as StdError, pin::Pin, time::Duration};

use domain::{Email, Error, Result, phrase};
use openidconnect::{
    AccessToken, AdditionalClaims, AsyncHttpClient, AuthType, AuthorizationCode, ClientId, ClientSecret, CsrfToken,
    EndpointMaybeSet, EndpointNotSet, EndpointSet, HttpRequest, HttpResponse, IdToken, IdTokenClaims, IssuerUrl, Nonce,
    OAuth2TokenResponse, PkceCodeChallenge, PkceCodeVerifier, RedirectUrl, RequestTokenError, Scope, TokenResponse,
    UserInfoError,
    core::{
        CoreAuthenticationFlow, CoreClient, CoreClientAuthMethod, CoreErrorResponseType, CoreGenderClaim,
        CoreJweContentEncryptionAlgorithm, CoreJwsSigningAlgorithm, CoreProviderMetadata, CoreUserInfoClaims,
    },
};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Secret, base::internal};

const TIME_LIMIT: Duration = Duration::from_secs(10);

type Client =
    CoreClient<EndpointSet, EndpointNotSet, EndpointNotSet, EndpointNotSet, EndpointMaybeSet, EndpointMaybeSet>;

type Token = IdToken<MoreClaims, CoreGenderClaim, CoreJweContentEncryptionAlgorithm, CoreJwsSigningAlgorithm>;
type Claims = IdTokenClaims<MoreClaims, CoreGenderClaim>;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct MoreClaims {
    /// Entra's stand-in for `email_verified`. It is documented as a boolean, and has also been seen as text.
    xms_edov: Option<Value>,
}

impl AdditionalClaims for MoreClaims {}

struct Address {
    email: Option<String>,
    /// Absent where the provider does not say.
    is_verified: Option<bool>,
}

#[derive(Clone, Debug)]
pub struct Provider {
    /// Exactly as the provider writes it, also its last slash.
    pub issuer: String,
    pub client_id: String,
    pub client_secret: Option<Secret>,
    /// What its button says.
    pub name: String,
    pub is_only_way: bool,
    /// Whether an address counts as proven where the provider does not say.
    pub trusts_email: bool,
}

/// What ties a return to its departure.
pub(super) struct Proofs {
    pub state: String,
    pub nonce: String,
    pub verifier: String,
}

pub(super) struct Person {
    pub subject: String,
    pub email: Option<Email>,
    pub proves_address: bool,
}

/// For the operator, so it names its cause.
pub enum ProviderFault {
    Unusable(String),
    RefusesClient(String),
}

struct Http(reqwest::Client);

impl Provider {
    /// Offers a code that was never issued. A provider that knows the client refuses the code, and not the client.
    pub async fn try_out(&self, return_url: &str) -> Result<(), ProviderFault> {
        let unusable = |cause: &dyn StdError| ProviderFault::Unusable(causes(cause));
        let http = Http::new().map_err(|cause| unusable(&cause))?;
        let client = self.client(&http, return_url).await.map_err(|cause| unusable(&*cause))?;
        let exchange =
            client.exchange_code(AuthorizationCode::new("none".to_owned())).map_err(|cause| unusable(&cause))?;
        match exchange.request_async(&http).await {
            Err(RequestTokenError::ServerResponse(refusal)) => match refusal.error() {
                CoreErrorResponseType::InvalidClient | CoreErrorResponseType::UnauthorizedClient => {
                    Err(ProviderFault::RefusesClient(refusal.to_string()))
                }
                _ => Ok(()),
            },
            outcome => outcome.map(drop).map_err(|cause| unusable(&cause)),
        }
    }

    pub(super) async fn sign_in_page(&self, return_url: &str, proofs: Proofs) -> Result<String> {
        let client = self.discover(&Http::new()?, return_url).await?;
        let Proofs { state, nonce, verifier } = proofs;
        let (url, ..) = client
            .authorize_url(CoreAuthenticationFlow::AuthorizationCode, || CsrfToken::new(state), || Nonce::new(nonce))
            .add_scope(Scope::new("email".to_owned()))
            .set_pkce_challenge(PkceCodeChallenge::from_code_verifier_sha256(&PkceCodeVerifier::new(verifier)))
            .url();
        Ok(url.into())
    }

    pub(super) async fn person(&self, return_url: &str, code: &str, proofs: Proofs) -> Result<Person> {
        let http = Http::new()?;
        let client = self.discover(&http, return_url).await?;
        let exchange =
            client.exchange_code(AuthorizationCode::new(code.to_owned())).map_err(|cause| self.down(&cause))?;
        let exchange = exchange.set_pkce_verifier(PkceCodeVerifier::new(proofs.verifier));
        let tokens = exchange.request_async(&http).await.map_err(|cause| match cause {
            RequestTokenError::Request(_) => self.down(&cause),
            _ => self.refused(&cause),
        })?;
        let token = tokens.id_token().ok_or_else(|| self.refused(&std::io::Error::other("it sent no ID token")))?;
        let claims = self.verified(&client, &token.to_string(), proofs.nonce).map_err(|cause| self.refused(&*cause))?;
        let Address { email, is_verified } = self.address(&http, &client, &claims, tokens.access_token()).await?;
        if is_verified != Some(true) {
            let said = if is_verified.is_some() { "false, or of another address" } else { "missing" };
            tracing::info!(email_verified = said, "the identity provider did not vouch for an address");
        }
        // Putting it in small letters must not make another's address of it, as the Kelvin sign would become a k.
        let stays_itself = email.as_ref().is_some_and(|email| email.to_lowercase() == email.to_ascii_lowercase());
        Ok(Person {
            subject: claims.subject().to_string(),
            email: email.and_then(|email| Email::parse(&email).ok()),
            proves_address: stays_itself && is_verified.unwrap_or(self.trusts_email),
        })
    }

    fn verified(&self, client: &Client, token: &str, nonce: String) -> Result<Claims, Box<dyn StdError>> {
        // Zitadel names its project as a second audience. `azp` then tells whom the token was issued to.
        let verifier = client.id_token_verifier().set_other_audience_verifier_fn(|_| true);
        let claims = token.parse::<Token>()?.into_claims(&verifier, &Nonce::new(nonce))?;
        let is_ours = match claims.authorized_party() {
            Some(party) => **party == self.client_id,
            None => claims.audiences().iter().all(|audience| **audience == self.client_id),
        };
        if is_ours {
            Ok(claims)
        } else {
            Err("its `aud` and `azp` do not say that it was issued to this client".into())
        }
    }

    /// From the ID token, and what that lacks from userinfo. Okta tells only there whether an address is verified.
    async fn address(&self, http: &Http, client: &Client, claims: &Claims, token: &AccessToken) -> Result<Address> {
        let is_true = |claim: &Value| *claim == true || matches!(claim.as_str(), Some("true" | "1"));
        let is_verified = claims.email_verified().or(claims.additional_claims().xms_edov.as_ref().map(is_true));
        let own = Address { email: claims.email().map(|email| email.to_string()), is_verified };
        let request = client.user_info(token.clone(), Some(claims.subject().clone()));
        let Some(request) = request.ok().filter(|_| own.email.is_none() || own.is_verified.is_none()) else {
            return Ok(own);
        };
        let more: CoreUserInfoClaims = match request.request_async(http).await {
            Ok(more) => more,
            // Such as another `sub`.
            Err(cause @ UserInfoError::ClaimsVerification(_)) => return Err(self.refused(&cause)),
            Err(cause) => {
                let answer = match &cause {
                    UserInfoError::Response(status, body, _) => {
                        format!("{status} {:.1000}", String::from_utf8_lossy(body))
                    }
                    _ => String::new(),
                };
                tracing::warn!(cause = ?causes(&cause), ?answer, "the identity provider's userinfo failed");
                return if own.email.is_some() { Ok(own) } else { Err(self.down(&cause)) };
            }
        };
        let theirs = more.email().map(|email| email.to_string());
        let email = own.email.or(theirs.clone());
        let is_same = email.as_ref().zip(theirs).is_some_and(|(ours, theirs)| ours.eq_ignore_ascii_case(&theirs));
        Ok(Address { email, is_verified: more.email_verified().map(|is_verified| is_verified && is_same) })
    }

    async fn discover(&self, http: &Http, return_url: &str) -> Result<Client> {
        self.client(http, return_url).await.map_err(|cause| self.down(&*cause))
    }

    async fn client(&self, http: &Http, return_url: &str) -> Result<Client, Box<dyn StdError + Send + Sync>> {
        let metadata = CoreProviderMetadata::discover_async(IssuerUrl::new(self.issuer.clone())?, http).await?;
        let methods = metadata.token_endpoint_auth_methods_supported();
        let takes_basic = methods.is_none_or(|methods| methods.contains(&CoreClientAuthMethod::ClientSecretBasic));
        let secret = self.client_secret.as_ref().map(|secret| ClientSecret::new(secret.expose().to_owned()));
        Ok(CoreClient::from_provider_metadata(metadata, ClientId::new(self.client_id.clone()), secret)
            .set_auth_type(if takes_basic { AuthType::BasicAuth } else { AuthType::RequestBody })
            .set_redirect_uri(RedirectUrl::new(return_url.to_owned())?))
    }

    fn down(&self, cause: &dyn StdError) -> Error {
        tracing::warn!(cause = ?causes(cause), "the identity provider gave no usable answer. Check OIDC_ISSUER");
        Error::OtherServerFailed { message: phrase!(sso.down, name = self.name), retry_after_seconds: None }
    }

    fn refused(&self, cause: &dyn StdError) -> Error {
        tracing::warn!(cause = ?causes(cause), "a sign-in by the identity provider was refused");
        Error::forbidden(phrase!(sso.refused, name = self.name))
    }
}

fn causes(error: &dyn StdError) -> String {
    error.source().map_or_else(|| error.to_string(), |source| format!("{error}: {}", causes(source)))
}

impl Http {
    fn new() -> Result<Self> {
        crate::http_client().timeout(TIME_LIMIT).build().map(Self).map_err(internal)
    }
}

/// The crate's own is for an older `reqwest`.
impl<'a> AsyncHttpClient<'a> for Http {
    type Error = reqwest::Error;
    type Future = Pin<Box<dyn Future<Output = reqwest::Result<HttpResponse>> + Send + 'a>>;

    fn call(&'a self, request: HttpRequest) -> Self::Future {
        Box::pin(async move {
            let answer = self.0.execute(request.try_into()?).await?;
            let mut response = HttpResponse::default();
            *response.status_mut() = answer.status();
            *response.headers_mut() = answer.headers().clone();
            *response.body_mut() = answer.bytes().await?.into();
            Ok(response)
        })
    }
}
