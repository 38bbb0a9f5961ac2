//! People, and the ways in which they prove who they are.

mod password;
mod sessions;
mod setup;
mod tokens;

use domain::{Email, Error, NewPassword, Phrase, Result, UserId};
pub(crate) use password::hash as hash_password;
pub use sessions::{SESSION_LIFETIME, SignIn};
pub use setup::Setup;

use crate::{
    Operator, Secret,
    db::{Conn, sql},
    new_id, now,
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
        let mut tx = self.0.db.write().await?;
        create_user(&mut tx, email, Some(hash), is_owner).await?;
        tx.commit().await?;
        Ok(generated)
    }
}

/// A new password's hash, and the password.
pub(crate) async fn random_password() -> Result<(String, Secret)> {
    let password = Secret::password()?;
    Ok((hash_password(NewPassword::parse(password.expose())?).await?, password))
}

pub(crate) async fn create_user(tx: &mut Conn, email: &Email, hash: Option<String>, is_owner: bool) -> Result<UserId> {
    let id: UserId = new_id();
    let insert = "INSERT INTO users (id, email, password_hash, is_owner, created_at) VALUES ($1, $2, $3, $4, $5)
                  ON CONFLICT (email) DO NOTHING";
    if sql!(insert, id, email, hash, is_owner, now()).execute(tx).await? == 0 {
        let message = Phrase::new("This address already has an account.", "Ten adres ma już konto.");
        return Err(Error::conflict("email", message));
    }
    Ok(id)
}

pub(crate) async fn find_user(conn: &mut Conn, email: &Email) -> Result<Option<UserId>> {
    sql!("SELECT id FROM users WHERE email = $1", email).optional(conn).await
}

/// For the operator, who may be told that an address has no account.
pub(crate) async fn require_user(conn: &mut Conn, email: &Email) -> Result<UserId> {
    let missing = || Error::not_found(format!("{email} has no account. Make one with: promptshelf user add {email}"));
    find_user(conn, email).await?.ok_or_else(missing)
}
