//! Signing in by a link. One flow serves new and returning people, and tells nobody which is which.

use std::{net::IpAddr, time::Duration};

use domain::{Email, Error, Locale, Result, Timestamp, UserId, flags::Flag, link::local_path, phrase};
use store::{Conn, dialect, row, sql};

use super::{Entered, NewUser, joining::unless_dead, sessions};
use crate::{
    Operator, Secret, Service,
    base::{
        jobs::JobKind,
        new_id, now,
        rate_limits::{
            MAILS_FOR_INVITE, MAILS_FROM_INSTANCE, MAILS_PAST_CAP, MAILS_TO_ADDRESS, NEWCOMERS_FROM_NETWORK,
        },
        secret,
    },
    people::{
        beta_codes, domains, invites,
        users::{self, require_user},
    },
};

pub(super) const LINK_LIFETIME: Duration = Duration::from_secs(60 * 60);
const LONGEST_PATH: usize = 8_000;

pub struct LinkRequest<'a> {
    pub email: &'a str,
    /// For the mail, unless the account has chosen one.
    pub language: Locale,
    pub next_path: Option<&'a str>,
    pub invite: Option<&'a str>,
    pub beta_code: &'a str,
    pub from: IpAddr,
}

/// Who gets the mail that they asked for. It never depends on who has an account, so anyone may be told.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Delivery {
    ToAnyone,
    /// The instance's hourly cap is used up.
    ToAccountsOnly,
}

row! {
    /// What a link was asked for.
    #[derive(Clone, Debug)]
    pub struct Pending {
        pub email: Email,
        pub next_path: Option<String>,
        pub invite_token: Option<String>,
        beta_code: Option<String>,
        /// With the next, who the identity provider said that they are.
        issuer: Option<String>,
        subject: Option<String>,
        proves_address: bool,
        used_at: Option<Timestamp>,
        expires_at: Timestamp,
    }
}

/// What following a link would do. Only the mailbox's holder learns it.
#[derive(Debug)]
pub enum LinkState {
    Dead(Option<Pending>),
    SignsIn(Pending),
    /// The account was unconfirmed, so its password, sign-ins and tokens will end.
    Reclaims(Pending),
    MakesAccount {
        pending: Pending,
        needs_beta_code: bool,
    },
}

impl Service {
    /// Queues the mail, and so never waits for the mail server.
    ///
    /// An address with an account and one without run the same statements, and move the same counters.
    pub async fn request_link(&self, request: LinkRequest<'_>) -> Result<Delivery> {
        self.allow_own_sign_in()?;
        let email = Email::parse(request.email)?;
        if !self.policy.sends_mail {
            return Err(Error::forbidden(phrase!(errors.sends_no_mail)));
        }
        let invite = self.live_invite(request.invite).await?;
        let mut tx = self.db.write_as_system().await?;
        MAILS_TO_ADDRESS.of(&email).hit(&mut tx).await?;
        let delivery = match invite {
            Some(invite) => MAILS_FOR_INVITE.of(invite).hit(&mut tx).await.map(|()| Delivery::ToAnyone)?,
            None => self.count_uninvited(&mut tx, &email, request.from).await?,
        };
        let id = new_id::<uuid::Uuid>().to_string();
        let insert = sql!(
            "INSERT INTO sign_in_links (id, email, language, next_path, invite_token, beta_code, created_at, expires_at)
             VALUES ($1, $2, coalesce((SELECT language FROM users WHERE email = $2), $3), $4, $5, $6, $7, $8)",
            id,
            email,
            request.language,
            kept_path(request.next_path),
            request.invite.filter(|token| secret::is_token(token)).map(str::to_owned),
            Some(beta_codes::normalized(request.beta_code)).filter(|code| !code.is_empty()),
            now(),
            now().plus(LINK_LIFETIME)
        );
        insert.execute(&mut tx).await?;
        let if_deliverable = "SELECT $1 AS id WHERE $2 = 1 OR EXISTS (SELECT 1 FROM users WHERE email = $3)";
        JobKind::LinkMail
            .queue(&mut tx, sql!(if_deliverable, id, delivery == Delivery::ToAnyone, email), now())
            .await?;
        tx.commit().await?;
        // Otherwise it waits for the sender's next round: work that followed at once would slow the asker's next request.
        if delivery == Delivery::ToAnyone {
            self.mail_queued.notify_one();
        }
        Ok(delivery)
    }

