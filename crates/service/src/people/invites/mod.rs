//! Invite links: making and watching them here, and coming in by one in `redeem`.

mod audience;
mod redeem;

use std::time::Duration;

pub use audience::Unsent;
use domain::{
    Email, Error, FieldErrors, InviteId, InviteState, OrgId, Result, Role, Timestamp, UserId, limits, phrase,
};
pub use redeem::{Invitation, Joined};
pub(crate) use redeem::{redeem, require_live};
use store::{
    Conn, Sql,
    paging::{Key, List, Page, PageRequest},
    row, sql,
};

use super::{domains, members::no_such_member};
use crate::{
    Admin, Secret,
    activity::Action,
    base::{new_id, now, rate_limits::NEW_INVITES},
};

const COLUMNS: &str = "i.*, (SELECT email FROM users WHERE id = i.created_by) AS creator";
const DEFAULT_DAYS: i64 = 7;

row! {
    /// It has no `Debug`, so its token cannot reach a log.
    #[derive(Clone)]
    pub struct Invite {
        pub id: InviteId,
        pub organization_id: OrgId,
        pub token: String,
        pub role: Role,
        pub max_uses: Option<i64>,
        pub uses: i64,
        pub new_users: i64,
        /// With the next: where either has anything, it is only for proven addresses among them.
        pub allowed_domains: Vec<String>,
        pub emails: Vec<String>,
        revision: i64,
        pub expires_at: Timestamp,
        revoked_at: Option<Timestamp>,
        pub created_by: Option<UserId>,
        pub creator: Option<Email>,
        pub created_at: Timestamp,
    }
}

row! {
    #[derive(Clone, Debug)]
    pub struct Redemption {
        pub user_id: UserId,
        pub email: Email,
        pub is_new_user: bool,
        /// Absent once they are out of the organization.
        pub role: Option<Role>,
        pub joined_at: Timestamp,
    }
}

#[derive(Clone, Debug, Default)]
pub struct NewInvite {
    pub days: Option<i64>,
    pub max_uses: Option<i64>,
    pub role: Option<Role>,
    /// This and the next are lists as someone would paste them.
    pub allowed_domains: String,
    /// Each gets the invite by mail.
    pub emails: String,
}

impl Invite {
    pub fn state(&self) -> InviteState {
        match self.revoked_at {
            Some(_) => InviteState::Revoked,
            None if self.expires_at <= now() => InviteState::Expired,
            None if self.max_uses == Some(self.uses) => InviteState::UsedUp,
            None => InviteState::Active,
        }
    }
}

impl Admin {
    pub async fn create_invite(&self, new: NewInvite) -> Result<Invite> {
        let mut tx = self.begin().await?;
        let mut problems = FieldErrors::default();
        let lifetime = problems.check(lifetime(new.days.unwrap_or(DEFAULT_DAYS)))?.unwrap_or_default();
        let max_uses = problems.check_given(new.max_uses, limits::uses)?;
        let domains = problems.check(domains::parse("allowedDomains", &new.allowed_domains))?.unwrap_or_default();
        let emails = problems.check(self.recipients(&new.emails))?.unwrap_or_default();
        problems.finish()?;
        if let Some(user) = self.user_id {
            NEW_INVITES.of(user).hit(&mut tx).await?;
        }
        let id: InviteId = new_id();
        let role = new.role.unwrap_or(Role::Member);
        let token = Secret::token("")?;
        let insert = "INSERT INTO invites (id, organization_id, token, role, max_uses, uses, new_users, revision, expires_at, created_by, created_at, allowed_domains, emails)
                      SELECT $1, id, $3, $4, $5, 0, 0, revision, $6, $7, $8, $9, $10 FROM organizations WHERE id = $2";
        sql!(
            insert,
            id,
            self.org_id(),
            token.expose(),
            role,
            max_uses,
            now().plus(lifetime),
            self.user_id,
            now(),
            domains,
            emails
        )
        .execute(&mut tx)
        .await?;
        self.log(&mut tx, Action::Invited, &format!("Invite link for {role}s"), "").await?;
        let invite = self.find_invite(&mut tx, &id.to_string()).await?;
        self.queue_invite_mails(&mut tx, &invite).await?;
        tx.commit().await?;
        self.service.mail_queued.notify_one();
        Ok(invite)
    }

