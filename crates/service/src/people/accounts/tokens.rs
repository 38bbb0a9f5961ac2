//! API tokens. Each belongs to one membership, and goes when that does.

use std::{
    collections::BTreeMap,
    sync::{Mutex, PoisonError},
    time::Duration,
};

use domain::{Email, Error, FieldErrors, OrgId, Reference, Result, Timestamp, TokenId, UserId, limits, phrase, text};
use serde::Serialize;
use store::{
    Conn,
    paging::{Key, List, Page, PageRequest},
    row, sql,
};

use crate::{
    Operator, Secret, Service, User, access,
    base::{new_id, now},
    people::users::require_user,
};

/// Lets people and secret scanners recognise a token.
const PREFIX: &str = "psk_";
const LONGEST_DAYS: i64 = 3_650;
/// A token's last use is kept to about this, so that a busy one causes few writes.
const LAST_USE_STEP: Duration = Duration::from_secs(60);

row! {
    #[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
    pub struct Token {
        pub id: TokenId,
        pub name: String,
        pub organization_id: OrgId,
        pub can_write: bool,
        pub expires_at: Option<Timestamp>,
        pub last_used_at: Option<Timestamp>,
        pub created_at: Timestamp,
    }
}

#[derive(Clone, Debug, Default, serde::Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewToken {
    pub name: String,
    #[serde(default)]
    pub can_write: bool,
    /// With none, it never expires.
    pub expires_in_days: Option<i64>,
}

/// The last uses that are not yet written.
#[derive(Default)]
pub(crate) struct TokenUses(Mutex<BTreeMap<TokenId, Timestamp>>);

impl Token {
    pub fn is_expired(&self) -> bool {
        self.expires_at.is_some_and(|expiry| expiry <= now())
    }
}

impl User {
    /// Newest first.
    pub async fn tokens(&self, request: &PageRequest) -> Result<Page<Token>> {
        self.session_hash()?;
        let source = sql!("FROM api_tokens WHERE user_id = $1", self.id());
        let keys = vec![Key::text(sql!("id"))];
        List { order: "time", columns: "*", source, keys, descending: true }
            .page(&mut self.read().await?, request)
            .await
    }

    pub async fn create_token(&self, org: Option<&Reference>, new: &NewToken) -> Result<(Token, Secret)> {
        let mut tx = self.begin().await?;
        let created = insert(&mut tx, self.member(org)?.org_id(), self.id(), new).await?;
        tx.commit().await.map(|()| created)
    }

    pub async fn revoke_token(&self, id: &str) -> Result<()> {
        let mut tx = self.begin().await?;
        match sql!("DELETE FROM api_tokens WHERE id = $1 AND user_id = $2", TokenId::parse(id), self.id())
            .execute(&mut tx)
            .await?
        {
            0 => Err(Error::not_found(phrase!(errors.no_such_token))),
            _ => tx.commit().await,
        }
    }
}

impl Operator {
    pub async fn add_token(&self, email: &Email, org: &Reference, can_write: bool) -> Result<Secret> {
        let admin = self.admin(org).await?;
        let mut tx = admin.begin().await?;
        let user = require_user(&mut tx, email).await?;
        if access::role_of(&mut tx, admin.org_id(), user).await?.is_none() {
            return Err(Error::not_found(format!(
                "{email} is not a member. Add them with: promptshelf member add {org} {email}"
            )));
        }
        let new = NewToken { name: "Command line".to_owned(), can_write, expires_in_days: None };
        let (_, secret) = insert(&mut tx, admin.org_id(), user, &new).await?;
        tx.commit().await.map(|()| secret)
    }
}

impl Service {
    pub(crate) fn note_token_use(&self, token: TokenId, last_used_at: Option<Timestamp>) {
        if last_used_at.is_none_or(|last| last.plus(LAST_USE_STEP) < now()) {
            self.token_uses.0.lock().unwrap_or_else(PoisonError::into_inner).insert(token, now());
        }
    }

    /// A use that cannot be written is noted again at the token's next.
    pub(crate) async fn flush_token_uses(&self) -> Result<()> {
        let uses = std::mem::take(&mut *self.token_uses.0.lock().unwrap_or_else(PoisonError::into_inner));
        if uses.is_empty() {
            return Ok(());
        }
        let mut tx = self.db.write_as_system().await?;
        for (token, time) in uses {
            sql!("UPDATE api_tokens SET last_used_at = $2 WHERE id = $1", token, time).execute(&mut tx).await?;
        }
        tx.commit().await
    }
}

async fn insert(tx: &mut Conn, org: OrgId, user: UserId, new: &NewToken) -> Result<(Token, Secret)> {
    let mut problems = FieldErrors::default();
    let name = text::line("name", &new.name, limits::PERSONAL_NAME_CHARS).and_then(|name| text::required("name", name));
    let name = problems.check(name)?;
    let expires_at = problems.check_given(new.expires_in_days, expiry)?;
    problems.finish()?;
    let secret = Secret::token(PREFIX)?;
    let insert = "INSERT INTO api_tokens (id, token_hash, organization_id, user_id, name, can_write, expires_at, created_at)
                  SELECT $1, $2, organization_id, user_id, $5, $6, $7, $8 FROM memberships WHERE organization_id = $3 AND user_id = $4
                  RETURNING *";
    let token = sql!(insert, new_id::<TokenId>(), secret.hash(), org, user, name, new.can_write, expires_at, now())
        .optional(tx)
        .await?;
    Ok((token.ok_or_else(access::no_such_organization)?, secret))
}

fn expiry(days: i64) -> Result<Timestamp> {
    if !(1..=LONGEST_DAYS).contains(&days) {
        return Err(Error::invalid("expires_in_days", phrase!(errors.days_range, most = LONGEST_DAYS)));
    }
    Ok(now().plus(Duration::from_secs(days.unsigned_abs() * 24 * 60 * 60)))
}