    /// Accounts count towards the cap too, or a stranger could tell one by the room that its mail left for their own.
    async fn count_uninvited(&self, tx: &mut Conn, email: &Email, from: IpAddr) -> Result<Delivery> {
        NEWCOMERS_FROM_NETWORK.of_network(from).hit(tx).await?;
        match MAILS_FROM_INSTANCE.with_most(self.policy.mails_per_hour).of("").excess(tx).await? {
            0 => return Ok(Delivery::ToAnyone),
            1 => tracing::warn!("PROMPTSHELF_MAILS_PER_HOUR is used up. This hour, only accounts and invites get mail"),
            _ => {}
        }
        MAILS_PAST_CAP.of(email).hit(tx).await.map(|()| Delivery::ToAccountsOnly)
    }

    /// Uses nothing up, since mail scanners open links.
    pub async fn inspect_link(&self, token: &str) -> Result<LinkState> {
        let mut conn = self.db.read_as_system().await?;
        let pending: Option<Pending> =
            sql!("SELECT * FROM sign_in_links WHERE token_hash = $1", secret::hash(token)).optional(&mut conn).await?;
        let pending = match pending {
            Some(pending) if pending.used_at.is_none() && pending.expires_at > now() => pending,
            dead => return Ok(LinkState::Dead(dead)),
        };
        let confirmed = sql!("SELECT confirmed_at FROM users WHERE email = $1", pending.email);
        Ok(match confirmed.optional::<Option<Timestamp>>(&mut conn).await? {
            Some(Some(_)) => LinkState::SignsIn(pending),
            Some(None) => LinkState::Reclaims(pending),
            None => {
                let has_code =
                    beta_codes::is_usable(&mut conn, pending.beta_code.as_deref().unwrap_or_default()).await?;
                let invite = pending.invite_token.as_deref().unwrap_or_default();
                let invite = unless_dead(invites::require_live(&mut conn, invite, Some(&pending.email)).await)?;
                let is_invited = invite.is_ok_and(|invite| pending.proves_address || !invite.is_limited());
                LinkState::MakesAccount { needs_beta_code: self.policy.beta_mode && !has_code && !is_invited, pending }
            }
        })
    }

    /// `beta_code` and `accepts_privacy` matter only for a new account. If that is refused, the link stays good.
    pub async fn follow_link(
        &self,
        token: &str,
        beta_code: &str,
        accepts_privacy: bool,
        from: IpAddr,
    ) -> Result<Entered> {
        if self.policy.beta_mode && !beta_code.trim().is_empty() {
            self.check_beta_code(beta_code, from).await?;
        }
        let invites_are_on = self.public_flags().await?.is_on(Flag::OrgInvites);
        let mut tx = self.db.write_as_system().await?;
        let spend = "UPDATE sign_in_links SET used_at = $2
                     WHERE token_hash = $1 AND used_at IS NULL AND expires_at > $2 RETURNING *";
        let pending: Pending =
            sql!(spend, secret::hash(token), now()).optional(&mut tx).await?.ok_or_else(dead_link)?;
        let Pending { email, next_path, invite_token, issuer, subject, proves_address, .. } = pending;
        let identity = issuer.zip(subject);
        dialect::lock(&mut tx, email.as_str()).await?;

        let known = match identity.as_ref().filter(|_| !proves_address) {
            Some(identity) => account_tied_to(&mut tx, identity, &email).await?,
            None => confirm(&mut tx, &email, identity.as_ref()).await?,
        };
        let user = match known {
            Some(user) => user,
            None => {
                self.require_privacy(accepts_privacy)?;
                let accepts_privacy = self.policy.privacy_url.is_some();
                NewUser {
                    email: &email,
                    password_hash: None,
                    is_owner: false,
                    is_confirmed: proves_address,
                    accepts_privacy,
                }
                .insert(&mut tx)
                .await?
            }
        };
        if let Some(identity) = &identity {
            tie(&mut tx, user, identity, &email).await?;
        }
        let mut joined = None;
        let mut dead_invite = invite_token.filter(|_| invites_are_on);
        if let Some(token) = &dead_invite
            && let Ok(redeemed) = unless_dead(invites::redeem(&mut tx, token, (user, &email), known.is_none()).await)?
        {
            joined = Some(redeemed);
            dead_invite = None;
        }
        if known.is_none() {
            let code =
                if beta_code.trim().is_empty() { pending.beta_code.as_deref().unwrap_or_default() } else { beta_code };
            self.spend_beta_code(&mut tx, user, joined.is_some(), code).await?;
            domains::join_all(&mut tx, user, &email).await?;
        }
        let sign_in = sessions::start(&mut tx, user, email).await?;
        tx.commit().await?;
        Ok(Entered { sign_in, joined, dead_invite, next_path })
    }
}

