use std::time::Duration;

use domain::{Email, Error, FieldErrors, Phrase, Result, UserId, text};

use super::password;
use crate::{
    Secret, Service,
    db::{Conn, sql},
    now, secret,
};

pub const SESSION_LIFETIME: Duration = Duration::from_secs(30 * 24 * 60 * 60);

/// A new sign-in. Its token goes into the cookie; the database keeps only a hash.
#[derive(Debug)]
pub struct SignIn {
    pub token: Secret,
    pub user_id: UserId,
    pub email: Email,
}

impl Service {
    pub async fn sign_in(&self, email: &str, password: &str) -> Result<SignIn> {
        let mut problems = FieldErrors::default();
        let email = problems.check(Email::parse(email))?;
        if password.is_empty() {
            problems.check(text::required("password", String::new()))?;
        }
        let (Some(email), true) = (email, problems.is_empty()) else { return Err(problems.into_error()) };

        let account = sql!("SELECT id, password_hash FROM users WHERE email = $1", email);
        let account: Option<(UserId, Option<String>)> = account.optional(&mut self.db.read().await?).await?;
        let (user_id, hash) = account.unzip();
        let (true, Some(user_id)) = (password::verify(password, hash.flatten()).await?, user_id) else {
            return Err(Error::Unauthorized(Phrase::new(
                "The email or the password is wrong.",
                "Nieprawidłowy adres e-mail lub hasło.",
            )));
        };
        let mut tx = self.db.write().await?;
        let sign_in = start(&mut tx, user_id, email).await?;
        tx.commit().await?;
        Ok(sign_in)
    }

    pub async fn sign_out(&self, token: &str) -> Result<()> {
        let mut tx = self.db.write().await?;
        sql!("DELETE FROM sessions WHERE token_hash = $1", secret::hash(token)).execute(&mut tx).await?;
        tx.commit().await
    }
}

pub(crate) async fn start(tx: &mut Conn, user_id: UserId, email: Email) -> Result<SignIn> {
    let (token, now) = (Secret::token("")?, now());
    let insert = "INSERT INTO sessions (token_hash, user_id, created_at, expires_at) VALUES ($1, $2, $3, $4)";
    sql!(insert, token.hash(), user_id, now, now.plus(SESSION_LIFETIME)).execute(tx).await?;
    Ok(SignIn { token, user_id, email })
}
