//! The trip to the identity provider and back. It ends in a sign-in link, and so as a mailed one does.

use std::{net::IpAddr, time::Duration};

use domain::{Email, Error, Locale, Result, link::Params, phrase};
use store::sql;

use super::{
    Entered, LinkState, Provider,
    links::{LINK_LIFETIME, kept_path},
    provider::Proofs,
};
use crate::{
    Operator, Secret, Service,
    base::{new_id, now, rate_limits::PROVIDER_TRIPS, secret},
    people::users::require_user,
};

pub const TRIP_LIFETIME: Duration = Duration::from_secs(30 * 60);

pub struct Departure<'a> {
    pub return_url: &'a str,
    /// The cookie from an earlier departure. It is kept, so that two tabs can be on their way at once.
    pub browser: Option<&'a str>,
    pub next_path: Option<&'a str>,
    pub invite: Option<&'a str>,
    pub from: IpAddr,
}

pub struct Return<'a> {
    pub return_url: &'a str,
    pub browser: &'a str,
    pub state: &'a str,
    /// Absent where the provider turned the person away, or they cancelled. The next two then say why.
    pub code: Option<&'a str>,
    pub error: &'a str,
    pub error_description: &'a str,
    pub from: IpAddr,
}

pub enum Returned {
    Entered(Entered),
    /// A sign-in link's token. Its page asks for the beta code, or that the privacy policy be accepted.
    NeedsAnswers(Secret),
}

impl Service {
    /// Gives the provider's page, and the cookie without which nobody can come back from it.
    pub async fn leave_for_provider(&self, departure: Departure<'_>) -> Result<(String, Secret)> {
        let provider = self.provider()?;
        PROVIDER_TRIPS.of_network(departure.from).hit_on_this_node(self)?;
        let known = departure.browser.filter(|cookie| secret::is_token(cookie));
        let browser = known.map_or_else(|| Secret::token(""), |cookie| Ok(Secret::new(cookie.to_owned())))?;
        let (key_hash, proofs) = derive(browser.expose(), Secret::token("")?.expose());
        let page = Box::pin(provider.sign_in_page(departure.return_url, proofs)).await?;
        let mut tx = self.db.write_as_system().await?;
        let insert =
            "INSERT INTO provider_trips (key_hash, next_path, invite_token, expires_at) VALUES ($1, $2, $3, $4)";
        let invite = departure.invite.filter(|token| secret::is_token(token)).map(str::to_owned);
        sql!(insert, key_hash, kept_path(departure.next_path), invite, now().plus(TRIP_LIFETIME))
            .execute(&mut tx)
            .await?;
        tx.commit().await.map(|()| (page, browser))
    }

    pub async fn return_from_provider(&self, given: Return<'_>) -> Result<Returned> {
        let provider = self.provider()?;
        let name = &provider.name;
        PROVIDER_TRIPS.of_network(given.from).hit_on_this_node(self)?;
        let (key_hash, proofs) = derive(given.browser, given.state);
        let (next_path, invite) = self.end_trip(&key_hash).await?;
        let Some(code) = given.code else {
            let [error, error_description] = [given.error, given.error_description].map(|text| format!("{text:.1000}"));
            tracing::warn!(?error, ?error_description, "the identity provider did not sign someone in");
            return Err(Error::forbidden(phrase!(sso.declined, name)));
        };
        let person = Box::pin(provider.person(given.return_url, code, proofs)).await?;

        let mut tx = self.db.write_as_system().await?;
        let select =
            "SELECT u.email FROM identities i JOIN users u ON u.id = i.user_id WHERE issuer = $1 AND subject = $2";
        // An account keeps its address when the provider's changes, and the new one proves nothing of it.
        let own: Option<Email> =
            sql!(select, provider.issuer.as_str(), person.subject.as_str()).optional(&mut tx).await?;
        let Some(email) = own.or(person.email.clone()) else {
            tracing::warn!("a sign-in was refused: the identity provider gave no `email`");
            return Err(Error::forbidden(phrase!(sso.no_address, name)));
        };
        let proves_address = person.proves_address && person.email.as_ref() == Some(&email);
        let token = Secret::token("")?;
        let insert = sql!(
            "INSERT INTO sign_in_links (id, token_hash, email, language, next_path, invite_token, issuer, subject, proves_address, expires_at, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)",
            new_id::<uuid::Uuid>().to_string(), token.hash(), email, Locale::default(), next_path, invite,
            provider.issuer.as_str(), person.subject, proves_address, now().plus(LINK_LIFETIME), now()
        );
        insert.execute(&mut tx).await?;
        tx.commit().await?;

        match self.inspect_link(token.expose()).await? {
            LinkState::MakesAccount { needs_beta_code, .. } if needs_beta_code || self.policy.privacy_url.is_some() => {
                Ok(Returned::NeedsAnswers(token))
            }
            _ => Box::pin(self.follow_link(token.expose(), "", false, given.from)).await.map(Returned::Entered),
        }
    }