impl Operator {
    /// A token for the page that a mailed link opens.
    pub async fn sign_in_link(&self, email: &Email) -> Result<Secret> {
        let token = Secret::token("")?;
        let mut tx = self.0.db.write_as_system().await?;
        require_user(&mut tx, email).await?;
        let insert = "INSERT INTO sign_in_links (id, token_hash, email, language, expires_at, created_at)
                      VALUES ($1, $2, $3, $4, $5, $6)";
        let id = new_id::<uuid::Uuid>().to_string();
        sql!(insert, id, token.hash(), email, Locale::default(), now().plus(LINK_LIFETIME), now())
            .execute(&mut tx)
            .await?;
        tx.commit().await?;
        Ok(token)
    }
}

/// Ends every unused sign-in link of this address, even if its mail is still waiting. An invite's mail signs nobody in,
/// and stays.
pub(super) async fn end_unused(tx: &mut Conn, email: &Email) -> Result<()> {
    let update = "UPDATE sign_in_links SET used_at = $2
                  WHERE email = $1 AND used_at IS NULL AND invited_to IS NULL";
    sql!(update, email, now()).execute(tx).await.map(drop)
}

/// Marks an account's address as proven. If it was not, whoever made the account may have been lying in wait, and is put out.
async fn confirm(tx: &mut Conn, email: &Email, by: Option<&(String, String)>) -> Result<Option<UserId>> {
    // An unconfirmed account is tied only to the identity that made it, so then nobody else has been in it.
    if let Some((issuer, subject)) = by {
        let own = "UPDATE users SET confirmed_at = $2 WHERE email = $1 AND confirmed_at IS NULL
                   AND id IN (SELECT user_id FROM identities WHERE issuer = $3 AND subject = $4)";
        sql!(own, email, now(), issuer, subject).execute(tx).await?;
    }
    let reclaim = "UPDATE users SET confirmed_at = $2, password_hash = NULL WHERE email = $1 AND confirmed_at IS NULL RETURNING id";
    if let Some(user) = sql!(reclaim, email, now()).optional::<UserId>(tx).await? {
        sql!("DELETE FROM sessions WHERE user_id = $1", user).execute(tx).await?;
        sql!("DELETE FROM api_tokens WHERE user_id = $1", user).execute(tx).await?;
        sql!("DELETE FROM app_grants WHERE user_id = $1", user).execute(tx).await?;
        sql!("DELETE FROM device_codes WHERE user_id = $1", user).execute(tx).await?;
        sql!("DELETE FROM identities WHERE user_id = $1", user).execute(tx).await?;
    }
    users::find_user(tx, email).await
}

/// An address that is not proven opens only the account that this very identity has.
async fn account_tied_to(tx: &mut Conn, (issuer, subject): &(String, String), email: &Email) -> Result<Option<UserId>> {
    let Some(user) = users::find_user(tx, email).await? else { return Ok(None) };
    let tied = "SELECT 1 FROM identities WHERE issuer = $1 AND subject = $2 AND user_id = $3";
    match sql!(tied, issuer.as_str(), subject.as_str(), user).exists(tx).await? {
        true => Ok(Some(user)),
        false => {
            tracing::warn!(
                %user,
                "a sign-in was refused: the identity provider did not say that this account's address is verified, \
                 by `email_verified` or `xms_edov`"
            );
            Err(Error::forbidden(phrase!(sso.unproven, email)))
        }
    }
}

pub(super) fn kept_path(asked_for: Option<&str>) -> Option<String> {
    asked_for.and_then(local_path).filter(|path| path.len() <= LONGEST_PATH).map(str::to_owned)
}

fn dead_link() -> Error {
    Error::forbidden(phrase!(errors.dead_sign_in_link))
}

async fn tie(tx: &mut Conn, user: UserId, (issuer, subject): &(String, String), email: &Email) -> Result<()> {
    // The provider may have given this account's old address to someone else.
    let other = "SELECT 1 FROM identities WHERE user_id = $1 AND issuer = $2 AND subject <> $3";
    if sql!(other, user, issuer, subject).exists(tx).await? {
        tracing::warn!(%user, "a sign-in was refused: this account is tied to another subject. See `promptshelf untie`");
        return Err(Error::forbidden(phrase!(sso.taken, email)));
    }
    let insert = "INSERT INTO identities (issuer, subject, user_id, created_at) VALUES ($1, $2, $3, $4)
                  ON CONFLICT (issuer, subject) DO NOTHING";
    sql!(insert, issuer, subject, user, now()).execute(tx).await.map(drop)
}