    /// Newest first.
    pub async fn invites(&self, request: &PageRequest) -> Result<Page<Invite>> {
        // An invite lets its holder in, so even reading one needs the right to write.
        self.require_write()?;
        let source = sql!("FROM invites i WHERE i.organization_id = $1", self.org_id());
        List { order: "time", columns: COLUMNS, source, keys: vec![Key::text(sql!("i.id"))], descending: true }
            .page(&mut self.read().await?, request)
            .await
    }

    /// An invite, and the people who came by it whose address holds `search`, newest first.
    pub async fn invite_stats(
        &self,
        invite: &str,
        search: &str,
        request: &PageRequest,
    ) -> Result<(Invite, Page<Redemption>)> {
        let mut conn = self.read().await?;
        let invite = self.find_invite(&mut conn, invite).await?;
        let from = "FROM invite_redemptions r JOIN users u ON u.id = r.user_id
                    LEFT JOIN memberships m ON m.user_id = r.user_id AND m.organization_id = $2 WHERE r.invite_id = $1";
        let source = sql!(from, invite.id, self.org_id()).then(Sql::containing("u.email", search)?);
        let columns = "r.user_id, u.email, r.is_new_user, m.role, r.created_at AS joined_at";
        let keys = vec![Key::int(sql!("r.created_at")), Key::text(sql!("r.user_id"))];
        Ok((invite, List { order: "time", columns, source, keys, descending: true }.page(&mut conn, request).await?))
    }

    pub async fn revoke_invite(&self, invite: &str) -> Result<()> {
        let mut tx = self.begin().await?;
        let invite = self.find_invite(&mut tx, invite).await?;
        if invite.revoked_at.is_none() {
            sql!("UPDATE invites SET revoked_at = $2 WHERE id = $1", invite.id, now()).execute(&mut tx).await?;
            self.log(&mut tx, Action::Revoked, &format!("Invite link for {}s", invite.role), "").await?;
        }
        tx.commit().await
    }

    /// Removes someone who came by this invite. If they have left already, it still keeps them from coming back.
    pub async fn remove_invited(&self, invite: &str, user: &str) -> Result<()> {
        let mut tx = self.begin().await?;
        let invite = self.find_invite(&mut tx, invite).await?;
        let redeemed = sql!(
            "SELECT user_id FROM invite_redemptions WHERE invite_id = $1 AND user_id = $2",
            invite.id,
            UserId::parse(user)
        );
        let user: UserId = redeemed.optional(&mut tx).await?.ok_or_else(no_such_member)?;
        self.remove(&mut tx, user).await?;
        tx.commit().await
    }

    async fn find_invite(&self, conn: &mut Conn, id: &str) -> Result<Invite> {
        self.require_write()?;
        let ours =
            sql!("FROM invites i WHERE i.organization_id = $1 AND i.id = $2", self.org_id(), InviteId::parse(id));
        sql!("SELECT")
            .then(sql!(COLUMNS))
            .then(ours)
            .optional(conn)
            .await?
            .ok_or_else(|| Error::not_found(phrase!(errors.no_such_invite)))
    }
}

fn lifetime(days: i64) -> Result<Duration> {
    if !(1..=limits::INVITE_DAYS).contains(&days) {
        return Err(Error::invalid("expiresInDays", phrase!(errors.days_range, most = limits::INVITE_DAYS)));
    }
    Ok(Duration::from_secs(days.unsigned_abs() * 24 * 60 * 60))
}
