//! People, and the ways in which they prove who they are.

mod joining;
mod links;
mod outbox;
mod password;
mod profile;
mod provider;
pub(crate) mod sessions;
mod single_sign_on;
mod tokens;

use domain::{Email, Error, NewPassword, Result, Theme, Timestamp, UserId, phrase};
pub use joining::{Entered, SignUp};
pub use links::{Delivery, LinkRequest, LinkState, Pending};
pub use outbox::OutgoingLink;
pub(crate) use password::hash as hash_password;
pub use provider::{Provider, ProviderFault};
pub use sessions::{SESSION_LIFETIME, SignIn};
pub use single_sign_on::{Departure, Return, Returned, TRIP_LIFETIME};
use store::{Conn, sql};
pub(crate) use tokens::TokenUses;
pub use tokens::{NewToken, Token};

use crate::{
    Operator, Secret,
    base::{new_id, now},
};

impl Operator {
    /// With no `password`, makes a random one and gives it back.
    pub async fn add_user(
        &self,
        email: &Email,
        password: Option<NewPassword>,
        is_owner: bool,
    ) -> Result<Option<Secret>> {
        let (hash, generated) = match password {
            Some(password) => (hash_password(password).await?, None),
            None => random_password().await.map(|(hash, password)| (hash, Some(password)))?,
        };
        let mut tx = self.0.db.write_as_system().await?;
        NewUser::vouched_for(email, hash, is_owner).insert(&mut tx).await?;
        tx.commit().await?;
        Ok(generated)
    }

    /// Gives whether there is such an account.
    pub async fn make_owner(&self, email: &Email) -> Result<bool> {
        let mut tx = self.0.db.write_as_system().await?;
        let promote = sql!("UPDATE users SET is_owner = 1 WHERE email = $1 RETURNING confirmed_at", email);
        match promote.optional::<Option<Timestamp>>(&mut tx).await? {
            None => Ok(false),
            Some(Some(_)) => tx.commit().await.map(|()| true),
            Some(None) => {
                let advice = format!(
                    "Anyone could have signed up with this address. First have its holder open: promptshelf sign-in-link {email}"
                );
                Err(Error::conflict("email", advice))
            }
        }
    }
}

/// A new password's hash, and the password.
pub(crate) async fn random_password() -> Result<(String, Secret)> {
    let password = Secret::password()?;
    Ok((hash_password(NewPassword::parse(password.expose())?).await?, password))
}

pub(crate) struct NewUser<'a> {
    pub email: &'a Email,
    pub password_hash: Option<String>,
    pub is_owner: bool,
    pub is_confirmed: bool,
    pub accepts_privacy: bool,
}

impl<'a> NewUser<'a> {
    /// An account that the operator makes, which counts as confirmed.
    pub fn vouched_for(email: &'a Email, password_hash: String, is_owner: bool) -> Self {
        Self { email, password_hash: Some(password_hash), is_owner, is_confirmed: true, accepts_privacy: false }
    }

    pub async fn insert(self, tx: &mut Conn) -> Result<UserId> {
        let id: UserId = new_id();
        let now = now();
        let insert = sql!(
            "INSERT INTO users (id, email, password_hash, is_owner, theme, confirmed_at, privacy_accepted_at, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT (email) DO NOTHING",
            id, self.email, self.password_hash, self.is_owner, Theme::default(),
            self.is_confirmed.then_some(now), self.accepts_privacy.then_some(now), now
        );
        if insert.execute(tx).await? == 0 {
            let message = phrase!(errors.email_taken);
            return Err(Error::conflict("email", message));
        }
        Ok(id)
    }
}
