//! Making one's own account.

use std::net::IpAddr;

use domain::{DeadInvite, Email, Error, FieldErrors, NewPassword, Result, UserId, phrase};
use store::Conn;

use super::{NewUser, SignIn, hash_password, sessions};
use crate::{
    Service,
    base::rate_limits::NEWCOMERS_FROM_NETWORK,
    people::{
        beta_codes,
        invites::{self, Joined},
    },
};

#[derive(Clone, Copy)]
pub struct SignUp<'a> {
    pub email: &'a str,
    pub password: &'a str,
    pub invite: Option<&'a str>,
    pub beta_code: &'a str,
    pub accepts_privacy: bool,
    pub from: IpAddr,
}

/// A sign-in, and where it leads.
#[derive(Debug)]
pub struct Entered {
    pub sign_in: SignIn,
    pub joined: Option<Joined>,
    /// An invite that came along and turned out dead.
    pub dead_invite: Option<String>,
    pub next_path: Option<String>,
}

impl Service {
    /// Only where there is no mail. The account is unconfirmed.
    pub async fn sign_up(&self, form: SignUp<'_>) -> Result<Entered> {
        self.allow_own_sign_in()?;
        if self.policy.sends_mail {
            let advice = phrase!(errors.sign_up_by_link);
            return Err(Error::Forbidden(advice));
        }
        let mut problems = FieldErrors::default();
        let email = problems.check(Email::parse(form.email))?;
        let password = problems.check(NewPassword::parse(form.password))?;
        problems.check(self.require_privacy(form.accepts_privacy))?;
        let Some((email, password)) = email.zip(password).filter(|_| problems.is_empty()) else {
            return Err(problems.into_error());
        };
        self.check_admission(form.invite, form.beta_code, form.from).await?;
        if form.invite.is_none() {
            NEWCOMERS_FROM_NETWORK.of_network(form.from).hit_in_own_transaction(self).await?;
        }
        let password_hash = Some(hash_password(password).await?);

        let mut tx = self.db.write_as_system().await?;
        let accepts_privacy = self.policy.privacy_url.is_some();
        let user = NewUser { email: &email, password_hash, is_owner: false, is_confirmed: false, accepts_privacy }
            .insert(&mut tx)
            .await?;
        let joined = match form.invite {
            Some(token) => Some(invites::redeem(&mut tx, token, (user, &email), true).await?),
            None => None,
        };
        self.spend_beta_code(&mut tx, user, joined.is_some(), form.beta_code).await?;
        let sign_in = sessions::start(&mut tx, user, email).await?;
        tx.commit().await?;
        Ok(Entered { sign_in, joined, dead_invite: None, next_path: None })
    }

    /// Redeems the invite that someone signed in with. If it is dead, they are signed in all the same.
    pub async fn arrive(
        &self,
        sign_in: SignIn,
        invite: Option<&str>,
        next_path: Option<&str>,
        from: IpAddr,
    ) -> Result<Entered> {
        let mut entered = Entered { sign_in, joined: None, dead_invite: None, next_path: next_path.map(str::to_owned) };
        if let Some(token) = invite
            && let Some(user) = self.user_by_session(entered.sign_in.token.expose()).await?
            && user.flags().is_on(domain::flags::Flag::OrgInvites)
        {
            // The invite's own page says what went wrong.
            entered.joined = user.redeem_invite(token, from).await.ok();
            entered.dead_invite = entered.joined.is_none().then(|| token.to_owned());
        }
        Ok(entered)
    }

    /// Whether a new account could be made with these, whoever asks.
    pub async fn check_admission(&self, invite: Option<&str>, beta_code: &str, from: IpAddr) -> Result<()> {
        match invite {
            Some(token) => self.check_invite(token, from).await.map(drop),
            None if self.policy.beta_mode => self.check_beta_code(beta_code, from).await,
            None => Ok(()),
        }
    }

    pub(super) fn require_privacy(&self, is_accepted: bool) -> Result<()> {
        if is_accepted || self.policy.privacy_url.is_none() {
            return Ok(());
        }
        let message = phrase!(errors.privacy_not_accepted);
        Err(Error::invalid("acceptPrivacy", message))
    }

    pub(super) async fn spend_beta_code(
        &self,
        tx: &mut Conn,
        user: UserId,
        is_invited: bool,
        code: &str,
    ) -> Result<()> {
        if self.policy.beta_mode && !is_invited { beta_codes::spend(tx, code, user).await } else { Ok(()) }
    }
}

/// Keeps a dead invite apart from other errors, for flows that go on without it.
pub(super) fn unless_dead<T>(outcome: Result<T>) -> Result<Result<T, DeadInvite>> {
    match outcome {
        Err(Error::DeadInvite(reason)) => Ok(Err(reason)),
        other => other.map(Ok),
    }
}