    /// The `next` and the `invite` that a trip was begun with, until it has ended.
    pub async fn heading_of_trip(&self, browser: &str, state: &str) -> Result<Params> {
        let select =
            sql!("SELECT next_path, invite_token FROM provider_trips WHERE key_hash = $1", derive(browser, state).0);
        let trip: Option<(Option<String>, Option<String>)> =
            select.optional(&mut self.db.read_as_system().await?).await?;
        let (next, invite) = trip.unwrap_or_default();
        Ok(Params::default().with("next", &next.unwrap_or_default()).with("invite", &invite.unwrap_or_default()))
    }

    /// Gives where it was heading, and its invite. A trip ends once.
    async fn end_trip(&self, key_hash: &str) -> Result<(Option<String>, Option<String>)> {
        let mut tx = self.db.write_as_system().await?;
        let spend =
            "DELETE FROM provider_trips WHERE key_hash = $1 AND expires_at > $2 RETURNING next_path, invite_token";
        let trip = sql!(spend, key_hash, now()).optional(&mut tx).await?;
        tx.commit().await?;
        trip.ok_or_else(|| Error::forbidden(phrase!(sso.stale)))
    }

    /// Refuses a password or a mailed link where the provider is the only way in.
    pub(super) fn allow_own_sign_in(&self) -> Result<()> {
        match self.policy.provider.as_ref().filter(|provider| provider.is_only_way) {
            Some(provider) => Err(Error::forbidden(phrase!(sso.only, name = provider.name))),
            None => Ok(()),
        }
    }

    fn provider(&self) -> Result<&Provider> {
        self.policy.provider.as_ref().ok_or_else(|| Error::not_found(phrase!(errors.nothing_here)))
    }
}

impl Operator {
    /// The account's next sign-in by the provider then goes by its address again. Gives whether it was tied.
    pub async fn untie(&self, email: &Email) -> Result<bool> {
        let mut tx = self.0.db.write_as_system().await?;
        let user = require_user(&mut tx, email).await?;
        let ties = sql!("DELETE FROM identities WHERE user_id = $1", user).execute(&mut tx).await?;
        tx.commit().await.map(|()| ties > 0)
    }

    /// Frees every account from its identity at the provider, and gives how many were tied to one.
    pub async fn untie_all(&self) -> Result<u64> {
        let mut tx = self.0.db.write_as_system().await?;
        let ties = sql!("DELETE FROM identities").execute(&mut tx).await?;
        tx.commit().await.map(|()| ties)
    }
}

/// The trip's key and proofs. Each takes both the cookie and the state, so none needs storing and another browser has none.
fn derive(browser: &str, state: &str) -> (String, Proofs) {
    let derived = |purpose: &str| secret::hash(&format!("{purpose} {browser} {state}"));
    (derived("key"), Proofs { state: state.to_owned(), nonce: derived("nonce"), verifier: derived("verifier") })
}
