use std::{net::IpAddr, time::Duration};

use domain::{Email, Error, FieldErrors, Result, UserId, phrase, text};
use store::{Conn, sql};

use super::password::{HASHING, verify};
use crate::{
    Secret, Service,
    base::{
        now,
        rate_limits::{FAILED_INVITED_SIGN_INS, FAILED_SIGN_INS, FAILURES_OF_ACCOUNT},
        secret,
    },
};

pub const SESSION_LIFETIME: Duration = Duration::from_secs(30 * 24 * 60 * 60);

/// A new sign-in. Its token goes into the cookie; the database keeps only a hash.
#[derive(Debug)]
pub struct SignIn {
    pub token: Secret,
    pub user_id: UserId,
    pub email: Email,
}

/// Failures of one account that cost nothing, the delay that each further one adds, and the longest delay.
const FREE_FAILURES: u32 = 4;
const DELAY_STEP: Duration = Duration::from_millis(250);
const LONGEST_DELAY: Duration = Duration::from_secs(2);

impl Service {
    /// A live `invite` only gives a crowd more room for mistakes. It is not redeemed here.
    pub async fn sign_in(&self, email: &str, password: &str, invite: Option<&str>, from: IpAddr) -> Result<SignIn> {
        self.allow_own_sign_in()?;
        let mut problems = FieldErrors::default();
        let email = problems.check(Email::parse(email))?;
        if password.is_empty() {
            problems.check(text::required("password", String::new()))?;
        }
        let Some(email) = email.filter(|_| problems.is_empty()) else { return Err(problems.into_error()) };

        let is_invited = self.live_invite(invite).await?.is_some();
        let of_network = if is_invited { FAILED_INVITED_SIGN_INS } else { FAILED_SIGN_INS }.of_network(from);
        let of_account = FAILURES_OF_ACCOUNT.of(&email);
        of_network.check(self).await?;
        // A delay and never a refusal, so that nobody can lock the account's owner out.
        let failures = u32::try_from(of_account.check(self).await?).unwrap_or(u32::MAX);
        tokio::time::sleep(DELAY_STEP.saturating_mul(failures.saturating_sub(FREE_FAILURES)).min(LONGEST_DELAY)).await;

        // The turn is held until a failure is counted, so attempts sent at once cannot all slip under the limit.
        let turn = HASHING.turn().await?;
        of_network.check(self).await?;
        let stored = sql!("SELECT password_hash FROM users WHERE email = $1", email);
        let stored: Option<String> = stored.optional(&mut self.db.read_as_system().await?).await?.flatten();
        let (is_right, turn) = verify(turn, password, stored.clone()).await?;
        let _turn = (!is_right).then_some(turn);

        let mut tx = self.db.write_as_system().await?;
        // Locks the row, and finds none if the password was changed while it was being checked.
        let unchanged =
            sql!("UPDATE users SET theme = theme WHERE email = $1 AND password_hash = $2 RETURNING id", email, stored);
        if is_right && let Some(user_id) = unchanged.optional(&mut tx).await? {
            let sign_in = start(&mut tx, user_id, email).await?;
            tx.commit().await?;
            return Ok(sign_in);
        }
        of_network.hit(&mut tx).await?;
        of_account.hit(&mut tx).await?;
        tx.commit().await?;
        Err(Error::Unauthorized(phrase!(errors.wrong_credentials)))
    }

    pub async fn sign_out(&self, token: &str) -> Result<()> {
        let mut tx = self.db.write_as_system().await?;
        sql!("DELETE FROM sessions WHERE token_hash = $1", secret::hash(token)).execute(&mut tx).await?;
        tx.commit().await
    }
}

pub(crate) async fn start(tx: &mut Conn, user_id: UserId, email: Email) -> Result<SignIn> {
    let token = Secret::token("")?;
    let now = now();
    let insert = "INSERT INTO sessions (token_hash, user_id, created_at, expires_at) VALUES ($1, $2, $3, $4)";
    sql!(insert, token.hash(), user_id, now, now.plus(SESSION_LIFETIME)).execute(tx).await?;
    Ok(SignIn { token, user_id, email })
}
